"""Decay chains and their effect on the counted numbers (Sec. 7 of the paper)."""
