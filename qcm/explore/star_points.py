"""The choice of STAR's points that are drawn beside each curve."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qcm.analysis.datasets import dataset_at
from qcm.base.cuts import Cuts
from qcm.base.measured import CENTRAL, GOLD_ON_GOLD, Measurement, Quantity, same_energy
from qcm.explore.state import State
from qcm.model.model import species_of
from qcm.pipeline.campaign import Campaign

BES1, LATEST = "BES-I", ""


class PanelPoints(NamedTuple):
    """STAR's points in one panel."""

    dataset: str = LATEST  # the data set whose detector the curve is calculated for
    alike: Sequence[Measurement] = ()  # measured under the curve's conditions; they give χ²
    unlike: Sequence[Measurement] = ()  # under the nearest conditions, where an energy has no other
    has_other_cuts: bool = False  # whether the curve has other cuts than the unlike points

    @property
    def caption(self) -> str:
        """A few words on what the points are."""
        parts = [_describe_points(self.alike, "●"), _describe_points(self.unlike, "○ no χ²:")]
        parts[1] += ", its own cuts" if self.unlike and self.has_other_cuts else ""
        return "\n".join(filter(None, parts))


class StarPoints:
    """All of STAR's ratios that come with qcm, each with its estimator."""

    def __init__(self, campaign: Campaign) -> None:
        by_conditions: dict[object, Measurement] = {}
        for point in map(_with_estimator, campaign.all_star_ratios()):
            key = point.quantity, point.dataset, point.sqrt_s_nn_gev, point.conditions
            by_conditions.setdefault(key, point)
        self._points = [point for point in by_conditions.values() if point.error]

    def against_energy(self, quantity: Quantity, state: State) -> PanelPoints:
        """Return a ratio's points, from the data set with the most under the state's conditions."""
        choices = []
        for dataset in (LATEST, BES1):
            pool = [p for p in self._points if (p.quantity, p.dataset) == (quantity, dataset)]
            alike = [p for p in pool if _is_alike(p, state) and p.cuts.plain == state.cuts.plain]
            usual = [p for p in pool if _has_usual_estimator(p)]
            usual = [p for p in usual if p.cuts.plain == state.usual_cuts]
            in_class = [p for p in usual if p.centrality == state.values["centrality"]]
            nearest = in_class or [p for p in usual if p.centrality == CENTRAL]
            taken = {point.sqrt_s_nn_gev for point in alike}
            unlike = [point for point in nearest if point.sqrt_s_nn_gev not in taken]
            rank = len(alike), len(in_class), len(nearest)
            choices.append(
                (rank, PanelPoints(dataset, alike, unlike, state.cuts != state.usual_cuts))
            )
        return max(choices, key=lambda choice: choice[0])[1]

    def against_window(self, quantities: Sequence[Quantity], state: State) -> list[Measurement]:
        """Return BES-I's scan of y_max at the state's energy, if it has the state's conditions."""

        def other_cuts(cuts: Cuts) -> Cuts:
            return cuts._replace(y_max=None, y_min=None).plain

        return [
            point
            for point in self._points
            if point.quantity in quantities
            and point.dataset == BES1
            and same_energy(point.sqrt_s_nn_gev, state.energy)
            and other_cuts(point.cuts) == other_cuts(state.cuts)
            and _is_alike(point, state)
        ]


def _usual_estimator(point: Measurement) -> str:
    dataset = dataset_at(point.sqrt_s_nn_gev, GOLD_ON_GOLD, point.dataset)
    return dataset.estimator_for([species_of(point.particle, {})])


def _with_estimator(point: Measurement) -> Measurement:
    point = point._replace(dataset=BES1 if point.dataset == BES1 else LATEST, system=GOLD_ON_GOLD)
    return point._replace(estimator=point.estimator or _usual_estimator(point))


def _has_usual_estimator(point: Measurement) -> bool:
    return point.estimator == _usual_estimator(point)


def _is_alike(point: Measurement, state: State) -> bool:
    """Return whether a point has the state's class and estimator.

    A model that selects no class is compared with STAR's usual analysis, as in its fit.
    """
    if point.centrality != state.values["centrality"]:
        return False
    if state.selects_centrality and "estimator" in state.options:
        return bool(point.estimator == state.options["estimator"])
    return _has_usual_estimator(point)


def _describe_points(points: Sequence[Measurement], marker: str) -> str:
    if not points:
        return ""

    def distinct(names: Iterable[str]) -> str:
        return "/".join(dict.fromkeys(names))

    first = points[0]
    return (
        f"{marker} {distinct(p.source for p in points)}, {first.centrality}, "
        f"{distinct(p.estimator for p in points)}"
    )
