"""The size of the lumps in which quarks arrive, as implied by a user's table of quark cumulants.

Quarks that come in Poisson lumps of g have the cumulants g^(n−1) N. Every expansion in 1/x is then
one in g/x, so the estimates of the numerical errors need g.
"""

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law


def lumpiness(law: Law, means: Array) -> Array:
    """Return g − 1 for the largest lump size g that any tabulated cumulant implies, but at least 1.

    Subtracting 1 makes pairs count as ordinary. A law without a table gives 1. `means` has the
    shape (rows, 6), and the result (rows, 1).
    """
    if law.cumulants is None:
        return np.ones((len(means), 1))
    contents = np.array(law.contents)
    scarcest = np.where(contents > 0, means[:, None], np.inf).min(axis=2)
    lumps = (np.abs(law.cumulants) / (scarcest + 1e-300)) ** (1 / (contents.sum(axis=1) - 1))
    return np.maximum(lumps.max(axis=1, keepdims=True) - 1, 1)
