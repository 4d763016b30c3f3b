"""`qcm.calibrate`, which gives the model of a collision."""

from collections.abc import Sequence
from typing import Any

from qcm.analysis import calibration
from qcm.analysis.calibration import Calibration, estimator_overlap_doubts
from qcm.analysis.doubts import of_quality
from qcm.analysis.setup import BY_ENERGY
from qcm.api.setups import energy_option, setup_of, with_systems
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import CENTRAL, Collision
from qcm.model.model import Model, resolve
from qcm.reading.cells.centrality import standard_centrality


def calibrate(
    energy: float,
    centrality: str = CENTRAL,
    *,
    observable: str = "net-proton",
    dataset: str | None = None,
    fit: Any = "shipped",
    system: Any = None,
    **settings: Any,
) -> Model:
    """Return the model of a collision, with its settings from the measured inputs and the fit.

    Parameters
    ----------
    energy, centrality
        √s_NN in GeV, and a range of percentiles. Between the measured energies the inputs are
        interpolated, and outside them there is a warning.
    observable
        The observable that you will calculate. The estimator, the decay stage and the protons'
        efficiency are chosen for it, so calibrate anew for another observable.
    dataset
        The data set whose detector and conventions to use: ``BES-I``, ``BES-II`` or ``ALICE``. The
        default is the latest at this energy.
    fit
        The source of the fitted settings: ``shipped``, or a file such as ``results/bes2/fit.csv``.
    system
        The nuclei, such as ``Ru+Ru``, or a file with one row like those of resources/systems.csv.
        Where a system has no measured inputs, those of Au+Au at the same N_part are assumed.
    settings
        Any settings of `Model`. A setting that you give is kept, and the others follow it. With
        the paper's fluctuations only z is calibrated, as in the workflow. With ``rapidity`` and
        ``participants``, x, the efficiencies and the fitted settings are calibrated too.

    Examples
    --------
    >>> model = calibrate(19.6, fluctuations="rapidity", y_max=0.5, pt_min=0.4, pt_max=2)
    >>> round(model.cumulants()[1], 1)
    22.8
    """
    return full_calibration(
        [observable], energy, centrality, dataset, fit, system, **settings
    ).model


def full_calibration(
    observables: Sequence[str],
    energy: float,
    centrality: str = CENTRAL,
    dataset: str | None = None,
    fit: Any = "shipped",
    system: Any = None,
    **settings: Any,
) -> Calibration:
    """Return the `Calibration` whose model `calibrate` returns, and warn of its doubts."""
    setup = setup_of(BY_ENERGY, settings, dataset, fit)
    setup, named = with_systems(setup, [system] if system else [])
    collision = Collision(energy_option(energy), standard_centrality(str(centrality)), *named)
    try:
        result = calibration.calibrate(collision, setup, observables)
    except InputError as cause:
        raise InputError(f"{collision.energy:g} GeV, {collision.centrality}: {cause}") from None
    overlapping = estimator_overlap_doubts(result, observables, resolve(result.model).cuts)
    for doubt in (*result.doubts, *of_quality(result.fit), *overlapping):
        warn(doubt, InputWarning)
    return result
