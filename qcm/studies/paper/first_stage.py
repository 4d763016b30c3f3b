"""An energy's first stage, which turns its measured inputs into the later stages' settings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from qcm.analysis.calibration import calibrate, estimator_overlap_doubts
from qcm.analysis.inputs import YieldInputs
from qcm.analysis.setup import Setup
from qcm.analysis.size import fit_size
from qcm.base.cuts import Cuts
from qcm.base.errors import InputWarning, warn
from qcm.base.measured import Collision
from qcm.model.model import Model, plain_settings, resolve
from qcm.model.settings import QUESTION, names_of
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import fit_asymmetry, in_window_of_ratio
from qcm.studies.paper.point_tables import MeasuredEnergy, observables_key

_BY_OBSERVABLE = ("efficiency", "estimator", "estimator_efficiency")


def settings_without_fit(
    model: Model, measured: MeasuredEnergy, cuts: Cuts, yields: YieldInputs | None
) -> dict[str, Any]:
    """Return z and its error from the measured p̄/p, for a run without the config key `fit`.

    `cuts` are those of the measured ratio. With `yields`, x is fitted and returned too.
    """
    resolved, settings = resolve(model), {}
    if resolved.has_rapidities:
        warn(
            "'rapidity' runs here with the config's settings, which is not the fitted model of "
            "--energy; to use the settings fitted to STAR's data, set the config key fit: shipped",
            InputWarning,
        )
    if yields:
        size = fit_size(resolved, yields, cuts=cuts)
        settings["x"], resolved = size.x, replace(resolved, x=size.x, z=size.z)
    fitted = fit_asymmetry(in_window_of_ratio(resolved, cuts), measured.ratio, measured.ratio_error)
    return settings | fitted._asdict()


def settings_with_fit(
    collision: Collision, setup: Setup, observables: Sequence[str]
) -> dict[str, Any]:
    """Return the settings that `--energy` would give, for a run with the config key `fit`.

    The result also has `z_error`, and `by_observable` with the efficiency and the estimator of each
    observable and each pair of observables.
    """
    by_observable: dict[str, Mapping[str, Any]] = {}
    for names in (*combinations(observables, 1), *combinations(observables, 2)):
        calibration = calibrate(collision, setup, names)
        for doubt in (
            *calibration.doubts,
            *estimator_overlap_doubts(calibration, names, resolve(calibration.model).cuts),
        ):
            warn(doubt, InputWarning)
        chosen = (name for name in _BY_OBSERVABLE if name not in setup.given)
        by_observable[observables_key(names)] = {n: getattr(calibration.model, n) for n in chosen}

    model = calibrate(collision, setup).model
    ratio, error = setup.inputs.ratio(collision)
    resolved = in_window_of_ratio(resolve(model), setup.inputs.ratio_cuts(collision.energy))
    z_error = error and fit_asymmetry(replace(resolved, expansion=QUICKEST), ratio, error).z_error
    # The run itself chooses the expansions and the decay stages.
    of_run = set(names_of(QUESTION)) - {"z", "efficiency", "feed_down"}
    settings = {name: value for name, value in plain_settings(model).items() if name not in of_run}
    return settings | {"z_error": z_error, "by_observable": by_observable}
