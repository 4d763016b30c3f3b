"""The calculations, comparisons and figures that the workflow makes with the model.

Start with `paper/`, which follows the paper from p̄/p to its three figures. `claims/` checks the
paper's statements, and `validation.py` checks the calculation against generated events.
`comparison/` has the fits and χ² against STAR's data, which `participants/` and `rapidity/` apply
to qcm's two fitted models. `plots/` draws the figures.

A study takes and returns typed rows or DataFrames. The files in `scripts/` read and write them.
"""
