"""Cumulants with their numerical errors, and how large those errors may be."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qcm.base.errors import ConvergenceError, ConvergenceWarning, warn
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import Cumulants

# Thresholds on the numerical error, each relative to max(|C_n|, C_2).
LEAST_ERROR = 5e-7  # no expansion claims a smaller error
AIM = 1e-6  # `converged` stops refining here
TOLERANCE = 1e-3  # above this, a call warns
HOPELESS = 0.5  # from here on, a call is refused

# The likely causes of a large error, for messages: in a closed window, in a centrality class, and
# in the model with rapidities.
CAUSE = (
    "too few quarks take part, or their numbers vary too much, for this combination rule and this "
    "order of cumulant"
)
CAUSE_IN_CLASS = (
    "the class has few participants (it is peripheral, or the nuclei are small), the window "
    "reaches rapidities with few quarks, or the order is too high for an observable that is tied "
    "so closely to the estimator"
)
CAUSE_WITH_RAPIDITIES = (
    "the window reaches rapidities with few quarks or is not symmetric about y = 0, few quarks lie "
    "within the rapidity distance pair_spread, or the number of participants varies widely"
)


class Estimate(NamedTuple):
    """Cumulants with their absolute numerical errors, in one row for each model and observable.

    An error is infinite where a route has no result. It is NaN at a Taylor order that the user
    chose, since that has no error estimate.
    """

    values: Array  # (rows, order)
    errors: Array  # (rows, order)
    variance: Array  # (rows, 1): C_2, even where only C_1 is asked for

    @classmethod
    def of(cls, values: ArrayLike, errors: ArrayLike) -> "Estimate":
        """Return the estimate for one row or several. Non-finite values get infinite errors."""
        rows = np.array(values, dtype=float, ndmin=2)
        variance = rows[:, [1]] if rows.shape[1] > 1 else np.abs(rows)
        return cls(rows, np.where(np.isfinite(rows), errors, np.inf), variance)

    @classmethod
    def unknown(cls, rows: int, order: int) -> "Estimate":
        """Return an estimate with no result: NaN values and infinite errors."""
        return cls.of(np.full((rows, order), np.nan), np.inf)

    @property
    def scale(self) -> Array:
        """The size that each error is measured against: max(|C_n|, C_2), of shape (rows, order).

        It is 1 where both vanish, so errors are absolute where nothing is counted or fluctuates.
        """
        scale = np.maximum(np.abs(self.values), np.abs(self.variance))
        return np.where(scale > 0, scale, 1.0)

    @property
    def relative_errors(self) -> Array:
        """The largest relative error in each row, of shape (rows,)."""
        return (self.errors / self.scale).max(axis=1)

    @property
    def worst(self) -> float:
        """The largest relative error of all rows."""
        return float(self.relative_errors.max())

    def up_to(self, order: int) -> "Estimate":
        """Return only C_1 … C_order."""
        return Estimate(self.values[:, :order], self.errors[:, :order], self.variance)

    def set_rows(self, places: list[int], other: "Estimate") -> None:
        """Overwrite the rows at `places` with the rows of `other`."""
        for part, new in zip(self, other, strict=True):
            part[places] = new

    def result(self, row: int = 0) -> Cumulants:
        """Return one row as `Cumulants`."""
        return Cumulants(tuple(self.values[row].tolist()), tuple(self.errors[row].tolist()))


def concatenate_estimates(estimates: list[Estimate]) -> Estimate:
    """Return the rows of several estimates as one estimate."""
    return Estimate._make(np.concatenate(parts) for parts in zip(*estimates, strict=True))


def _remedy(cause: str) -> str:
    """Return what the user can change to lower the error that `cause` explains.

    A larger x is no remedy in a centrality class, where x only says which event the settings
    describe.
    """
    return "a lower order" if cause == CAUSE_IN_CLASS else "a larger x or a lower order"


def hopeless(x: float, cause: str = CAUSE) -> ConvergenceError:
    """Return the exception for a result of which no digit can be trusted."""
    return ConvergenceError(
        f"no digit can be trusted at x = {x:g}: {cause}. Use {_remedy(cause)}, or "
        "generate events with `qcm simulate`"
    )


def check_accuracy(relative_error: float, x: float, cause: str = CAUSE) -> None:
    """Warn if the relative error exceeds `TOLERANCE`, and refuse the result from `HOPELESS` on."""
    if relative_error >= HOPELESS:
        raise hopeless(x, cause)
    if relative_error > TOLERANCE:
        warn(
            f"the result has a relative accuracy of only about {relative_error:.1g} at x = {x:g}: "
            f"{cause}. {_remedy(cause).capitalize()} helps. You can also generate events with "
            "`qcm simulate`, whose errors are only statistical",
            ConvergenceWarning,
        )
