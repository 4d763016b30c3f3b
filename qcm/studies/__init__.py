"""What the workflow does with the model. Each study takes and returns typed rows."""
