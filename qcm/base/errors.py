"""Errors and warnings, and the small checks that raise them."""

import difflib
import math
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

# A dataclass, a cache or a context manager may stand between the caller and qcm.
_NOT_THE_CALLER = ("qcm", "dataclasses", "functools", "contextlib")


class InputError(ValueError):
    """A setting or a file cannot be used. The message names the cause."""


class ConvergenceError(InputError):
    """The numerical error is so large that no digit of the result can be trusted."""


class ClosedPipeError(InputError, BrokenPipeError):
    """The program that was reading the events from a pipe has stopped reading."""


class ConvergenceWarning(UserWarning):
    """A result did not reach its stated tolerance."""


class InputWarning(UserWarning):
    """An input was taken with an assumption, was not all used, or may not mean what it seems to."""


class LatticeWarning(UserWarning):
    """The simulation needs whole quark numbers, and could not use the means as given."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the user's line, however deep inside qcm it arises."""
    frame: FrameType | None = sys._getframe()  # noqa: SLF001 (documented, despite its name)
    level = 1
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _NOT_THE_CALLER:
        frame, level = frame.f_back, level + 1
    # Python drops a warning at code whose module has the name None, as a Snakefile's has.
    if frame and frame.f_globals.get("__name__", "") is None:
        level -= 1
    warnings.warn(message, category, stacklevel=level)


def quoted(value: object, longest: int = 60) -> str:
    """Return the repr of a user's value for a message, cut off after `longest` characters."""
    text = repr(value)
    return text if len(text) <= longest else text[:longest] + "…"


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """Return the error for a name that is not in `valid`, with the nearest valid name as a hint."""
    choices = list(valid)
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(str(name)[:60].lower(), by_lower_case, n=1, cutoff=0.4)
    if nearest:
        hint = f"did you mean {by_lower_case[nearest[0]]!r}?"
    else:
        hint = "choose from " + ", ".join(choices)
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")


def number_within(name: str, value: Any, low: float, high: float) -> float:
    """Return `value`, which may be text, as a float. Refuse it unless it lies in [low, high]."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {quoted(value)}")
    if not low <= number <= high:
        raise InputError(f"{name} must be between {low:,.16g} and {high:,.16g}, not {number:.16g}")
    return number


def integer_within(name: str, value: Any, low: int, high: int) -> int:
    """Return `value` as an integer, and refuse it unless it is whole and lies in [low, high].

    Text is accepted, also in spellings such as ``1e6``.
    """
    number = number_within(name, value, low, high)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {number:.16g}")
    return int(number)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Catch the warnings of a block, and yield a list that receives their distinct texts.

    The list is filled only when the block ends without an exception.
    """
    texts: list[str] = []
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield texts
    texts += dict.fromkeys(str(warning.message) for warning in caught or ())
