"""What each route says to one random case, and whether that is true."""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from qcm import ConvergenceWarning, InputError, LatticeWarning, simulate
from qcm.api.model import resolved
from qcm.api.simulate import drawable
from qcm.physics.fluctuations.joint import joint_cumulants
from qcm.physics.hadrons.kernels import permutations
from tests.automaton import participant_cumulants, poisson_cumulants
from tests.sweep.cases import CHARGES, TRUTHS, draw

ROUTES = ("converged", "saddle")


def conserved(model, observable, order):
    point = resolved(model)
    charges = np.concatenate([CHARGES[observable], -CHARGES[observable]])
    values, sizes = np.zeros((2, order))
    values[0] = charges @ np.array(point.means, dtype=float)
    for content, value in joint_cumulants(point.fluctuations.law(point.means), order).items():
        n, quarks = sum(content), sum(content[:3])
        ways = permutations(content) * np.prod(
            np.arange(quarks + 1, n + 1) / np.arange(1, n - quarks + 1)
        )
        term = value * ways * np.prod(charges**content)
        values[n - 1] += term
        sizes[n - 1] += abs(term)
    return values, (1e-13 * model.x + 1e-15 * sizes) * 3.0 ** np.arange(order)


def events(model, observable, order):
    # The model is on its lattice already, but for rounding.
    with warnings.catch_warnings(action="ignore", category=LatticeWarning):
        found = simulate(model, observable, order, events=100_000)
    # A rare outcome that was never seen leaves no trace in the standard errors.
    return found.values, 5 * np.array(found.errors) + 1e-4 * 2.0 ** np.arange(order)


_EXACT = {
    "conserved": conserved,
    "chain": poisson_cumulants,
    "mixed chains": participant_cumulants,
    "events": events,
}


def attempt(model, observable, order):
    """The result and whether it came with a warning, or None if it was refused."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = model.cumulants(observable, order)
        except InputError:
            return None
    assert all(warning.category is ConvergenceWarning for warning in caught)
    return result, bool(caught)


def verdicts(seed, quick=False):
    """For each route: the kind of truth, the route, the verdict, and the case."""
    truth = list(TRUTHS)[seed % len(TRUTHS)]
    with tempfile.TemporaryDirectory() as folder:
        try:
            case = draw(np.random.default_rng(seed), truth, quick, Path(folder))
        except InputError as error:
            return [(truth, route, "refused", f"seed {seed}: {error}") for route in ROUTES]
        return [
            (truth, route, verdict, f"seed {seed}: {case}: {details}")
            for route, verdict, details in _judged(truth, *case)
        ]


def _judged(truth, model, observable, order):
    if truth == "events":
        order = min(order, 4)
        with warnings.catch_warnings(record=True, action="always") as caught:
            model = drawable(model)
        # The simulation then says itself that it differs from the calculation.
        if any("hardly fluctuates" in str(warning.message) for warning in caught):
            return
    answers = {e: attempt(replace(model, expansion=e), observable, order) for e in ROUTES}
    known = None
    if truth in _EXACT and any(answers.values()):
        with np.errstate(all="ignore"):
            known = _EXACT[truth](model, observable, order)
    for route, other in (ROUTES, ROUTES[::-1]):
        if answers[route] is None:
            yield route, "refused", ""
        elif known is None and answers[other] is None:
            yield route, "unchecked", ""
        else:
            exact, margin = known or (answers[other][0].values, answers[other][0].errors)
            result, warned = answers[route]
            yield route, _verdict(result, warned, exact, margin), f"{result} for {exact} ± {margin}"


def _verdict(result, warned, exact, margin):
    misses = np.abs(np.subtract(result.values, exact)) - margin
    scale = max(abs(value) for value in result.values)
    if not (misses <= np.array(result.errors) + 1e-14 * scale).all():
        return "WRONG"
    return "warned, and covered" if warned else "right"
