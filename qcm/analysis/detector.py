"""The calibration's last steps, which describe the detector: its classes and its efficiencies.

The estimator's efficiency and the protons' factor both belong to the detector. Each is tuned in the
nearest collision that has the measurement needed, and the source of that collision is calibrated
for the purpose.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from qcm.analysis.datasets import PROTONS, Species
from qcm.analysis.inputs import COUNTED
from qcm.analysis.origins import Origin
from qcm.analysis.source import Draft, add_sigma_nn, add_source
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.measured import Collision, Quantity
from qcm.model.model import Model, resolve
from qcm.model.selecting import NO_ESTIMATOR
from qcm.physics.centrality.route import multiplicities
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fluctuations.selection import Estimator
from qcm.physics.observables.table_quantities import values_of
from qcm.physics.resolved_model import ResolvedModel

_CENTRAL_SHARE = 0.05
_SELECTION_SETTINGS = ("estimator", "estimator_efficiency", "bin_width_correction")
_MEANS = tuple((p, mean) for p in ("net-proton", "proton", "antiproton") for mean in ("C1", "k1"))


def add_selection(draft: Draft, estimator: str | Estimator, origin: Origin) -> None:
    """Add the settings with which this estimator selects the collision's class of centrality."""
    if estimator == NO_ESTIMATOR:
        return
    collision, inputs = draft.collision, draft.setup.inputs
    draft.choose(origin, estimator=estimator)
    draft.settings.setdefault("centrality", collision.centrality)
    system = collision.system or inputs.measured_system(collision.energy)
    draft.choose(Origin("the system"), geometry=system)
    add_sigma_nn(draft)


def add_estimator_efficiency(draft: Draft) -> None:
    """Tune the efficiency of one of STAR's estimators to BES-I's edge of the 0-5% class."""
    estimator = draft.settings.get("estimator", NO_ESTIMATOR)
    is_stars = isinstance(estimator, str) and estimator != NO_ESTIMATOR
    if not (
        is_stars and draft.lacks("estimator_efficiency") and draft.setup.policy.takes_estimator
    ):
        return
    edge = draft.setup.inputs.edge_near(draft.collision.energy, estimator)
    central = draft.for_collision(Collision(edge.sqrt_s_nn_gev))
    central.settings |= {"estimator": edge.estimator, "efficiency": 1}
    add_source(central)
    add_selection(central, edge.estimator, Origin(""))
    of_bes1 = _efficiency_at_edge(resolve(Model(**central.settings)), edge.multiplicity)
    words = f"BES-I's edge of 0-5% in {edge.estimator}"
    if (share := draft.dataset.bes1_tracks) != 1:
        words += f", divided by {share:g} for {draft.dataset.name}"
    draft.choose(Origin(words), estimator_efficiency=min(of_bes1 / share, 1))


@lru_cache(maxsize=256)
def _efficiency_at_edge(resolved: ResolvedModel, edge: float) -> float:
    """Return the estimator's efficiency at which 5% of all collisions lie above `edge`."""
    assert resolved.selection
    efficiency = 0.8
    # The edge is nearly proportional to the efficiency, so each step cuts the error a hundredfold.
    for _ in range(3):
        chances = multiplicities(
            resolved.with_selection(replace(resolved.selection, efficiency=efficiency))
        )
        model_edge = np.interp(
            _CENTRAL_SHARE, np.cumsum(chances[::-1]), np.arange(len(chances))[::-1]
        )
        efficiency = min(efficiency * (edge + 1) / float(model_edge), 1)
    return efficiency


def add_counting(draft: Draft, observables: Sequence[Species]) -> None:
    """Add the data set's decay stage and, for observables of p and p̄ alone, their efficiency.

    That efficiency is the protons' factor. It does not apply where protons are only a part of an
    observable, as in net baryons.
    """
    if draft.setup.fluctuations not in draft.setup.policy.counts_like_dataset or not observables:
        return
    dataset = draft.dataset
    draft.choose(
        Origin(f"the way that {dataset.name} counts this observable"),
        decays=dataset.stage_for(observables),
    )
    with_protons = [species for species in observables if PROTONS.intersection(species)]
    are_alone = bool(with_protons) and all(map(PROTONS.issuperset, with_protons))
    if are_alone and "efficiency" not in draft.settings:
        factor, is_here = _proton_factor(draft)
        tuned_to = _MEANS if is_here and draft.is_measured(COUNTED) else ()
        origin = Origin(f"{draft.use_input(COUNTED)} ({dataset.name})", tuned_to, dataset.cuts)
        draft.choose(origin, efficiency=dict.fromkeys(sorted(PROTONS), factor))


def _proton_factor(draft: Draft) -> tuple[float, bool]:
    """Return the protons' factor, and whether it was measured in this very collision.

    The factor is the mean number of protons that the data set counts, over the model's. For a model
    without rapidities it also stands in for the cuts.
    """
    counted = draft.setup.inputs.counted_near(draft.collision, draft.dataset)
    place = Collision(counted[0].sqrt_s_nn_gev, counted[0].centrality)
    is_here = place[:2] == draft.collision[:2] and draft.collision.system in ("", counted[0].system)
    measured_in = _reference_draft(draft, place, is_here)
    whole = Model(
        **measured_in.settings | {"decays": draft.dataset.nucleon_stage} | Cuts()._asdict()
    )
    resolved = replace(resolve(whole).with_cuts(counted[0].cuts), expansion=QUICKEST)
    mean = _sum_of_means(resolved, tuple(point.quantity for point in counted))
    if not 0 < (measured := sum(point.value for point in counted)) <= mean:
        raise InputError(
            f"no efficiency turns the model's {mean:.3g} protons at x = {whole.x:.0f} into the "
            f"measured C1 = {measured:g}: too few quarks form protons, and a detector cannot count "
            "more than are made. Check the settings that change their number, such as x, rule and "
            "feed_down"
        )
    return measured / mean, is_here


def _reference_draft(draft: Draft, place: Collision, is_here: bool) -> Draft:
    """Return a draft of the collision `place`, in which the data set counted its protons.

    If it has an estimator, that is the one which the data set uses for protons. `is_here` says
    whether `place` is the collision of `draft` itself.
    """
    estimator, setup = draft.settings.get("estimator", NO_ESTIMATOR), draft.setup
    usual = draft.dataset.estimator
    if NO_ESTIMATOR not in (estimator, usual) and estimator != usual:
        estimator, setup = usual, setup.without(_SELECTION_SETTINGS)
    reference = Draft(place, setup, draft.dataset, draft.fit)
    reference = reference if is_here else reference.for_collision(place)
    add_source(reference)
    add_selection(reference, estimator, Origin(""))
    add_estimator_efficiency(reference)
    return reference


@lru_cache(maxsize=1024)
def _sum_of_means(resolved: ResolvedModel, quantities: tuple[Quantity, ...]) -> float:
    return float(values_of([(resolved, quantities)], searching=True)[0].sum())
