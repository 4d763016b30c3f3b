"""Random settings from the whole documented range, for each kind of truth."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from qcm import Model
from qcm.model.model import resolve
from qcm.physics.hadrons.particles import FLAVOURS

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
_NAMED = ["fixed", "paper", "poisson", "window", "participants"]
# The fluctuation models that each truth can judge.
TRUTHS = {
    "conserved": [*_NAMED, "table"],
    "chain": ["poisson"],
    "mixed chains": ["participants"],
    "other route": [*_NAMED, "participants", "table", "table"],
    "events": _NAMED,
    "direct sum": ["paper", "paper", "window"],
}


def draw(rng, truth, quick, folder):
    """Return a random model, observable and order that this kind of `truth` can judge.

    If the model needs a table of quark cumulants, that is written to `folder`.
    """
    fluctuations = str(rng.choice(TRUTHS[truth]))
    largest = {"chain": 3.2, "events": 3.2, "mixed chains": 4.5, "direct sum": 2.3}.get(truth, 6)
    settings = {
        "x": 10 ** rng.uniform(1.3 if truth == "direct sum" else 0.31, largest),
        "z": rng.choice(
            [0, 1e-9, 1, 1 - 10 ** rng.uniform(-5, -1), *rng.random(2), *rng.random(2) / 4]
        ),
        "rule": f"depth{rng.choice([3, 4, 4, 4, 5, 7, 10, 16])}",
        "strangeness": rng.choice([0, 0.02, 0.45, 0.45, 0.45, 1, 100]),
        "tie_strangeness": truth not in ("chain", "direct sum") and bool(rng.integers(2)),
        "decays": rng.choice(["none", "strong", "all"]),
        "efficiency": 1 if truth == "conserved" else rng.choice([1, rng.random()]),
        "charge_fraction": rng.choice([0.5, 0.5, 0, rng.random()]),
        "feed_down": 1 if truth == "conserved" else rng.choice([1, 1, rng.random()]),
        "excited_ratio": rng.choice([0, 0, 0.3, 100]),
    }
    settings["z"] *= 0 if truth == "mixed chains" else rng.choice([1, 1, -1])
    model = Model(**settings)
    if fluctuations == "table":
        fluctuations = _table(rng, model, folder / "cumulants.csv")
    fluctuation_settings = {}
    if fluctuations == "window":
        fluctuation_settings = {
            "window_fraction": rng.choice([1e-9, rng.random(), rng.random(), 1])
        }
    if fluctuations == "participants":
        fluctuation_settings = _participants(rng, model, only_lone_quarks=truth == "mixed chains")

    orders = [2, 3, 4, 4] if quick else [2, 2, 3, 3, 4, 4, 4, 4, 4, 4, 4, 5, 5, 6, 6, 8, 12]
    observable = str(rng.choice(list(CHARGES) if truth == "conserved" else OBSERVABLES))
    return (
        replace(model, fluctuations=fluctuations, **fluctuation_settings),
        observable,
        int(rng.choice(orders)),
    )


def _participants(rng, model, only_lone_quarks):
    """Return random settings for the `participants` fluctuations."""
    fewest = max(abs(model.z) * model.x / 3, 1)
    n_part = fewest * rng.choice([1, *(2 * model.x / fewest) ** rng.random(3)])
    settings = {
        "n_part": min(n_part, 1e6),
        "n_part_variance": rng.choice([0, 1, rng.random(), *10 ** rng.uniform(0, 2, 2)]),
    }
    if only_lone_quarks:
        # A binomial number needs whole trials.
        trials, chance = np.ceil(min(settings["n_part"], 4e5)), 1 - settings["n_part_variance"]
        if chance > 0:
            settings["n_part"] = np.ceil(trials / chance) * chance
        return settings
    settings |= {name: rng.choice([0, 1, *rng.random(2)]) for name in ("balance", "coherence")}
    return settings | {"pair_variance": rng.choice([1, 1, 0, rng.random()])}


def _table(rng, model, path):
    """Write a random table of quark cumulants to `path`, and return the path as text.

    Each flavour comes in lumps of a random size, and all may share a volume that varies.
    """
    means = {f: float(mean) for f, mean in zip(FLAVOURS, resolve(model).means, strict=True)}
    present = [flavour for flavour, mean in means.items() if mean]
    width = 10 ** rng.choice([0, rng.uniform(-2, 0), *rng.uniform(0, 3, 2)])
    lump = width * rng.choice([1, 1, -1, 10 ** rng.uniform(-1, 2)])
    rows = {
        (flavour,) * n: means[flavour] * width * lump ** (n - 2)
        for n in range(2, rng.choice([2, 3, 4, 4, 6, 8]) + 1)
        for flavour in present
    }
    if relative_variance := rng.choice([0, 10 ** rng.uniform(-5, -0.5)]):
        for pair in combinations_with_replacement(present, 2):
            rows[pair] = rows.get(pair, 0) + relative_variance * means[pair[0]] * means[pair[1]]
    lines = [f"{' '.join(flavours)},{value:.17g}" for flavours, value in rows.items()]
    path.write_text("\n".join(["flavours,value", *lines]))
    return str(path)
