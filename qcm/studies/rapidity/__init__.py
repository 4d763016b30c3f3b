"""The fitted `rapidity` model against the data.

Start with `study.py`, which has the fit's variants and the predictions for STAR's 0-5%.
`classes.py` predicts other centralities, and `other_windows.py` other cuts and experiments.
"""
