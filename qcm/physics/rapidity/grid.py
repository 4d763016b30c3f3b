"""The fine grid in η on which functions of a hadron's place are tabulated.

It is periodic, so that shifts and convolutions are exact in Fourier space.
"""

from functools import lru_cache

import numpy as np

from qcm.base.numerics.precision import Array

SPACING, SIZE = 0.04, 4096  # negative places count from the end, as Python's indices do
FARTHEST = 48.0  # of a hadron from the centre
OPEN_END = 64.0  # stands for an infinite rapidity
WAVE_NUMBERS = 2 * np.pi * np.fft.rfftfreq(SIZE, SPACING)


def places_within(distance: float, stride: int = 1) -> Array:
    count = int(min(distance, FARTHEST) / (SPACING * stride))
    return stride * np.arange(-count, count + 1)


@lru_cache(maxsize=64)
def normal_kernel(width: float) -> Array:
    """The weight of each distance in a convolution. It holds for any width, also for zero."""
    return np.fft.irfft(np.exp(-((WAVE_NUMBERS * width) ** 2) / 2))
