"""What the workflow does with the model. Each study takes and returns plain records."""
