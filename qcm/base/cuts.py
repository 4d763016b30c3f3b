"""The acceptance window: cuts in rapidity, pseudorapidity and momentum."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from qcm.base.errors import InputError, InputWarning, warn

_NARROW = 0.01


class Cuts(NamedTuple):
    """The limits on y, |η|, pT and p within which a particle is counted. Momenta are in GeV.

    None means no cut, or an unknown one. `y_min` is −`y_max` unless it is given.
    """

    y_max: float | None = None
    y_min: float | None = None
    eta_max: float | None = None
    pt_min: float | None = None
    pt_max: float | None = None
    p_min: float | None = None
    p_max: float | None = None

    @classmethod
    def of(cls, named: Mapping[str, Any]) -> "Cuts":
        """Return the cuts among some settings or in a table's row. NaN also means no cut."""
        values = map(named.get, cls._fields)
        return cls._make(None if value is None or math.isnan(value) else value for value in values)

    @property
    def stated(self) -> dict[str, float]:
        """The cuts that are not None, by name."""
        return {name: value for name, value in self._asdict().items() if value is not None}

    @property
    def plain(self) -> "Cuts":
        """The same window in a standard form, so that equal windows compare equal.

        A `y_min` of −`y_max`, and a lower momentum cut of zero, become None.
        """
        is_symmetric = self.y_max is not None and self.y_min == -self.y_max
        y_min = None if is_symmetric else self.y_min
        return self._replace(y_min=y_min, pt_min=self.pt_min or None, p_min=self.p_min or None)

    @property
    def is_all_at_midrapidity(self) -> bool:
        """Whether the window contains y = 0 and has no momentum cut, as for a whole dN/dy."""
        plain = self.plain
        has_centre = (plain.y_min or 0) <= 0 <= (plain.y_max or 0)
        return has_centre and not any((plain.pt_min, plain.pt_max, plain.p_min, plain.p_max))

    @property
    def is_open_along_beam(self) -> bool:
        """Whether there is no cut in rapidity or pseudorapidity."""
        return not self.stated.keys() & {"y_max", "y_min", "eta_max"}

    @property
    def rapidities(self) -> tuple[float, float]:
        """The lower and upper limit on y. Either may be infinite."""
        high = math.inf if self.y_max is None else self.y_max
        return -high if self.y_min is None else self.y_min, high

    def overlaps(self, other: "Cuts") -> bool:
        """Return whether the two windows overlap in y, pT and p, and so can share a particle."""

        def ranges(cuts: Cuts) -> list[tuple[float, float]]:
            momenta = (cuts.pt_min, cuts.pt_max), (cuts.p_min, cuts.p_max)
            return [cuts.rapidities, *((low or 0, high or math.inf) for low, high in momenta)]

        pairs = zip(ranges(self), ranges(other), strict=True)
        return all(max(a[0], b[0]) < min(a[1], b[1]) for a, b in pairs)

    def over(self, other: "Cuts") -> "Cuts":
        """Return these cuts, filled in with those of `other` wherever they state none.

        The range in y counts as one cut, so its two ends never come from different windows.
        """
        if self.y_max is not None or self.y_min is not None:
            other = other._replace(y_max=None, y_min=None)
        return other._replace(**self.stated)

    @property
    def for_yield(self) -> "Cuts":
        """The window over which a dN/dy is averaged.

        Cuts without a finite range in y get a narrow one, around their single y or else y = 0.
        """
        low, high = self.rapidities
        if 0 < high - low < math.inf:
            return self
        centre = low if low == high else 0.0
        return self._replace(y_min=centre - _NARROW, y_max=centre + _NARROW, eta_max=None)

    def check_not_empty(self) -> None:
        """Refuse cuts that no particle can pass."""
        low, high = self.rapidities
        eta, pt_max, p_max = (
            math.inf if end is None else end for end in (self.eta_max, self.pt_max, self.p_max)
        )
        # |y| is below |η|, and p lies between pT and pT cosh η.
        ranges = (
            (max(low, -eta), min(high, eta)),
            (self.pt_min or 0, min(pt_max, p_max)),
            (self.p_min or 0, min(p_max, pt_max * math.cosh(eta))),
        )
        if not all(start < end for start, end in ranges):
            raise InputError(f"the window is empty: no particle has {self}; widen the cuts")

    def __str__(self) -> str:
        plain = self.plain
        parts = [
            _interval(plain.y_min, "|y|" if plain.y_min is None else "y", plain.y_max),
            _interval(None, "|eta|", plain.eta_max),
            _interval(plain.pt_min, "pT", plain.pt_max),
            _interval(plain.p_min, "p", plain.p_max),
        ]
        return ", ".join(filter(None, parts))


def warn_unless_at_midrapidity(what: str, windows: Iterable[Cuts]) -> None:
    """Warn if the quantity `what` was measured away from y = 0 or with a momentum cut."""
    if others := dict.fromkeys(str(cuts) for cuts in windows if not cuts.is_all_at_midrapidity):
        warn(
            f"{what} is measured at {' and at '.join(others)}, but is compared with the model's "
            "value at y = 0 and over all momenta, which can differ. If you can, give values for "
            "midrapidity without a momentum cut",
            InputWarning,
        )


def _interval(low: float | None, name: str, high: float | None) -> str:
    """Return text such as ``0.4 < pT < 2``, which is empty if there is no limit."""
    if low is None:
        return "" if high is None else f"{name} < {high:g}"
    if high is None:
        return f"{name} > {low:g}"
    return f"{name} = {low:g}" if low == high else f"{low:g} < {name} < {high:g}"
