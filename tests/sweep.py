"""A seeded sweep over the documented range: python -m tests.sweep FIRST_SEED SECONDS

Every call must be refused, or be right within its stated error. It must warn if that error is
above its route's tolerance. The truth is a conserved charge, an exact Markov chain, the other
route, or events.
"""

import sys
import time
import warnings
from collections import Counter
from dataclasses import replace

import numpy as np

from qcm import ConvergenceWarning, InputError, Model, simulate
from qcm.api.model import resolved
from qcm.api.simulate import drawable
from qcm.physics.fluctuations.joint import joint_cumulants
from qcm.physics.hadrons import permutations
from tests.automaton import poisson_cumulants

CHARGES = {"net-baryon": np.array([1, 1, 1]) / 3, "net-charge": np.array([2, -1, -1]) / 3}
OBSERVABLES = [
    "net-proton",
    "p",
    "pbar",
    "p+pbar",
    "net-kaon",
    "pi+",
    "K0S",
    "net-lambda",
    "Omega-",
    "antibaryon",
    "meson",
]
TRUTHS = ("conserved", "chain", "other route", "events")


def draw(rng, truth, quick):
    small = truth in ("chain", "events")
    fluctuations = rng.choice(["fixed", "paper", "poisson", "window", "participants"])
    settings = {
        "x": 10 ** rng.uniform(0.31, 3.2 if small else 6),
        "z": rng.choice(
            [0, 1e-9, 1, 1 - 10 ** rng.uniform(-5, -1), *rng.random(2), *rng.random(2) / 4]
        ),
        "rule": f"depth{rng.choice([3, 4, 4, 4, 5, 7, 10, 16])}",
        "strangeness": rng.choice([0, 0.02, 0.45, 0.45, 0.45, 1, 100]),
        "fluctuations": "poisson" if truth == "chain" else fluctuations,
        "tie_strangeness": truth != "chain" and bool(rng.integers(2)),
        "decays": rng.choice(["none", "strong", "all"]),
        "efficiency": 1 if truth == "conserved" else rng.choice([1, rng.random()]),
    }
    settings["z"] *= rng.choice([1, 1, -1])
    if settings["fluctuations"] == "window":
        settings["window_fraction"] = rng.choice([1e-9, rng.random(), rng.random(), 1])
    settings["charge_fraction"] = rng.choice([0.5, 0.5, 0, rng.random()])
    settings["feed_down"] = 1 if truth == "conserved" else rng.choice([1, 1, rng.random()])
    if settings["fluctuations"] == "participants":
        net = abs(settings["z"]) * settings["x"]
        settings["n_part"] = max(
            net / 3 / rng.choice([1, rng.uniform(0.05, 1)]), settings["x"] / 30, 1
        )
        settings["n_part"] = min(settings["n_part"], 1e6)
        settings["n_part_variance"] = rng.choice([0, 1, rng.random(), 10 ** rng.uniform(0, 2)])
        settings |= {name: rng.choice([0, 1, *rng.random(2)]) for name in ("balance", "coherence")}
        settings["pair_variance"] = rng.choice([1, 1, 0, rng.random()])
    orders = [2, 3, 4, 4] if quick else [2, 2, 3, 3, 4, 4, 4, 4, 4, 4, 4, 5, 5, 6, 6, 8, 12]
    observable = rng.choice(list(CHARGES) if truth == "conserved" else OBSERVABLES)
    order = int(rng.choice(orders))
    return Model(**settings, excited_ratio=rng.choice([0, 0, 0.3, 100])), str(observable), order


def conserved(model, observable, order):
    point = resolved(model)
    charges = np.concatenate([CHARGES[observable], -CHARGES[observable]])
    values = np.zeros(order)
    values[0] = charges @ np.array(point.means, dtype=float)
    for content, value in joint_cumulants(point.fluctuations.law(point.means), order).items():
        n, quarks = sum(content), sum(content[:3])
        ways = permutations(content) * np.prod(
            np.arange(quarks + 1, n + 1) / np.arange(1, n - quarks + 1)
        )
        values[n - 1] += value * ways * np.prod(charges**content)
    return values, 1e-13 * model.x * 3.0 ** np.arange(order)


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
    rng, truth = np.random.default_rng(seed), TRUTHS[seed % 4]
    model, observable, order = draw(rng, truth, quick)
    if truth == "events":
        order = min(order, 4)
        with warnings.catch_warnings(record=True, action="always") as caught:
            model = drawable(model)
        # The simulation then says itself that it differs from the calculation.
        if any("hardly fluctuates" in str(warning.message) for warning in caught):
            return
    routes = {
        e: attempt(replace(model, expansion=e), observable, order) for e in ("converged", "saddle")
    }
    for route, other in (("converged", "saddle"), ("saddle", "converged")):
        case = f"seed {seed}: {observable}, order {order}, {model}"
        if routes[route] is None:
            yield truth, route, "refused", case
            continue
        if truth == "conserved":
            exact, margin = conserved(model, observable, order)
        elif truth == "chain":
            with np.errstate(all="ignore"):
                exact, margin = poisson_cumulants(model, observable, order)
        elif truth == "events":
            events = simulate(model, observable, order, events=100_000, seed=seed)
            # A rare outcome that was never seen leaves no trace in the standard errors.
            exact, margin = (
                events.values,
                5 * np.array(events.errors) + 1e-4 * 2.0 ** np.arange(order),
            )
        elif routes[other] is None:
            yield truth, route, "unchecked", case
            continue
        else:
            exact, margin = routes[other][0].values, routes[other][0].errors
        result, warned = routes[route]
        misses = np.abs(np.subtract(result.values, exact)) - margin
        scale = max(abs(value) for value in result.values)
        covered = (misses <= np.array(result.errors) + 1e-14 * scale).all()
        verdict = "WRONG" if not covered else "warned, and covered" if warned else "right"
        yield truth, route, verdict, f"{case}: {result} against {exact} ± {margin}"


if __name__ == "__main__":
    counts, seed, end = Counter(), int(sys.argv[1]), time.time() + float(sys.argv[2])
    while time.time() < end:
        for *kind, case in verdicts(seed):
            counts[tuple(kind)] += 1
            if kind[2] == "WRONG":
                print(*kind, case, flush=True)
        seed += 1
    print(f"seeds {sys.argv[1]} to {seed - 1}")
    for kind, count in sorted(counts.items()):
        print(*kind, count, sep=", ")
