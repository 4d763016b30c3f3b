"""The calibration, which gives the `Model` of a collision and the origin of each setting."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from qcm.analysis import detector, doubts, nuclei, source
from qcm.analysis.datasets import Dataset, Species, dataset_at
from qcm.analysis.fits import FITTED, UNSELECTED, Fit
from qcm.analysis.nuclei import LAST_MEASURED
from qcm.analysis.origins import Origin
from qcm.analysis.other_systems import Loan
from qcm.analysis.setup import Setup
from qcm.analysis.source import Draft
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, quoted
from qcm.base.measured import Collision, Measurement, percentiles
from qcm.base.system import System
from qcm.base.wording import has_option, option
from qcm.model.model import Model, resolve, species_of
from qcm.model.selecting import NO_ESTIMATOR, shipped_estimators
from qcm.model.systems import shipped_systems
from qcm.physics.fluctuations.selection import Estimator
from qcm.reading.cells.datasets import experiment_of

NET_PROTONS = ("net-proton",)
# A class whose middle lies at or beyond this percentile takes the inputs of the fallback class if
# it cannot be calibrated.
_PERIPHERAL, _FALLBACK_CLASS = 60, "50-60%"


class Calibration(NamedTuple):
    """The model of one collision, with a record of how its settings were chosen."""

    model: Model
    origins: Mapping[str, Origin]  # of each setting that was not given
    dataset: Dataset
    fit: Fit | None
    inputs_of: Collision  # the collision whose measured inputs were used
    doubts: tuple[str, ...]  # warnings for the user, which the caller issues

    @property
    def proton_factor(self) -> float:
        """The protons' efficiency, which is usually tuned to the number that a data set counts."""
        return resolve(self.model).spectrum.efficiencies["p"]

    def tuned_to(self, point: Measurement, cuts: Cuts | None = None) -> list[str]:
        """Return the names of the settings that were tuned to the measurement `point`.

        `cuts` are the cuts in which the point was calculated, if the model has any.
        """
        is_same_system = point.system in ("", self.dataset.system)
        if not is_same_system or experiment_of(point.source) not in ("", self.dataset.experiment):
            return []
        names = [name for name, origin in self.origins.items() if origin.is_tuned_to(point, cuts)]
        return [name for name in Model.__dataclass_fields__ if name in names]


def calibrate(
    collision: Collision, setup: Setup, observables: Sequence[str] = NET_PROTONS
) -> Calibration:
    """Return the calibration in which z, x and the efficiencies reproduce the measured inputs.

    The estimator, the decay stage and the protons' factor are chosen for the `observables`. If
    there are no observables, the model serves only for yields.
    """
    if collision.system not in ("", *setup.systems):
        taker = option("system") + ("" if has_option("system") else " of `qcm compare`")
        raise InputError(
            f"qcm does not know the nuclei of {collision.system}; describe them in a file with one "
            f"row like those of resources/systems.csv, and give that file to {taker}"
        )
    system = setup.systems[collision.system or setup.inputs.measured_system(collision.energy)]
    geometry_doubts = doubts.of_geometry(setup, collision.energy, system)
    # The detector's efficiencies cannot be tuned in the geometry of other nuclei.
    tuned_in = setup.without(["geometry"]) if geometry_doubts else setup
    if _has_inputs(system, setup):
        calibration = _from_measured_inputs(collision, tuned_in, observables)
    else:
        calibration = _calibrate_other_system(Loan.of(collision, tuned_in), observables)
    if "n_part" in setup.given and "x" not in setup.given and resolve(calibration.model).selection:
        usual = nuclei.participants_in(collision, system, setup.inputs)
        calibration = calibration._replace(
            doubts=(*calibration.doubts, *doubts.of_participants(calibration.model, usual))
        )
    return (
        _with_given_geometry(calibration, setup.given["geometry"], geometry_doubts)
        if geometry_doubts
        else calibration
    )


def _with_given_geometry(
    calibration: Calibration, geometry: Any, in_doubt: Sequence[str]
) -> Calibration:
    """Return the calibration with the user's geometry of other nuclei, and doubts about it.

    With that geometry no setting counts as tuned to a measurement any more.
    """
    model = (
        replace(calibration.model, geometry=geometry)
        if resolve(calibration.model).selection
        else calibration.model
    )
    origins = {
        name: Origin(origin.words)
        for name, origin in calibration.origins.items()
        if name != "geometry"
    }
    return calibration._replace(
        model=model, origins=origins, doubts=(*calibration.doubts, *in_doubt)
    )


def _has_inputs(system: System, setup: Setup) -> bool:
    """Return whether this is a shipped system whose yields have been measured."""
    return system.name in setup.inputs.systems and system == shipped_systems()[system.name]


def _from_measured_inputs(
    collision: Collision, setup: Setup, observables: Sequence[str]
) -> Calibration:
    """Calibrate a system that has measured inputs, borrowing from another class if needed."""
    if setup.policy.assumed_factor:
        setup = _with_yields_for_factor(collision, setup, setup.policy.assumed_factor)
    if lending := _lending_class(collision, setup):
        return _with_borrowed_inputs(collision, lending, setup, observables)
    return _run_steps(collision, setup, observables)


def _run_steps(collision: Collision, setup: Setup, observables: Sequence[str]) -> Calibration:
    """Run the calibration's steps in order: first for the source, then for the detector."""
    draft = new_draft(collision, setup)
    source.add_source(draft)
    counted = [species_of(observable, draft.settings) for observable in observables]
    if counted:
        detector.add_selection(draft, *_choose_estimator(draft, counted))
        detector.add_estimator_efficiency(draft)
        detector.add_counting(draft, counted)
    model = Model(
        **draft.settings if counted or "estimator" in draft.settings else draft.source_settings
    )
    in_doubt = *doubts.of_inputs(draft), *doubts.of_fit(draft, model)
    return Calibration(model, draft.origins, draft.dataset, draft.fit, collision, in_doubt)


def new_draft(collision: Collision, setup: Setup) -> Draft:
    """Return a draft that holds the given settings, and the data set and fit that apply."""
    selects = _selects_centrality(collision, setup)
    # The models without a selection were fitted with the latest protons at each energy.
    named = setup.dataset or (collision.dataset if selects else "")
    dataset = dataset_at(collision.energy, setup.inputs.measured_system(collision.energy), named)
    is_unselected = setup.fluctuations == "rapidity" and not selects
    name = UNSELECTED if is_unselected else setup.fluctuations
    if not (setup.policy.takes_fit and name in FITTED):
        return Draft(collision, setup, dataset, None)
    if name not in setup.fits:
        raise InputError(
            f"the fit's file lacks the model {name!r}. If the workflow wrote that file, the log of "
            "that run says why this model was not fitted"
        )
    return Draft(collision, setup, dataset, setup.fits[name])


def _selects_centrality(collision: Collision, setup: Setup) -> bool:
    """Return whether an estimator may select the class, by the user's or the data set's choice."""
    if setup.fluctuations != "rapidity":
        return False
    if "estimator" in setup.given:
        return bool(setup.given["estimator"] != NO_ESTIMATOR)
    has_stand_in = "n_part_variance" in setup.given
    return setup.policy.takes_estimator and not has_stand_in and collision.estimator != NO_ESTIMATOR


def _choose_estimator(
    draft: Draft, observables: Sequence[Species]
) -> tuple[str | Estimator, Origin]:
    """Return the estimator and its origin: the user's, else the table's, else the data set's."""
    usual, stated = draft.dataset.estimator_for(observables), draft.collision.estimator
    if not _selects_centrality(draft.collision, draft.setup):
        return NO_ESTIMATOR, Origin("")
    if "estimator" in draft.settings:
        return draft.settings["estimator"], Origin("")
    # qcm does not know the LHC's estimators, so it selects nothing there, whatever a table names.
    if usual == NO_ESTIMATOR or not stated:
        return usual, Origin(f"the choice of {draft.dataset.name} for this observable")
    if stated not in shipped_estimators():
        raise InputError(
            f"the estimator {quoted(stated)} is not known; describe it in a file with one row like "
            f"those of resources/estimators.csv, and give that file to {option('estimator')}"
        )
    return stated, Origin("the table")


def _lending_class(collision: Collision, setup: Setup) -> str | None:
    """Return the class that lends its inputs to this collision, or None if none has to.

    A class that an estimator selects borrows inputs if it reaches beyond the measured classes, or
    if it is peripheral and its calibration fails.
    """
    low, high = percentiles(collision.centrality)
    if low >= LAST_MEASURED or not _selects_centrality(collision, setup):
        return None
    if high > LAST_MEASURED:
        usual = new_draft(collision, setup).dataset.estimator
        if setup.given.get("estimator", usual) == NO_ESTIMATOR:
            raise InputError(
                f"a class beyond {LAST_MEASURED}% needs an estimator of centrality, and qcm has "
                f"none for this experiment; describe one in a file for {option('estimator')}"
            )
        measured = f"{low:g}-{LAST_MEASURED}%"
        return _lending_class(collision._replace(centrality=measured), setup) or measured
    if (low + high) / 2 < _PERIPHERAL:
        return None
    # Net protons are tried whatever the observable, so that all observables borrow alike.
    try:
        _run_steps(collision, setup, NET_PROTONS)
    except InputError:
        return _FALLBACK_CLASS
    return None


def _with_borrowed_inputs(
    collision: Collision, lending: str, setup: Setup, observables: Sequence[str]
) -> Calibration:
    """Return the calibration of the class `lending`, scaled to this collision's N_part."""
    lender = _run_steps(collision._replace(centrality=lending), setup, observables)
    model = lender.model
    assert model.n_part
    n_part = model.n_part
    if not setup.given.keys() & {"x", "n_part"}:
        n_part = nuclei.measured_participants(collision, setup.inputs)
    in_class: dict[str, Any] = (
        {"centrality": collision.centrality} if resolve(model).selection else {}
    )
    model = replace(model, x=model.x * n_part / model.n_part, n_part=n_part, **in_class)
    origins = {name: Origin(origin.words) for name, origin in lender.origins.items()}
    for name in origins.keys() & {"z", "x", "efficiency"}:
        origins[name] = Origin(f"{origins[name].words}, in {lending}")
    doubt = (
        f"in {lender.dataset.system}, the class {collision.centrality} cannot be calibrated, and "
        f"takes the inputs of {lending} for each participant: qcm assumes the same p̄/p, and "
        "yields in proportion to N_part"
    )
    return lender._replace(model=model, origins=origins, doubts=(*lender.doubts, doubt))


def _calibrate_other_system(loan: Loan, observables: Sequence[str]) -> Calibration:
    """Calibrate the system that lends its inputs, and adapt the result to the borrower."""
    lender = _from_measured_inputs(*loan.lender_collision(), observables)
    matter = new_draft(lender.inputs_of, loan.setup_of_matter())
    model, origins = loan.adapt_model(lender.model, dict(lender.origins), matter)
    in_doubt = loan.assumption, *lender.doubts
    return lender._replace(model=model, origins=origins, doubts=in_doubt)


def _with_yields_for_factor(collision: Collision, setup: Setup, factor: float) -> Setup:
    """Return the setup with its yields scaled until the protons' factor equals `factor`."""
    # The protons are nearly proportional to the yields, so two steps are enough.
    for _ in range(2):
        setup = setup.scaled("x", _run_steps(collision, setup, NET_PROTONS).proton_factor / factor)
    return setup


def estimator_overlap_doubts(
    calibration: Calibration, observables: Sequence[str], cuts: Cuts
) -> list[str]:
    """Return a warning's text for each observable whose particles also count in the estimator.

    There is none if the user gave the estimator, or if the cut on η keeps the two apart.
    """
    selection, model = resolve(calibration.model).selection, calibration.model
    if not selection or "estimator" not in calibration.origins:
        return []
    estimator = selection.estimator
    if cuts.eta_max is not None and cuts.eta_max <= estimator.eta_min:
        return []
    return [
        f"{name} also counts in the estimator {estimator.name}, which narrows its fluctuations; "
        f"choose another with {option('estimator')}"
        for name in observables
        if set(species_of(name, vars(model))) & set(estimator.species)
    ]
