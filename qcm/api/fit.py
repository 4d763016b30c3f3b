"""The public fit of z."""

import math
from typing import Any

from qcm.api.model import Model, resolved
from qcm.base.errors import number_within
from qcm.physics.fit import ZFit, fit_point

# A stated error below this moves z by less than 1e-6.
SADDLE_TOLERANCE = 5e-4


def fit_z(ratio: float, error: float | None = None, **settings: Any) -> ZFit:
    """The z at which the model's p̄/p, after all decays, equals `ratio`.

    Parameters
    ----------
    ratio, error
        The measured p̄/p, corrected for efficiency but not for feed-down.
    settings
        Any of `Model`'s. The fit sets ``z``, ``decays`` and ``efficiency`` itself. It takes the
        saddle point where that is accurate, or where ``expansion`` asks for it.
    """
    if isinstance(error, float) and math.isnan(error):
        error = None
    if error is not None:
        error = number_within("the error of p̄/p", error, 0, 1e300)
    return fit_point(resolved(Model(**{**settings, "z": 0})), ratio, error, SADDLE_TOLERANCE)
