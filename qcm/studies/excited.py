"""What the excited states, which the paper leaves out, do to net protons and to the yields."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.analysis.inputs import YieldInputs
from qcm.analysis.size import fit_size
from qcm.base.errors import InputError, warn
from qcm.base.numerics.precision import Array
from qcm.model.model import Model, resolve
from qcm.physics.cumulants import CONVERGED, QUICKEST, SADDLE, Expansion
from qcm.physics.decays.table import Channel, DecayTable
from qcm.physics.fit import fit_asymmetries
from qcm.physics.observables.table_quantities import values_of
from qcm.physics.resolved_model import ResolvedModel
from qcm.reading.model_tables import FractionRange, excited_decay_table, excited_ranges
from qcm.studies.comparison.yields import in_closed_window

EXCITED_RATIOS = (0.0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0)
QUANTITIES = (*(("net-proton", name) for name in ("C2/C1", "C3/C2", "C4/C2")), ("p", "C4"))
# Each curve's name in the table, its expansion, and whether it gets a band.
_ROUTES: tuple[tuple[str, Expansion, bool], ...] = ((CONVERGED, QUICKEST, True), ("4", 4, False))
_SHOWN_GEV = (7.7, 19.6, 200)


class ExcitedCurveRow(NamedTuple):
    """One quantity at one energy and `excited_ratio`, with its band."""

    sqrt_s_nn_gev: float
    excited_ratio: float
    expansion: str  # converged, or the paper's 4
    particle: str
    observable: str
    value: float
    low: float  # `low` and `high` span the values that PDG's ranges of branching fractions allow
    high: float

    @property
    def quantity(self) -> tuple[str, str]:
        return self.particle, self.observable


class PreferenceRow(NamedTuple):
    """How well one rule and `excited_ratio` describe the measured yields of all energies."""

    rule: str
    excited_ratio: float
    chi2: float  # of the yields, with z and x fitted at each energy
    points: int
    energies: int


def excited_curves(model: Model, energies: Sequence[YieldInputs]) -> Iterator[ExcitedCurveRow]:
    """Yield the `QUANTITIES` against `excited_ratio`, at the energies nearest to `_SHOWN_GEV`.

    z is fitted anew to p̄/p at each ratio. There are no rows if the hadron table has no excited
    states, and an energy that the model refuses is left out with a warning.
    """
    shown = _SHOWN_GEV if energies and _has_excited(model) else ()
    nearest = (min(energies, key=lambda e: abs(math.log(e.sqrt_s_nn_gev / s))) for s in shown)
    for energy, inputs in {entry.sqrt_s_nn_gev: entry for entry in nearest}.items():
        try:
            yield from list(_curves_at(replace(model, decays="all", efficiency=1.0), inputs))
        except InputError as cause:
            warn(f"no scan of excited_ratio at {energy:g} GeV: {cause}")


def _has_excited(model: Model) -> bool:
    return bool(resolve(model).spectrum.hadrons.excited)


def _curves_at(model: Model, inputs: YieldInputs) -> Iterator[ExcitedCurveRow]:
    corners = _corner_models(model, inputs)
    for ratio in EXCITED_RATIOS:
        resolved_models = _with_refitted_z([model, *corners], ratio, inputs)
        varied = _quantity_values(resolved_models)
        below, above = varied.min(axis=0) - varied[0], varied.max(axis=0) - varied[0]
        for name, expansion, banded in _ROUTES:
            (values,) = _quantity_values(resolved_models[:1], expansion)
            rows = np.transpose(
                [values, values + below, values + above] if banded else [values] * 3
            )
            for quantity, row in zip(QUANTITIES, rows.tolist(), strict=True):
                yield ExcitedCurveRow(inputs.sqrt_s_nn_gev, ratio, name, *quantity, *row)


def _corner_models(model: Model, inputs: YieldInputs) -> list[Model]:
    """Return the models whose branching fractions give the edges of the quantities' bands.

    Each fraction acts almost linearly, so a band's edges lie at two opposite corners of the ranges.
    """
    ranges = _ranges_in_use(model)
    modes = list(dict.fromkeys(entry.source for entry in ranges))
    raised = (_with_moved_fractions(model, ranges, {mode: 1}) for mode in modes)
    centre, *varied = _quantity_values(_with_refitted_z([model, *raised], 1.0, inputs))
    changes = np.reshape(varied, (-1, len(centre))) - centre
    return [
        _with_moved_fractions(model, ranges, dict(zip(modes, side * np.array(signs), strict=True)))
        for signs in {tuple(np.sign(column.round(12))) for column in changes.T}
        for side in (1, -1)
    ]


def _with_refitted_z(
    models: Sequence[Model], ratio: float, inputs: YieldInputs
) -> list[ResolvedModel]:
    """Return the models resolved with `ratio` as `excited_ratio`, and with z fitted to p̄/p."""
    resolved_models = [resolve(replace(model, excited_ratio=ratio)) for model in models]
    fits = fit_asymmetries(
        [
            (replace(resolved, expansion=QUICKEST), inputs.ratio, None)
            for resolved in resolved_models
        ]
    )
    return [replace(resolved, z=z) for resolved, (z, _) in zip(resolved_models, fits, strict=True)]


def _quantity_values(
    resolved_models: Sequence[ResolvedModel], expansion: Expansion = SADDLE
) -> Array:
    """Return the `QUANTITIES` of each model, with shape (models, quantities).

    The default, the saddle point, serves only for the bands, so its accuracy is not checked.
    """
    wanted = [(replace(resolved, expansion=expansion), QUANTITIES) for resolved in resolved_models]
    return np.array(values_of(wanted, searching=expansion == SADDLE))


def _ranges_in_use(model: Model) -> list[FractionRange]:
    """Return PDG's ranges of the excited baryons whose decays the user has not replaced.

    The mesons are left out, since none of them gives a proton.
    """
    spectrum = resolve(replace(model, excited_ratio=1.0)).spectrum
    used, shipped = (t.at_stage("all") for t in (spectrum.decay_table, excited_decay_table()))
    return [
        entry
        for entry in excited_ranges()
        if used.get(entry.parent) == shipped[entry.parent]
        and spectrum.species[entry.parent].baryon_number
    ]


def _with_moved_fractions(
    model: Model, ranges: Sequence[FractionRange], sides: Mapping[str, float]
) -> Model:
    """Return the model with each mode in `sides` at the low (−1) or high (+1) end of its range.

    Each parent's branching fractions are then rescaled to add up to 1.
    """
    spectrum = resolve(replace(model, excited_ratio=1.0)).spectrum
    chosen = [(e, (e.fraction, e.high, e.low)[int(sides.get(e.source, 0))]) for e in ranges]
    totals = {e.parent: sum(f for other, f in chosen if other.parent == e.parent) for e in ranges}
    channels = [Channel(e.parent, e.daughters, f / totals[e.parent], "strong") for e, f in chosen]
    varied = DecayTable.from_channels(channels, spectrum.hadrons).at_stage("all")
    table = DecayTable.ordered(spectrum.decay_table.at_stage("all") | varied)
    return replace(model, decay_table=table)


def preference_rows(model: Model, energies: Sequence[YieldInputs]) -> Iterator[PreferenceRow]:
    """Yield χ² of the yields against `excited_ratio`, for the configured rule and for QCR.

    QCR is included because it makes more baryons. Energies with interpolated inputs count only if
    there are no others. A ratio that the model refuses gets no row.
    """
    measured = [inputs for inputs in energies if not inputs.interpolated] or energies
    for rule in dict.fromkeys([model.rule, "qcr"] if measured and _has_excited(model) else []):
        for ratio in EXCITED_RATIOS:
            try:
                resolved = resolve(replace(model, rule=rule, excited_ratio=ratio))
                fits = [fit_size(in_closed_window(resolved), inputs) for inputs in measured]
            except InputError:
                continue
            chi2, points = sum(f.chi2 for f in fits), sum(f.fitted_points for f in fits)
            yield PreferenceRow(rule, ratio, chi2, points, len(fits))


class PreferredRatio(NamedTuple):
    """The `excited_ratio` at which the yields have their lowest χ²."""

    value: float
    low: float  # at `low` and `high`, χ² has risen by 1
    high: float
    gain: float  # how much lower χ² is than without excited states


def preferred_ratio(rows: Sequence[PreferenceRow]) -> PreferredRatio | None:
    """Return the best `excited_ratio` for the first rule, or None if its scan is incomplete."""
    from scipy.interpolate import CubicSpline

    of_first_rule = [row for row in rows if row.rule == rows[0].rule]
    if len(of_first_rule) < len(EXCITED_RATIOS):
        return None
    grid = np.linspace(0, EXCITED_RATIOS[-1], 1001)
    chi2 = CubicSpline(EXCITED_RATIOS, [row.chi2 for row in of_first_rule])(grid)
    allowed = grid[chi2 <= chi2.min() + 1]
    return PreferredRatio(grid[chi2.argmin()], allowed[0], allowed[-1], chi2[0] - chi2.min())
