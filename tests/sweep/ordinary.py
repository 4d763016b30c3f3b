"""Random cases that a physicist might ask for, each drawn from a seed."""

import numpy as np

from qcm import Model

_COMMON = ["net-proton"] * 4 + ["p", "pbar", "net-kaon", "net-lambda", "net-charge", "pi+", "K+"]
_RARE = ["Xi-", "Xibar+", "Omega-", "Omegabar+", "phi", "Lambdabar"]
# For each kind: the ranges of x and z, the participants at its largest x, and the observables.
KINDS = {
    "peripheral": ((60, 400), (0.02, 0.5), 110, _COMMON),
    "narrow window": ((120, 500), (0.02, 0.5), 1400, _COMMON),
    "LHC": ((1500, 12_000), (0, 0.002), 400, _COMMON),
    "3 GeV": ((300, 900), (0.85, 0.97), 400, [name for name in _COMMON if name != "pbar"]),
    "rare species": ((600, 2000), (0.02, 0.6), 500, _RARE),
    "beam energy scan": ((700, 5000), (0.02, 0.46), 1000, _COMMON),
}
_ORDERS = [1, 2, 3, 4, 4, 4, 4, 6, 6, 8]


def ordinary_case(seed: int) -> tuple[Model, str, int]:
    """Return the model, the observable and the order of this seed."""
    rng = np.random.default_rng([seed, 19])
    sizes, asymmetries, most_participants, observables = list(KINDS.values())[seed % len(KINDS)]
    x = float(np.exp(rng.uniform(*np.log(sizes))))
    fluctuations = str(rng.choice(["paper", "paper", "poisson", "window", *["participants"] * 2]))
    settings_by_fluctuations = {
        "poisson": {"tie_strangeness": bool(rng.integers(2))},
        "window": {"window_fraction": rng.uniform(0.05, 0.5)},
        "participants": {
            "n_part": most_participants * x / sizes[1],
            "n_part_variance": rng.uniform(0, 1.5),
            "balance": rng.uniform(0, 0.9),
            "charge_fraction": 0.4,
        },
    }
    model = Model(
        x=x,
        z=rng.uniform(*asymmetries),
        rule=str(rng.choice(["gqcr", "gqcr", "gqcr", "qcr"])),
        strangeness=rng.uniform(0.3, 0.6),
        decays=str(rng.choice(["all", "all", "strong"])),
        efficiency=rng.choice([1, rng.uniform(0.4, 1)]),
        fluctuations=fluctuations,
        **settings_by_fluctuations.get(fluctuations, {}),
    )
    return model, str(rng.choice(observables)), int(rng.choice(_ORDERS))
