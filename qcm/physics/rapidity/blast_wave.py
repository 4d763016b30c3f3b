"""The chance that a particle from the rapidity η passes the cuts."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from qcm.base.cuts import Cuts
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.rapidity import BlastWave
from qcm.physics.rapidity import grid

_COLD = 32  # the spectrum ends where exp(−E/T) has fallen by exp(−32)
_NODES = 14  # in each piece of the range in pT
_SOFTEST = 1e-4  # GeV
_ROUNDING = 1e-14


@lru_cache(maxsize=512)
def acceptance(mass: float, wave: BlastWave, cuts: Cuts) -> Array:
    """Return the chance of passing the cuts for a particle from each η, of shape (grid.SIZE,).

    The mass is in GeV. At each pT, the spectrum in y − η is convolved with the window in y that the
    cuts leave open.
    """
    pt, density = _spectrum_at_nodes(mass, wave, tuple(_kinks(mass, cuts)))
    starts, ends = _windows(pt, mass, cuts)
    # Momenta with the same window are added before they are transformed.
    edges, which = np.unique(np.hstack([starts, ends]), axis=0, return_inverse=True)
    summed = np.zeros((len(edges), grid.SIZE // 2 + 1))
    np.add.at(summed[:, : density.shape[1]], which.ravel(), density)
    total = np.zeros(len(grid.WAVE_NUMBERS), complex)
    for (*both_starts, first_end, last_end), half in zip(edges, summed, strict=True):
        pieces = [(a, b) for a, b in zip(both_starts, (first_end, last_end), strict=True) if a < b]
        if pieces:
            total += np.fft.hfft(half)[: len(total)] * sum(
                _interval_transform(*piece) for piece in pieces
            )
    chances = np.fft.irfft(total) / grid.SPACING
    return np.where(chances > _ROUNDING * chances.max(), chances, 0)


@lru_cache(maxsize=512)
def roughness(mass: float, wave: BlastWave) -> float:
    """Return the relative error of `acceptance` that the fine grid's spacing causes.

    The error matters only where the spectrum in y is very narrow, as at the fastest flow.
    """
    waves = np.abs(np.fft.rfft(acceptance(mass, wave, Cuts(y_max=grid.SPACING / 2))))
    return float(waves[-grid.SIZE // 20 :].max() / waves[0])


def _interval_transform(start: float, end: float) -> Array:
    """Return the Fourier transform of the function that is 1 from `start` to `end`, and else 0."""
    k = grid.WAVE_NUMBERS
    return (
        (end - start) * np.sinc(k * (end - start) / (2 * np.pi)) * np.exp(-0.5j * k * (start + end))
    )


@lru_cache(maxsize=64)
def _spectrum_at_nodes(
    mass: float, wave: BlastWave, kinks: tuple[float, ...]
) -> tuple[Array, Array]:
    """Return the quadrature's nodes in pT, and dN/(dy dpT) there, weighted and normalised.

    The sum over all nodes and both signs of y − η is 1. The cuts enter only through `kinks`, so
    most windows in y share the cached result.
    """
    pt, weights = _nodes(mass, wave, kinks)
    density = weights[:, None] * _spectrum(pt, mass, wave)
    return pt, density / (2 * density.sum() - density[:, 0].sum())


def _spectrum(pt: Array, mass: float, wave: BlastWave) -> Array:
    """Return dN/(dy dpT) up to a factor, with a row for each pT.

    The columns are at y − η = 0, 1, 2, … spacings of the fine grid.
    """
    temperature = wave.temperature
    rho, weights = _rings(wave, math.sqrt(4 + mass / temperature))
    widest = math.acosh(1 + _COLD * temperature / max(mass, _SOFTEST))
    energy = np.hypot(pt, mass)[:, None] * np.cosh(grid.SPACING * np.arange(widest / grid.SPACING))
    density = np.zeros_like(energy)
    pushes = np.outer(np.sinh(rho), pt) / temperature
    for boost, push, factor in zip(
        np.cosh(rho), pushes, weights[:, None] * _scaled_i0(pushes), strict=True
    ):
        density += factor[:, None] * np.exp(push[:, None] + (mass - energy * boost) / temperature)
    return pt[:, None] * energy * density


def _rings(wave: BlastWave, sharpness: float) -> tuple[Array, Array]:
    """Return nodes in the flow's transverse rapidity ρ, and weights for an integral over r dr.

    A larger `sharpness` gives more nodes.
    """
    from scipy.special import roots_sh_jacobi

    if not wave.flow:
        return np.zeros(1), np.ones(1)
    # With rⁿ ∝ tanh ρ, r dr starts as a power of ρ, which Jacobi's weights hold.
    surface, power = math.atanh(wave.surface), 2 / wave.exponent - 1
    places, weights = roots_sh_jacobi(8 + math.ceil(5 * surface * sharpness), power + 1, power + 1)
    rho = surface * places
    return rho, weights * (np.tanh(rho) / rho) ** power / np.cosh(rho) ** 2


def _scaled_i0(argument: Array) -> Array:
    """Return exp(−|x|) I₀(x), where I₀ is the modified Bessel function."""
    # SciPy takes a third of a second to import, and only a model with cuts needs it.
    from scipy.special import i0e

    return i0e(argument)


def _nodes(mass: float, wave: BlastWave, kinks: Sequence[float]) -> tuple[Array, Array]:
    """Return nodes and weights for an integral over pT, in pieces that end at the `kinks`."""
    hardest = (mass + _COLD * wave.temperature) * math.exp(math.atanh(wave.surface))
    softest = min(max(mass, _SOFTEST), wave.temperature)
    ladder = np.geomspace(softest, hardest, math.ceil(math.log2(hardest / softest)) + 1)
    edges = np.unique([0, *ladder, *(kink for kink in kinks if kink < hardest)])
    # Nodes crowd at the ends, where a cut on p opens like a square root.
    places, weights = _gauss(_NODES)
    widths = np.diff(edges)[:, None]
    pt = edges[:-1, None] + widths * np.sin(np.pi / 2 * places) ** 2
    return pt.ravel(), (widths * weights * np.sin(np.pi * places)).ravel()


def _kinks(mass: float, cuts: Cuts) -> list[float]:
    """Return the values of pT, in GeV, at which the window in y opens, closes or bends."""
    momenta = [p for p in (cuts.p_min, cuts.p_max) if p]
    rapidities = [abs(y) for y in cuts.rapidities if math.isfinite(y)]
    squares = [(p**2 + mass**2) / math.cosh(y) ** 2 - mass**2 for p in momenta for y in rapidities]
    kinks = [
        cuts.pt_min or 0,
        cuts.pt_max or 0,
        *momenta,
        *(math.sqrt(s) for s in squares if s > 0),
    ]
    if eta := cuts.eta_max:
        kinks += [p / math.cosh(eta) for p in momenta]
        inside = [math.sinh(y) for y in rapidities if y < eta]
        kinks += [mass * s / math.sqrt(math.sinh(eta) ** 2 - s**2) for s in inside]
        # Below the mass, y grows with pT over many scales if the cut is wide.
        kinks += list(mass / 4.0 ** np.arange(1, min(eta, 8)))
    return kinks


def _windows(pt: Array, mass: float, cuts: Cuts) -> tuple[Array, Array]:
    """Return the starts and the ends of the two intervals in y that pass the cuts at each pT.

    Both arrays have the shape (len(pt), 2). There are two intervals because `p_min` cuts out the
    middle. An empty interval starts and ends at 0.
    """

    def rapidity(along: Array) -> Array:
        return np.arcsinh(along / np.hypot(pt, mass))

    def at_momentum(p: float) -> Array:
        return rapidity(np.sqrt(np.maximum(p**2 - pt**2, 0)))

    outer, inner = np.full(len(pt), grid.OPEN_END), at_momentum(cuts.p_min or 0)
    if cuts.eta_max is not None:
        outer = np.minimum(outer, rapidity(pt * math.sinh(cuts.eta_max)))
    if cuts.p_max is not None:
        outer = np.minimum(outer, at_momentum(cuts.p_max))
    low, high = cuts.rapidities
    starts = np.maximum(np.stack([-outer, inner], axis=1), low)
    ends = np.minimum(np.stack([-inner, outer], axis=1), high)
    passes = (pt > (cuts.pt_min or 0)) & (pt < (cuts.pt_max or math.inf))
    is_open = passes[:, None] & (starts < ends)
    return np.where(is_open, starts, 0), np.where(is_open, ends, 0)


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    """Return the Gauss-Legendre nodes and weights on the interval from 0 to 1."""
    places, weights = leggauss(count)
    return (places + 1) / 2, weights / 2
