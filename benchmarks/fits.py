"""Times of the calibration, the comparison and the fits, each without cached solutions."""

import statistics
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

import qcm
from benchmarks.timing import Row, duration, seconds
from qcm.base.paths import BUNDLE
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config
from qcm.storage.rows import as_columns
from qcm.studies.comparison.energy_fit import MAIN_VARIANTS, EnergyFit, FitInputs
from qcm.studies.comparison.measurements import compared_points


def rows() -> Iterator[Row]:
    yield "work", "time"
    campaign = Campaign(BUNDLE, load_config(BUNDLE, None, {}))
    data, energies = campaign.star_bes2_data(), list(campaign.bes2_energies.values())
    points = [point for of_quantity in compared_points(data).values() for point in of_quantity]
    table = (
        pd.DataFrame(as_columns(points))
        .drop(columns=["uncorrelated_sys", "estimator", "dataset"])
        .dropna(axis=1)
    )

    def fit(model: str, **settings: float) -> EnergyFit:
        inputs = FitInputs(campaign.inputs, settings, energies, data)
        return EnergyFit(model, inputs, MAIN_VARIANTS[model])

    work: dict[str, Callable[..., object]] = {
        "calibrate": partial(qcm.calibrate, 19.6, fluctuations="rapidity"),
        f"compare, STAR's {len(table)} points": partial(qcm.compare, table, band=False),
        "the fit of participants": partial(fit, "participants"),
        "the fit of rapidity": partial(fit, "rapidity"),
    }
    qcm.calibrate(27, fluctuations="rapidity")
    for place, (name, call) in enumerate(work.items()):
        # A slightly different strangeness keeps each run from finding another's cached results.
        runs = (partial(call, strangeness=0.45 + 1e-6 * (3 * place + n)) for n in range(3))
        with warnings.catch_warnings(action="ignore", category=qcm.InputWarning):
            yield name, duration(statistics.median(map(seconds, runs)))
