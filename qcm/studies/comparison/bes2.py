"""The quantities that STAR measures, and a model's prediction of them at one energy."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError, warn
from qcm.base.measured import COVARIANCE, Measurement
from qcm.studies.comparison.measurements import BES1_SOURCE, BES2_SOURCE, as_star_has_it
from qcm.studies.comparison.recipe import Recipe, Tangent, predicted, proton_efficiency

MODELS = ("paper", "poisson", "window")
ANTIPROTONS = ("antiproton", "k2/k1")
# The six that BES-II measured at 0-5%.
_NET_PROTONS = tuple(("net-proton", name) for name in ("C2/<p+pbar>", "C3/C1", "C4/C2"))
_PROTONS = tuple(("proton", f"k{n}/k1") for n in (2, 3, 4))
MAIN_RATIOS = (*_NET_PROTONS, *_PROTONS)
# The best-measured ratios, each with the data set that it is judged against.
BEST_MEASURED = dict.fromkeys(MAIN_RATIOS, BES2_SOURCE) | {ANTIPROTONS: BES1_SOURCE}
PAPERS_RATIOS = (("net-proton", "C2/C1"), ("net-proton", "C3/C2"))
KAON_RATIOS = tuple(("net-kaon", name) for name in ("C1/C2", "C3/C2", "C4/C2"))
LAMBDA_RATIOS = tuple(("net-lambda", name) for name in ("C2/C1", "C3/C2"))
PROTONS_WITH_KAONS = ("net-proton", COVARIANCE)
OTHER_SPECIES = (*KAON_RATIOS, *LAMBDA_RATIOS, PROTONS_WITH_KAONS)
OBSERVABLES = (
    *_NET_PROTONS,
    ("net-proton", "C5/C1"),
    ("net-proton", "C6/C2"),
    *_PROTONS,
    ANTIPROTONS,
    *PAPERS_RATIOS,
)


class Prediction(NamedTuple):
    sqrt_s_nn_gev: float
    model: str
    particle: str
    observable: str
    value: float = math.nan
    error: float = math.nan
    z: float = math.nan
    x: float = math.nan
    efficiency: float = math.nan
    window_fraction: float | None = None
    interpolated: str = ""  # the inputs that are not measured at this energy
    inputs_without_error: str = ""
    fitted: bool = False  # whether the model was fitted to this very quantity

    @property
    def quantity(self) -> tuple[str, str]:
        return self.particle, self.observable


def as_star_measures(energy: float, quantity: tuple[str, str]) -> Measurement:
    """A point to predict, in the cuts and the data set in which this quantity is judged."""
    source = BES1_SOURCE if quantity in (ANTIPROTONS, *OTHER_SPECIES) else BES2_SOURCE
    return as_star_has_it(source, energy, quantity, 0.0)


def prediction_rows(
    name: str, recipe: Recipe, points: Sequence[Measurement], errors: Iterable[float]
) -> list[Prediction]:
    """For points of one energy."""
    collision, survey = points[0].collision, recipe.survey
    model, (values,) = recipe.model(collision), predicted([recipe], points, searching=False)
    estimated = survey.yield_inputs(collision).interpolated
    estimated += [] if survey.has_n_part(collision.energy) else ["N_part"]
    unknown = sorted(key for key, error in recipe.input_errors(collision).items() if not error)
    about = model.z, model.x, proton_efficiency(model), model.window_fraction
    notes = ", ".join(estimated), ", ".join(unknown), False
    return [
        Prediction._make([collision.energy, name, *p.quantity, value, error, *about, *notes])
        for p, value, error in zip(points, values, errors, strict=True)
    ]


def predict(recipe: Recipe, energy: float) -> list[Prediction]:
    """The unfitted models. NaN and a warning if the inputs rule one out."""
    rows = []
    for name in MODELS:
        own = recipe.given({"fluctuations": name})
        points = [as_star_measures(energy, quantity) for quantity in OBSERVABLES]
        try:
            errors = np.linalg.norm(Tangent.of(own, {}, points).by_inputs, axis=1)
            rows += prediction_rows(name, own, points, errors)
        except InputError as cause:
            warn(f"no '{name}' prediction at {energy:g} GeV: {cause}")
            rows += [Prediction(energy, name, *quantity) for quantity in OBSERVABLES]
    return rows


def as_curves(rows: Sequence[Prediction]) -> list[Measurement]:
    """The predictions in the form of the published baselines, with the model as the source."""
    return [as_star_has_it(p.model, p.sqrt_s_nn_gev, p.quantity, p.value, p.error) for p in rows]
