"""The rows of fit.csv, which the workflow writes and `--fit` reads."""

from typing import NamedTuple


class FitTableRow(NamedTuple):
    """One setting of one fit.

    `other_value`, `covariance` and `details` hold JSON, and are empty where they do not apply.
    """

    model: str
    setting: str
    value: float
    error: float  # NaN for a setting that the fit holds fixed
    other_value: str = ""  # the value of a fixed setting that is not a number
    covariance: str = ""  # of this setting with each free setting of the fit
    details: str = ""  # how the data and the inputs move this setting, and the fit's χ²
