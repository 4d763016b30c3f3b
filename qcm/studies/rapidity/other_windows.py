"""The fitted model in windows that it was not fitted to: STAR's scans, ALICE, BRAHMS and NA49."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qcm.api.calibration.energies import FreezeOut, blast_wave_at, blur_at, source_width_at
from qcm.api.model import Model, resolved
from qcm.base.cuts import Cuts
from qcm.base.measured import YIELD, Measurement
from qcm.base.numerics import least_squares
from qcm.physics.observables.statistics import together
from qcm.physics.observables.table_quantities import corrected_yields
from qcm.studies.comparison.acceptance import with_fluctuations
from qcm.studies.comparison.bes2 import MAIN_RATIOS
from qcm.studies.comparison.fits import at_own_energies, predicted_at
from qcm.studies.participants.global_fit import NAME as PARTICIPANTS
from qcm.studies.rapidity.anchor import NAME

WHOLE_YIELD = "4pi"
_RAPIDITIES = np.arange(0, 4.01, 0.25).tolist()


class WindowRow(NamedTuple):
    """A model's value, and the measured one if there is one in this window."""

    comparison: str
    model: str
    sqrt_s_nn_gev: float
    particle: str
    observable: str
    width: float  # what the comparison varies: y_max, pt_max, Δη, y or nothing
    value: float
    measured: float | None = None
    stat: float | None = None
    sys: float | None = None


class WindowChi2(NamedTuple):
    comparison: str
    model: str
    particle: str
    points: int
    chi2: float


def _row(
    comparison: str, model: str, point: Measurement, width: float | None, value: float
) -> WindowRow:
    where = point.sqrt_s_nn_gev, *point.quantity, math.nan if width is None else width
    return WindowRow(comparison, model, *where, value, point.value, point.stat, point.sys)


def star_scans(models: Mapping[float, Model], data: Sequence[Measurement]) -> Iterator[WindowRow]:
    """The usual window ends both scans."""
    points = at_own_energies([p for p in data if p.source.startswith("STAR")], models)
    for point, value in zip(points, predicted_at(models, points).tolist(), strict=True):
        if point.cuts.pt_max == 2:
            yield _row("y_max", NAME, point, point.cuts.y_max, value)
        if point.cuts.y_max == 0.5:
            yield _row("pt_max", NAME, point, point.cuts.pt_max, value)


def alice(
    highest: Model, blur_scale: float, pairs: Mapping[str, float], data: Sequence[Measurement]
) -> Iterator[WindowRow]:
    """With the blast wave of STAR's `highest` energy. Only x and the efficiency are ALICE's.

    `pairs` are the settings of `participants`, which is given the same protons in each window.
    """
    own = [point for point in data if point.source == "ALICE"]
    models = {}
    for energy in dict.fromkeys(point.sqrt_s_nn_gev for point in own):
        blur = blur_at(energy, blur_scale)
        # At z = 0 the number of participants and its variance hardly enter.
        model = replace(highest, z=0, blur=blur, source_width=source_width_at(energy, blur))
        model = replace(model, decays="strong", efficiency=1, feed_down=1)
        pions = np.mean(
            [p.value for p in own if (p.sqrt_s_nn_gev, p.observable) == (energy, YIELD)]
        )
        for _ in range(2):
            ((made,),) = corrected_yields([(resolved(model), ["pi+"])])
            model = replace(model, x=model.x * float(pions) / made)
        models[energy] = model
    counted = [point for point in own if point.observable == "C1"]
    efficiency = sum(point.value for point in counted) / predicted_at(models, counted).sum()
    models = {energy: replace(model, efficiency=efficiency) for energy, model in models.items()}

    points = [point for point in own if point.quantity == MAIN_RATIOS[0]]
    values = predicted_at(models, points).tolist()
    protons = predicted_at(models, [p._replace(particle="p", observable="C1") for p in points])
    for point, value, mean in zip(points, values, protons, strict=True):
        energy, width = point.sqrt_s_nn_gev, 2 * (point.cuts.eta_max or 0)
        name = f"ALICE, {point.cuts._replace(eta_max=None)}"
        yield _row(name, NAME, point, width, value)
        if pairs:
            yield _row(
                name, PARTICIPANTS, point, width, _as_coin_toss(models[energy], pairs, point, mean)
            )


def _as_coin_toss(
    model: Model, pairs: Mapping[str, float], point: Measurement, protons: float
) -> float:
    closed = with_fluctuations(model, PARTICIPANTS, n_part=model.n_part, efficiency=1, **pairs)
    closed = replace(closed, efficiency=protons / closed.cumulants("p", 1)[1])
    return float(predicted_at({point.sqrt_s_nn_gev: closed}, [point])[0])


def spectra(models: Mapping[float, Model], data: Sequence[Measurement]) -> Iterator[WindowRow]:
    """dN/dy at BRAHMS's points, and on a grid."""
    points = at_own_energies([point for point in data if point.source == "BRAHMS"], models)
    kinds = dict.fromkeys((point.sqrt_s_nn_gev, point.particle) for point in points)
    grid = [
        Measurement(NAME, energy, "", name, YIELD, math.nan, None, None, cuts=Cuts(y, y))
        for energy, name in kinds
        for y in _RAPIDITIES
    ]
    for point, value in zip(
        points + grid, predicted_at(models, points + grid).tolist(), strict=True
    ):
        yield _row("BRAHMS", NAME, point, sum(point.cuts.rapidities) / 2, value)


def whole_yields(models: Mapping[float, Model], data: Sequence[Measurement]) -> Iterator[WindowRow]:
    """NA49's, and the model's at those of its own energies that lie near them."""
    points = [point for point in data if point.observable == WHOLE_YIELD]
    yield from (_row("NA49", NAME, point, None, math.nan) for point in points)
    species = list(dict.fromkeys(point.particle for point in points))
    for energy, model in models.items():
        if energy < 1.2 * max(point.sqrt_s_nn_gev for point in points):
            whole = resolved(model).fully_counted("strong")
            found = together([(whole, {name: 1}) for name in species], 1, searching=True)
            for name, result in zip(species, found, strict=True):
                yield WindowRow("NA49", NAME, energy, name, WHOLE_YIELD, math.nan, result[1])


def window_rows(
    models: Mapping[float, Model],
    pairs: Mapping[str, float],
    data: Sequence[Measurement],
    freeze_out: Sequence[FreezeOut],
) -> list[WindowRow]:
    if not models:
        return []
    rows = [*star_scans(models, data), *spectra(models, data), *whole_yields(models, data)]
    top = max(models)
    held: dict[str, Any] = {**blast_wave_at(math.inf, freeze_out)}
    highest = replace(models[top], **held)
    return [*rows, *alice(highest, highest.blur / blur_at(top, 1), pairs, data)]


def chi2_rows(rows: Sequence[WindowRow]) -> list[WindowChi2]:
    """With the data's errors as independent, though a scan's windows share their events.

    STAR's usual window is left out, since its antiprotons are in the fit.
    """
    pulls = defaultdict(list)
    for row in rows:
        is_usual = (row.comparison, row.width) in (("y_max", 0.5), ("pt_max", 2))
        if row.measured is not None and math.isfinite(row.value - row.measured) and not is_usual:
            name = (
                f"ALICE, {row.sqrt_s_nn_gev:g} GeV" if "ALICE" in row.comparison else row.comparison
            )
            error = math.hypot(row.stat or 0, row.sys or 0)
            pulls[name, row.model, row.particle].append((row.value - row.measured) / error)
    return [WindowChi2(*key, len(own), least_squares.chi2(own)) for key, own in pulls.items()]
