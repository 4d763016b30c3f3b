"""`qcm.infer`, which fits any numeric settings to measured yields and cumulants."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from qcm.analysis.calibration import calibrate
from qcm.analysis.setup import FOR_INFER, Setup, fluctuations_of
from qcm.analysis.shipped import shipped_inputs
from qcm.analysis.values import window_of
from qcm.api.fitting.free_settings import FreeSettings, ModelAtEnergy
from qcm.api.fitting.likelihood import LIMITS, Correlations, Parameter
from qcm.api.fitting.minimum import minimise
from qcm.api.fitting.other_minima import best_minimum
from qcm.api.fitting.result import Inference, result_of
from qcm.api.fitting.start import nearer_start, starting_values
from qcm.api.measurements import measured_points
from qcm.base.cuts import Cuts, warn_unless_at_midrapidity
from qcm.base.errors import (
    ConvergenceWarning,
    InputError,
    InputWarning,
    number_within,
    unknown_name,
    warn,
)
from qcm.base.measured import (
    CENTRAL,
    YIELD,
    Collision,
    Measurement,
    standard_estimator,
    warn_of_shared_events,
)
from qcm.base.progress import progress_bar
from qcm.base.wording import assignments, option
from qcm.model.model import Model, resolve, with_tables_read
from qcm.model.options import named_numbers
from qcm.model.settings import ABOUT, DEFAULTS
from qcm.physics.cumulants import CONVERGED, QUICKEST
from qcm.physics.fluctuations.models import SETTINGS_BY_FLUCTUATIONS
from qcm.reading.cells.centrality import standard_centrality

# The relative steps for derivatives. Where the calibration solves for z or x, the step must be well
# above the tolerance of that solution.
_STEP, _STEP_OF_SOLVED = 1e-5, 3e-3
SYSTEMATICS = ("independent", "correlated")


def infer(
    measurements: Any,
    free: str | Sequence[str] = (),
    *,
    per_energy: str | Sequence[str] = (),
    inputs: Mapping[float, Mapping[str, float]] | None = None,
    systematics: str = "independent",
    input_correlation: float | str | Mapping[str, float] = 0.0,
    centrality: str | None = None,
    column: str | None = None,
    given: Any = None,
    progress: bool = True,
    **settings: Any,
) -> Inference:
    """Fit settings of the model to a table of measurements, and return an `Inference`.

    Parameters
    ----------
    measurements
        A file or a DataFrame, like the config's ``measurements``.
    free, per_energy
        The settings to fit: those that all energies share, and those that are free at each.
    inputs
        Settings that differ between energies, such as ``{19.6: {"z": 0.21, "z_error": 0.01}}``.
    systematics
        ``correlated`` lets each observable's systematic errors move all its energies together.
        Errors that the table calls uncorrelated stay independent.
    input_correlation
        How far the inputs' errors are shared between energies, from 0 to 1: one number, or one for
        each input, such as ``{"efficiency": 0.8}``.
    centrality, column
        The class and the column to read, if the table has several.
    given
        Conditions that the table lacks or that are to be replaced, such as ``{"energy": 19.6}``.
    progress
        Show progress if the search, or later the intervals, take more than a few seconds.
    settings
        Any settings of `Model`. A free setting starts from its given value. Without an
        ``expansion`` the fit takes the saddle point where that is accurate, and else ``converged``.
        Unless they are given, the blast wave and the settings that have no default follow from
        each row's energy. A fixed setting may have an error, such as ``z_error`` or ``x_error``,
        which moves all points of one energy together.
    """
    if systematics not in SYSTEMATICS:
        raise unknown_name("systematics", systematics, SYSTEMATICS)
    shared, separate = _setting_names(free), _setting_names(per_energy)
    if not shared + separate:
        raise InputError(f"name at least one setting to fit, with {option('free')}")
    if len({*shared, *separate}) < len(shared + separate):
        raise InputError("a setting to fit is named twice; name each only once")
    table = measured_points(measurements, column, centrality, given)
    points = _usable_points(table, _has_rapidities(settings, inputs))
    points = _of_one_estimator(points, settings.get("estimator"))
    energies, fitted = sorted({point.sqrt_s_nn_gev for point in points}), shared + separate
    fixed = _by_energy(settings, inputs, energies)
    for energy, estimator in {p.sqrt_s_nn_gev: p.estimator for p in points if p.estimator}.items():
        fixed[energy] = _with_estimator(fixed[energy], estimator, fitted)
    is_z_shared = "z" in shared or any(
        "z" in settings.keys() - (inputs or {}).get(e, {}) for e in energies
    )
    if len(energies) > 1 and is_z_shared and "z" not in separate:
        raise InputError(
            f"the table has {len(energies)} energies, which cannot share one z; make it free at "
            f"each ({assignments(per_energy='z')}), leave it out so that it follows from STAR's "
            "p̄/p, or give it for each energy in qcm.infer's `inputs`"
        )
    table_class = max(point.centrality for point in points) or standard_centrality(
        centrality or CENTRAL
    )
    system = max(point.system for point in points)
    known = {
        e: _model_at_energy(Collision(e, table_class, system), fixed[e], fitted) for e in energies
    }
    starts = {e: starting_values(known[e].model_with, fixed[e], fitted) for e in energies}
    _check_models(points, known, starts)
    parameters = [Parameter(name) for name in shared]
    parameters += [Parameter(name, energy) for name in separate for energy in energies]
    is_named = any("expansion" in at_energy for at_energy in fixed.values())
    correlations = _correlations(systematics, input_correlation, points, known)
    likelihood_by = partial(FreeSettings, points, known, parameters, correlations)
    likelihood = likelihood_by(None if is_named else QUICKEST)
    start = np.array([starts[p.energy or energies[0]][p.setting] for p in parameters])
    # Warnings about the settings that the search passes on its way say nothing about its result.
    with (
        warnings.catch_warnings(action="ignore", category=ConvergenceWarning),
        progress_bar(progress, "steps", desc="search") as bar,
    ):
        likelihood.on_step = bar.update
        searched = [
            name for name in fitted if any(name not in at_energy for at_energy in fixed.values())
        ]
        minimum = minimise(likelihood, nearer_start(likelihood, start, searched))
        minimum = best_minimum(likelihood, minimum, start)
        checked = likelihood.checked_predictions(minimum.values)
        if not np.allclose(checked, likelihood.predictions(minimum.values), rtol=1e-9, atol=0):
            # The saddle point was not accurate enough where the search ended.
            likelihood, before = likelihood_by(CONVERGED), minimum
            likelihood.on_step = bar.update
            minimum = minimise(likelihood, minimum.values)
            minimum.problems.extend(text for text in before.problems if "second minimum" in text)
    return result_of(likelihood, minimum, progress)


def _has_rapidities(settings: Mapping[str, Any], inputs: Any = None) -> bool:
    """Return whether the settings, or the `inputs` of any energy, ask for ``rapidity``."""
    every = [settings, *inputs.values()] if isinstance(inputs, Mapping) else [settings]
    names = (group.get("fluctuations") for group in every if isinstance(group, Mapping))
    return any(str(name).strip().lower() == "rapidity" for name in names)


def _by_energy(
    settings: Mapping[str, Any], inputs: Any, energies: Sequence[float]
) -> dict[float, dict[str, Any]]:
    """Return each energy's given settings: the shared ones, updated with its `inputs`."""
    if inputs is None:
        inputs = {energy: {} for energy in energies}
    if not isinstance(inputs, Mapping) or not all(isinstance(v, Mapping) for v in inputs.values()):
        raise InputError('inputs must map each energy to its settings, like {19.6: {"z": 0.21}}')
    if missing := [f"{energy:g}" for energy in energies if energy not in inputs]:
        raise InputError(
            f"inputs has nothing for {', '.join(missing)} GeV; it needs an entry for each energy "
            "of the table"
        )
    return {energy: {**settings, **inputs[energy]} for energy in energies}


def _setting_names(given: str | Sequence[str]) -> list[str]:
    """Return the numeric settings named in a list or in a text with commas."""
    words = given.split(",") if isinstance(given, str) else given
    names = [word.strip().replace("-", "_") for word in words if word.strip()]
    for name in names:
        if name not in LIMITS:
            raise unknown_name("numeric setting", name, LIMITS)
    return names


def _usable_points(points: list[Measurement], has_rapidities: bool) -> list[Measurement]:
    """Return the points that have an error. Refuse a table that one fit cannot describe."""
    if len(classes := dict.fromkeys(p.centrality for p in points if p.centrality)) > 1:
        raise InputError(
            f"the table has the centralities {', '.join(classes)}; choose one with "
            f"{option('centrality')}"
        )
    _check_alike(points, has_rapidities)
    usable = [point for point in points if point.error]
    if not usable:
        raise InputError("no point of the table has an error, so there is nothing to fit")
    if len(usable) < len(points):
        message = f"{len(points) - len(usable)} of the points have no error, and are left out"
        warn(message, InputWarning)
    warn_of_shared_events(usable)
    return usable


def _of_one_estimator(points: list[Measurement], given: Any) -> list[Measurement]:
    """Return points that name one estimator at each energy, since an energy has one model.

    If the points of an energy name several, keep only those of the `given` estimator, or refuse.
    """
    named = {(point.sqrt_s_nn_gev, point.estimator) for point in points}
    if len(named) == len(dict(named)):
        return points
    if chosen := [p for p in points if p.estimator == standard_estimator(str(given))]:
        return chosen
    names = " and ".join(sorted({name for _, name in named}))
    raise InputError(f"the table has the estimators {names}; choose one with {option('estimator')}")


def _with_estimator(given: dict[str, Any], estimator: str, fitted: list[str]) -> dict[str, Any]:
    """Return the given settings with the table's estimator, where that applies.

    It applies to ``rapidity``, unless another estimator or `n_part_variance` takes its place.
    """
    if fluctuations_of(given) != "rapidity":
        return given
    if "n_part_variance" in {*given, *fitted} and "estimator" not in given:
        warn(
            "n_part_variance takes the place of the table's estimator, so the fit selects no "
            "centrality. To use the estimator, neither give nor fit n_part_variance",
            InputWarning,
        )
        return given
    return {"estimator": estimator} | given


def _correlations(
    systematics: str,
    of_inputs: Any,
    points: Sequence[Measurement],
    known: Mapping[float, ModelAtEnergy],
) -> Correlations:
    """Return the `Correlations` that the keywords `systematics` and `input_correlation` ask for."""
    is_correlated = systematics == "correlated"
    if is_correlated and not any(point.correlated_error for point in points):
        warn(
            "no error of the table is a systematic one that could be correlated, so all stay "
            "independent; give such errors in a column called sys",
            InputWarning,
        )
    with_errors = dict.fromkeys(name for at_energy in known.values() for name in at_energy.errors)
    pairs = named_numbers(of_inputs) or [(name, of_inputs) for name in with_errors or ["an input"]]
    shared = {}
    for name, value in pairs:
        name = str(name).strip().removesuffix("_error")
        shared[name] = number_within("input_correlation", value, 0, 1)
        if shared[name] and name not in with_errors:
            raise InputError(f"input_correlation is given, but there is no error of {name}")
    return Correlations(is_correlated, shared)


def _check_alike(points: Sequence[Measurement], has_rapidities: bool) -> None:
    """Refuse points of several systems, or of several windows for a model without rapidities."""
    if len(systems := dict.fromkeys(point.system for point in points if point.system)) > 1:
        raise InputError(
            f"the table mixes the systems {' and '.join(systems)}, which one fit cannot describe; "
            "fit them one by one"
        )
    if has_rapidities:
        return
    windows = (str(point.cuts) for point in points if point.observable != YIELD)
    if len(stated := dict.fromkeys(filter(None, windows))) > 1:
        raise InputError(
            f"the table mixes the cuts {' and '.join(stated)}, which only the 'rapidity' "
            "fluctuations can describe in one fit; choose those, or fit the windows one by one"
        )
    warn_unless_at_midrapidity("dN/dy", (p.cuts for p in points if p.observable == YIELD))


def _check_models(
    points: Sequence[Measurement],
    known: Mapping[float, ModelAtEnergy],
    starts: Mapping[float, Mapping[str, float]],
) -> None:
    """Refuse an error on a setting that is no number in range, and warn of points without cuts."""
    models = {energy: at_energy.model_with(starts[energy]) for energy, at_energy in known.items()}
    for energy, model in models.items():
        for name in known[energy].errors:
            number_within(f"{name}, which has an error,", getattr(model, name), *LIMITS[name])
    # A measured cumulant is hardly ever that of the whole collision.
    for point in points:
        model = models[point.sqrt_s_nn_gev]
        if resolve(model).has_rapidities and window_of(point, model).is_open_along_beam:
            warn(
                "some points state no cut on rapidity, and are compared with the whole collision; "
                f"give the table a column y_max, or give {option('y_max')}",
                InputWarning,
            )
            return


def _model_at_energy(
    collision: Collision, given: Mapping[str, Any], fitted: list[str]
) -> ModelAtEnergy:
    """Return how to build this collision's model from the free settings, and the given errors."""
    errors = {}
    for key in [key for key in given if key not in ABOUT]:
        if (name := key.removesuffix("_error")) not in LIMITS:
            raise unknown_name("setting", key, [*ABOUT, *(f"{name}_error" for name in LIMITS)])
        if name in fitted:
            raise InputError(f"{name} is free, so it cannot also have {key}; leave out one of them")
        if not pd.isna(given[key]):
            errors[name] = number_within(key, given[key], 0, LIMITS[name][1])
    settings = with_tables_read({name: given[name] for name in given.keys() & ABOUT.keys()})

    # x follows from the measured yields only if the fluctuations need a setting without a default,
    # such as n_part, and that setting or z is left to the calibration. Otherwise x has its default.
    of_fluctuations, named = (
        SETTINGS_BY_FLUCTUATIONS.get(fluctuations_of(settings), ()),
        {*settings, *fitted},
    )
    needed = {
        name for name in of_fluctuations if DEFAULTS[name] is None and name not in Cuts._fields
    }
    if "x" not in named and (not needed or {"z", *needed} <= named):
        warn(
            f"x is neither given nor free, so the fit takes x = {DEFAULTS['x']}; give x, or make "
            "it free",
            InputWarning,
        )
        settings["x"] = DEFAULTS["x"]

    def model_with(free: Mapping[str, float]) -> Model:
        calibration = calibrate(collision, Setup(shipped_inputs(), FOR_INFER, {**settings, **free}))
        for doubt in calibration.doubts:
            warn(doubt, InputWarning)
        return calibration.model

    is_solved = not {"z", "x"} <= {*settings, *fitted}
    return ModelAtEnergy(model_with, errors, _STEP_OF_SOLVED if is_solved else _STEP)
