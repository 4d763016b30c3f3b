"""The calculation for the `rapidity` model: the saddle point, with a queue in each slice of η.

Start with docs/rapidity.md, and then route.py, which returns the cumulants and their errors.

- source.py: where the quarks are, and their generating function Q.
- blast_wave.py and counted.py: what a hadron that forms at η adds to the observable.
- grid.py and slicing.py: the fine grid in η, and the choice of slices on it.
- expansion.py and loop.py: the saddle point as a power series in t, which gives the cumulants.
- equations.py: the saddle point at complex t, which gives the distribution.

The symbols Q, f, ξ, w and φ are those of the section "The saddle point" in docs/method.md. A
"place" is an index on the fine grid, and an "excess" is φ − 1. A series in t lies along an array's
last axis, whose size is called `length`.
"""
