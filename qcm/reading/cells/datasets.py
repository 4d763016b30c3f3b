"""Recognising the data set or the experiment that a text names, such as a table's source."""

import re

from qcm.base.errors import unknown_name

_SCAN = r"(?<![a-z])BES[- _]?"
_NAMES = {
    "BES-II": re.compile(rf"(?i){_SCAN}(II|2)(?![I0-9])"),
    "BES-I": re.compile(rf"(?i){_SCAN}[I1](?![I0-9])"),
    "ALICE": re.compile(r"(?i)(?<![a-z])ALICE(?![a-z])"),
}
# STAR published no cumulants of BES-II before 2025.
_EARLIER_ARTICLE = re.compile(r"(?i)STAR 20(1[0-9]|2[0-4])|PRC 104")
_EXPERIMENTS = re.compile(
    r"(?i)(?<![a-z])(STAR|ALICE|PHENIX|PHOBOS|BRAHMS|ATLAS|CMS|HADES|CBM|MPD|SHINE|NA[0-9]{2}|"
    r"WA9[78]|E(?:8[0-9]{2}|917))(?![a-z])"
)


def experiment_of(source: str) -> str:
    """Return the first experiment that a table's source names, or an empty text."""
    found = _EXPERIMENTS.search(source)
    return found[1].upper() if found else ""


def standard(text: str) -> str:
    """Return the usual spelling of a data set's name."""
    for name, spelling in _NAMES.items():
        if spelling.fullmatch(text.strip()):
            return name
    raise unknown_name("data set", text, _NAMES)


def scan_at(text: str, start: int) -> tuple[str, int] | None:
    """Return BES-I or BES-II and the end of its name, or None if neither stands at `start`."""
    found = ((name, _NAMES[name].match(text, start)) for name in ("BES-II", "BES-I"))
    return next(((name, match.end()) for name, match in found if match), None)


def named_in(text: str) -> str:
    """Return the first data set that a text names, or an empty text."""
    found = [
        (match.start(), name) for name, pattern in _NAMES.items() if (match := pattern.search(text))
    ]
    return min(found)[1] if found else ""


def of_source(source: str) -> str:
    """Return the data set that a table's source names, or an empty text.

    A source that names none, but cites an article of STAR from before 2025, is taken as BES-I.
    """
    return named_in(source) or ("BES-I" if _EARLIER_ARTICLE.search(source) else "")
