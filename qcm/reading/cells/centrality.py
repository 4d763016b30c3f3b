"""Centrality classes, in their usual spellings."""

import re

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_PERCENT = r"\s*(?:%|pct\b|per ?cent\b)"
_WORD = r"cent(?:rality|r|\.)?(?: (?:class|bin|range))?[\s_:=]*"
_RANGE = rf"(?P<low>{_NUMBER})(?:{_PERCENT})?\s*(?:--?|to|\.\.|_)\s*(?P<high>{_NUMBER})"
_TOP = rf"(?:top\s*|(?={_NUMBER}{_PERCENT}\s*most))(?P<top>{_NUMBER}){_PERCENT}"
_NAMED = r"(?P<named>(?:semi|mid)[- ]?(?:central|peripheral)|peripheral|min(?:imum|\.)?[- ]?bias)"

# In a longer label: a range of per cents, "top 5%", or a class without numbers.
IN_LABEL = re.compile(
    rf"(?P<word>{_WORD})?(?:{_RANGE}(?P<percent>{_PERCENT})?(?![0-9.]|\s*[mgt]ev)|{_TOP}|{_NAMED})"
    r"(?:\s*(?:most )?(?:central(?:ity)?|peripheral)\b)?",
    re.IGNORECASE,
)


def from_match(match: re.Match[str]) -> str | None:
    """The standard spelling, such as ``0-5%``. None if this is no centrality after all."""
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


def standard(text: str) -> str:
    """A cell or an option that holds a centrality. Other words, such as ``central``, are kept."""
    tidy = re.sub(rf"(?i)^{_WORD}(?=[0-9])", "", plain(text).strip("()[] "))
    match = IN_LABEL.fullmatch(f"centrality {tidy}")
    if found := match and from_match(match):
        return found
    if middle := re.fullmatch(rf"({_NUMBER})({_PERCENT})?", tidy, re.IGNORECASE):
        return f"{float(middle[1].replace(',', '.')):g}%"
    if re.search("[0-9]", tidy):
        raise InputError(f"cannot read the centrality {quoted(text)}; write it like 0-5%")
    return tidy.lower()
