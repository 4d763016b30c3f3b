"""How much coarser than the named models a table of quark cumulants is.

Quarks that come in Poisson lumps of g have the cumulants g^(n−1) N. Every expansion in 1/x is then
one in g/x.
"""

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law


def lumpiness(law: Law, means: Array) -> Array:
    """The largest g that any listed cumulant implies, less one so that pairs count as ordinary.

    `means` has the shape (points, 6), and the result (points, 1). It is at least 1.
    """
    if law.cumulants is None:
        return np.ones((len(means), 1))
    contents = np.array(law.contents)
    scarcest = np.where(contents > 0, means[:, None], np.inf).min(axis=2)
    lumps = (np.abs(law.cumulants) / (scarcest + 1e-300)) ** (1 / (contents.sum(axis=1) - 1))
    return np.maximum(lumps.max(axis=1, keepdims=True) - 1, 1)
