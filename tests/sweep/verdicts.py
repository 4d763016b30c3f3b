"""The verdicts on one random case: whether each route is right within its stated error."""

import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from qcm import ConvergenceWarning, InputError, LatticeWarning, simulate
from qcm.api.simulate import drawable
from qcm.model.model import resolve
from qcm.physics.estimate import TOLERANCE
from qcm.physics.fluctuations.joint import joint_cumulants
from qcm.physics.hadrons.kernels import permutations
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor import route as taylor
from qcm.physics.taylor.quark_system import QuarkSystem
from tests.automaton import participant_cumulants, poisson_cumulants
from tests.direct_sum import summed_cumulants
from tests.sweep.cases import CHARGES, TRUTHS, draw
from tests.sweep.ordinary import ordinary_case

ROUTES = ("converged", "saddle")


def conserved(model, observable, order):
    """Return a conserved charge's cumulants from those of the quarks, and rounding margins."""
    resolved = resolve(model)
    charges = np.concatenate([CHARGES[observable], -CHARGES[observable]])
    values, sizes = np.zeros((2, order))
    values[0] = charges @ np.array(resolved.means, dtype=float)
    for content, value in joint_cumulants(resolved.fluctuations.law(resolved.means), order).items():
        n, quarks = sum(content), sum(content[:3])
        ways = permutations(content) * np.prod(
            np.arange(quarks + 1, n + 1) / np.arange(1, n - quarks + 1)
        )
        term = value * ways * np.prod(charges**content)
        values[n - 1] += term
        sizes[n - 1] += abs(term)
    return values, (1e-13 * model.x + 1e-15 * sizes) * 3.0 ** np.arange(order)


def events(model, observable, order):
    """Return the cumulants of generated events, and margins of about five standard errors."""
    # The model is on its lattice already, but for rounding.
    with warnings.catch_warnings(action="ignore", category=LatticeWarning):
        found = simulate(model, observable, order, events=100_000)
    # A rare outcome that was never seen leaves no trace in the standard errors.
    margins = 5 * np.array(found.errors) + 1e-4 * 2.0 ** np.arange(order)
    if model.pair_variance < 1:
        # Events round their number of trials at random, which adds a variance of up to ¼.
        margins[1:] += 0.25 * 2.0 ** np.arange(order - 1)
    return found.values, margins


_EXACT = {
    "conserved": conserved,
    "chain": poisson_cumulants,
    "mixed chains": participant_cumulants,
    "events": events,
    "direct sum": summed_cumulants,
}


def attempt(model, observable, order):
    """Return the cumulants and whether they came with a warning, or None if they were refused."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = model.cumulants(observable, order)
        except InputError:
            return None
    assert all(warning.category is ConvergenceWarning for warning in caught)
    return result, bool(caught)


def verdicts(seed, quick=False):
    """Return (kind of truth, route, verdict, description) for each route in this seed's case."""
    truth = list(TRUTHS)[seed % len(TRUTHS)]
    with tempfile.TemporaryDirectory() as folder:
        try:
            case = draw(np.random.default_rng(seed), truth, quick, Path(folder))
        except InputError as error:
            return [(truth, route, "refused", f"seed {seed}: {error}") for route in ROUTES]
        return [
            (truth, route, verdict, f"seed {seed}: {case}: {details}")
            for route, verdict, details in _judge_routes(truth, *case)
        ]


def _judge_routes(truth, model, observable, order):
    """Yield (route, verdict, details) for each route."""
    if truth in ("events", "direct sum"):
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
    if truth == "other route" and any(answers.values()):
        known = by_series_alone(model, observable, order)
    for route, answer in answers.items():
        if answer is None or known is None:
            yield route, "unchecked" if answer else "refused", ""
        else:
            yield route, verdict_on(*answer, *known), f"{answer[0]} for {known[0]} ± {known[1]}"


def by_series_alone(model, observable, order):
    """Return the cumulants and errors of the Taylor route, or None if it does not converge.

    The route gets all the time that it needs, and takes nothing from the saddle point.
    """
    resolved = resolve(model)
    series = taylor.series_of(response_of(resolved, observable, max(order, 2)))
    found = taylor.converged(QuarkSystem.at(resolved), series).up_to(order)
    return (found.values[0], found.errors[0]) if found.worst < TOLERANCE else None


def verdict_on(result, warned, exact, margin):
    """Return the verdict on a result, given the exact values and their margins."""
    misses = np.abs(np.subtract(result.values, exact)) - margin
    rounding = 1e-14 * max(abs(value) for value in result.values)
    if (misses <= np.array(result.errors) + rounding).all():
        return "warned, and covered" if warned else "right"
    return "warned, but understated" if warned else "WRONG"


def ordinary_verdicts(seed):
    """Yield the rows of `verdicts` for an ordinary case, where a needless warning is a fault."""
    model, observable, order = case = ordinary_case(seed)
    known = _best_truth(model, observable, max(order, 2))
    for route in ROUTES:
        answer = attempt(replace(model, expansion=route), observable, order)
        if answer is None:
            verdict = "refused"
        elif known is None:
            verdict = "warned, unchecked" if answer[1] else "unchecked"
        else:
            exact, margin = (part[:order] for part in known)
            verdict = verdict_on(*answer, exact, margin)
            scale = np.maximum(np.abs(exact), known[0][1])
            if answer[1] and (np.abs(answer[0].values - exact) <= TOLERANCE * scale).all():
                verdict = "warned needlessly"
        yield "ordinary", route, verdict, f"seed {seed}: {case}: {answer} for {known}"


def _best_truth(model, observable, order):
    if model.fluctuations == "poisson" and not model.tie_strangeness and model.x < 2000:
        return poisson_cumulants(model, observable, order)
    return by_series_alone(model, observable, order)
