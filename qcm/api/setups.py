"""The conversion of the keywords that the public functions share into a calibration's `Setup`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from qcm.analysis.energies import BLUR_LAW
from qcm.analysis.setup import Policy, Setup
from qcm.analysis.shipped import fits_option, shipped_inputs
from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ENERGY_GEV, MIN_ENERGY_GEV
from qcm.base.wording import option
from qcm.model.model import with_tables_read
from qcm.model.selecting import system_option
from qcm.reading.cells import datasets

SEVERAL_ENERGIES = (
    "only one energy can be given here; for several energies, use `qcm predict` or qcm.predict"
)


def setup_of(policy: Policy, settings: Mapping[str, Any], dataset: str | None, fit: Any) -> Setup:
    """Return the `Setup` with the shipped inputs, and with any tables in `settings` read."""
    named = datasets.standard(str(dataset)) if dataset else ""
    blur_law = {
        name: number_within(name, settings[name], *limits)
        for name, limits in BLUR_LAW.items()
        if settings.get(name) is not None
    }
    if blur_law and settings.get("blur") is not None:
        raise InputError(
            f"give either {option('blur')} or {option(min(blur_law))}, but not both, since the "
            "second is used to calculate the first"
        )
    of_model = with_tables_read({k: v for k, v in settings.items() if k not in BLUR_LAW})
    return Setup(shipped_inputs(), policy, of_model | blur_law, fits_option(fit), named)


def with_systems(setup: Setup, values: Iterable[Any]) -> tuple[Setup, list[str]]:
    """Return the setup with these systems added, and their names. Each value is a name or file."""
    systems = list(dict.fromkeys(map(system_option, values)))
    by_name = {system.name: system for system in systems}
    if len(by_name) < len(systems):
        raise InputError("two of the systems have the same name; rename one in its file")
    return replace(setup, systems={**setup.systems, **by_name}), list(by_name)


def energy_option(energy: Any) -> float:
    """Return one checked √s_NN in GeV, and refuse a list of energies."""
    if np.ndim(energy) or re.search(r"[0-9]\s*,\s*[0-9]", str(energy)):
        raise InputError(SEVERAL_ENERGIES)
    return number_within("the energy", energy, MIN_ENERGY_GEV, MAX_ENERGY_GEV)
