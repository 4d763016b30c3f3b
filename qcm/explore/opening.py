"""The state in which the page opens, from the folder's config."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from qcm.analysis.shipped import shipped_inputs
from qcm.base.cuts import Cuts
from qcm.base.paths import BUNDLE, LOCAL_CONFIG
from qcm.base.wording import listed
from qcm.explore.state import State
from qcm.model.model import resolve
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import anchored, read_config

# In a config that gives z, these settings describe one collision, and not all energies of the page.
_OF_ONE_COLLISION = (
    *("x", "n_part", "source_width", "efficiency", "window_fraction"),
    *("temperature", "flow", "flow_exponent", "sigma_nn", "estimator_efficiency"),
)


def opening_state(campaign: Campaign) -> tuple[State, list[str]]:
    """Return the config's model as a state, and a note on each part of the config that is left out.

    If the config chooses no model, the state is the fitted one.
    """
    config, notes = campaign.config.main, []
    written = _written_config()
    chosen = {
        name: _as_option(value if isinstance(value, str | float | int) else written[name])
        for name, value in config.chosen.items()
    }
    if chosen or config.fit:
        chosen = {"fluctuations": "paper"} | chosen | ({"fit": config.fit} if config.fit else {})
    if campaign.main.centrality != State().defaults["centrality"]:
        chosen["centrality"] = campaign.main.centrality
    if config.z and (fixed := [name for name in _OF_ONE_COLLISION if name in chosen]):
        notes.append(
            f"The page does not use the config's {listed(['z', *fixed])}, since these differ from "
            "one energy to the next."
        )
        chosen = {name: value for name, value in chosen.items() if name not in fixed}
    if _has_other_inputs(campaign):
        notes.append(
            "Like `qcm predict`, the page calibrates with qcm's tables of p̄/p and yields, and not "
            "with the config's. The workflow uses yours."
        )
    state = State(options=chosen).without(*Cuts._fields).tidied()
    cuts = resolve(config.model).cuts
    return (state.with_cuts(cuts) if cuts.stated else state), notes


def _written_config() -> dict[str, Any]:
    """Return the config's values as text, in which a table is still its file's name."""
    written = anchored(read_config(BUNDLE / LOCAL_CONFIG), BUNDLE)
    return written | (read_config(LOCAL_CONFIG) if Path(LOCAL_CONFIG).exists() else {})


def _as_option(value: Any) -> Any:
    if isinstance(value, Mapping):
        return ",".join(f"{name}={each}" for name, each in value.items())
    return value


def _has_other_inputs(campaign: Campaign) -> bool:
    """Return whether the config's measured inputs or fitted species are not the shipped ones."""
    configured, shipped = (
        {(point.sqrt_s_nn_gev, point.quantity, point.value) for point in inputs.tables.central}
        for inputs in (campaign.inputs, shipped_inputs())
    )
    is_other_fit = campaign.config.fitted_species != shipped_inputs().tables.fitted_species
    return configured != shipped or is_other_fit
