"""The doubts about a calibration: texts that the callers issue as warnings or keep as notes."""

from typing import Any

from qcm.analysis.fits import HELD, Fit
from qcm.analysis.nuclei import as_geometry, geometry_setting, mean_participants
from qcm.analysis.setup import Setup
from qcm.analysis.source import FROM_FIT, Draft
from qcm.base.measured import CENTRAL
from qcm.base.wording import is_on_page, listed, option
from qcm.model.model import Model
from qcm.model.selecting import geometry_option
from qcm.model.systems import System
from qcm.model.tables import shipped_decays, shipped_hadrons
from qcm.physics.hadrons.table import HadronTable

# Glauber models of one nucleus differ by a few per cent in N_part.
_SAME_NUCLEUS = 0.1


def of_inputs(draft: Draft) -> list[str]:
    """Return the doubts about inputs that were measured at other energies or in another system."""
    inputs, (energy, _, system, *_) = draft.setup.inputs, draft.collision
    doubts = inputs.caveats(dict.fromkeys(draft.used_inputs), energy, draft.dataset)
    if system not in ("", measured := inputs.measured_system(energy)):
        doubts.append(
            f"at {energy:g} GeV the inputs of {measured} serve for {system}, since qcm has no "
            f"yields of {system} near that energy"
        )
    return doubts


def of_fit(draft: Draft, model: Model) -> list[str]:
    """Return a doubt if a given setting differs from the value that the fit was made with."""
    is_used = any(origin.words == FROM_FIT for origin in draft.origins.values())
    given = [name for name in HELD if name in draft.setup.given]
    if not (draft.fit and is_used and given):
        return []
    inputs, energy = draft.setup.inputs, draft.collision.energy
    usual: dict[str, Any] = {"decay_table": shipped_decays(), "hadron_table": shipped_hadrons()}
    usual |= {"sigma_nn": inputs.sigma_nn(energy), **inputs.blast_wave(energy)}
    held = vars(Model(z=0)) | usual | dict(draft.fit.held)
    differing = [name for name in given if _differs(getattr(model, name), held[name])]
    if not differing:
        return []
    held_texts = (
        f"{name} = {held[name]}" if isinstance(held[name], str | float) else f"another {name}"
        for name in differing
    )
    remedy = (
        "press Refit"
        if is_on_page()
        else "put your settings in the config, build the workflow's target `fit`, and give "
        f"results/bes2/fit.csv to {option('fit')}"
    )
    return [
        f"the fit was made with {listed(list(held_texts))}. Its numbers may not suit your "
        f"settings. To fit them anew, {remedy}"
    ]


def _differs(given: Any, held: Any) -> bool:
    if isinstance(given, HadronTable) and isinstance(held, HadronTable):
        return not given.calculates_like(held)
    return given not in (held, None)


def of_quality(fit: Fit | None) -> list[str]:
    """Return a doubt that repeats the problems which were noted when the fit was made.

    The workflow warns of these problems itself when it fits.
    """
    return [f"when the fit was made, {fit.quality.notes}"] if fit and fit.quality.notes else []


def of_participants(model: Model, usual: float) -> list[str]:
    """Return a doubt if the given n_part is far from `usual`, the mean of the selected class."""
    if not model.n_part or abs(model.n_part / usual - 1) < _SAME_NUCLEUS:
        return []
    return [
        f"the yields are shared among the given n_part = {model.n_part:g}, but the selected class "
        f"has about {usual:.0f} participants, so it gets {usual / model.n_part:.2g} times the "
        f"measured yields. Choose the class with {option('centrality')} instead"
    ]


def of_geometry(setup: Setup, energy: float, system: System) -> list[str]:
    """Return a doubt if the given geometry is not that of the system whose inputs are used."""
    if "geometry" not in setup.given:
        return []
    sigma_nn = setup.inputs.sigma_nn(energy)
    given, expected = geometry_option(setup.given["geometry"]), geometry_setting(system, sigma_nn)
    given_n_part, expected_n_part = (
        mean_participants(as_geometry(setting, sigma_nn), CENTRAL) for setting in (given, expected)
    )
    is_alike = (
        given == expected
        if isinstance(given, str)
        else abs(given_n_part / expected_n_part - 1) < _SAME_NUCLEUS
    )
    if is_alike:
        return []
    return [
        f"the geometry has {given_n_part:.0f} participants in {CENTRAL}, but the inputs are those "
        f"of {system.name}, which has {expected_n_part:.0f}. Name other nuclei with "
        f"{option('system')}"
    ]
