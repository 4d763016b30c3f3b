"""The fit of the `rapidity` model, its variants, and what it predicts for STAR."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from qcm.analysis.shipped import UNSELECTED
from qcm.base.cuts import Cuts
from qcm.base.measured import Collision, usual_cuts
from qcm.model.model import Model, resolved
from qcm.model.selecting import NO_ESTIMATOR
from qcm.physics.observables.statistics import means
from qcm.studies.comparison import fits
from qcm.studies.comparison.bes2 import BEST_MEASURED, OTHER_SPECIES, PAPERS_RATIOS, Prediction
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.comparison.energy_fit import MAIN_WITH_SELECTION, STARTS, FitInputs, Variant
from qcm.studies.comparison.fits import FitRow
from qcm.studies.comparison.recipe import proton_efficiency

NAME = "rapidity"
SHOWN = [*STARTS[UNSELECTED], *STARTS[NAME]]
_ALIKE = MAIN_WITH_SELECTION._replace(is_systematic=True)
ASSUMPTIONS = (
    Variant("no selection", {"estimator": NO_ESTIMATOR}),
    _ALIKE._replace(name="with the inputs' errors", input_errors=True),
    _ALIKE._replace(name="pair_spread 0.6", settings={"pair_spread": 0.6}),
)
_SETTINGS = (
    *("z", "x", "n_part", "n_part_variance", "source_width", "blur", "temperature", "flow"),
    *("charge_fraction", "efficiency", "flow_exponent"),
    *("estimator", "estimator_efficiency", "sigma_nn"),
)


class SettingsRow(NamedTuple):
    """The fitted model at one energy. The efficiency is that of protons and antiprotons."""

    sqrt_s_nn_gev: float
    settings: Mapping[str, float | str]


class ShareRow(NamedTuple):
    """Of the particles at |y| < 0.5, those that are inside STAR's cuts."""

    sqrt_s_nn_gev: float
    species: str
    cuts: str
    share: float


class Findings(NamedTuple):
    predictions: list[Prediction]
    covariances: list[CovarianceRow]
    fits: list[FitRow]
    settings: list[SettingsRow]
    shares: list[ShareRow]


def study(inputs: FitInputs) -> Findings:
    main = fits.attempted(NAME, inputs, MAIN_WITH_SELECTION)
    rows = [fits.fit_row(MAIN_WITH_SELECTION, main, fits.compared_points(inputs.data), SHOWN)]
    if isinstance(main, str):
        return Findings([], [], rows, [], [])
    curves = main.curves(NAME, [*BEST_MEASURED, *PAPERS_RATIOS, *OTHER_SPECIES])
    models = {energy: main.recipe.model(Collision(energy)) for energy in main.energies}
    shares = [row for energy, model in models.items() for row in _shares(energy, model)]
    return Findings(*curves, rows, [_settings_row(*each) for each in models.items()], shares)


def under_other_assumptions(inputs: FitInputs) -> list[FitRow]:
    groups = fits.compared_points(inputs.data)
    return [fits.fit_row(v, fits.attempted(NAME, inputs, v), groups, SHOWN) for v in ASSUMPTIONS]


def _settings_row(energy: float, model: Model) -> SettingsRow:
    settings = {name: getattr(model, name) for name in _SETTINGS}
    return SettingsRow(energy, settings | {"efficiency": proton_efficiency(model)})


def _shares(energy: float, model: Model) -> Iterator[ShareRow]:
    point = resolved(model).with_selection(None)
    species = {"p": "net-proton", "K+": "net-kaon", "Lambda": "net-lambda"}
    wholes = means(point.with_cuts(Cuts(y_max=0.5)), list(species))
    for (name, observable), whole in zip(species.items(), wholes, strict=True):
        cuts = usual_cuts((observable, "C1"))
        yield ShareRow(energy, name, str(cuts), means(point.with_cuts(cuts), [name])[0] / whole)
