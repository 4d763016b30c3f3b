"""A fit of any numeric settings to measured yields and cumulants."""

import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from qcm.api.fitting.likelihood import LIMITS, Correlations, Likelihood, Parameter, Setup
from qcm.api.fitting.minimum import minimise
from qcm.api.fitting.other_minima import best_minimum
from qcm.api.fitting.result import Inference, result_of
from qcm.api.fitting.start import nearer_start, starting_model
from qcm.api.model import resolved
from qcm.api.options import named_numbers
from qcm.api.settings import ABOUT, DEFAULTS
from qcm.base.cuts import warn_unless_at_midrapidity
from qcm.base.errors import (
    ConvergenceWarning,
    InputError,
    InputWarning,
    number_within,
    unknown_name,
    warn,
)
from qcm.base.measured import YIELD, Measurement, warn_of_shared_events
from qcm.base.progress import progress_bar
from qcm.base.wording import assignments, option
from qcm.physics.cumulants import CONVERGED, QUICKEST
from qcm.reading.files.containers import Source
from qcm.reading.measured import read_cumulants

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
    progress: bool = True,
    **settings: Any,
) -> Inference:
    """Fit settings of the model to a table of measurements.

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
        Those that the table calls uncorrelated stay so.
    input_correlation
        How far the inputs' errors are shared between energies, from 0 to 1: one number, or one for
        each input, such as ``{"efficiency": 0.8}``.
    progress
        Show progress if the search, or later the intervals, take more than a few seconds.
    settings
        Any of `Model`'s. A free setting starts from its value. Without an ``expansion`` the fit
        takes the saddle point where that is accurate, and else ``converged``.
        ``z_error``, ``x_error`` and their like move all points of one energy together.
    """
    if systematics not in SYSTEMATICS:
        raise unknown_name("systematics", systematics, SYSTEMATICS)
    shared, separate = _names(free), _names(per_energy)
    if not shared + separate or len({*shared, *separate}) < len(shared + separate):
        raise InputError("name at least one setting to fit, and each only once")
    points = _points(measurements, column, centrality, _has_rapidities(settings, inputs))
    energies = sorted({point.sqrt_s_nn_gev for point in points})
    given = _by_energy(settings, inputs, energies)
    has_own_z = "z" in separate or (
        "z" not in shared and inputs and all("z" in inputs[e] for e in energies)
    )
    if len(energies) > 1 and not has_own_z:
        raise InputError(
            f"the table has {len(energies)} energies, which cannot share one z; make it free at "
            f"each ({assignments(per_energy='z')}), or give it for each in qcm.infer's `inputs`"
        )
    setups = {energy: _setup(dict(given[energy]), shared + separate) for energy in energies}
    _check_windows(points, setups)
    unset = [name for name in ("z", "x") if any(name not in own for own in given.values())]
    if "x" in unset and "x" not in shared + separate:
        message = f"x is neither given nor free, so the fit takes x = {DEFAULTS['x']}"
        warn(message, InputWarning)
    parameters = [Parameter(name) for name in shared]
    parameters += [Parameter(name, energy) for name in separate for energy in energies]
    is_named = any("expansion" in own for own in given.values())
    correlations = _correlations(systematics, input_correlation, points, setups)
    likelihood_by = partial(Likelihood, points, setups, parameters, correlations)
    likelihood = likelihood_by(None if is_named else QUICKEST)
    start = np.array(
        [getattr(setups[p.energy or energies[0]].model, p.setting) for p in parameters]
    )
    # The search passes settings that say nothing about its result.
    with (
        warnings.catch_warnings(action="ignore", category=ConvergenceWarning),
        progress_bar(progress, "steps", desc="search") as bar,
    ):
        likelihood.on_step = bar.update
        searched = [name for name in unset if name in shared + separate]
        found = minimise(likelihood, nearer_start(likelihood, start, searched))
        found = best_minimum(likelihood, found, start)
        checked = likelihood.predictions(found.values, searching=False)
        if not np.allclose(checked, likelihood.predictions(found.values), rtol=1e-9, atol=0):
            # The saddle point was not accurate enough where the search ended.
            likelihood, before = likelihood_by(CONVERGED), found
            likelihood.on_step = bar.update
            found = minimise(likelihood, found.values)
            found.problems.extend(text for text in before.problems if "second minimum" in text)
    return result_of(likelihood, found, progress)


def _has_rapidities(settings: Mapping[str, Any], inputs: Any = None) -> bool:
    every = [settings, *inputs.values()] if isinstance(inputs, Mapping) else [settings]
    names = (own.get("fluctuations") for own in every if isinstance(own, Mapping))
    return any(str(name).strip().lower() == "rapidity" for name in names)


def _by_energy(
    settings: Mapping[str, Any], inputs: Any, energies: Sequence[float]
) -> dict[float, dict[str, Any]]:
    if inputs is None:
        inputs = {energy: {} for energy in energies}
    if not isinstance(inputs, Mapping) or not all(isinstance(v, Mapping) for v in inputs.values()):
        raise InputError('inputs must map each energy to its settings, like {19.6: {"z": 0.21}}')
    if missing := [f"{energy:g}" for energy in energies if energy not in inputs]:
        raise InputError(f"inputs has nothing for {', '.join(missing)} GeV")
    return {energy: {**settings, **inputs[energy]} for energy in energies}


def _names(given: str | Sequence[str]) -> list[str]:
    words = given.split(",") if isinstance(given, str) else given
    names = [word.strip().replace("-", "_") for word in words if word.strip()]
    for name in names:
        if name not in LIMITS:
            raise unknown_name("numeric setting", name, LIMITS)
    return names


def _points(
    measurements: Any, column: str | None, centrality: str | None, has_rapidities: bool
) -> list[Measurement]:
    if isinstance(measurements, pd.DataFrame):
        measurements = Source(
            "the DataFrame", content=measurements.to_csv(index=False, float_format="%.17e")
        )
    points = read_cumulants(measurements, column, centrality)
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


def _correlations(
    systematics: str, of_inputs: Any, points: Sequence[Measurement], setups: Mapping[float, Setup]
) -> Correlations:
    is_correlated = systematics == "correlated"
    if is_correlated and not any(point.correlated_error for point in points):
        warn(
            "no error of the table is a systematic one that could be correlated, so all stay "
            "independent; give such errors in a column called sys",
            InputWarning,
        )
    with_errors = dict.fromkeys(name for setup in setups.values() for name in setup.errors)
    pairs = named_numbers(of_inputs) or [(name, of_inputs) for name in with_errors or ["an input"]]
    shared = {}
    for name, value in pairs:
        name = str(name).strip().removesuffix("_error")
        shared[name] = number_within("input_correlation", value, 0, 1)
        if shared[name] and name not in with_errors:
            raise InputError(f"input_correlation is given, but there is no error of {name}")
    return Correlations(is_correlated, shared)


def _check_alike(points: Sequence[Measurement], has_rapidities: bool) -> None:
    """One set of settings describes one system, and without rapidities one window."""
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


def _check_windows(points: Sequence[Measurement], setups: Mapping[float, Setup]) -> None:
    """A measured cumulant is hardly ever that of the whole collision."""
    for point in points:
        model = resolved(setups[point.sqrt_s_nn_gev].model)
        is_open = not point.cuts.over(model.cuts).stated.keys() & {"y_max", "y_min", "eta_max"}
        if model.has_rapidities and point.observable != YIELD and is_open:
            warn(
                "some points state no cut on rapidity, and are compared with the whole collision; "
                f"give the table a column y_max, or give {option('y_max')}",
                InputWarning,
            )
            return


def _setup(given: dict[str, Any], fitted: list[str]) -> Setup:
    errors = {}
    for key in [key for key in given if key not in ABOUT]:
        name, error = key.removesuffix("_error"), given.pop(key)
        if name not in LIMITS:
            raise unknown_name("setting", key, [*ABOUT, *(f"{name}_error" for name in LIMITS)])
        if name in fitted:
            raise InputError(f"{name} is free, so it cannot also have {key}")
        if not pd.isna(error):
            errors[name] = number_within(key, error, 0, LIMITS[name][1])
    if "z" not in [*given, *fitted]:
        raise InputError(f"give z ({option('z')}), or make it free")
    model = starting_model(given, fitted)
    for name in errors:
        number_within(f"{name}, which has an error,", getattr(model, name), *LIMITS[name])
    return Setup(model, {name: {name: error} for name, error in errors.items()})
