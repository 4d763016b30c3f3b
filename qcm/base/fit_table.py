"""The rows of fit.csv, which the workflow writes and `--fit` reads."""

from typing import NamedTuple


class FitTableRow(NamedTuple):
    """One setting of one fit. The last three are JSON, and empty where they do not apply."""

    model: str
    setting: str
    value: float
    error: float  # NaN for a setting that the fit holds
    other_value: str = ""  # of a held setting that is no number
    covariance: str = ""  # with each of this fit's numbers
    details: str = ""  # how the data and the inputs move this number, and the fit's χ²
