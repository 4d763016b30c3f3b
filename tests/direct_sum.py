"""Exact cumulants at small x, as a sum over all quark numbers that leave no quark over.

The flavours must be independent, with the fluctuations `paper` or `window`. Nothing is expanded.
From qcm this takes only the kernels at whole N_q and N_q̄ and the decays, which other tests check
against enumeration.
"""

from collections import defaultdict
from fractions import Fraction
from functools import reduce

import numpy as np
from scipy import special, stats

from qcm.base.numerics.moments import cumulants_from_moments
from qcm.model.model import resolve
from qcm.physics.hadrons.kernels import flavour_contents, kernels
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.average import AveragedMoments
from qcm.physics.taylor.convolution import raw_moments

_NEGLIGIBLE = 1e-15


def _chances(model, mean):
    """Return P(N_f) for N_f = 0, 1, …, for a flavour with this mean."""
    numbers = np.arange(round(3 * mean) + 60)
    if model.fluctuations == "paper":
        return stats.poisson.pmf((numbers - round(2 * mean / 3)) / 3, mean / 9)
    return stats.binom.pmf(numbers, round(mean / model.window_fraction), model.window_fraction)


def _side(model, means, most):
    """Return the flavours' joint factorial moments for the quarks, or for the antiquarks.

    Entry k, for k = 0 … `most` partons, has the shape (contents, N). It holds the mean of Π_f N_f
    (N_f − 1) … over the events whose total is N, times the probability of that total.
    """
    falling = [
        [chances * special.perm(np.arange(len(chances)), n) for n in range(most + 1)]
        for chances in (_chances(model, float(mean)) for mean in means)
    ]
    return [
        np.array(
            [
                reduce(
                    np.convolve,
                    (of_flavour[n] for of_flavour, n in zip(falling, content, strict=True)),
                )
                for content in flavour_contents(partons)
            ]
        )
        for partons in range(most + 1)
    ]


def summed_cumulants(model, observable, order):
    """Return C_1 … C_order, and margins for their rounding errors."""
    assert not model.tie_strangeness
    resolved = resolve(model)
    counted = response_of(resolved, observable, order)
    quarks, antiquarks = (
        _side(model, m, 3 * order) for m in (resolved.means[:3], resolved.means[3:])
    )
    chances = np.outer(quarks[0], antiquarks[0])
    pairs = [pair for pair in np.argwhere(chances > _NEGLIGIBLE).tolist() if np.ptp(pair) % 3 == 0]
    total, moments = sum(chances[q, a] for q, a in pairs), defaultdict(float)
    for q, a in filter(any, pairs):  # an empty event adds nothing to a moment
        jets = kernels(Fraction(q), Fraction(a), resolved.depth, order, 0, counted.has_mesons)
        for key, jet in jets.items():
            flavours = np.outer(quarks[key.quarks][:, q], antiquarks[key.antiquarks][:, a])
            moments[key] += float(jet[0, 0]) * flavours / total
    raw = [float(moment) for moment in raw_moments(AveragedMoments({0: moments}), counted)[0]]
    margins = 1e-12 * (np.abs(raw) + 10.0 ** np.arange(order))
    return np.array(cumulants_from_moments(raw)), margins
