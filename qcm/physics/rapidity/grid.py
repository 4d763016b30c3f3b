"""The fine grid in η on which functions of a hadron's rapidity are tabulated.

A "place" is an index on this grid, so η = place × `SPACING`. The grid is periodic, so that shifts
and convolutions are exact in Fourier space.
"""

from functools import lru_cache

import numpy as np

from qcm.base.numerics.precision import Array

SPACING, SIZE = 0.04, 4096  # negative places count from the end, as Python's indices do
FARTHEST = 48.0  # the largest |η| at which a hadron is followed
OPEN_END = 64.0  # stands for an infinite rapidity
WAVE_NUMBERS = 2 * np.pi * np.fft.rfftfreq(SIZE, SPACING)


def places_within(distance: float, stride: int = 1) -> Array:
    """Return the multiples of `stride` whose |η| is at most `distance`, and at most `FARTHEST`."""
    count = int(min(distance, FARTHEST) / (SPACING * stride))
    return stride * np.arange(-count, count + 1)


@lru_cache(maxsize=64)
def normal_kernel(width: float) -> Array:
    """Return the weight of each distance on the grid in a convolution with a normal distribution.

    The kernel is built in Fourier space, so it holds for any width, also for zero.
    """
    return np.fft.irfft(np.exp(-((WAVE_NUMBERS * width) ** 2) / 2))
