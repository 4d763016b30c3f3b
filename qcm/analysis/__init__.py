"""The one way from a collision to a prediction. It lies between `Model` and all that uses it.

Read it in this order:

    datasets      a detector and its conventions: estimators, decay stages, cuts
    inputs        the measured p̄/p, yields and counted protons, at any collision
    fits          the fitted settings that all energies share
    setup         what a caller gives, and its policy for all the rest
    calibration   a collision and a setup give a `Model`, by the steps in `source` and `detector`
    other_systems the same for nuclei that have no measured inputs
    prediction    a list of points gives one DataFrame
    band, sampling, chi2    the model's errors, the statistical ones, and χ² of that DataFrame
"""
