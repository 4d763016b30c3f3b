"""The errors that neither the Taylor series' steps nor its resolution show."""

import math

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import Cumulants
from qcm.physics.fluctuations.sources import from_rounding, from_small_sources
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.truncation import PartialSums

# Set so that the estimate covers the exact value throughout a random sweep (docs/method.md).
_SAFETY = 4


def with_unseen_errors(
    result: Cumulants, sums: PartialSums, system: QuarkSystem, is_conserved: bool
) -> Cumulants:
    sources, variance = system.law.sources, sums.independent_variance
    values, errors, order = np.array([result.values]), np.array([result.errors]), len(result.values)
    if not is_conserved:
        # The variance is that of the leading order, which rare hadrons can exceed by far.
        enhancement = abs(result[1]) / (variance or math.inf)
        errors += max(enhancement, 1) * _from_wrong_side(system, sums, order)
    if sources is not None and sources[0, 1]:
        errors += from_rounding(system.depth * variance, order, sources)
        if not is_conserved:
            when_empty = np.full_like(values, _offset(system) * variance)
            errors += from_small_sources(when_empty, values, sources, np.array(system.bend))
    return Cumulants(result.values, tuple(errors[0].tolist()))


def _offset(system: QuarkSystem) -> float:
    """The relative size of the terms that do not grow with x, and so stay in an empty event."""
    scarcest = max(min(float(mean) for mean in system.means if mean), 1)
    return system.depth**2 / float(system.means.total) + 6 / scarcest


def _from_wrong_side(system: QuarkSystem, sums: PartialSums, order: int) -> Array:
    """The errors from events in which N_q − N_q̄ has the other sign than its mean.

    The moments' continuation fails there by an amount that x sets. The resolution covers that,
    unless the fluctuations are narrow or the hadrons come mostly from such events.
    """
    x, net, power = float(system.means.total), system.net_variance, 2 * system.depth - 3
    if net <= 0:
        return np.zeros(order)
    # The minority goes as (N_q̄/N_q)^power, and so picks events nearer to z = 0.
    exponents = [system.wrong_side_exponent(shift) for shift in (0, 2 * power * net / x)]
    usual, shifted = (math.exp(-exponent) for exponent in exponents)
    share = sums.minority_variance * (shifted - usual)
    share += sums.independent_variance * usual * (net < x)
    orders = np.arange(1, order + 1)
    growth = max(exponents[1], 1) ** (orders / 2) * max(power / 6, 1) ** (orders - 1)
    return _SAFETY * math.sqrt(min(net / x, 1)) * share * growth
