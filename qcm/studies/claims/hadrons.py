"""Verdicts on Secs. 5 and 7, from the exact enumeration of small systems."""

import math
from collections import defaultdict
from functools import reduce
from itertools import permutations, product

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.studies.claims.printed import decays as printed
from qcm.studies.claims.verdict import Claim, claim_with_readings, graded_claim, identity_claim

# The probability of each tuple of particle numbers, with one number for each species.
_Distribution = dict[tuple[int, ...], float]

# A skewed, correlated distribution of two parents, and their channels into three species.
_PARENTS: _Distribution = {(0, 1): 0.1, (1, 0): 0.25, (2, 1): 0.3, (1, 3): 0.2, (3, 2): 0.15}
_ONE_DAUGHTER: list[_Distribution] = [
    {(1, 0, 0): 0.5, (0, 1, 0): 0.3, (0, 0, 0): 0.2},
    {(1, 0, 0): 0.1, (0, 1, 0): 0.25, (0, 0, 1): 0.65},
]
_TWO_DAUGHTERS: list[_Distribution] = [{(1, 1, 0): 1.0}, _ONE_DAUGHTER[1]]


def hadron_claims() -> list[Claim]:
    return [
        identity_claim(
            "In Eq. (47) each species has one factor S_h. The paper's own "
            "two-proton example has S_h to the power k_h instead. Cases: (k_p, N_u, N_d).",
            lambda k, u, d: 3 * math.perm(u, 2 * k) * math.perm(d, k) / math.perm(u + d, 3 * k),
            _chance_of_all_uud,
            [(1, 4, 2), (1, 5, 3), (2, 4, 2), (2, 5, 3)],
        ),
        claim_with_readings(
            "The product of four multiplicities is the sum of falling factorials in Eq. (54). "
            "Cases: N, for four equal species.",
            {
                "the permutations of the written indices": _four_multiplicities(pairs=3),
                "every way for two pairs of indices to coincide": _four_multiplicities(pairs=7),
            },
        ),
        _decay_claim(
            "where a parent gives at most one counted daughter, as for protons", _ONE_DAUGHTER
        ),
    ]


def several_daughters_claim() -> Claim:
    """Check Eqs. (62)-(64) beyond the paper's use: for a parent with two counted daughters."""
    return _decay_claim(
        "also where a parent gives two counted daughters, as in ρ → ππ", _TWO_DAUGHTERS
    )


def _four_multiplicities(pairs: int) -> Claim:
    """Check Eq. (54) for four equal species, if `pairs` of its terms have two Kronecker deltas.

    There are seven such terms in all. Four of them make exactly three indices equal.
    """
    return identity_claim(
        "",
        lambda n: math.perm(n, 4) + 6 * math.perm(n, 3) + pairs * math.perm(n, 2) + n,
        lambda n: n**4,
        [(n,) for n in range(6)],
    )


def _chance_of_all_uud(baryons: int, up: int, down: int) -> float:
    """Return the chance that the first `baryons` triples of shuffled u and d quarks are all uud."""
    orders = set(permutations("u" * up + "d" * down))
    starts = range(0, 3 * baryons, 3)
    return sum(all(o[n : n + 3].count("u") == 2 for n in starts) for o in orders) / len(orders)


def _decay_claim(scope: str, channels: list[_Distribution]) -> Claim:
    """Check Eqs. (62)-(64) against the enumerated decays of `_PARENTS` through these channels."""
    mean, c2, c3, c4 = _mean_and_central_moments(_PARENTS)
    d = np.array([_mean_and_central_moments(channel)[0] for channel in channels])
    formulas = (
        printed.two_body(mean, c2, d),
        printed.three_body(mean, c2, c3, d),
        printed.four_body(mean, c2, c3, c4, d),
    )
    exact = _mean_and_central_moments(_daughter_distribution(channels))[1:]
    gaps = [float(np.abs(a - b).max()) for a, b in zip(formulas, exact, strict=True)]
    return graded_claim(
        f"The decay formulas of Eqs. (62)-(64) apply {scope}.",
        "largest differences from enumeration: " + ", ".join(f"{round(g, 12):.2g}" for g in gaps),
        "difference",
        max(gaps),
        1e-10,
        1e-10,
    )


def _daughter_distribution(channels: list[_Distribution]) -> _Distribution:
    """Return the distribution of the daughters' numbers, from every combination of channels."""
    distribution: _Distribution = defaultdict(float)
    for counts, chance in _PARENTS.items():
        channels_by_parent = [
            channels[i].items() for i, count in enumerate(counts) for _ in range(count)
        ]
        for choice in product(*channels_by_parent):
            total = tuple(np.sum([daughters for daughters, _ in choice], axis=0).tolist())
            distribution[total] += chance * math.prod(fraction for _, fraction in choice)
    return distribution


def _mean_and_central_moments(distribution: _Distribution) -> list[Array]:
    """Return the mean, of shape (species,), and the joint central moments of orders 2 to 4.

    The moment of order n has n axes of that length.
    """
    values, chances = np.array(list(distribution)), np.array(list(distribution.values()))
    mean = chances @ values
    return [mean] + [
        np.average([reduce(np.multiply.outer, [v] * n) for v in values - mean], 0, chances)
        for n in (2, 3, 4)
    ]
