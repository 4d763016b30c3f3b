"""The fit of the `participants` model, its variants, and what it predicts.

Start with `study.py`. It takes the fit's variants and contours from `variants.py`, the predictions
from `beyond_protons.py`, and the trials of further settings from `antiprotons.py`.
"""
