"""A call of `qcm predict`, which the page both runs and shows as a command."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from qcm.api.grid import grid_of
from qcm.api.predicted import predicted_with_errors
from qcm.base.measured import Measurement, Quantity, same_energy
from qcm.base.wording import flag


class Question(NamedTuple):
    """The quantities and options of one `qcm predict`."""

    quantities: Sequence[Quantity]
    options: Mapping[str, Any]

    @property
    def names(self) -> list[str]:
        return [" ".join(quantity) for quantity in self.quantities]

    @property
    def command(self) -> str:
        return command_line(["predict", *self.names, "--no-band"], self.options)

    def answer(self, measured: Sequence[Measurement] = ()) -> pd.DataFrame:
        """Return the rows of `qcm predict`, with the measured value where `measured` has one.

        Such a row is what `qcm compare` gives. Points are matched by quantity and energy alone, so
        `measured` must be in the question's class and cuts.
        """
        points, setup = grid_of(self.names, **self.options)
        points = [_with_measured_value(point, measured) for point in points]
        return predicted_with_errors(points, setup, band=False, events=None, progress=False)


def _with_measured_value(point: Measurement, measured: Sequence[Measurement]) -> Measurement:
    for each in measured:
        if each.quantity == point.quantity and same_energy(each.sqrt_s_nn_gev, point.sqrt_s_nn_gev):
            return point._replace(value=each.value, stat=each.stat, sys=each.sys)
    return point


def command_line(words: Sequence[str], options: Mapping[str, Any]) -> str:
    """Return the shell command of qcm that has these words and options."""
    pairs = (word for name, value in options.items() for word in (flag(name), _option_text(value)))
    return shlex.join(["qcm", *words, *pairs])


def _option_text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{name}={_option_text(each)}" for name, each in value.items())
    if isinstance(value, list | tuple):
        return ",".join(map(_option_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
