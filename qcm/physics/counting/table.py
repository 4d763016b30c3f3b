"""The F-table around given quark numbers, and the moments of N_B̄ that follow from it.

The workflow takes this route, which shares only the generating function with `counting.moments`. At
steps of 3 in the quark numbers, the derivatives of a float64 table would drown in rounding. So the
steps are about as wide as the quark-number fluctuations, and the cumulants are interpolated rather
than the moments.
"""

import math
from dataclasses import dataclass

import numpy as np
from flint import arb

from qcm.base.numerics import jets
from qcm.base.numerics.moments import cumulants_from_moments, moments_from_cumulants, to_factorial
from qcm.base.numerics.precision import Array, product, to_array, to_matrix
from qcm.physics.counting.distribution import probabilities

_NODES_EACH_SIDE = 4
_SMALLEST_PROBABILITY = 1e-24


@dataclass(frozen=True)
class FTable:
    """P(N_B̄) at several quark numbers, as columns with one entry for each (N_q, N_q̄, N_B̄)."""

    quarks: Array
    antiquarks: Array
    antibaryons: Array
    probability: Array

    def log10_counts(self) -> Array:
        """Return log₁₀ F for each entry. At x = 5000, F itself has some 1500 digits."""
        log_gamma = np.vectorize(math.lgamma)
        log_queues = log_gamma(self.quarks + self.antiquarks + 1)
        log_queues -= log_gamma(self.quarks + 1) + log_gamma(self.antiquarks + 1)
        return np.log10(self.probability) + log_queues / math.log(10)


def tabulate(quarks: float, antiquarks: float, depth: int) -> FTable:
    """Return P(N_B̄) of Eq. (24) on a 9 × 9 grid of lattice points around these quark numbers."""
    centre_antiquarks = round(antiquarks)
    centre_quarks = centre_antiquarks + 3 * round((quarks - centre_antiquarks) / 3)
    rows = []
    for n_q in _nodes(centre_quarks):
        for n_qbar in _nodes(centre_antiquarks):
            row = probabilities(n_q, n_qbar, depth, _SMALLEST_PROBABILITY)
            (kept,) = np.nonzero(row)
            rows.append((np.full(len(kept), n_q), np.full(len(kept), n_qbar), kept, row[kept]))
    return FTable(*(np.concatenate(column) for column in zip(*rows, strict=True)))


def tabulate_at(x: float, z: float, depth: int) -> FTable:
    """Return the table of `tabulate` around the quark numbers that x and z give."""
    return tabulate(x * (1 + z) / 2, x * (1 - z) / 2, depth)


def _nodes(centre: int) -> range:
    """Return the grid's nine quark numbers around `centre`. None of them is negative."""
    # Narrower steps amplify rounding, and wider ones are too coarse for the interpolation.
    step = 3 * max(1, round(centre ** (2 / 3) / 9))
    first = max(centre - _NODES_EACH_SIDE * step, centre % 3)
    return range(first, first + (2 * _NODES_EACH_SIDE + 1) * step, step)


def moment_jets_from_table(
    table: FTable, quarks: arb, antiquarks: arb, order: int, taylor_order: int
) -> list[Array]:
    """Return the moments of Eq. (40) as jets of N_B̄'s factorial moments, for k = 0 … `order`."""
    quark_nodes, antiquark_nodes = np.unique(table.quarks), np.unique(table.antiquarks)
    on_grid = np.array(
        [
            [_row_cumulants(table, n_q, n_qbar, order) for n_qbar in antiquark_nodes]
            for n_q in quark_nodes
        ]
    ).astype(object)
    left = _taylor_from_values(quark_nodes, quarks, taylor_order)
    right = _taylor_from_values(antiquark_nodes, antiquarks, taylor_order).T
    cumulants = [product(left, on_grid[:, :, n], right) for n in range(order)]
    moments = to_factorial(moments_from_cumulants(cumulants, jets.multiply))
    return [jets.constant(1, taylor_order), *moments]


def _row_cumulants(table: FTable, quarks: int, antiquarks: int, order: int) -> list[float]:
    """Return C_1 … C_order of N_B̄ at one of the table's pairs of quark numbers."""
    in_row = (table.quarks == quarks) & (table.antiquarks == antiquarks)
    weights, values = table.probability[in_row], table.antibaryons[in_row]
    peak = values[weights.argmax()]
    shifted = (values - peak).astype(float)
    cumulants = cumulants_from_moments(
        [np.average(shifted**n, weights=weights) for n in range(1, order + 1)]
    )
    return [cumulants[0] + peak, *cumulants[1:]]


def _taylor_from_values(nodes: Array, centre: arb, taylor_order: int) -> Array:
    """Return the matrix that turns values at the nodes into Taylor coefficients at `centre`.

    The coefficients are the interpolating polynomial's. The shape is (taylor_order + 1, nodes).
    """
    powers = [[(int(node) - centre) ** n for n in range(len(nodes))] for node in nodes]
    inverse = to_array(to_matrix(np.array(powers, dtype=object)).inv())
    return np.vstack([inverse, np.zeros((taylor_order, len(nodes)), object)])[: taylor_order + 1]
