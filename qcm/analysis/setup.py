"""What a caller brings to a calibration: inputs, fits, given settings and a policy.

The policy says which of the other settings are taken from the collision. The entry points differ
only in their policies, which are all defined here.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from qcm.analysis.fits import Fits
from qcm.analysis.inputs import Inputs
from qcm.base.system import System
from qcm.model.settings import DEFAULTS
from qcm.model.systems import shipped_systems
from qcm.physics.fluctuations.models import NAMES

Settings = Mapping[str, Any]
_TABULATED = "tabulated"
_ALL, _OURS = (*NAMES, _TABULATED), ("participants", "rapidity")


def fluctuations_of(settings: Settings) -> str:
    """Return the name of the fluctuations that these settings ask for."""
    named = settings.get("fluctuations", DEFAULTS["fluctuations"])
    return named.strip().lower() if isinstance(named, str) else _TABULATED


class Policy(NamedTuple):
    """The choice of settings that are taken from the collision. The others keep their defaults.

    Every policy takes z, and the settings that have no default, such as N_part and the source's
    width.
    """

    solves_x: Collection[str]  # for these fluctuations, x follows from the yields
    counts_like_dataset: Collection[str]  # for these, take the decay stage and the protons' factor
    takes_estimator: bool  # take the data set's estimator, and tune its efficiency
    takes_fit: bool
    fills_cuts: bool  # a cumulant without a cut along the beam is taken in the usual cuts
    assumed_factor: float | None = (
        None  # a protons' factor; x then follows from the counted protons
    )


# fmt: off
#                  solves_x     counts_like_dataset  takes_estimator  takes_fit  fills_cuts
# `--energy`, `calibrate`, and the workflow's energies with the key `fit`:
BY_ENERGY = Policy(_OURS,         _OURS,             True,            True,      False)
# `compare`, the explorer, and the workflow's fits and comparisons:
FOR_POINTS = Policy(_ALL,         _ALL,              True,            True,      True)
# `predict`, whose points come with all their cuts:
FOR_GRID = Policy(_ALL,           _ALL,              True,            True,      False)
# `infer`, which gives x its default where the model needs nothing else from the energy:
FOR_INFER = Policy(_ALL,          (),                False,           False,     False)
# The workflow's energies without `fit`. Their first stage solves for z and x.
AS_CONFIGURED = Policy(("rapidity",), (),            False,           False,     False)
# fmt: on


@dataclass(frozen=True, eq=False)
class Setup:
    """All that a calibration needs beside the collision."""

    inputs: Inputs
    policy: Policy
    given: Settings = field(default_factory=dict)  # the user's settings, which are never replaced
    fits: Fits = field(default_factory=dict)
    dataset: str = ""  # the user's choice, which wins over the one that a point names
    systems: Mapping[str, System] = field(default_factory=shipped_systems)  # by name

    @property
    def fluctuations(self) -> str:
        return fluctuations_of(self.given)

    def giving(self, settings: Settings) -> "Setup":
        """Return this setup with further given settings."""
        return replace(self, given={**self.given, **settings})

    def without(self, names: Collection[str]) -> "Setup":
        """Return this setup with these settings left to the calibration."""
        return replace(self, given={k: v for k, v in self.given.items() if k not in names})

    def scaled(self, name: str, factor: float) -> "Setup":
        """Return this setup with one of its uncertain inputs multiplied."""
        return replace(self, inputs=self.inputs.scaled(name, factor))
