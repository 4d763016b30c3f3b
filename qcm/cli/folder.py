"""The commands for one point take only their options, and say so where a folder has a config."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from qcm.api.model import Model, model_from_settings
from qcm.api.settings import FLUCTUATIONS, QUARKS, SPECTRUM, names_of
from qcm.api.tables import shipped_decays, shipped_hadrons
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.paths import BUNDLE, LOCAL_CONFIG
from qcm.base.wording import flag, has_option


def model_from_options(arguments: Namespace, **changes: Any) -> Model:
    model = model_from_settings(vars(arguments), **changes)
    note_ignored_config(arguments)
    return model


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
