"""Whether X takes, or prefers, only every second, third, … value.

With whole quark numbers, N_M = N_q̄ − 3 N_B̄ moves in steps of 3. The characteristic function
E[exp(iθX)] then has a second peak, whose saddle point is not connected to the first. At such a θ
each content's φ is a product of phases of its quarks, and the quark numbers do not average those
phases away.
"""

from collections.abc import Callable

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import derivatives
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.saddle.accuracy import content_numbers
from qcm.physics.saddle.system import SaddleSystem

_STEPS = np.arange(2, 19)
_COUNTS = np.array(CONTENTS)
# The phases of these contents fix those of the six flavours, up to a cube root of 1.
_QUARK_BASIS = [(3, 0, 0, 0, 0, 0), (1, 0, 0, 1, 0, 0), (0, 1, 0, 1, 0, 0), (0, 0, 1, 1, 0, 0)]
_QUARK_BASIS += [(1, 0, 0, 0, 1, 0), (1, 0, 0, 0, 0, 1)]
# Without antiquarks there are no mesons, so the baryons must fix the quarks' phases.
_BARYON_BASIS = [(3, 0, 0, 0, 0, 0), (2, 1, 0, 0, 0, 0), (2, 0, 1, 0, 0, 0), (1, 0, 0, 1, 0, 0)]
_BARYON_BASIS += _QUARK_BASIS[4:]
_TURNS = np.outer(2 * np.pi * np.arange(3), [1, 0, 0, 0, 0, 0])

_Excess = Callable[[Array], Array]  # gives φ(t) − 1, of shape (values of t, contents)


def spacing(system: SaddleSystem, excess: _Excess) -> tuple[int, float]:
    """Return the step between the values that X takes, and their offset from its multiples."""
    peaks = _log_peaks(system, excess, 2 * np.pi / _STEPS)
    exact = np.flatnonzero(peaks.real > -1e-9)
    if not len(exact):
        return 1, 0.0
    step = int(_STEPS[exact[-1]])
    return step, float(peaks[exact[-1]].imag * step / (2 * np.pi))


def has_second_peak(system: SaddleSystem, excess: _Excess, angles: Array) -> bool:
    """Return whether |E[exp(iθX)]| rises again at these angles, too high to be left out."""
    heights = _log_peaks(system, excess, angles).real
    rise = heights - np.minimum.accumulate(heights)
    return bool(((heights > np.log(1e-8)) & (rise > np.log(100))).any())


def _log_peaks(system: SaddleSystem, excess: _Excess, angles: Array) -> Array:
    """Return a rough log E[exp(iθX)] at each angle θ.

    It tries a few ways to give the quarks phases, and takes the one with the largest result.
    """
    phi = 1 + excess(1j * angles)
    guesses = [np.zeros((len(angles), 1, 6))]
    for basis in (_QUARK_BASIS, _BARYON_BASIS):
        contents = np.array(basis)
        if system.means[0, :3].sum() < system.means[0, 3:].sum():
            contents = np.roll(contents, 3, axis=1)
        places = [CONTENTS.index(tuple(content)) for content in contents.tolist()]
        guesses.append((np.angle(phi[:, None, places]) + _TURNS) @ np.linalg.inv(contents).T)
    phases = (np.concatenate(guesses, axis=1) + np.pi) % (2 * np.pi) - np.pi

    law = system.law
    if law.cumulants is not None:
        # Higher tabulated cumulants say nothing about large phases.
        law = law._replace(cumulants=law.cumulants * [sum(c) == 2 for c in law.contents])
    with np.errstate(all="ignore"):
        of_quarks = derivatives(law, 1j * phases.reshape(-1, 6, 1), full=True).value
    mismatch = phi[:, None] * np.exp(-1j * phases @ _COUNTS.T) - 1
    peaks = of_quarks.reshape(phases.shape[:2]) + mismatch @ content_numbers(system)[0]
    peaks[np.isnan(peaks)] = -np.inf
    return peaks[np.arange(len(angles)), peaks.real.argmax(axis=1)]
