"""Exact results for small systems by enumeration, and assertions that compare cumulants.

From qcm this takes only the literal rule and the particle data.
"""

import math
from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, product

from qcm import combine
from qcm.model.model import resolve


@cache
def all_outcomes(partons, rule):
    """Return F: how many of all queues of this length give each outcome."""
    return Counter(combine(queue, rule) for queue in product((1, -1), repeat=partons))


def outcome_chances(quarks, antiquarks, rule):
    """Return the probability of each outcome, over all queues with these quark numbers."""
    total = quarks + antiquarks
    outcomes = Counter(
        combine([1 if place in chosen else -1 for place in range(total)], rule)
        for chosen in combinations(range(total), quarks)
    )
    return {outcome: count / math.comb(total, quarks) for outcome, count in outcomes.items()}


def orderings(counts):
    """Return every distinct order of counts[0] zeros, counts[1] ones and so on."""
    if not any(counts):
        return [()]
    return [
        (kind, *rest)
        for kind, count in enumerate(counts)
        if count
        for rest in orderings([n - (other == kind) for other, n in enumerate(counts)])
    ]


@cache
def content_chances(numbers, rule):
    """Return the probability of each list of hadron contents.

    `numbers` is (N_u, N_d, N_s, N_ū, N_d̄, N_s̄).
    """
    quark_orders, antiquark_orders = orderings(numbers[:3]), orderings(numbers[3:])
    chances = defaultdict(float)
    for outcome, chance in outcome_chances(sum(numbers[:3]), sum(numbers[3:]), rule).items():
        m = outcome.mesons
        for quarks, antiquarks in product(quark_orders, antiquark_orders):
            hadrons = [([q], [a]) for q, a in zip(quarks[:m], antiquarks[:m], strict=True)]
            hadrons += [(quarks[n : n + 3], []) for n in range(m, len(quarks), 3)]
            hadrons += [([], antiquarks[n : n + 3]) for n in range(m, len(antiquarks), 3)]
            contents = sorted(tuple(side.count(f) for side in h for f in range(3)) for h in hadrons)
            chances[tuple(contents)] += chance / (len(quark_orders) * len(antiquark_orders))
    return chances


def counted_distribution(model, species):
    """Return the joint distribution of these species' counted numbers, for a `fixed` model."""
    nothing = (0,) * len(species)

    def added(distributions):
        """Return the distribution of the sum of independent counts."""
        total = {nothing: 1.0}
        for distribution in distributions:
            grown = defaultdict(float)
            for (a, p), (b, q) in product(total.items(), distribution.items()):
                grown[tuple(map(sum, zip(a, b, strict=True)))] += p * q
            total = grown
        return total

    def mixed(branches):
        """Return the mixture of (share, distribution) pairs."""
        total = defaultdict(float)
        for share, distribution in branches:
            for counts, chance in distribution.items():
                total[counts] += share * chance
        return total

    @cache
    def of_particle(name):
        itself, seen = (
            tuple(int(name == other) for other in species),
            resolve(model).spectrum.efficiencies[name],
        )
        without_daughters = mixed([(seen, {itself: 1.0}), (1 - seen, {nothing: 1.0})])
        if name not in resolve(model).spectrum.decays:
            return without_daughters
        channels = resolve(model).spectrum.decays[name]
        return added(
            [
                without_daughters,
                mixed((c.fraction, added(map(of_particle, c.daughters))) for c in channels),
            ]
        )

    @cache
    def of_content(content):
        return mixed(
            (share, of_particle(name))
            for name, share in resolve(model).spectrum.shares[content].items()
        )

    numbers = tuple(int(mean) for mean in resolve(model).means)
    events = content_chances(numbers, model.rule).items()
    return mixed((chance, added(map(of_content, contents))) for contents, chance in events)


def expectation(distribution, function):
    return sum(chance * function(value) for value, chance in distribution.items())


def cumulants_of(distribution, function=lambda value: value):
    """Return C1 … C6 of function(value), from the textbook formulas."""
    mean = expectation(distribution, function)
    m = [expectation(distribution, lambda v, n=n: (function(v) - mean) ** n) for n in range(7)]
    sixth = m[6] - 15 * m[4] * m[2] - 10 * m[3] ** 2 + 30 * m[2] ** 3
    return [mean, m[2], m[3], m[4] - 3 * m[2] ** 2, m[5] - 10 * m[3] * m[2], sixth]


def assert_cumulants(found, expected, tolerance):
    """Assert that each C_n is within tolerance × max(|C_n|, C_2) of the expected one."""
    found = getattr(found, "values", found)
    for n, (value, wanted) in enumerate(zip(found, expected[: len(found)], strict=True), start=1):
        allowed = tolerance * max(abs(wanted), abs(expected[1]))
        assert abs(value - wanted) <= allowed, f"C{n} is {value}, not {wanted}"


def assert_within_errors(first, second):
    """Assert that two results differ by no more than the smaller of their stated errors."""
    for n, errors in enumerate(zip(first.errors, second.errors, strict=True), start=1):
        assert abs(first[n] - second[n]) <= min(errors), f"C{n} is {first[n]}, not {second[n]}"
