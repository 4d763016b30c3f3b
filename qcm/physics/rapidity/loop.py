"""The one-loop term −½ log det(1 − f_ww Q_ξξ), and the term from the queue's two ends."""

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.rapidity.source import Quarks, Slices


def fading(slices: Slices) -> Array:
    """Return a factor for each slice's f_ww that goes to 0 in the source's empty tails.

    A slice's one-loop term does not shrink with its density. Without this factor, a slice that
    almost never holds a quark would still contribute.
    """
    return -np.expm1(-between_partners(slices))


def between_partners(slices: Slices) -> Array:
    """Return, for each slice, the mean number of partons in a range of η of length `pair_spread`.

    The loop expansion is in the inverse of this number.
    """
    return slices.partons / slices.width * slices.source.model.pair_spread


def end_weights(all_slices: Slices) -> Array:
    """Return the chance that each slice holds an end of the queue, averaged over the two ends."""
    before = np.cumsum(all_slices.partons) - all_slices.partons
    first = np.exp(-before) * -np.expm1(-all_slices.partons)
    return (first + first[::-1]) / 2


def determinant_terms(slices: Slices, quarks: Quarks, bends: Array) -> tuple[Array, Array]:
    """Return −½ log det(1 − f_ww Q_ξξ) in two parts, each as a power series in t.

    The first part comes from the correlation between the quark and the antiquark of one pair, and
    has the shape (observables, slices, length). The second is the rest, of shape (observables,
    length).

    `bends` is f_ww, of shape (observables, slices, 6, 6, length). It vanishes at t = 0.
    """
    observables, count, *_, length = bends.shape
    coupled = series.times(bends, quarks.by_pairs[:, None, None, None])
    slopes = quarks.slopes.reshape(observables, 3, count, 6, length).transpose(0, 2, 3, 1, 4)
    # The rest has rank 3. Each pass makes one more order of its three columns exact.
    columns = direct = _in_each_slice(bends, slopes)
    for _ in range(length - 2):
        moved = slices.through_pairs(columns.reshape(observables, count, 6, -1))
        columns = direct + _in_each_slice(coupled, moved.reshape(columns.shape))
    projected = series.matmul(quarks.slopes, columns.reshape(observables, -1, 3, length))
    rest = series.log_determinant(-series.matmul(quarks.curvature, projected))
    return _from_single_pairs(slices, coupled), -rest / 2


def _in_each_slice(matrices: Array, columns: Array) -> Array:
    """Return the product of each slice's 6 × 6 matrix with that slice's columns, as series in t."""
    product = series.matmul(matrices, columns.reshape(-1, *columns.shape[2:]))
    return product.reshape(columns.shape)


def _from_single_pairs(slices: Slices, coupled: Array) -> Array:
    """Return each slice's part of −½ log det(1 − G P), of shape (observables, slices, length).

    G is `coupled`, and P is the pairs' density. The series follows from its derivative by t, which
    is ½ tr(G′ C) with C = P + P G C.
    """
    orders = np.arange(1, coupled.shape[-1])
    # One observable at a time, because C is large.
    blocks = np.array([_diagonal_blocks(slices, of_observable) for of_observable in coupled])
    terms = np.zeros_like(coupled[:, :, 0, 0])
    terms[..., 1:] = series.times(coupled[..., 1:] * orders, blocks).sum(axis=(2, 3)) / (2 * orders)
    return terms


def _diagonal_blocks(slices: Slices, coupled: Array) -> Array:
    """Return the series of each slice's diagonal 6 × 6 block of C = P + P G C, transposed."""
    count, length = len(coupled), coupled.shape[-1]
    dressed = slices.pair_density[:, None]
    if length > 3:
        dressed = dressed.repeat(length - 2, axis=1)
    for order in range(1, length - 2):
        dressed[:, order] = slices.through_pairs(_next_order(coupled, dressed, order))
    blocks = np.einsum("inaib->iban", dressed.reshape(count, -1, 6, count, 6))
    if length == 2:
        return blocks
    # Of the last order, the trace needs only the diagonal blocks.
    last = _next_order(coupled, dressed, length - 2).reshape(6 * count, count, 6).swapaxes(0, 1)
    return np.concatenate([blocks, (slices.pair_density @ last).swapaxes(1, 2)[..., None]], axis=3)


def _next_order(coupled: Array, dressed: Array, order: int) -> Array:
    """Return the coefficient of t^order in G C, from the lower orders of C in `dressed`."""
    falling = coupled[..., order:0:-1].swapaxes(2, 3).reshape(len(coupled), 6, -1)
    return falling @ dressed[:, :order].reshape(len(coupled), 6 * order, -1)
