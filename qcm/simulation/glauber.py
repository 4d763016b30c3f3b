"""A Monte Carlo Glauber model: the cross section for each number of participants.

Nucleons are drawn independently from a Woods-Saxon density. A nucleon participates if one of the
other nucleus passes within √(σ_NN/π) of it. `python -m tools.geometry` writes the shipped tables.
"""

from collections.abc import Sequence

import numba
import numpy as np

from qcm.base.numerics.precision import Array
from qcm.base.system import System

_WIDEST = 20.0  # the largest impact parameter, in fm
_MB_PER_FM2 = 10
_BATCH, _FAR = 2000, 1e6


def cross_sections(nucleus: System, sigmas: Sequence[float], events: int, seed: int) -> Array:
    """Return the cross section in mb for each number of participants and each σ_NN.

    The rows are for 0, 1, … 2A participants, and the columns for `sigmas`, which are in mb. All
    columns come from the same events.
    """
    rng, reaches = np.random.default_rng(seed), np.array(sigmas) / _MB_PER_FM2 / np.pi
    table, columns = np.zeros((2 * nucleus.nucleons + 1, len(sigmas))), np.arange(len(sigmas))
    for start in range(0, events, _BATCH):
        # Even steps in b, weighted with 2πb, put many events where the central classes end.
        steps = np.arange(start, min(start + _BATCH, events))
        b = _WIDEST * (steps + 0.5) / events
        first, second = (_transverse_places(nucleus, len(b), rng) for _ in range(2))
        first[0] += b[:, None]
        counts = _count_participants(first, second, reaches.astype(np.float32))
        np.add.at(table, (counts, columns), 2 * np.pi * b[:, None] * _WIDEST / events)
    table[0] = 0
    return _MB_PER_FM2 * table


def _transverse_places(nucleus: System, events: int, rng: np.random.Generator) -> Array:
    """Return the nucleons' random x and y in fm, of shape (2, events, nucleons)."""
    radii = np.linspace(0, nucleus.radius + 20 * nucleus.skin, 4001)
    density = radii**2 / (1 + np.exp((radii - nucleus.radius) / nucleus.skin))
    density *= np.maximum(1 + nucleus.w * (radii / nucleus.radius) ** 2, 0)
    inside = (np.cumsum(density) - density / 2) / density.sum()
    share, cosine, turn = rng.random((3, events, nucleus.nucleons), np.float32)
    across = np.interp(share, inside, radii).astype(np.float32) * np.sqrt(1 - cosine**2)
    angle = np.float32(2 * np.pi) * turn
    return np.array([across * np.cos(angle), across * np.sin(angle)])


@numba.njit(fastmath=True)
def _count_participants(first: Array, second: Array, reaches: Array) -> Array:
    """Return the participants of two nuclei, of shape (events, reaches).

    Each of `reaches` is a squared distance in fm², below which two nucleons collide.
    """
    _, events, nucleons = first.shape
    counts, nearest = np.zeros((events, len(reaches)), np.int64), np.empty(nucleons, np.float32)
    for event in range(events):
        for nucleus, other in ((first, second), (second, first)):
            xs, ys = nucleus[0, event], nucleus[1, event]
            nearest[:] = _FAR
            for partner in range(nucleons):
                x, y = other[0, event, partner], other[1, event, partner]
                for n in range(nucleons):
                    dx, dy = xs[n] - x, ys[n] - y
                    nearest[n] = min(nearest[n], dx * dx + dy * dy)
            for column, reach in enumerate(reaches):
                counts[event, column] += (nearest < reach).sum()
    return counts
