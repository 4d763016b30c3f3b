"""Cumulants in a class of a reference multiplicity M (docs/centrality.md)."""
