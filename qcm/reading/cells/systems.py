"""Collision systems, in their usual spellings."""

import re

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain

_HEAVY = "au|pb|cu|xe|ru|zr|ag|ar|sc|be|ni|ca|al|si|ne|he|bi|sn|la|kr|gold|lead|copper"
_LIGHT = "p|d|o|c|s|u|w|in"  # also words or particles, so they need a plus or a heavy partner
_SYMBOLS = {"gold": "Au", "lead": "Pb", "copper": "Cu", "p": "p", "d": "d", "pbar": "pbar"}
_MASS = r"(?:\^?[0-9]{1,3}\s?)?"
_PAIRS = (
    rf"{_MASS}({_HEAVY}|{_LIGHT})\s*\+\s*{_MASS}({_HEAVY}|{_LIGHT})",
    rf"{_MASS}({_HEAVY})(?:\s*--?\s*|_|\s|-on-|\son\s)?{_MASS}\1()",
    r"(p|d|he|cu)(?:\s*--?\s*|_)?(au|pb|al)",
    r"(p|o|u)-{0,2}\1()(?!\.|\s*[0-9])",
    r"(p)roton-proton()",
)
_IN_LABEL = [re.compile(rf"{pair}(?![a-z0-9+/])", re.IGNORECASE) for pair in _PAIRS]
_NAME = rf"(pbar|{_HEAVY}|{_LIGHT})"


def system_at(text: str, start: int) -> tuple[str, int] | None:
    """Return the system at `start`, such as ``Au+Au``, and the end of its name, or else None."""
    for pattern in _IN_LABEL:
        if match := pattern.match(text, start):
            return _joined(match[1], match[2] or match[1]), match.end()
    return None


def standard(text: str) -> str:
    """Return the system in a cell, or before a reaction's arrow, in the form ``Au+Au``."""
    tidy = re.sub(r"(?i)\s*collisions?$", "", plain(text))
    if pair := re.fullmatch(rf"(?i){_MASS}{_NAME}[\s+_-]*{_MASS}{_NAME}", tidy):
        return _joined(pair[1], pair[2])
    if (found := system_at(tidy, 0)) and found[1] == len(tidy):
        return found[0]
    raise InputError(f"cannot read the collision system {quoted(text)}; write it like Au+Au")


def _joined(*nuclei: str) -> str:
    return "+".join(_SYMBOLS.get(name.lower(), name.capitalize()) for name in nuclei)
