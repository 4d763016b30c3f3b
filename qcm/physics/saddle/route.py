"""Cumulants and their estimated errors from the saddle point, for one model or many at once."""

from collections.abc import Sequence

import numpy as np

from qcm.base.limits import MAX_ORDER
from qcm.base.numerics.precision import Array
from qcm.physics.decays.response import Response
from qcm.physics.estimate import AIM, LEAST_ERROR, TOLERANCE, Estimate
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.saddle import accuracy
from qcm.physics.saddle.expansion import conserved_cumulants, expand
from qcm.physics.saddle.system import SaddleSystem, has_its_flavours
from qcm.physics.saddle.two_loops import two_loop_term
from qcm.physics.scarce_flavours import distance_outside, whole_neighbours

# The least relative error where the two-loop term may be small by accident, and above C8.
_FLOOR = 3e-5


def zero_absent_contents(system: SaddleSystem, phi: Array) -> Array:
    """Return `phi`, which holds φ − 1, with zeros for the contents that cannot form.

    A content cannot form if it needs a flavour whose mean is zero.
    """
    if system.means.all():
        return phi
    return np.where(has_its_flavours(system.means), phi, 0)


class Saddle:
    """The saddle point of several models, each paired with one observable's response.

    The models must share their rule and the form of their `Law`, and the responses need order 2 or
    more. Every result has one row for each pair.

    Attributes
    ----------
    untruncated
        The one-loop cumulants, with all errors except that of the omitted loops.
    beyond_all_orders
        The part of those errors that comes from rare events near z = 0.
    """

    def __init__(
        self, resolved_models: Sequence[ResolvedModel], responses: Sequence[Response]
    ) -> None:
        is_one_model = all(resolved is resolved_models[0] for resolved in resolved_models)
        self._resolved_models, self._responses = resolved_models, responses
        self._system = system = SaddleSystem.of(
            resolved_models[:1] if is_one_model else resolved_models
        )
        self._phi = phi = _phi(system, responses)
        self._terms = terms = expand(system, phi)
        values = terms.leading + terms.loop
        self._conserved = conserved = np.array([[counted.is_conserved] for counted in responses])
        if len(rows := np.flatnonzero(conserved)):
            charges = np.array([responses[row].charges for row in rows.tolist()])
            values[rows] = conserved_cumulants(system.rows(rows), charges, values.shape[1])
        rounding = accuracy.rounding_errors(system, phi, terms.theta, terms.w)
        values[np.abs(values) <= rounding] = 0
        estimate = Estimate.of(values, 2 * rounding)
        self.beyond_all_orders = accuracy.beyond_all_orders(system, phi, estimate, conserved)
        least = np.where(np.arange(values.shape[1]) < MAX_ORDER, LEAST_ERROR, _FLOOR)
        errors = np.maximum(estimate.errors + self.beyond_all_orders, least * estimate.scale)
        # The zeros where nothing is counted are exact.
        is_counted = np.reshape(phi[..., 1:].any(axis=(1, 2)), (-1, 1))
        self.untruncated = Estimate.of(values, np.where(is_counted, errors, 0))

    def one_loop(self, good_enough: float = TOLERANCE) -> Estimate:
        """Return the cumulants up to one loop, which the expansion `saddle` gives.

        Where the rough relative error exceeds `good_enough`, the two-loop term measures it instead.
        """
        two_loop, rest = self._further_loops(good_enough)
        estimate = self.untruncated
        return estimate._replace(errors=estimate.errors + np.abs(two_loop) + rest)

    def two_loops(self, good_enough: float = AIM) -> Estimate:
        """Return the cumulants, with the two-loop term where the error exceeds `good_enough`."""
        two_loop, rest = self._further_loops(good_enough)
        return Estimate.of(self.untruncated.values + two_loop, self.untruncated.errors + rest)

    def _further_loops(self, good_enough: float) -> tuple[Array, Array]:
        """Return the two-loop term, or 0 where it is not needed, and the error that remains."""
        estimate, system = self.untruncated, self._system
        shrinkage, rough = accuracy.by_power_counting(system, self._phi, self._terms.loop)
        two_loop, rest = np.zeros_like(rough), np.where(self._conserved, 0, rough)
        is_rough = estimate._replace(errors=estimate.errors + rest).relative_errors > good_enough
        # Power counting does not know a table's higher cumulants.
        is_rough |= system.law.cumulants is not None
        needed = is_rough & ~self._conserved[:, 0] & np.isfinite(estimate.errors[:, 0])
        if len(rows := np.flatnonzero(needed)):
            solution = self._terms.theta[rows], self._terms.w[rows]
            term = two_loop_term(system.rows(rows), self._phi[rows], *solution)
            floor = _FLOOR * estimate.scale[rows]
            two_loop[rows] = term
            rest[rows] = np.minimum(shrinkage[rows], 1) * accuracy.envelope(term) + floor
        return two_loop, rest + self._from_scarce_flavours()

    def _from_scarce_flavours(self) -> Array:
        """Return the errors from scarce flavours whose numbers should be whole, and are not."""
        errors = np.zeros_like(self.untruncated.values)
        for row, resolved in enumerate(self._resolved_models):
            unit = resolved.closed.unit
            is_in_reach = np.isfinite(self.untruncated.errors[row, 0])
            if unit and is_in_reach and (around := whole_neighbours(resolved.rounded_means, unit)):
                system = SaddleSystem.with_means([resolved] * len(around), around)
                terms = expand(system, _phi(system, [self._responses[row]] * len(around)))
                errors[row] = distance_outside(
                    self.untruncated.values[row], terms.leading + terms.loop
                )
        return errors


def _phi(system: SaddleSystem, responses: Sequence[Response]) -> Array:
    """Return the responses' φ as series, of shape (batch, contents, length)."""
    phi = zero_absent_contents(system, np.array([counted.coefficients for counted in responses]))
    phi[..., 0] = 1
    return phi
