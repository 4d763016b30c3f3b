"""The figures of the two fitted models.

`FIGURES` in `participants.py` and in `rapidity.py` lists them. `centrality.py` draws the two
figures of `rapidity` that are against centrality.
"""
