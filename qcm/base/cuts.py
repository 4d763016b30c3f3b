"""A window in rapidity and momentum."""

from collections.abc import Iterable
from typing import NamedTuple

from qcm.base.errors import InputWarning, warn


class Cuts(NamedTuple):
    """None is no cut, or an unknown one. Momenta are in GeV. `y_min` is −`y_max` unless given."""

    y_max: float | None = None
    y_min: float | None = None
    eta_max: float | None = None
    pt_min: float | None = None
    pt_max: float | None = None
    p_min: float | None = None
    p_max: float | None = None

    @property
    def stated(self) -> dict[str, float]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    @property
    def plain(self) -> "Cuts":
        """Without what goes without saying, so that equal windows compare equal."""
        is_symmetric = self.y_max is not None and self.y_min == -self.y_max
        y_min = None if is_symmetric else self.y_min
        return self._replace(y_min=y_min, pt_min=self.pt_min or None, p_min=self.p_min or None)

    @property
    def is_all_at_midrapidity(self) -> bool:
        """Whether a yield in this window is the whole dN/dy at y = 0."""
        own = self.plain
        has_centre = (own.y_min or 0) <= 0 <= (own.y_max or 0)
        return has_centre and not any((own.pt_min, own.pt_max, own.p_min, own.p_max))

    def __str__(self) -> str:
        own = self.plain
        parts = [
            _interval(own.y_min, "|y|" if own.y_min is None else "y", own.y_max),
            _interval(None, "|eta|", own.eta_max),
            _interval(own.pt_min, "pT", own.pt_max),
            _interval(own.p_min, "p", own.p_max),
        ]
        return ", ".join(filter(None, parts))


def warn_unless_at_midrapidity(what: str, windows: Iterable[Cuts]) -> None:
    if others := dict.fromkeys(str(cuts) for cuts in windows if not cuts.is_all_at_midrapidity):
        warn(
            f"{what} is measured at {' and at '.join(others)}, but is compared with the model's at "
            "y = 0 and all momenta",
            InputWarning,
        )


def _interval(low: float | None, name: str, high: float | None) -> str:
    if low is None:
        return "" if high is None else f"{name} < {high:g}"
    if high is None:
        return f"{name} > {low:g}"
    return f"{name} = {low:g}" if low == high else f"{low:g} < {name} < {high:g}"
