"""The public fit of z."""

from typing import Any

from qcm.api.model import Model, resolved
from qcm.base.errors import number_within
from qcm.physics.fit import ZFit, fit_point


def fit_z(ratio: float, error: float | None = None, **settings: Any) -> ZFit:
    """The z at which the model's p̄/p, after all decays, equals `ratio`.

    Parameters
    ----------
    ratio, error
        The measured p̄/p, corrected for efficiency but not for feed-down.
    settings
        Any of `Model`'s. The fit sets ``z``, ``decays``, ``efficiency`` and ``expansion`` itself.
    """
    if error is not None:
        error = number_within("the error of p̄/p", error, 0, 1e300)
    return fit_point(resolved(Model(**{**settings, "z": 0})), ratio, error)
