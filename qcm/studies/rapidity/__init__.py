"""The `rapidity` model against the data."""
