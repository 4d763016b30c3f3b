"""Event-by-event fluctuations of the quark numbers (Sec. 6 of the paper)."""
