"""The fit of the `rapidity` model with several kinds of error, and what it predicts for STAR."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from qcm.api.model import Model, resolved, with_cuts
from qcm.base.cuts import Cuts
from qcm.base.measured import Measurement
from qcm.physics.observables.statistics import means
from qcm.studies.comparison import fits
from qcm.studies.comparison.acceptance import Prediction, proton_efficiency, with_fluctuations
from qcm.studies.comparison.bes2 import BEST_MEASURED, OTHER_SPECIES, PAPERS_RATIOS
from qcm.studies.comparison.chi_squared import CovarianceRow
from qcm.studies.comparison.fits import FitRow
from qcm.studies.comparison.measurements import as_star_has_it
from qcm.studies.rapidity.anchor import NAME
from qcm.studies.rapidity.global_fit import RapidityFit
from qcm.studies.rapidity.variants import FitBy, with_other_errors


class SettingsRow(NamedTuple):
    """The fitted model at one energy. The efficiency is that of protons and antiprotons."""

    sqrt_s_nn_gev: float
    z: float
    x: float
    n_part: float
    n_part_variance: float
    source_width: float
    blur: float
    temperature: float
    flow: float
    charge_fraction: float
    efficiency: float

    def settings(self) -> dict[str, Any]:
        own = dict(zip(self._fields[1:], self[1:], strict=True))
        return own | {"efficiency": dict.fromkeys(("p", "pbar"), self.efficiency), "decays": "all"}

    def model(self, hadrons: Model) -> Model:
        return with_fluctuations(hadrons, NAME, expansion="saddle", **self.settings())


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


def study(fit_by: FitBy, data: Sequence[Measurement]) -> Findings:
    main = fits.attempted(NAME, fit_by, fits.MAIN)
    rows = with_other_errors(fit_by, main, data)
    if isinstance(main, str):
        return Findings([], [], rows, [], [])
    curves = main.curves([*BEST_MEASURED, *PAPERS_RATIOS, *OTHER_SPECIES])
    shares = [row for energy, own in main.models().items() for row in _shares(energy, own)]
    return Findings(*curves, rows, settings_rows(main), shares)


def settings_rows(fit: RapidityFit) -> list[SettingsRow]:
    names = SettingsRow._fields[1:-1]
    return [
        SettingsRow._make(
            [
                energy,
                *(getattr(model, name) for name in names),
                proton_efficiency(model),
            ]
        )
        for energy, model in fit.models().items()
    ]


def _shares(energy: float, model: Model) -> Iterator[ShareRow]:
    species = {"p": "net-proton", "K+": "net-kaon", "Lambda": "net-lambda"}
    wholes = means(resolved(with_cuts(model, Cuts(y_max=0.5))), list(species))
    for (name, observable), whole in zip(species.items(), wholes, strict=True):
        cuts = as_star_has_it(NAME, energy, (observable, "C1"), 0).cuts
        (inside,) = means(resolved(with_cuts(model, cuts)), [name])
        yield ShareRow(energy, name, str(cuts), inside / whole)
