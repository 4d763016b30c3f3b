"""The hadrons: which there are, their names, and their moments (Sec. 5 of the paper)."""
