from functools import cache

from qcm.analysis.shipped import shipped_fit
from qcm.base.paths import BUNDLE
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config
from qcm.studies.comparison.energy_fit import FitInputs
from qcm.studies.comparison.recipe import Recipe


def campaign(**overrides):
    return Campaign(BUNDLE, load_config(BUNDLE, None, overrides))


@cache
def fit_inputs(**overrides):
    own = campaign(**overrides)
    recipe = Recipe(own.main.survey, {})
    return FitInputs(recipe, list(own.bes2_energies.values()), own.star_bes2_data())


def assert_is_shipped(rows):
    """If this fails after a change to the model, copy results/bes2/fit.csv to resources/."""
    shipped = [row for row in shipped_fit() if row.model == rows[0].model]
    assert [row[:2] for row in rows] == [row[:2] for row in shipped]
    for row, expected in zip(rows, shipped, strict=True):
        allowed = 0.02 * (expected.error or 0)
        assert abs(row.value - expected.value) <= allowed
        assert abs((row.error or 0) - (expected.error or 0)) <= allowed
