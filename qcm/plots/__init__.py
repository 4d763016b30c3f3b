"""Figures. Each function takes a table and returns a Matplotlib figure."""
