"""The tools that compare a model with STAR's yields and cumulant ratios, and fit it to them.

Start with `measurements.py`, which names the data sets and quantities. `bes2.py` predicts these
quantities, and `chi_squared.py` compares the curves with the data. `energy_fit.py` fits the
settings that all energies share, and `fits.py` tabulates such fits. `yields.py` and
`strangeness.py` fit the yields. `listed.py` labels the points of other windows and classes.
"""
