"""Models of the quark-number fluctuations, each described once by its generating function.

Every model of a closed window has the same members:

- `law(means)`, its generating function at these mean quark numbers;
- `form`, a key that is equal for models whose laws can be stacked;
- `unit`, the step between its possible means, or 0 if the means are taken as continuous;
- `can_be_untied`, whether the setting `tie_strangeness` applies;
- `most_net_quarks`, the largest |z| x that it can supply.
"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from qcm.base.cuts import Cuts
from qcm.physics.fluctuations.law import SINGLE_QUARKS, Law
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.hadrons.particles import FLAVOURS, Content
from qcm.physics.quarks import QuarkNumbers

NAMES = ("fixed", "paper", "poisson", "window", "participants", "rapidity")
# The settings of a centrality class, beside the estimator itself.
SELECTION_SETTINGS = (
    "centrality",
    "estimator_efficiency",
    "bin_width_correction",
    "geometry",
    "sigma_nn",
)
# The settings that only some models take. Those that default to None are required, except the cuts.
SETTINGS_BY_FLUCTUATIONS = {
    "window": ("window_fraction",),
    "participants": ("n_part", "n_part_variance", "balance", "coherence", "pair_variance"),
    "rapidity": (
        *("n_part", "n_part_variance", "source_width", "pair_spread", "blur"),
        *("temperature", "flow", "flow_exponent", *Cuts._fields),
        *("estimator", *SELECTION_SETTINGS),
    ),
}
SCALES = ("1", "x", *FLAVOURS)

_TIED_STRANGE = (0, 0, 1, 0, 0, 1)
_CLUSTERS = (*SINGLE_QUARKS, _TIED_STRANGE)
_TRIPLED = tuple(tuple(3 * count for count in cluster) for cluster in _CLUSTERS)


@dataclass(frozen=True)
class NamedFluctuations:
    """The models `fixed`, `paper`, `poisson` and `window`.

    The flavours are independent, except that N_s̄ = N_s in every event if `tie_strangeness`.
    """

    name: str
    window_fraction: float = 0.0
    tie_strangeness: bool = True
    can_be_untied = True
    most_net_quarks = math.inf

    @property
    def form(self) -> object:
        """A key that is equal for models whose laws can be stacked."""
        return self.name

    @property
    def unit(self) -> float:
        """The step between possible mean quark numbers, or 0 if they are taken as continuous.

        `fixed` needs whole numbers of quarks, and `window` whole numbers of binomial trials.
        """
        return {"fixed": 1.0, "window": self.window_fraction}.get(self.name, 0.0)

    def law(self, means: QuarkNumbers) -> Law:
        """Return the distribution of Eq. (56). The model `paper` obeys Eqs. (65)-(67)."""
        u, d, s, ubar, dbar, _ = untied = [float(mean) for mean in means]
        flavours = np.array([untied])
        clusters = np.array([[u, d, 0, ubar, dbar, 0, s] if self.tie_strangeness else [*untied, 0]])
        if self.name == "poisson":
            return Law(_CLUSTERS, 0 * flavours, clusters)
        if self.name == "paper":
            rates = np.concatenate([0 * flavours, clusters / 9], axis=1)
            return Law((*SINGLE_QUARKS, *_TRIPLED), flavours * (2 / 3), rates)
        if self.name == "window":
            chances = self.window_fraction * np.eye(len(_CLUSTERS))[None]
            return Law(
                _CLUSTERS, 0 * flavours, 0 * clusters, clusters / self.window_fraction, chances
            )
        return Law(SINGLE_QUARKS, flavours, 0 * flavours)


@dataclass(frozen=True)
class TabulatedFluctuations:
    """A user's table of the quark numbers' joint cumulants.

    Each entry is (content, value, scale), and the cumulant is the value times the scale. The scale
    is one of `SCALES`: 1, x, or a flavour's mean. Cumulants above first order that are not listed
    are 0.
    """

    entries: tuple[tuple[Content, float, str], ...]
    unit = 0.0
    can_be_untied = False
    most_net_quarks = math.inf

    @property
    def form(self) -> object:
        return self.entries

    def law(self, means: QuarkNumbers) -> Law:
        flavours = np.array([means], dtype=float)
        scales = dict(zip(SCALES, (1, float(means.total), *flavours[0]), strict=True))
        contents = tuple(content for content, _, _ in self.entries)
        values = np.array([[value * scales[scale] for _, value, scale in self.entries]])
        return Law(SINGLE_QUARKS, flavours, 0 * flavours, contents=contents, cumulants=values)


@lru_cache(maxsize=16)
def foreign_settings(model: Hashable) -> tuple[str, ...]:
    """Return the settings that only other fluctuation models take. `model` is a name or a table."""
    taken = SETTINGS_BY_FLUCTUATIONS.get(model, ()) if isinstance(model, str) else ()
    return tuple(
        name for names in SETTINGS_BY_FLUCTUATIONS.values() for name in names if name not in taken
    )


def named_fluctuations(name: str, settings: Mapping[str, Any]) -> "Fluctuations":
    """Return the fluctuation model of this name, built from the settings that it has fields for."""
    kinds: dict[str, Any] = {"participants": Participants, "rapidity": Rapidity}
    kind = kinds.get(name, NamedFluctuations)
    values = {key: settings.get(key) for key in kind.__dataclass_fields__} | {"name": name}
    if kind is Rapidity:
        values["cuts"] = Cuts.of(settings).plain
    return kind(
        **{key: values[key] for key in kind.__dataclass_fields__ if values[key] is not None}
    )


# The models of a closed window, whose quarks all combine in one queue. Each gives one `Law`.
Closed = NamedFluctuations | Participants | TabulatedFluctuations
Fluctuations = Closed | Rapidity
