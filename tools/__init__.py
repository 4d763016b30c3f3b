"""Scripts for a checkout: `make` runs the Makefile's steps, and `geometry` the Glauber model."""
