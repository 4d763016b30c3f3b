"""Centrality classes, in their usual spellings."""

import re
from collections.abc import Iterable

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain
from qcm.base.measured import standard_estimator

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_PERCENT = r"\s*(?:%|pct\b|per ?cent\b)"
_WORD = r"cent(?:rality|r|\.)?(?: (?:class|bin|range))?[\s_:=]*"
_RANGE = rf"(?P<low>{_NUMBER})(?:{_PERCENT})?\s*(?:--?|to|\.\.|_)\s*(?P<high>{_NUMBER})"
_TOP = rf"(?:top\s*|(?={_NUMBER}{_PERCENT}\s*most))(?P<top>{_NUMBER}){_PERCENT}"
_NAMED = r"(?P<named>(?:semi|mid)[- ]?(?:central|peripheral)|peripheral|min(?:imum|\.)?[- ]?bias)"
_IN_BRACKETS = re.compile(r"(?i)(.*?)\s*[(\[](ref[ _-]?mult[ _-]?[0-9]x?|v0[acm])[)\]]")

# In a longer label: a range of per cents, "top 5%", or a class without numbers.
IN_LABEL = re.compile(
    rf"(?P<word>{_WORD})?(?:{_RANGE}(?P<percent>{_PERCENT})?(?![0-9.]|\s*[mgt]ev)|{_TOP}|{_NAMED})"
    r"(?:\s*(?:most )?(?:central(?:ity)?|peripheral)\b)?",
    re.IGNORECASE,
)


def from_match(match: re.Match[str]) -> str | None:
    """Return a match of `IN_LABEL` in the form ``0-5%``, or None if it is no centrality.

    A class without numbers, such as ``peripheral``, is returned in lower case.
    """
    if match["named"]:
        return match["named"].lower()
    edges = match["low"] or "0", match["high"] or match["top"]
    low, high = (float(edge.replace(",", ".")) for edge in edges)
    if not (match["percent"] or match["top"]):
        if match["word"] and high < 1:
            low, high = 100 * low, 100 * high
        elif not match["word"] and not "".join(edges).isdigit():
            return None
    return f"{low:g}-{high:g}%" if low < high <= 100 else None


def standard_centrality(text: str) -> str:
    """Return the centrality in a cell or an option in the form ``0-5%``.

    A single number becomes ``2.5%``, and a word such as ``central`` is returned in lower case.
    """
    tidy = re.sub(rf"(?i)^{_WORD}(?=[0-9])", "", plain(text).strip("()[] "))
    match = IN_LABEL.fullmatch(f"centrality {tidy}")
    if found := match and from_match(match):
        return found
    if middle := re.fullmatch(rf"({_NUMBER})({_PERCENT})?", tidy, re.IGNORECASE):
        return f"{float(middle[1].replace(',', '.')):g}%"
    if re.search("[0-9]", tidy):
        raise InputError(f"cannot read the centrality {quoted(text)}; write it like 0-5%")
    return tidy.lower()


def with_estimator(text: str) -> tuple[str, str | None]:
    """Return the class and the estimator of a cell such as ``5-10% (RefMult3)``."""
    if found := _IN_BRACKETS.fullmatch(plain(text)):
        return standard_centrality(found[1]), standard_estimator(found[2])
    return standard_centrality(text), None


def classes_from_middles(names: Iterable[str]) -> tuple[str, ...]:
    """Return the class of which each name, such as ``2.5%``, is the middle.

    The classes are taken to start at 0% and to have no gaps. If no such classes exist, or a name is
    no single percentage, the result is empty.
    """
    names, classes, low = list(names), {}, 0.0
    if not all(re.fullmatch("[0-9.]+%", name) for name in names):
        return ()
    for name in sorted(set(names), key=lambda name: float(name[:-1])):
        high = 2 * float(name[:-1]) - low
        if not low < high <= 100:
            return ()
        classes[name], low = f"{low:g}-{high:g}%", high
    return tuple(classes[name] for name in names)
