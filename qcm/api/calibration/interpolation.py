"""The measured inputs at one energy, interpolated where that energy has none."""

import math
from bisect import bisect
from collections.abc import Callable, Mapping
from typing import NamedTuple

Measured = tuple[float, float | None]  # a value, and its error if there is one
ByEnergy = Mapping[float, Measured]


class YieldInputs(NamedTuple):
    sqrt_s_nn_gev: float
    ratio: float
    ratio_error: float | None
    yields: dict[str, Measured]
    fitted_species: list[str]
    interpolated: list[str]


class AcceptanceInputs(NamedTuple):
    """What places the model in STAR's acceptance, beside the yield fit."""

    net_protons: float
    net_protons_error: float | None
    n_part: float
    n_part_tabulated: bool


class Energy(NamedTuple):
    yields: YieldInputs
    acceptance: AcceptanceInputs


def inverse(energy: float) -> float:
    """log(p̄/p) follows the baryon chemical potential, which falls about as 1/√s."""
    return -1 / energy


def at_energy(
    table: ByEnergy, energy: float, axis: Callable[[float], float] = math.log
) -> Measured | None:
    """The entry at this energy, or else log(value) interpolated linearly in `axis`.

    Relative errors are interpolated too. Outside the table's range there is no answer.
    """
    if energy in table:
        return table[energy]
    energies = sorted(table)
    above = bisect(energies, energy)
    if not 0 < above < len(energies):
        return None
    low, high = energies[above - 1], energies[above]
    share = (axis(energy) - axis(low)) / (axis(high) - axis(low))
    sides = ((1 - share, *table[low]), (share, *table[high]))
    value = math.prod(known**weight for weight, known, _ in sides)
    relative = [(weight, error / known) for weight, known, error in sides if error is not None]
    if not relative:
        return value, None
    return value, value * sum(w * error for w, error in relative) / sum(w for w, _ in relative)


def yield_inputs(
    energy: float,
    ratios: ByEnergy,
    yields: Mapping[float, Mapping[str, Measured]],
    fitted: list[str],
) -> YieldInputs | None:
    """p̄/p and dN/dy at this energy, or None where they would have to be extrapolated."""
    ratio, here = at_energy(ratios, energy, inverse), dict(yields.get(energy, {}))
    interpolated = [] if energy in ratios else ["pbar/p"]
    if not any(here.get(name, (0, None))[1] for name in fitted):
        interpolated.append("yields")
        for name in fitted:
            series = {at: row[name] for at, row in yields.items() if name in row}
            if found := at_energy(series, energy):
                here[name] = found
    if ratio is None or not any(here.get(name, (0, None))[1] for name in fitted):
        return None
    return YieldInputs(energy, *ratio, here, fitted, interpolated)


def participants_at(energy: float, table: Mapping[float, float]) -> tuple[float, bool]:
    """N_part, and whether it is tabulated. It hardly varies, so the ends are held constant."""
    inside = min(max(energy, min(table)), max(table))
    found = at_energy({at: (value, None) for at, value in table.items()}, inside)
    assert found is not None
    return found[0], energy in table
