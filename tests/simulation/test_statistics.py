import math
from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy import stats

from qcm import Model, simulate
from qcm.simulation.statistics import k_statistics
from tests.exact import cumulants_of


def test_the_estimates_are_unbiased_over_every_possible_sample():
    chances, mean = {0: 0.5, 1: 0.3, 4: 0.2}, np.zeros(6)
    for sample in combinations_with_replacement(chances, 7):
        histogram = Counter(sample)
        weight = stats.multinomial.pmf([histogram[v] for v in chances], 7, list(chances.values()))
        mean += weight * np.array(k_statistics(histogram, 6))
    assert mean == pytest.approx(cumulants_of(chances))


def test_a_huge_mean_costs_no_digits():
    histogram = Counter(np.random.default_rng(0).poisson(5, 1000).tolist())
    shifted = {value + 10**9: count for value, count in histogram.items()}
    assert k_statistics(shifted, 6)[1:] == k_statistics(histogram, 6)[1:]


@pytest.mark.thorough
def test_the_errors_match_the_scatter_between_seeds():
    model, seeds = Model(x=432, z=1 / 6, strangeness=0.5), 300
    runs = [simulate(model, events=5000, seed=seed) for seed in range(seeds)]
    values = np.array([[*r.values, r.ratio(4, 2), r.factorial[2]] for r in runs])
    errors = np.array([[*r.errors, r.ratio_error(4, 2), r.factorial_errors[2]] for r in runs])
    ratios = values.std(axis=0, ddof=1) / np.sqrt((errors**2).mean(axis=0))
    assert ratios == pytest.approx(np.ones(6), abs=3.5 / math.sqrt(2 * seeds))
