from functools import cache

import numpy as np
from pytest import approx

from qcm.analysis.shipped import shipped_fits
from qcm.base.paths import BUNDLE
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config
from qcm.studies.comparison.energy_fit import FitInputs


def campaign(**overrides):
    return Campaign(BUNDLE, load_config(BUNDLE, None, overrides))


@cache
def fit_inputs(**overrides):
    configured = campaign(**overrides)
    return FitInputs(
        configured.inputs,
        configured.variant(),
        list(configured.bes2_energies.values()),
        configured.star_bes2_data(),
    )


def assert_is_shipped(fit):
    """Assert that a fit agrees with the shipped one.

    If this fails after a change to the model, copy results/bes2/fit.csv to resources/.
    """
    shipped = shipped_fits()[fit.name]
    assert (fit.held, list(fit.values)) == (shipped.held, list(shipped.values))
    for name, error in shipped.errors.items():
        assert fit.values[name] == approx(shipped.values[name], abs=0.02 * error)
        assert fit.errors[name] == approx(error, rel=0.02)
    assert fit.quality.chi2 == approx(shipped.quality.chi2, rel=0.01)
    if fit.spread:
        moves = [list(each.spread.by_inputs.values()) for each in (fit, shipped)]
        assert np.array(moves[0]) == approx(np.array(moves[1]), abs=0.02 * np.abs(moves[1]).max())
