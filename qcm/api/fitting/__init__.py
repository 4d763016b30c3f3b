"""What `infer` and the workflow's fits share: χ², its minimum, and the errors there."""
