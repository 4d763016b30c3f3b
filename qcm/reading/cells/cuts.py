"""Cuts on rapidity and momentum, in their usual spellings."""

import re
from decimal import Decimal

from qcm.base.errors import InputError, quoted
from qcm.base.markup import plain

_NUMBER = r"[-+]?\s?(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?"
_UNIT = r"(?:[\s_]*[(\[]?[mg]ev(?:\s*/\s*c|c\b)?[)\]]?)?"
_LESS, _MORE = r"(?:<=?|below|under|less than|up to)", r"(?:>=?|above|(?:more|greater) than)"
_Y = r"(?:yrap|rapidity|y(?:[_ ]?\(?(?:cms?|c\.m\.)\)?|\^?\*)?)"
_ETA = r"(?:pseudo-?\s?rapidity|eta(?:rap)?)"
_MOMENTUM = r"(?:[pm][_ ]?(?:t|perp)|transverse (?:momentum|momenta|mass)|momentum|p(?:_?tot)?)"
_VARIABLE = (
    rf"(?:(?P<abs>\|\s*|abs[\s_]*\(?)|(?P<width>(?:delta|d(?=eta))[\s_]*))?"
    rf"(?:(?P<eta>{_ETA})|(?P<y>{_Y})|(?P<momentum>{_MOMENTUM}))(?(abs)\s*[|)]?)"
    rf"(?:[\s_^]*(?:(?P<min>min(?:imum)?|low(?:er)?|lo)|(?P<max>max(?:imum)?|high|hi|up(?:per)?)))?"
    rf"(?P<cut>[\s_]*(?:cuts?|range|window|interval|acceptance))?{_UNIT}(?![a-z])"
)
_RANGE = (
    rf"(?:(?:[=:∈]|of|is|in|within|from|between)\s*)*(?P<bracket>[(\[])?(?P<start>{_NUMBER})"
    rf"{_UNIT}\s*(?:--?|to|and|\.\.|(?(bracket)[;,]|(?!)))\s*(?P<end>{_NUMBER})(?(bracket)[)\]])"
)
IN_LABEL = re.compile(
    rf"(?:(?P<low>{_NUMBER}){_UNIT}\s*<=?\s*)?{_VARIABLE}(?:\s*(?:[=:]\s*)?(?:"
    rf"(?:{_LESS}|(?:within\s*)?(?P<both>±))\s*(?P<high>{_NUMBER})|{_MORE}\s*(?P<least>{_NUMBER})"
    rf")|\s*{_RANGE}|\s*[=:≈]\s*(?P<at>{_NUMBER})(?![0-9.,]*\s*<)"
    rf"|(?(low)|(?!))){_UNIT}(?![0-9%])",
    re.IGNORECASE,
)
_HEADER = re.compile(rf"(?:{_VARIABLE})\s*<?=?", re.IGNORECASE)
# Phrases that seem to describe a cut, but not in a form that `IN_LABEL` can read.
VAGUE = re.compile(
    r"(?:forward|backward)[\s-]*(?:pseudo)?rapidit\w*|(?:full acceptance|4\s*pi)\b"
    r"|(?:\|\s*(?:y|eta)\s*\||(?:pseudo)?rapidity|[pm]_?t\b|transverse momentum)[^.;0-9]{0,20}"
    r"[0-9]+[.,][0-9]",
    re.IGNORECASE,
)
_ADVICE = "write it like |y| < 0.5, -0.2 < y < 0.4, |eta| < 0.8 or 0.4 < pT < 2 GeV"


def is_variable(header: str) -> bool:
    """Return whether a column or qualifier of this name holds a cut. A bare p is the proton."""
    return bool(_HEADER.fullmatch(plain(header))) and plain(header).lower() != "p"


def names_of(header: str) -> tuple[str, ...]:
    """Return the cuts that a column or qualifier of this name can set."""
    match = _HEADER.fullmatch(plain(header))
    if match and (match["y"] or match["eta"]):
        return "y_max", "y_min", "eta_max"
    return "pt_min", "pt_max", "p_min", "p_max"


def is_cut(match: re.Match[str]) -> bool:
    """Return whether a match of `IN_LABEL` is really a cut.

    A lone p is a momentum only with a unit or two bounds. Otherwise it is a proton or a p-value.
    """
    is_lone_p = (match["momentum"] or "").lower() == "p" and not (match["min"] or match["max"])
    return not is_lone_p or bool(match["low"] and match["high"]) or "ev" in match[0].lower()


def under_header(header: str, cell: str) -> dict[str, float]:
    """Return the cuts that a cell sets under its header, by the field names of `Cuts`.

    Examples are ``< 0.1`` under ``ABS(YRAP)``, and ``2`` under ``pt_max``. The cell may also spell
    out the whole cut.
    """
    name, value = plain(header).rstrip("<= "), plain(cell)
    for text in (value, f"{name} {value}", f"{name} = {value}"):
        if match := IN_LABEL.fullmatch(text):
            return from_match(match)
    raise InputError(f"cannot read the cut {quoted(f'{header}: {cell}')}; {_ADVICE}")


def from_match(match: re.Match[str]) -> dict[str, float]:
    """Return the cuts in a match of `IN_LABEL`, by the field names of `Cuts`.

    Momenta are in GeV. A cut that `Cuts` cannot express, such as one on mT, is refused.
    """
    low, high = _bounds(match)
    name = "y" if match["y"] else "eta" if match["eta"] else _momentum(match["momentum"])
    is_reversed = low is not None and high is not None and low > high
    if name in ("pt", "p") and not is_reversed and min(low or 0, high or 0) >= 0:
        per_gev = 1000 if "mev" in match[0].lower() else 1
        ends = {f"{name}_min": low, f"{name}_max": high}
        return {key: float(end / per_gev) for key, end in ends.items() if end is not None}
    if match["abs"] or match["width"] or match["both"]:
        if high is not None and not low:
            half = high / 2 if match["width"] else high
            low, high, is_reversed = -half, half, half <= 0
        else:
            name = "unknown"
    if name == "y" and not is_reversed:
        ends = {"y_min": low, "y_max": high}
        return {key: float(end) for key, end in ends.items() if end is not None}
    if name == "eta" and high is not None and high > 0 and low in (None, -high):
        return {"eta_max": float(high)}
    raise InputError(f"qcm has no cut like {quoted(match[0].strip())}; {_ADVICE}")


def _momentum(word: str) -> str:
    """Return which variable a word names: "p", "pt" or "mt"."""
    word = word.lower()
    if word.endswith("mass") or re.fullmatch("m.?(t|perp)", word):
        return "mt"
    return "p" if word in ("p", "ptot", "p_tot", "momentum") else "pt"


def _bounds(match: re.Match[str]) -> tuple[Decimal | None, Decimal | None]:
    """Return a match's lower and upper bound as they are written, with None for an open end."""

    def first(*groups: str) -> Decimal | None:
        text = next((match[group] for group in groups if match[group]), None)
        return None if text is None else Decimal(text.replace(",", ".").replace(" ", ""))

    if (at := first("at")) is None:
        return first("low", "least", "start"), first("high", "end")
    if match["min"]:
        return at, None
    is_size = (
        match["max"] or match["abs"] or match["width"] or (match["cut"] and not match["momentum"])
    )
    return (None, at) if is_size else (at, at)
