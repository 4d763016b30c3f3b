"""How much coarser than the named models a table of quark cumulants is.

Quarks that come in Poisson lumps of g have the cumulants g^(n−1) N. Every expansion in 1/x is then
one in g/x, and the error estimates must know that.
"""

import math
from functools import cache

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law
from qcm.physics.hadrons.particles import Content

_ORDINARY = 2  # the estimates hold as they are for pairs, such as tied s and s̄


def lumpiness(law: Law, means: Array) -> Array:
    """The largest g that any flavour and order imply, over that of pairs. At least 1.

    `means` has the shape (points, 6), and the result (points, 1).
    """
    if law.cumulants is None:
        return np.ones((len(means), 1))
    orders, ways = _ways(law.contents)
    per_quark = np.einsum("pc,cnf->pnf", np.abs(law.cumulants), ways) / (means[:, None] + 1e-300)
    lumps = per_quark ** (1 / (orders[:, None] - 1))
    return np.maximum(lumps.max(axis=(1, 2))[:, None] / _ORDINARY, 1)


@cache
def _ways(contents: tuple[Content, ...]) -> tuple[Array, Array]:
    """The orders n, and how often each content occurs in the cumulant of N_f with n − 1 totals."""
    orders = sorted({sum(content) for content in contents})
    ways = np.zeros((len(contents), len(orders), 6))
    for place, content in enumerate(contents):
        others = math.factorial(sum(content) - 1) / math.prod(map(math.factorial, content))
        ways[place, orders.index(sum(content))] = others * np.array(content)
    return np.array(orders), ways
