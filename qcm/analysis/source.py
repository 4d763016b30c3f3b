"""The calibration's first steps, which describe the colliding matter and not the detector."""

from dataclasses import dataclass, field, replace
from typing import Any

from qcm.analysis.datasets import Dataset
from qcm.analysis.energies import BLUR_LAW, at_beam_energy, source_width_at
from qcm.analysis.fits import FITTED, Fit
from qcm.analysis.inputs import (
    BLAST_WAVE,
    COUNTED,
    P_BAR_P,
    PARTICIPANTS,
    SIGMA_NN,
    YIELDS,
    YieldInputs,
)
from qcm.analysis.nuclei import measured_participants
from qcm.analysis.origins import Origin
from qcm.analysis.setup import Setup
from qcm.analysis.size import Size, TooFewQuarksError, fit_size
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, number_within
from qcm.base.measured import CENTRAL, GOLD_ON_GOLD, YIELD, Collision, Quantity, same_energy
from qcm.base.wording import assignments, option
from qcm.model.model import Model, resolve
from qcm.model.settings import ABOUT, DEFAULTS
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import fit_asymmetry, in_window_of_ratio
from qcm.physics.fluctuations.models import SELECTION_SETTINGS, SETTINGS_BY_FLUCTUATIONS
from qcm.physics.resolved_model import ResolvedModel

FROM_FIT = "the fit to STAR's ratios"
# The extrapolated yields fail at about 5.5 GeV. Far below, the search can find senseless solutions.
_FIXED_TARGET_GEV = 5
_BELOW_FLOOR = (
    "the rapidity model does not reach below about 5.5 GeV. Its inputs are measured from 7.7 GeV "
    "up, and continued down to here they ask for more net baryons than the participants bring"
)


@dataclass
class Draft:
    """A model's settings while the calibration's steps collect them.

    It starts with the given settings. A setting that has a value is never replaced by `choose`.
    """

    collision: Collision
    setup: Setup
    dataset: Dataset
    fit: Fit | None
    settings: dict[str, Any] = field(init=False)
    origins: dict[str, Origin] = field(default_factory=dict)  # of the settings that were chosen
    used_inputs: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        shared = self._fitted_blur_law() | dict(self.setup.given)
        self.settings = at_beam_energy(shared, self.collision.energy)

    def _fitted_blur_law(self) -> dict[str, float]:
        """Return the fit's numbers of `BLUR_LAW`, to complete any of them that the user gave."""
        if not (given := BLUR_LAW.keys() & self.setup.given.keys()):
            return {}
        fitted = self.fit.settings if self.fit else {}
        if foreign := given - fitted.keys():
            raise InputError(
                f"{option(min(foreign))} does not belong to this model. `rapidity` has blur_slope "
                "and blur_onset with an estimator of centrality, and blur_scale without one"
            )
        return {name: fitted[name] for name in BLUR_LAW if name in fitted}

    def choose(self, origin: Origin, **settings: Any) -> None:
        """Take each of these settings that has no value yet, and record its origin."""
        for name in settings:
            if name not in self.settings:
                self.settings[name], self.origins[name] = settings[name], origin

    def lacks(self, name: str) -> bool:
        """Return whether the chosen fluctuations have this setting, and it has no value yet."""
        return (
            name in SETTINGS_BY_FLUCTUATIONS.get(self.setup.fluctuations, ())
            and name not in self.settings
        )

    def use_input(self, name: str) -> str:
        """Record that the input `name` is used, and return the words for its `Origin`."""
        self.used_inputs.append(name)
        energy = self.collision.energy
        known = self.setup.inputs.measured_at(name, energy, self.dataset)
        if self.is_measured(name):
            return f"{name}, as measured"
        is_between = known and min(known) < energy < max(known)
        return f"{name}, interpolated" if is_between else f"{name} of other energies"

    def is_measured(self, name: str) -> bool:
        """Return whether the input `name` is measured at this collision's energy."""
        known = self.setup.inputs.measured_at(name, self.collision.energy, self.dataset)
        return any(same_energy(self.collision.energy, energy) for energy in known)

    @property
    def source_settings(self) -> dict[str, Any]:
        """The settings without those of the centrality selection, which the means do not need."""
        return {
            k: v for k, v in self.settings.items() if k not in (*SELECTION_SETTINGS, "estimator")
        }

    def for_collision(self, collision: Collision) -> "Draft":
        """Return a fresh draft for another collision, to which no given z, x or n_part applies."""
        return Draft(collision, self.setup.without(("z", "x", "n_part")), self.dataset, self.fit)


def add_source(draft: Draft) -> None:
    """Add all settings of the colliding matter, step by step."""
    add_fit(draft)
    add_from_tables(draft)
    add_size(draft)
    add_window_fraction(draft)


def add_fit(draft: Draft) -> None:
    """Add the fitted numbers, and the settings that the fit was made with."""
    if not (fit := draft.fit):
        return
    energy, inputs = draft.collision.energy, draft.setup.inputs
    # A table of an early release does not list its energies, but they are those of the protons.
    usual = inputs.measured_at(COUNTED, energy, draft.dataset)
    is_stars = draft.dataset.experiment == "STAR" and draft.collision.centrality == CENTRAL
    tuned_to = tuple(
        (particle, observable)
        for particle, observable in (FITTED[fit.name] if is_stars else ())
        if any(same_energy(energy, e) for e in fit.quality.by_particle.get(particle, usual))
    )
    origin = Origin(FROM_FIT, tuned_to, draft.dataset.cuts)
    draft.choose(origin, **at_beam_energy(fit.values, energy))
    draft.choose(Origin("the fit's fixed settings"), **at_beam_energy(fit.held, energy))


def add_from_tables(draft: Draft) -> None:
    """Add the blast wave, N_part and the source's width, if the fluctuations need them.

    These follow from the tables and the energy, without a search.
    """
    inputs, energy = draft.setup.inputs, draft.collision.energy
    if draft.setup.fluctuations == "rapidity" and (
        wave := inputs.blast_wave(energy, draft.settings)
    ):
        draft.choose(Origin(draft.use_input(BLAST_WAVE)), **wave)
    if draft.lacks("n_part"):
        system = inputs.measured_system(energy)
        is_measured = system == GOLD_ON_GOLD
        words = draft.use_input(PARTICIPANTS) if is_measured else f"the geometry of {system}"
        draft.choose(Origin(words), n_part=measured_participants(draft.collision, inputs))
    if draft.lacks("source_width"):
        blur = number_within("blur", draft.settings.get("blur", 0), *ABOUT["blur"].limits or ())
        draft.choose(Origin("the beam rapidity"), source_width=source_width_at(energy, blur))


def add_sigma_nn(draft: Draft) -> None:
    """Add the nucleons' cross section, which a shipped geometry needs."""
    if draft.lacks("sigma_nn") and isinstance(draft.settings["geometry"], str):
        sigma_nn = draft.setup.inputs.sigma_nn(draft.collision.energy)
        draft.choose(Origin(draft.use_input(SIGMA_NN)), sigma_nn=sigma_nn)


def add_size(draft: Draft) -> None:
    """Solve for z and x, so that the model has the measured p̄/p and yields."""
    settings, inputs = draft.settings, draft.setup.inputs
    if draft.setup.fluctuations not in draft.setup.policy.solves_x:
        settings.setdefault("x", DEFAULTS["x"])
    if "z" in settings and "x" in settings:
        return
    # The means do not depend on the window's fraction, which needs z and x itself.
    stand_in = {"fluctuations": "poisson"} if draft.lacks("window_fraction") else {}
    resolved = resolve(Model(**{**draft.source_settings, **stand_in, "z": 0}))
    cuts = inputs.ratio_cuts(draft.collision.energy)
    if "x" in settings:
        # With the size given, this is the paper's own fit.
        spectrum = resolved.spectrum.changed(feed_down=1.0)
        inclusive = in_window_of_ratio(
            replace(resolved, expansion=QUICKEST, spectrum=spectrum), cuts
        )
        z = fit_asymmetry(inclusive, *inputs.ratio(draft.collision)).z
    else:
        given = number_within("z", settings["z"], -1, 1) if "z" in settings else None
        measured = inputs.yield_inputs(draft.collision)
        z, x, *_ = _size_above_floor(resolved, measured, given, cuts)
        fitted = [name for name in measured.fitted_species if name in measured.yields]
        draft.choose(Origin(draft.use_input(YIELDS), _yields_tuned_to(draft, YIELDS, fitted)), x=x)
    if "z" not in settings:
        has_ratio = inputs.measured_at(P_BAR_P, draft.collision.energy, draft.dataset)
        words = draft.use_input(P_BAR_P) if has_ratio else "p̄/p, taken as 1"
        draft.choose(Origin(words, _yields_tuned_to(draft, P_BAR_P, ["p", "pbar"])), z=z)


def _size_above_floor(
    resolved: ResolvedModel, measured: YieldInputs, z: float | None, cuts: Cuts
) -> Size:
    """Return z and x from p̄/p and the yields, or refuse an energy too low for `rapidity`."""
    energy = measured.sqrt_s_nn_gev
    if resolved.has_rapidities and energy < _FIXED_TARGET_GEV:
        raise InputError(_BELOW_FLOOR)
    try:
        return fit_size(resolved, measured, z, cuts)
    except TooFewQuarksError:
        if resolved.has_rapidities and energy < _FIXED_TARGET_GEV + 1:
            raise InputError(_BELOW_FLOOR) from None
        raise


def _yields_tuned_to(draft: Draft, name: str, species: list[str]) -> tuple[Quantity, ...]:
    """Return the yields of these species if the input `name` is measured here, or else none."""
    return tuple((particle, YIELD) for particle in species) if draft.is_measured(name) else ()


def add_window_fraction(draft: Draft) -> None:
    """Add `window_fraction`: the window's net quarks |z| x over the participants' 3 N_part."""
    if not draft.lacks("window_fraction"):
        return
    z, x = float(draft.settings["z"]), float(draft.settings["x"])
    n_part = measured_participants(draft.collision, draft.setup.inputs)
    fraction = abs(z) * x / (3 * n_part)
    if not 0 < fraction <= 1:
        remedy = f"give {option('window_fraction')}"
        if fraction:
            closed = resolve(Model(**{**draft.settings, "fluctuations": "poisson"}))
            fitted = fit_size(closed, draft.setup.inputs.yield_inputs(draft.collision)).x
            remedy += f", or take the x of the measured yields with {assignments(x=round(fitted))}"
        raise InputError(
            f"at z = {z:.3g} and x = {x:.0f} the window would hold the share α = {fraction:.3g} of "
            f"the quarks of {n_part:g} participants, but α must be above 0 and at most 1; {remedy}"
        )
    draft.choose(Origin(f"z, x and {draft.use_input(PARTICIPANTS)}"), window_fraction=fraction)
