"""The public calibration."""

from typing import Any

from qcm.analysis.collision import calibrated, kind_of
from qcm.analysis.shipped import shipped_survey, with_shipped_fit
from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_ENERGY_GEV, MIN_ENERGY_GEV
from qcm.base.measured import CENTRAL, Collision
from qcm.model.model import Model, with_tables_read
from qcm.model.settings import DEFAULTS
from qcm.physics.fluctuations.models import OWN_SETTINGS
from qcm.reading.cells.centrality import standard


def calibrate(energy: float, centrality: str = CENTRAL, **settings: Any) -> Model:
    """The model of a collision, with its settings from the measured inputs and the shipped fit.

    Parameters
    ----------
    energy, centrality
        √s_NN in GeV, and a range of percentiles. Between the measured energies the inputs are
        interpolated, and outside them there is a warning.
    settings
        Any of `Model`'s, which win over those that would be chosen. The paper's fluctuations
        get only their z, as in the workflow. ``rapidity`` and ``participants`` get all.

    Examples
    --------
    >>> model = calibrate(19.6, fluctuations="rapidity", y_max=0.5, pt_min=0.4, pt_max=2)
    >>> round(model.cumulants()[1], 1)
    22.8
    """
    energy = number_within("the energy", energy, MIN_ENERGY_GEV, MAX_ENERGY_GEV)
    collision, given = Collision(energy, standard(str(centrality))), with_tables_read(settings)
    if "n_part" not in OWN_SETTINGS.get(kind_of(given), ()):
        given = {name: DEFAULTS[name] for name in ("x", "efficiency")} | given
    try:
        return calibrated(collision, shipped_survey(), with_shipped_fit(given))
    except InputError as cause:
        raise InputError(f"{energy:g} GeV, {collision.centrality}: {cause}") from None
