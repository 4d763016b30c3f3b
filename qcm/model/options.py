"""Checks of the options that the API, the command line and the config share.

Each `…_option` function returns the value in its standard form, or raises `InputError`. Each
accepts text as well, because the command line and ``--config`` give nothing else.
"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qcm.base.errors import InputError, integer_within, number_within, quoted, unknown_name
from qcm.base.limits import MAX_SADDLE_ORDER, MAX_TAYLOR_ORDER
from qcm.physics.cumulants import CONVERGED, SADDLE, Expansion
from qcm.physics.decays.spectrum import Efficiency
from qcm.physics.decays.table import STAGES
from qcm.physics.fluctuations.models import NAMES, TabulatedFluctuations
from qcm.physics.hadrons.names import Names

OTHER_SPECIES = "default"
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def order_option(value: Any) -> int:
    return integer_within("order", value, 1, MAX_SADDLE_ORDER)


def stage_option(value: Any) -> str:
    # `--config decays=None` and YAML's `None` both mean the stage "none".
    stage = str(value).strip().lower()
    if stage not in STAGES:
        raise unknown_name("decay stage", value, STAGES)
    return stage


def expansion_option(value: Any) -> Expansion:
    text = str(value).strip().lower()
    if text in (CONVERGED, SADDLE):
        return text
    if text[:1].isalpha():
        raise unknown_name("expansion", value, [CONVERGED, SADDLE, "4"])
    return integer_within("expansion", value, 0, MAX_TAYLOR_ORDER)


def switch_option(name: str, value: Any) -> bool:
    if str(value).lower() not in _TRUTH:
        raise InputError(f"{name} must be true or false, not {quoted(value)}")
    return _TRUTH[str(value).lower()]


def named_numbers(value: Any) -> list[tuple[Any, Any]] | None:
    """Return the (name, number) pairs of a mapping, or of text such as ``p=0.8,pbar=0.7``.

    The numbers are not yet checked or converted. Any other kind of value gives None.
    """
    if isinstance(value, str) and "=" in value:
        parts = (part.partition("=") for part in value.split(","))
        return [(name, number) for name, _, number in parts]
    return list(value.items()) if isinstance(value, Mapping) else None


def efficiency_option(value: Any, names: Names) -> float | dict[str, float]:
    """Return one efficiency for all particles, or a dict of efficiencies by standard species name.

    Text such as ``p=0.8,pbar=0.7,default=0.9`` gives a dict, in which ``default`` covers the rest.
    """
    if (pairs := named_numbers(value)) is None:
        return number_within("efficiency", value, 0, 1)
    by_species: dict[str, float] = {}
    for name, chance in pairs:
        name = str(name).strip()
        species = name if name == OTHER_SPECIES else names.standard(name)
        if species in by_species:
            raise InputError(f"the efficiency of {species} is given twice")
        by_species[species] = number_within(f"the efficiency of {species}", chance, 0, 1)
    return by_species


def resolved_efficiency(given: Any) -> Efficiency:
    """Return a checked efficiency, one number or one for each species, as an `Efficiency`."""
    if not isinstance(given, Mapping):
        return Efficiency(given)
    named = tuple((name, chance) for name, chance in given.items() if name != OTHER_SPECIES)
    return Efficiency(given.get(OTHER_SPECIES, 1.0), named)


def fluctuations_option(value: Any) -> str | TabulatedFluctuations:
    """Return a fluctuation model's name, or the quark cumulants in the file that `value` names."""
    if isinstance(value, TabulatedFluctuations):
        return value
    if isinstance(value, str) and value.strip().lower() in NAMES:
        return value.strip().lower()
    is_word = not isinstance(value, str) or (value.isalnum() and len(value) < 100) or not value
    if not isinstance(value, os.PathLike) and is_word and not Path(str(value)).is_file():
        raise unknown_name("fluctuation model or file", value, NAMES)
    from qcm.reading.model_tables import read_quark_cumulants

    return read_quark_cumulants(value)
