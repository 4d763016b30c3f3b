"""Numbers as people type them: decimal commas, percentages, ``0.12 ± 0.01`` and ``0.1216(104)``."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, DecimalException
from functools import lru_cache

from qcm.base.errors import InputError, quoted

_MISSING = {"", "-", "--", "?", "n/a", "#n/a", "na", "nan", "none", "null", "\\n"}
_DIGITS = r"(?:[0-9][0-9.,]*|[.,][0-9]+)"
_NUMBER = rf"{_DIGITS}(?:e[+-]?[0-9]+)?"
_PLUS_MINUS = re.compile(r"±|\+\s*/\s*-|\+-|\\pm")
_SIZE = rf"({_NUMBER}(?:\s*%)?)"
_ERROR = rf"\s*(?:±\s*{_SIZE}|\+{_SIZE}\s*(?:/\s*)?-{_SIZE})(?:\s*\((stat|sys)t?\.?\))?"
_WITH_ERRORS = re.compile(rf"([+-]?{_NUMBER})((?:{_ERROR})+)")
_CONCISE = re.compile(rf"([+-]?{_DIGITS})((?:\s*\({_DIGITS}\))+)(e[+-]?[0-9]+)?")
_COMMON_EXPONENT = re.compile(r"\((.*)\)(e[+-]?[0-9]+|\s*%)")


@lru_cache(maxsize=4096)
def _tidy(text: str) -> str:
    """Return a cell in lower case, without its comment, and with standard signs and exponent."""
    text = re.sub("[−–—‐‑]", "-", re.sub(r"\s#.*", "", text)).strip().lower()
    text = re.sub(r"\s*[x×*·]\s*10\^\{?([+-]?[0-9]+)\}?", r"e\1", text)
    text = re.sub(r"(?<=[0-9.])d(?=[+-]?[0-9])", "e", text)  # Fortran
    return _PLUS_MINUS.sub("±", text)


def is_missing(text: str) -> bool:
    """Return whether a cell is empty, a comment, or a placeholder such as ``-`` or ``n/a``."""
    return _tidy(text) in _MISSING or text.startswith("# ")


def looks_numeric(text: str) -> bool:
    """Return whether a cell is a number, which errors, a % or a unit of energy may follow."""
    return bool(re.match(rf"[(+-]?{_NUMBER}\s*(?:$|[%(±+]|[mgt]ev)", _tidy(text)))


@dataclass(frozen=True)
class NumberStyle:
    """The decimal marks that a table uses beyond doubt. They decide what ``2,760`` means."""

    point: bool = True
    comma: bool = False

    @classmethod
    def of(cls, cells: Iterable[str]) -> "NumberStyle":
        marks = {
            _decimal_mark(digits)
            for cell in cells
            if looks_numeric(cell)
            for digits in re.findall(_DIGITS, _tidy(cell))
        }
        return cls("." in marks, "," in marks)

    def number(self, text: str) -> Decimal:
        """Return the single number in a cell. A percentage is returned as a fraction."""
        match = re.fullmatch(rf"([+-]?)({_DIGITS})(e[+-]?[0-9]+)?\s*(%?)", _tidy(text))
        try:
            if match:
                value = Decimal(match[1] + self._with_point(match[2]) + (match[3] or ""))
                if math.isfinite(value):
                    return value.scaleb(-2) if match[4] else value
        except DecimalException:
            pass
        raise InputError(f"{quoted(text)} is not a finite number")

    def error(self, text: str, value: Decimal) -> Decimal:
        """Return the absolute error in a cell. A percentage is taken as relative to `value`."""
        error = self.number(_tidy(text).removeprefix("±"))
        return error * abs(value) if "%" in _tidy(text) else error

    def measurement(self, text: str) -> tuple[Decimal, list[tuple[str, Decimal]]]:
        """Return a cell's value, and the errors that are written beside it in the same cell.

        Each error comes with its label: "stat", "sys" or "". The two sides of an error are
        averaged.
        """
        tidy = _tidy(text)
        if match := _COMMON_EXPONENT.fullmatch(tidy):
            scale = self.number("1" + match[2])
            value, labelled = self.measurement(match[1])
            return value * scale, [(label, error * scale) for label, error in labelled]
        if match := _CONCISE.fullmatch(tidy):
            value, scale = self.number(match[1]), self.number("1" + (match[3] or ""))
            last_place = Decimal(1).scaleb(int(value.as_tuple().exponent))
            errors = [
                self.number(digits) * (last_place if digits.isdigit() else 1)
                for digits in re.findall(_DIGITS, match[2])
            ]
            return value * scale, [("", error * scale) for error in errors]
        if match := _WITH_ERRORS.fullmatch(tidy):
            value = self.number(match[1])
            return value, [
                (label, (self.error(both or up, value) + self.error(both or down, value)) / 2)
                for both, up, down, label in re.findall(_ERROR, match[2])
            ]
        return self.number(text), []

    def _with_point(self, digits: str) -> str:
        """Return the digits with a decimal point and no thousands marks, or refuse if in doubt."""
        mark = _decimal_mark(digits)
        if mark is None:
            mark = "," if "," in digits else "."
            beyond_doubt = self.comma and not self.point if mark == "," else not self.comma
            if not beyond_doubt:
                raise InputError(
                    f"{digits!r} could be {digits.replace(mark, '')} or "
                    f"{digits.replace(mark, '.')}0; write it in one of these ways"
                )
        whole, _, fraction = digits.partition(mark or " ")
        if not re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([.,][0-9]{3})+", whole):
            raise InputError(f"{quoted(digits)} is not a number")
        return re.sub("[.,]", "", whole) + "." + fraction


def _decimal_mark(digits: str) -> str | None:
    """Return the digits' decimal mark: "" if there is none, None if it may mark thousands."""
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits):
        return None
    marks = re.findall("[.,]", digits)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else ""
