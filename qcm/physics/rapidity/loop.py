"""The one-loop term −½ log det(1 − f_ww Q_ξξ), and the term from the queue's two ends."""

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.rapidity.source import Quarks, Slices


def fading(slices: Slices) -> Array:
    """A factor on each slice's f_ww, which takes the loop out of the source's empty tails.

    The loop of a slice does not shrink with its density, though no quark may be there to feel it.
    """
    return -np.expm1(-between_partners(slices))


def between_partners(slices: Slices) -> Array:
    """The partons within `pair_spread`. The loops are an expansion in its inverse."""
    return slices.partons / slices.width * slices.source.model.pair_spread


def end_weights(every: Slices) -> Array:
    """The chance that a slice holds the first or the last parton, averaged over the two."""
    before = np.cumsum(every.partons) - every.partons
    first = np.exp(-before) * -np.expm1(-every.partons)
    return (first + first[::-1]) / 2


def determinant_terms(slices: Slices, quarks: Quarks, bends: Array) -> tuple[Array, Array]:
    """The series of each slice's part from single pairs, and that of the rest.

    `bends` is f_ww, of shape (slices, 6, 6, length). It vanishes at t = 0.
    """
    coupled = series.times(bends, quarks.by_pairs[0])
    count, length = len(bends), bends.shape[-1]
    slopes = quarks.slopes[0].reshape(3, count, 6, length).transpose(1, 2, 0, 3)
    # The rest has rank 3. Each pass makes one more order of its three columns exact.
    columns = direct = series.matmul(bends, slopes)
    for _ in range(length - 2):
        moved = slices.through_pairs(columns.reshape(count, 6, -1)).reshape(columns.shape)
        columns = direct + series.matmul(coupled, moved)
    projected = series.matmul(quarks.slopes, columns.reshape(1, -1, 3, length))
    rest = series.log_determinant(-series.matmul(quarks.curvature, projected))[0]
    return _from_single_pairs(slices, coupled), -rest / 2


def _from_single_pairs(slices: Slices, coupled: Array) -> Array:
    """−½ log det(1 − G P) has the derivative ½ tr(G′ C), where C = P + P G C."""
    count, length = len(coupled), coupled.shape[-1]
    dressed = np.empty((count, length - 1, 6, 6 * count))
    dressed[:, 0] = slices.pair_density
    for order in range(1, length - 2):
        dressed[:, order] = slices.through_pairs(_next_order(coupled, dressed, order))
    local = np.einsum("inaib->iban", dressed.reshape(count, length - 1, 6, count, 6)).copy()
    if length > 2:
        # Of the last order, the trace needs only each slice's own block.
        last = _next_order(coupled, dressed, length - 2).reshape(6 * count, count, 6).swapaxes(0, 1)
        local[..., -1] = (slices.pair_density @ last).swapaxes(1, 2)
    orders = np.arange(1, length)
    slope = series.times(coupled[..., 1:] * orders, local).sum(axis=(1, 2))
    return np.pad(slope / (2 * orders), ((0, 0), (1, 0)))


def _next_order(coupled: Array, dressed: Array, order: int) -> Array:
    """That of G C."""
    falling = coupled[..., order:0:-1].swapaxes(2, 3).reshape(len(coupled), 6, -1)
    return falling @ dressed[:, :order].reshape(len(coupled), 6 * order, -1)
