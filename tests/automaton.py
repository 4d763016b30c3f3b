"""Exact cumulants for independent Poisson quark numbers, at any x and for any rule.

The partons then arrive as a Poisson process, so the rule is a Markov chain in continuous time and
E[exp(tX)] an entry of a matrix exponential. From qcm this takes only each content's response.
A varying number of participants that make only lone quarks is a mixture of such chains.
"""

import math

import numpy as np
from scipy import stats
from scipy.linalg import expm

from qcm.model.model import resolve
from qcm.physics.decays.response import response_at
from qcm.physics.hadrons.kernels import permutations
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.observables.statistics import weights_of

_STEP = 1e-5


def _chain(model, observable, t):
    """Return the Markov chain's rates and the weight of each final state, for each value of t.

    A state is the signed number of waiting partons, and each hadron made carries its φ(t). The
    shapes are (values of t, states, states) and (values of t, states).
    """
    resolved = resolve(model)
    means, depth = np.array(resolved.means, dtype=float), resolved.depth
    quarks, antiquarks = means[:3].sum(), means[3:].sum()
    flavours = means / np.repeat([quarks or 1, antiquarks or 1], 3)
    chances = np.array([permutations(c) * np.prod(flavours**c) for c in CONTENTS])
    kinds = np.array([[sum(c[:3]) == n for c in CONTENTS] for n in (1, 3, 0)])
    excess = response_at(resolved.spectrum, weights_of(resolved, observable), t)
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
    return rates, ends * (waiting % 3 == 0)


def generating_function(model, observable, t):
    """Return E[exp(tX)] at each t, times the chance that no quark is left over."""
    rates, ends = _chain(model, observable, t)
    return (expm(rates)[:, rates.shape[1] // 2] * ends).sum(axis=1)


def participant_generating_function(model, observable, t):
    """Return E[exp(tX)] at each t, for the fluctuations `participants` at z = 0 without pairs.

    The distribution at each number of participants is normalised separately.
    """
    assert model.z == model.balance == 0
    assert model.pair_variance == 1
    numbers, log_chances = _participant_numbers(model.n_part, model.n_part_variance)
    rates, ends = _chain(model, observable, np.append(t, 0))
    exponents, modes = np.linalg.eig(rates / model.n_part)
    amplitudes = modes[:, rates.shape[1] // 2] * np.linalg.solve(modes, ends[..., None])[..., 0]
    # Rounding must not make the total probability drift with the number of participants.
    exponents[-1, exponents[-1].real.argmax()] = 0
    weights = log_chances - np.log(np.exp(np.outer(numbers, exponents[-1])) @ amplitudes[-1])
    return np.array(
        [
            np.exp(np.outer(numbers, eigenvalues) + weights[:, None]).sum(axis=0) @ amplitude
            for eigenvalues, amplitude in zip(exponents[:-1], amplitudes[:-1], strict=True)
        ]
    )


def _participant_numbers(mean, omega):
    """Return the likely numbers of participants, and the logs of their probabilities."""
    if omega < 1:
        law = stats.binom(round(mean / (1 - omega)), 1 - omega)
    else:
        law = stats.poisson(mean) if omega == 1 else stats.nbinom(mean / (omega - 1), 1 / omega)
    reach = 14 * law.std() + 80 * omega
    numbers = np.arange(max(round(mean - reach), 0), round(mean + reach) + 1)
    chances = law.pmf(numbers)
    return numbers[chances > 0], np.log(chances[chances > 0])


def poisson_cumulants(model, observable, order):
    """Return C_1 … C_order and their error margins, for independent Poisson quark numbers."""
    return _cumulants(generating_function, model, observable, order, 1)


def participant_cumulants(model, observable, order):
    """Return C_1 … C_order and their error margins, for a varying number of participants."""
    # The negative binomial's generating function has a singularity, which the circle must avoid.
    shape = model.n_part / (model.n_part_variance or 1e-9)
    reach = min(1, 0.3 * math.sqrt(shape))
    return _cumulants(participant_generating_function, model, observable, order, reach)


def _cumulants(generating, model, observable, order, reach):
    """Return C_1 … C_order by Cauchy's integral, and their errors from a second radius."""
    centre, beside = np.log(generating(model, observable, np.array([0, 1j * _STEP])))
    mean, variance = beside.imag / _STEP, 2 * (centre - beside).real / _STEP**2
    by_radius = []
    for radius in reach * min(1 / math.sqrt(abs(variance) + 1e-9), 0.3) * np.array([1, 0.8]):
        t = radius * np.exp(2j * np.pi * np.arange(48) / 48)
        values = generating(model, observable, t) * np.exp(-mean * t)
        series = np.fft.fft(np.log(abs(values)) + 1j * np.unwrap(np.angle(values))).real / 48
        by_radius.append([series[n] * math.factorial(n) / radius**n for n in range(1, order + 1)])
    noise = [1e-15 * model.x * math.factorial(n) / radius**n for n in range(1, order + 1)]
    by_radius[0][0] += mean
    by_radius[1][0] += mean
    return np.array(by_radius[0]), 3 * np.abs(np.subtract(*by_radius)) + noise
