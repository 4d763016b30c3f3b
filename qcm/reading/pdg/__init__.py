"""Rebuilding the shipped tables from the Particle Data Group's `pdg` package."""
