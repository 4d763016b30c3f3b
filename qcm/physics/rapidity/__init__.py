"""The calculation for the `rapidity` model: the saddle point, with a queue in each slice of η."""
