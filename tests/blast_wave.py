"""The blast wave's formula, integrated directly and normalised by its closed form."""

import math
from functools import cache

import numpy as np
from scipy import integrate, special


@cache
def _gauss(count, low, high):
    places, weights = special.roots_legendre(count)
    return low + (high - low) * (places + 1) / 2, weights * (high - low) / 2


def chance(mass, temperature, flow, cuts, eta=0.0, exponent=1.0):
    """Return the chance that a particle from the rapidity `eta` passes the cuts."""
    # Radii crowd toward the surface, where the flow may be near the speed of light.
    depth, weights = _gauss(120, 0, 1)
    r, weights = 1 - depth**3, weights * 3 * depth**2
    rho = np.arctanh((2 + exponent) / 2 * flow * r**exponent)
    light = max(mass, 1e-9)
    at_rest = 2 * light**2 * temperature * special.kn(2, light / temperature)
    total = at_rest * (weights * r * np.cosh(rho)).sum()

    def across_rapidities(pt):
        mt, (low, high) = math.hypot(pt, mass), cuts.rapidities
        longest = min(pt * math.sinh(cuts.eta_max or 12), _along(cuts.p_max or 1e9, pt))
        outer, inner = math.asinh(longest / mt), math.asinh(_along(cuts.p_min or 0, pt) / mt)
        integral, push = 0.0, pt * np.sinh(rho) / temperature
        for start, end in ((-outer, -inner), (inner, outer)):
            if max(start, low) < min(end, high):
                y, dy = _gauss(80, max(start, low), min(end, high))
                energy = mt * np.cosh(y - eta)[:, None]
                density = (
                    energy * special.i0e(push) * np.exp(push - energy * np.cosh(rho) / temperature)
                )
                integral += pt * dy @ density @ (weights * r)
        return integral / total

    low, high = cuts.pt_min or 0, min(cuts.pt_max or 200, cuts.p_max or 200)
    steps = [p for p in (0.1, 0.3, 0.6, 1, 3, 10, 30) if low < p < high]
    return integrate.quad(across_rapidities, low, high, points=steps or None, limit=200)[0]


def _along(momentum, pt):
    """Return the momentum along the beam, or 0 if `pt` exceeds the whole momentum."""
    return math.sqrt(max(momentum**2 - pt**2, 0))
