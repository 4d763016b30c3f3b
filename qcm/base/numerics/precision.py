"""Extended-precision numbers (Arb) held in NumPy object arrays.

They are needed because going from raw moments to C_n cancels about n − 1 factors of the mean
multiplicity.
"""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from flint import arb, arb_mat, ctx, fmpq
from numpy.typing import NDArray

# Enough for C8 at the largest x, with 50 bits to spare.
BITS = 192
DIGITS = 60

_ONE_AT_A_TIME = threading.RLock()

Array = NDArray[Any]
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def bits_for(x: float, order: int) -> int:
    """Return the number of bits that C_order needs in a system of x partons.

    It is never below 128: up to there Arb needs no heap, and is at its fastest.
    """
    return max(128, int((order - 1) * math.log2(x)) + 50)


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Run a block with this many bits of precision.

    python-flint has one precision for the whole process, so a lock makes threads take turns.
    """
    with _ONE_AT_A_TIME, ctx.workprec(bits):
        yield


def extended(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Decorate `function` to run with at least `BITS` bits, and then restore the precision."""

    @wraps(function)
    def wrapper(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with _ONE_AT_A_TIME, working_precision(max(BITS, ctx.prec)):
            return function(*args, **kwargs)

    return wrapper


def to_rational(value: Fraction | float) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def to_arb(value: Fraction | float) -> arb:
    return arb(to_rational(value))


def to_matrix(array: Array) -> arb_mat:
    return arb_mat(*array.shape, array.ravel().tolist())


def to_array(matrix: arb_mat) -> Array:
    size = matrix.nrows() * matrix.ncols()
    return np.fromiter(matrix.entries(), object, size).reshape(matrix.nrows(), matrix.ncols())


def product(*factors: Array) -> Array:
    """Return the product of matrices of floats or of Arb numbers. Arb's is taken from the left."""
    if factors[0].dtype != object:
        return np.linalg.multi_dot(factors)
    result = to_matrix(factors[0])
    for factor in factors[1:]:
        result *= to_matrix(factor)
    return to_array(result)


@extended
def to_text(value: arb | int) -> str:
    """Return an Arb number in decimal, with enough digits for `from_text` to restore it."""
    return str(arb(value).mid().str(DIGITS, radius=False))


@extended
def from_text(text: str) -> arb:
    return arb(text).mid()
