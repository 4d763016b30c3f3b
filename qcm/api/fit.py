"""`qcm.fit_z`, which fits the asymmetry z to a measured p̄/p."""

import math
from typing import Any

from qcm.base.errors import InputWarning, number_within, warn
from qcm.model.model import Model, quickest_unless_named, resolve
from qcm.physics.fit import ZFit, fit_asymmetry


def fit_z(ratio: float, error: float | None = None, **settings: Any) -> ZFit:
    """Return the z at which the model's p̄/p, after all decays, equals `ratio`, and its error.

    Parameters
    ----------
    ratio, error
        The measured p̄/p, corrected for efficiency but not for feed-down.
    settings
        Any settings of `Model`. The fit sets ``z``, ``decays`` and ``efficiency`` itself. Without
        an ``expansion`` it takes the saddle point where that is accurate, and else ``converged``.
        With ``rapidity``, give the cuts in which the ratio was measured.
    """
    if isinstance(error, float) and math.isnan(error):
        error = None
    if error is not None:
        error = number_within("the error of p̄/p", error, 0, 1e300)
    resolved = resolve(Model(**{**settings, "z": 0}))
    if resolved.has_rapidities and not resolved.cuts.stated:
        warn(
            "no cut is given, so p̄/p is that of the whole collision; STAR's has y_max=0.1",
            InputWarning,
        )
    return fit_asymmetry(quickest_unless_named(resolved, settings), ratio, error)
