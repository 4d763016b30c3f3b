"""What a varying number of participants adds to the errors of either route.

An error that depends on the source's size also enters the higher cumulants, through the spread of
that size. So errors are series in t here, and are weighted as the events are under exp(tX).
All arrays have a first axis for the points. `sources` is the `Law`'s.
"""

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import nonzero_spread

_ALMOST_ONE = 1 - 1e-15


def averaged_over_sizes(errors: Array, cumulants: Array, sources: Array) -> Array:
    """What becomes of errors that go as the inverse of the source's size."""
    relative_variance = sources[:, 1:] / sources[:, :1]
    inverse_size = series.inverse1p(-relative_variance * _as_series(cumulants))
    return _weighted(errors, (1 + relative_variance) * inverse_size)


def from_small_sources(errors: Array, cumulants: Array, sources: Array, resolution: Array) -> Array:
    """What the nearly empty events add, if each has these errors. No expansion describes them."""
    log_chance, shortfall = small_sources(sources, resolution)
    weight = series.expm1(shortfall * _as_series(cumulants))
    weight[:, 0] = 1
    return _weighted(errors, np.exp(log_chance) * weight)


def small_sources(sources: Array, resolution: Array) -> tuple[Array, Array]:
    """The log of their chance, and the share by which they fall short of the mean size.

    An event counts as small with the weight exp(−R/2), where R goes as its size.
    """
    mean, omega = sources[:, :1], sources[:, 1:]
    lost = np.minimum(-np.expm1(-resolution / (2 * mean)), _ALMOST_ONE)
    spread = nonzero_spread(omega)
    return -mean * np.log1p(spread * lost) / spread, omega * lost / (1 + spread * lost)


def from_rounding(lever: float, order: int, sources: Array) -> Array:
    """What the rounding of the quark cumulants adds, where their large shared part cancels.

    `lever` bounds how much X moves with the logarithm of a quark number.
    """
    relative_variance = sources[:, 1:] / sources[:, :1]
    gamma_like = np.cumprod(np.arange(1, order + 1) * lever * relative_variance, axis=1)
    return np.finfo(float).eps * gamma_like / relative_variance


def _as_series(derivatives: Array) -> Array:
    padded = np.concatenate([0 * derivatives[:, :1], np.abs(derivatives)], axis=1)
    return padded / series.factorials(padded.shape[1])


def _weighted(errors: Array, weight: Array) -> Array:
    return (series.times(_as_series(errors), weight) * series.factorials(weight.shape[1]))[:, 1:]
