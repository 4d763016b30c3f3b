"""The conditions that a user states for a table, which win over the table's own."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, number_within, quoted, unknown_name
from qcm.base.limits import MAX_ENERGY_GEV, MAX_PARTICIPANTS
from qcm.base.measured import standard_estimator
from qcm.model.settings import ABOUT
from qcm.reading.cells import centrality, datasets, systems
from qcm.reading.columns.label_parser import known_species, parse


def _energy(text: str) -> Decimal:
    energy = parse(text).energy or text
    return Decimal(str(number_within("the given energy", energy, 0.001, MAX_ENERGY_GEV)))


def _particle(text: str) -> str:
    said = parse(text)
    is_whole = said.particle and not (said.unplaced or said.doubtful)
    return str(said.particle) if is_whole else known_species().standard(text)


_READERS: dict[str, Callable[[str], Any]] = {
    "energy": _energy,
    "particle": _particle,
    "centrality": centrality.standard,
    "system": systems.standard,
    "estimator": standard_estimator,
    "dataset": datasets.standard,
    "n_part": lambda text: number_within("the given n_part", text, 1, MAX_PARTICIPANTS),
}


def given_option(value: Any) -> dict[str, Any]:
    """From a mapping, or from one or several texts such as ``energy=19.6``. A cut may be none."""
    if isinstance(value, Mapping):
        pairs = list(value.items())
    else:
        texts = value if isinstance(value, list | tuple) else [value] if value else []
        parts = [part for text in texts for part in str(text).split(",")]
        if wrong := [part for part in parts if "=" not in part]:
            raise InputError(f"cannot read the given {quoted(wrong[0])}; write it like energy=19.6")
        pairs = [part.partition("=")[::2] for part in parts]
    found: dict[str, Any] = {}
    for name, own in pairs:
        key, text = str(name).strip().replace("-", "_"), str(own).strip()
        if key in found or not text:
            raise InputError(f"{key} must be given one value")
        if key in Cuts._fields:
            is_none = text.lower() == "none"
            found[key] = None if is_none else number_within(key, text, *ABOUT[key].limits or ())
        elif key in _READERS:
            found[key] = _READERS[key](text)
        else:
            raise unknown_name("condition", key, [*_READERS, *Cuts._fields])
    # As among the settings, y_max alone is a symmetric window.
    return {"y_min": None} | found if "y_max" in found else found
