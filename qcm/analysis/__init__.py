"""The analysis layer, which turns a collision into a calibrated `Model` and into predictions.

A collision is an energy, a class of centrality and a pair of nuclei. The public functions, the
commands, the studies and the explorer all calibrate and predict through this package. Read it in
this order:

    datasets       each detector and its conventions: estimators, decay stages and cuts
    inputs         the measured p̄/p, yields and counted protons, looked up for any collision
    fits           the fitted settings that all energies share
    setup          the settings that a caller gives, and a policy for choosing the others
    calibration    the `Model` of a collision, built by the steps in `source` and `detector`
    other_systems  the calibration of nuclei that have no measured inputs
    prediction     the model's value at each of a list of points, as a DataFrame
    band           the errors of those values, from the errors of the fit and of the inputs
    sampling       the statistical errors that a number of events would give
    chi2           χ² of the predicted points against the measured values
"""
