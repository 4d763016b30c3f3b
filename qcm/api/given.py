"""The option `given`: conditions that a user states, in the place of what a table says."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, number_within, quoted, unknown_name
from qcm.base.limits import MAX_ENERGY_GEV, MAX_PARTICIPANTS
from qcm.base.measured import standard_estimator
from qcm.model.settings import ABOUT
from qcm.reading.cells import centrality, datasets, systems
from qcm.reading.cells.label import Label
from qcm.reading.cells.vocabulary import FACTORIAL, ORDINARY, RATIO
from qcm.reading.columns.label_parser import known_species, parse


def _energy(text: str) -> Decimal:
    energy = parse(text).energy or text
    return Decimal(str(number_within("the given energy", energy, 0.001, MAX_ENERGY_GEV)))


def _particle(text: str) -> str:
    said = parse(text)
    is_whole = said.particle and not (said.unplaced or said.doubtful)
    return str(said.particle) if is_whole else known_species().standard(text)


def _cut(name: str, text: str) -> float | None:
    return None if text.lower() == "none" else number_within(name, text, *ABOUT[name].limits or ())


def _kappa(text: str) -> str:
    if text.lower() not in (FACTORIAL, ORDINARY):
        raise unknown_name("kind of κ", text, (FACTORIAL, ORDINARY))
    return text.lower()


_READERS: dict[str, Callable[[str], Any]] = {
    "energy": _energy,
    "particle": _particle,
    "centrality": centrality.standard_centrality,
    "system": systems.standard,
    "estimator": standard_estimator,
    "dataset": datasets.standard,
    "n_part": lambda text: number_within("the given n_part", text, 1, MAX_PARTICIPANTS),
    **{name: partial(_cut, name) for name in Cuts._fields},
}


def given_option(value: Any) -> dict[str, Any]:
    """Return the given conditions, by the names of the fields of a table's `Label`.

    `value` is a mapping, or one or several texts such as ``energy=19.6``. A condition may be a
    list, with one value for each row of the table. A cut may be ``none``.
    """
    conditions: dict[str, Any] = {}
    for name, written in value.items() if isinstance(value, Mapping) else _pairs(value):
        key = str(name).strip().replace("-", "_")
        for field, read in _fields(key, written).items():
            if conditions.setdefault(field, read) is not read:
                raise InputError(f"{key} must be given once")
    # As among the settings, y_max alone is a symmetric window.
    return {"y_min": None} | conditions if "y_max" in conditions else conditions


def _pairs(value: Any) -> list[tuple[str, str]]:
    """Return the (key, value) pairs in one or several texts such as ``energy=19.6,y_max=0.5``."""
    texts = value if isinstance(value, list | tuple) else [value] if value else []
    parts = [part for text in texts for part in re.split(r",(?=\s*[A-Za-z_-]+\s*=)", str(text))]
    if wrong := [part for part in parts if "=" not in part]:
        raise InputError(f"cannot read the given {quoted(wrong[0])}; write it like energy=19.6")
    return [part.partition("=")[::2] for part in parts]


def _fields(key: str, written: Any) -> dict[str, Any]:
    """Return the checked value of one ``--given KEY=VALUE``, under the reader's name for it.

    An observable can also name a particle, so there may be several entries.
    """
    text = (
        ",".join(map(str, written)) if isinstance(written, list | tuple) else str(written).strip()
    )
    if not text:
        raise InputError(f"{key} must be given a value")
    if key == "observable":
        return _observable(text)
    if key == "kappa":
        return {"cumulant_kind": _kappa(text)}
    if key not in _READERS:
        raise unknown_name("condition", key, [*_READERS, "observable", "kappa"])
    if isinstance(written, str) and re.fullmatch("-?[0-9]+,[0-9]+", text):
        raise InputError(
            f"is {key}={text} one number, or one for each of two rows? Write it with decimal points"
        )
    values = tuple(_READERS[key](part.strip()) for part in text.split(","))
    return {key: values if len(values) > 1 else values[0]}


def _observable(text: str) -> dict[str, Any]:
    """Return the quantity that a text such as ``proton k2/k1`` names, and any particle."""
    said = parse(text)
    quantity = said.quantity or (RATIO if "/" in (said.particle or "") else None)
    if not quantity or said != Label(said.quantity, said.particle, per_pair=said.per_pair):
        raise InputError(
            f"cannot read the given observable {quoted(text)}; write it like C4/C2, "
            "'proton k2/k1', dN/dy, pbar/p or C11(p,k)/C2(k)"
        )
    fields = {"quantity": quantity, "particle": said.particle, "per_pair": said.per_pair}
    return {name: value for name, value in fields.items() if value}
