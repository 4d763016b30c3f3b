"""The settings that a command's options give, and a warning if the folder's config has others.

The commands that calculate directly take only their options, and ignore the workflow's config.
"""

from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.paths import BUNDLE, LOCAL_CONFIG
from qcm.base.wording import flag, has_option
from qcm.model.model import Model, changed_settings
from qcm.model.selecting import NO_ESTIMATOR
from qcm.model.settings import ABOUT, FLUCTUATIONS, QUARKS, SPECTRUM, names_of
from qcm.physics.fluctuations.models import SELECTION_SETTINGS


def given_settings(arguments: Namespace) -> dict[str, Any]:
    """Return the options that are settings of the model.

    In a command that reads a table, ``--centrality`` picks rows and is not a setting.
    """
    names = ABOUT.keys() - {"centrality"} if "file" in arguments else ABOUT.keys()
    return {name: value for name, value in vars(arguments).items() if name in names}


class ChosenModel(NamedTuple):
    """The model that a command's options give."""

    model: Model
    origins: dict[str, str]  # with --energy, where each calibrated setting came from


def model_from_options(arguments: Namespace, **changes: Any) -> ChosenModel:
    """Return the model of these options and `changes`, calibrated if `--energy` is given."""
    settings, of_collision = given_settings(arguments) | changes, collision_options(arguments)
    if "energy" in arguments:
        from qcm.api.calibrate import full_calibration

        if arguments.command.endswith("distribution") and "estimator" not in settings:
            # The distribution in a selected class cannot be calculated, only simulated.
            settings["estimator"] = NO_ESTIMATOR
        observables = filter(None, (arguments.observable, getattr(arguments, "covariance", None)))
        calibration = full_calibration(
            list(observables), arguments.energy, **of_collision, **settings
        )
        chosen = ChosenModel(
            calibration.model, {name: origin.words for name, origin in calibration.origins.items()}
        )
    elif "z" not in settings:
        raise InputError("give --z, or --energy to take it from the measured p̄/p")
    elif of_collision:
        raise InputError(f"{flag(min(of_collision))} needs --energy")
    elif (idle := settings.keys() & SELECTION_SETTINGS) and "estimator" not in settings:
        raise InputError(f"{flag(min(idle))} needs --energy or --estimator")
    else:
        chosen = ChosenModel(Model(**settings), {})
    note_ignored_config(arguments)
    return chosen


def collision_options(arguments: Namespace) -> dict[str, Any]:
    """Return those options that steer a calibration and are no settings of the model."""
    names = "system", "dataset", "fit", "blur_slope", "blur_onset", "blur_scale"
    return {name: getattr(arguments, name) for name in names if name in arguments}


def note_ignored_config(arguments: Namespace) -> None:
    """Warn if this folder's config changes settings that the command leaves at their defaults."""
    if LOCAL_CONFIG.is_file() and (ignored := _ignored_settings(arguments)):
        warn(
            f"this command does not read {LOCAL_CONFIG}. It uses qcm's default for "
            f"{', '.join(ignored)}, unlike the workflow here; give "
            f"{', '.join(map(flag, ignored))} to change that",
            InputWarning,
        )


def _ignored_settings(arguments: Namespace) -> list[str]:
    """Return the settings that this folder's config changes and that no option gives."""
    from qcm.pipeline.config import load_config

    try:
        configured = load_config(BUNDLE, Path(), {}).main.model
    except InputError:
        # The folder may belong to another project.
        return []
    changed = changed_settings(configured)
    differing = []
    for name in (*names_of(QUARKS, FLUCTUATIONS, SPECTRUM), "efficiency", "feed_down"):
        is_open = has_option(name) and name not in vars(arguments)
        if is_open and name in changed:
            differing.append(name)
    return differing
