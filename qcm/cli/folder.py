"""The commands for one point take only their options, and say so where a folder has a config."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.paths import BUNDLE, LOCAL_CONFIG
from qcm.base.wording import flag, has_option
from qcm.model.model import Model, resolved
from qcm.model.selecting import NO_ESTIMATOR
from qcm.model.settings import ABOUT, FLUCTUATIONS, QUARKS, SPECTRUM, names_of
from qcm.model.tables import shipped_decays, shipped_hadrons
from qcm.physics.fluctuations.models import OF_SELECTION
from qcm.physics.observables.statistics import weights_of


def given_settings(arguments: Namespace) -> dict[str, Any]:
    """Beside a table, ``--centrality`` picks its rows and is no setting."""
    names = ABOUT.keys() - {"centrality"} if "file" in arguments else ABOUT.keys()
    return {name: value for name, value in vars(arguments).items() if name in names}


def model_from_options(arguments: Namespace, **changes: Any) -> Model:
    settings = given_settings(arguments) | changes
    if "energy" in arguments:
        from qcm.api.calibrate import calibrate

        if arguments.command.endswith("distribution") and "estimator" not in settings:
            # In a class it needs events.
            settings["estimator"] = NO_ESTIMATOR
        model = calibrate(arguments.energy, **settings)
        if "estimator" not in settings:
            _note_overlap(model, arguments)
    elif "z" not in settings:
        raise InputError("give --z, or --energy to take it from the measured p̄/p")
    elif (idle := settings.keys() & OF_SELECTION) and "estimator" not in settings:
        raise InputError(f"{flag(min(idle))} needs --energy or --estimator")
    else:
        model = Model(**settings)
    note_ignored_config(arguments)
    return model


def _note_overlap(model: Model, arguments: Namespace) -> None:
    """The estimator that an energy gives is that of STAR's protons."""
    point, names = resolved(model), (arguments.observable, getattr(arguments, "covariance", None))
    for name in filter(None, names):
        if point.selection and point.selection.estimator.overlaps(weights_of(point, name)):
            warn(
                f"{name} also counts in {model.estimator}, which narrows its fluctuations. "
                "`qcm compare` takes --estimator RefMult4 for net kaons, and RefMult2 for their "
                "covariance with net protons",
                InputWarning,
            )


def note_ignored_config(arguments: Namespace) -> None:
    if LOCAL_CONFIG.is_file() and (ignored := _ignored(arguments)):
        warn(
            f"this command does not read {LOCAL_CONFIG}. It uses qcm's default for "
            f"{', '.join(ignored)}, unlike the workflow here; give "
            f"{', '.join(map(flag, ignored))} to change that",
            InputWarning,
        )


def _ignored(arguments: Namespace) -> list[str]:
    """The settings that no option gives, and that this folder's workflow has otherwise."""
    from qcm.pipeline.config import load_config

    try:
        configured = load_config(BUNDLE, Path(), {}).main.model
    except InputError:
        # The folder may belong to another project.
        return []
    defaults = vars(Model(z=0)) | {
        "decay_table": shipped_decays(),
        "hadron_table": shipped_hadrons(),
    }
    differing = []
    for name in (*names_of(QUARKS, FLUCTUATIONS, SPECTRUM), "efficiency", "feed_down"):
        is_open = has_option(name) and name not in vars(arguments)
        if is_open and getattr(configured, name) != defaults[name]:
            differing.append(name)
    return differing
