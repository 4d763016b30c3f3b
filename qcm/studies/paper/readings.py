"""Fig. 3 on a fine grid of energies, under each reading of the paper's method.

A reading is Taylor order 4 with s and s̄ tied, the same with them untied, or the converged average.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcm.analysis.interpolation import at_energy, inverse_energy_axis
from qcm.base.errors import InputError, warn
from qcm.model.model import Model, resolve
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.observables.statistics import cumulants, weights_of
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.taylor.truncation import PUBLISHED_ORDER

PUBLISHED, UNTIED, CONVERGED = "order 4", "order 4, untied", "converged"
# Changes to a reading, whose curves are needed to check some of the paper's statements.
STRONG, SMALL, FIXED = "strong decays", "x = 500", "fixed quark numbers"
RATIOS = ("C1/C2", "C3/C2", "C4/C2")


class ReadingRow(NamedTuple):
    """The net-proton ratios at one energy. `change` is empty for the reading's main curve."""

    reading: str
    change: str
    sqrt_s_nn_gev: float
    z: float
    ratios: Mapping[str, float]


def paper_readings(model: Model) -> dict[str, Model]:
    """Return the model at the paper's Taylor order, as given and with s and s̄ untied.

    The paper ties s to s̄, but some of its statements fit the untied calculation better.
    Fluctuations that cannot be untied have only the first reading.
    """
    published = replace(model, decays="all", expansion=PUBLISHED_ORDER, efficiency=1.0)
    if not resolve(model).fluctuations.can_be_untied:
        return {PUBLISHED: published}
    return {PUBLISHED: published, UNTIED: replace(published, tie_strangeness=False)}


def reading_rows(
    model: Model, z_by_energy: Mapping[float, float], also_at: Iterable[float]
) -> list[ReadingRow]:
    """Return the curves of all readings, and of the changes to them that the verdicts need.

    z is interpolated between the fitted energies, on a grid and at the energies `also_at`. The
    changes `STRONG` and `SMALL` are calculated at the fitted energies alone.
    """
    if not z_by_energy:
        return []
    grid = np.geomspace(min(z_by_energy), max(z_by_energy), 24)[1:-1].round(2).tolist()
    # (1 − z)/(1 + z) is a power of p̄/p, so it is interpolated in the same way.
    odds = {energy: ((1 - z) / (1 + z), None) for energy, z in z_by_energy.items()}
    inside = sorted(e for e in {*odds, *grid, *also_at} if min(odds) <= e <= max(odds))
    between = {energy: at_energy(odds, energy, inverse_energy_axis)[0] for energy in inside}
    zs = {energy: (1 - value) / (1 + value) for energy, value in between.items()}
    coarse = {energy: zs[energy] for energy in z_by_energy}

    readings = {name: resolve(reading) for name, reading in paper_readings(model).items()}
    rows = _curve(CONVERGED, "", replace(readings[PUBLISHED], expansion=QUICKEST), zs)
    for name, resolved in readings.items():
        rows += _curve(name, "", resolved, zs)
        rows += _curve(name, STRONG, resolved.fully_counted("strong"), coarse)
        rows += _curve(name, SMALL, replace(resolved, x=500), coarse)
    at_fixed_numbers = replace(
        readings[PUBLISHED], fluctuations=NamedFluctuations("fixed"), expansion=QUICKEST
    )
    return rows + _curve(PUBLISHED, FIXED, at_fixed_numbers, zs)


def _curve(
    reading: str, change: str, resolved: ResolvedModel, zs: Mapping[float, float]
) -> list[ReadingRow]:
    """Return a row for each energy in `zs`, with a warning for any that the model refuses."""
    rows = []
    for energy, z in zs.items():
        try:
            result = cumulants(replace(resolved, z=z), weights_of(resolved, "net-proton"), 4)
        except InputError as cause:
            curve = f"{reading}, {change}" if change else reading
            warn(f"the curve '{curve}' of Fig. 3 has no point at {energy:g} GeV: {cause}")
            continue
        ratios = {name: result.ratio(int(name[1]), 2) for name in RATIOS}
        rows.append(ReadingRow(reading, change, energy, z, ratios))
    return rows
