"""The interpolation of a measured input to another energy or another class of centrality."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from qcm.base.errors import InputError
from qcm.base.measured import CENTRAL, Collision, Measurement, Quantity, percentiles

Measured = tuple[float, float | None]  # a value, and its error if there is one
ByEnergy = Mapping[float, Measured]


def inverse_energy_axis(energy: float) -> float:
    """Return −1/√s, the axis along which log(p̄/p) is interpolated.

    log(p̄/p) follows the baryon chemical potential, which falls about as 1/√s.
    """
    return -1 / energy


def at_energy(
    table: ByEnergy, energy: float, axis: Callable[[float], float] = math.log
) -> Measured:
    """Return the table's value and error at this energy, interpolated or extrapolated if needed.

    log(value) is taken as linear in `axis(energy)` through the two neighbouring entries. The
    relative errors are interpolated too.
    """
    energies = sorted(table)
    if energy in table or len(table) == 1:
        return table.get(energy, table[energies[0]])
    above = min(max(bisect(energies, energy), 1), len(energies) - 1)
    low, high = energies[above - 1], energies[above]
    share = (axis(energy) - axis(low)) / (axis(high) - axis(low))
    sides = ((1 - share, *table[low]), (share, *table[high]))
    value = math.prod(known**weight for weight, known, _ in sides)
    relative = [(abs(w), error / known) for w, known, error in sides if error is not None]
    if not relative:
        return value, None
    return value, value * sum(w * error for w, error in relative) / sum(w for w, _ in relative)


def held_at_ends(table: ByEnergy, energy: float) -> Measured:
    """Return the value interpolated to this energy, or the nearest one if it lies outside."""
    return at_energy(table, min(max(energy, min(table)), max(table)))


def in_class(by_class: Mapping[str, Measured], centrality: str) -> Measured:
    """Return a quantity's mean and error in any class, from its means in adjoining classes.

    The result is exact for a union of the tabulated classes. Otherwise it follows a spline through
    the running sum of the means.
    """
    if centrality in by_class:
        return by_class[centrality]
    (low, high), names = percentiles(centrality), sorted(by_class, key=percentiles)
    edges = np.unique([percentiles(name) for name in names])
    if high > edges[-1]:
        raise InputError(
            f"the measured inputs end at {edges[-1]:g}%, so the class {centrality} cannot be "
            f"calibrated; choose a class within 0-{edges[-1]:g}%"
        )
    means = np.array([(value, error or 0) for value, error in map(by_class.__getitem__, names)])
    running = np.vstack([(0, 0), np.cumsum(means * np.diff(edges)[:, None], axis=0)])
    if low in edges and high in edges:
        at_ends = running[np.searchsorted(edges, [low, high])]
    else:
        from scipy.interpolate import CubicSpline

        at_ends = CubicSpline(edges, running)([low, high])
    value, error = (at_ends[1] - at_ends[0]) / (high - low)
    return float(value), float(error) or None


class ClassTables:
    """Quantities that were measured in all classes at some energies."""

    def __init__(self, points: Sequence[Measurement]) -> None:
        self.energies = {point.sqrt_s_nn_gev for point in points}
        self._examples = {point.quantity: point for point in points}
        self._has_classes = any(point.centrality != CENTRAL for point in points)
        self._tables: dict[Quantity, dict[float, dict[str, Measured]]] = defaultdict(dict)
        for point in points:
            by_class = self._tables[point.quantity].setdefault(point.sqrt_s_nn_gev, {})
            by_class[point.centrality] = point.value, point.error

    def at(self, quantity: Quantity, collision: Collision) -> Measured:
        """Return a quantity's value and error, held constant outside the measured energies."""
        tables = self._tables[quantity].items()
        return held_at_ends(
            {e: in_class(by_class, collision.centrality) for e, by_class in tables},
            collision.energy,
        )

    def near(self, collision: Collision) -> list[Measurement]:
        """Return each quantity as a point in the nearest collision that is not extrapolated."""
        energy = min(max(collision.energy, min(self.energies)), max(self.energies))
        centrality, points = collision.centrality if self._has_classes else CENTRAL, []
        for quantity, example in self._examples.items():
            value, error = self.at(quantity, Collision(energy, centrality))
            placed = example._replace(sqrt_s_nn_gev=energy, centrality=centrality)
            points.append(placed._replace(value=value, stat=error, sys=None))
        return points

    def ratio(self, quantity: Quantity, energy: float, top: str, bottom: str) -> float:
        """Return a quantity in the class `top` over that in `bottom`, or NaN if unmeasured."""
        if top == bottom:
            return 1.0
        if quantity not in self._examples:
            return math.nan
        above, below = (self.at(quantity, Collision(energy, name))[0] for name in (top, bottom))
        return above / below

    def relative_error(self, quantity: Quantity, collision: Collision) -> float:
        """Return a quantity's relative error in this collision, or 0 if there is none."""
        value, error = self.at(quantity, collision) if quantity in self._examples else (1, None)
        return (error or 0) / value
