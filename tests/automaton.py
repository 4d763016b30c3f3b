"""Exact cumulants for independent Poisson quark numbers, at any x and for any rule.

The partons then arrive as a Poisson process, so the rule is a Markov chain in continuous time and
E[exp(tX)] an entry of a matrix exponential. Of qcm this takes only each content's response.
"""

import math

import numpy as np
from scipy.linalg import expm

from qcm.api.model import resolved
from qcm.physics.decays.response import response_at
from qcm.physics.hadrons import permutations
from qcm.physics.particles import CONTENTS
from qcm.physics.questions import weights_of


def generating_function(model, observable, t):
    point = resolved(model)
    means, depth = np.array(point.means, dtype=float), point.depth
    quarks, antiquarks = means[:3].sum(), means[3:].sum()
    flavours = means / np.repeat([quarks or 1, antiquarks or 1], 3)
    chances = np.array([permutations(c) * np.prod(flavours**c) for c in CONTENTS])
    kinds = np.array([[sum(c[:3]) == n for c in CONTENTS] for n in (1, 3, 0)])
    excess = response_at(point.spectrum, weights_of(point, observable), t)
    meson, baryon, antibaryon = 1 + (kinds * chances) @ excess.T

    waiting = np.arange(1 - depth, depth)
    rates = np.zeros((len(t), len(waiting), len(waiting)), complex) - model.x * np.eye(len(waiting))
    for place, count in enumerate(waiting):
        for step, rate, triple in ((1, quarks, baryon), (-1, antiquarks, antibaryon)):
            if abs(count + step) == depth:
                rates[:, place, place - 2 * step] += rate * triple
            else:
                rates[:, place, place + step] += rate * (meson if count * step < 0 else 1)
    ends = np.where(waiting > 0, baryon[:, None], antibaryon[:, None]) ** (abs(waiting) // 3)
    return (expm(rates)[:, depth - 1] * ends * (waiting % 3 == 0)).sum(axis=1)


def poisson_cumulants(model, observable, order):
    """C_1 … C_order by Cauchy's integral, and their errors from a second radius."""
    centre, beside = np.log(generating_function(model, observable, np.array([0, 1e-4j])))
    mean, variance = beside.imag / 1e-4, 2 * (centre - beside).real / 1e-8
    found = []
    for radius in min(1 / math.sqrt(abs(variance) + 1e-9), 0.3) * np.array([1, 0.8]):
        t = radius * np.exp(2j * np.pi * np.arange(48) / 48)
        values = generating_function(model, observable, t) * np.exp(-mean * t)
        series = np.fft.fft(np.log(abs(values)) + 1j * np.unwrap(np.angle(values))).real / 48
        found.append([series[n] * math.factorial(n) / radius**n for n in range(1, order + 1)])
    noise = [1e-15 * model.x * math.factorial(n) / radius**n for n in range(1, order + 1)]
    found[0][0] += mean
    found[1][0] += mean
    return np.array(found[0]), 3 * np.abs(np.subtract(*found)) + noise
