"""The public functions, which `qcm/__init__.py` exports beside `Model`.

`calibrate`, `predict`, `compare`, `infer`, `scan` and `simulate` each have a module of that name,
and `fit_z` is in `fit`. Start with `calibrate`, the shortest way into `qcm.analysis`. The other
modules serve these functions:

    setups, given, grid   turn keywords into a setup, a table's conditions, and points to predict
    measurements          reads a user's table
    predicted             adds errors and warnings to the predictions of `predict` and `compare`
    fitting               minimises χ² for `infer` and for the workflow's fits
"""
