"""Figures. Each function takes typed rows, and returns a figure with its numbers."""
