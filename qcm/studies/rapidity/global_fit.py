"""The fit of the `rapidity` model to STAR's points at all energies."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from typing import TypeVar

import numpy as np

from qcm.api.calibration.energies import FreezeOut
from qcm.api.fitting.likelihood import Likelihood, Parameter, Setup
from qcm.api.fitting.linear import Direction
from qcm.api.fitting.minimum import minimise
from qcm.api.model import Model
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics.precision import Array
from qcm.physics.observables.table_quantities import Quantity
from qcm.studies.comparison.acceptance import INPUTS, SiteFinder, left_out, with_fluctuations
from qcm.studies.comparison.bes2 import ANTIPROTONS, BEST_MEASURED, MAIN_RATIOS
from qcm.studies.comparison.fits import GOLD, EnergyFit, Variant, at_own_energies
from qcm.studies.comparison.fitted_curves import Curves, fitted_curves
from qcm.studies.comparison.measurements import as_star_has_it
from qcm.studies.rapidity.anchor import NAME, SHARED, Anchor, Linear

FITTED = (MAIN_RATIOS[0], ANTIPROTONS)
_MOST_ROUNDS = 25
_SETTLED = 3e-3  # the last step is taken linearly, and leaves about a thirtieth of this
_STALE = 0.04  # how far the coordinates may move before the slopes are renewed
_LONGEST_STEP = 0.2  # of the blur
_Result = TypeVar("_Result")


class LinearLikelihood(Likelihood):
    """With the model taken as linear around the anchors' present coordinates."""

    def __init__(
        self,
        points: Sequence[Measurement],
        anchors: Mapping[float, Anchor],
        linear: Mapping[float, Linear],
        variant: Variant,
    ) -> None:
        free, points = variant.free_settings(SHARED), sorted(points, key=lambda p: p.sqrt_s_nn_gev)
        errors: dict[str, Direction] = {name: {} for name in INPUTS if variant.input_errors}
        setups = {e: Setup(own.model_at(own.coordinates), errors) for e, own in anchors.items()}
        super().__init__(points, setups, list(map(Parameter, free)), variant.correlations)
        self._anchors = {energy: copy(anchor) for energy, anchor in anchors.items()}
        self._free = [SHARED.index(name) for name in free]
        self._centre = next(iter(anchors.values())).coordinates[-len(SHARED) :]
        self._linear = Linear._make(
            map(np.concatenate, zip(*(linear[e] for e in sorted(linear)), strict=True))
        )

    @property
    def start(self) -> Array:
        return self._centre[self._free]

    def shared(self, values: Array) -> Array:
        every = self._centre.copy()
        every[self._free] = values
        return every

    def model_at(self, energy: float, values: Array) -> Model:
        anchor = self._anchors[energy]
        return anchor.model_at(anchor.toward(self.shared(values)))

    def predictions(self, values: Array, searching: bool = True) -> Array:
        return self._linear.values + self.slopes(values) @ (values - self.start)

    def slopes(self, values: Array) -> Array:
        return self._linear.slopes[:, self._free]

    def along_inputs(self, values: Array) -> Array:
        return self._linear.by_inputs


class RapidityFit(EnergyFit):
    """`like` is a finished fit, from which this one starts."""

    likelihood: LinearLikelihood
    anchors: dict[float, Anchor]

    def __init__(
        self,
        model: Model,
        finder: SiteFinder,
        data: Sequence[Measurement],
        freeze_out: Sequence[FreezeOut],
        variant: Variant,
        like: "RapidityFit | None" = None,
    ) -> None:
        self.variant = variant
        self._data = [
            p for p in data if p.quantity in FITTED and p.source == BEST_MEASURED[p.quantity]
        ]
        if like and variant.assumptions == like.variant.assumptions:
            self.left_out = list(like.left_out)
            self.anchors = {energy: copy(anchor) for energy, anchor in like.anchors.items()}
        else:
            model = with_fluctuations(model, "poisson", charge_fraction=GOLD, **variant.changes)
            sites, self.left_out = finder.sites(model)
            anchors = [
                Anchor(model, variant, s, finder.yields[s.fit.sqrt_s_nn_gev], freeze_out)
                for s in sites
            ]
            self.anchors = {anchor.energy: anchor for anchor in anchors}
            for energy, known in like.anchors.items() if like else ():
                if energy in self.anchors:
                    self.anchors[energy].start_as(known)
        held = np.array([1, 1, 1, *(name not in variant.held for name in SHARED)])
        self._at_each(lambda anchor: anchor.move_to(anchor.coordinates * held))
        for _ in range(_MOST_ROUNDS):
            if self._improve() < _SETTLED:
                break
        else:
            self.minimum.problems.append("the search did not converge")
        self.sites = [anchor.site for anchor in self.anchors.values()]

    def _improve(self) -> float:
        """One step of Gauss and Newton's method. Returns its length."""
        linear = self._at_each(
            lambda a: a.linearised(at_own_energies(self._data, [a.energy]), _STALE)
        )
        points = at_own_energies(self._data, self.anchors)
        if len(linear) < len(SHARED):
            needs = f"it needs {len(SHARED)} energies, and this run has {len(linear)}"
            raise InputError("; ".join([needs, *self.left_out[:1]]))
        self.likelihood = likelihood = LinearLikelihood(points, self.anchors, linear, self.variant)
        self.minimum = minimise(likelihood, likelihood.start)
        here = likelihood.shared(likelihood.start)
        step = likelihood.shared(self.minimum.values) - here
        shared = here + step / max(abs(step[SHARED.index("blur")]) / _LONGEST_STEP, 1)
        goals = {energy: anchor.toward(shared) for energy, anchor in self.anchors.items()}
        length = max(np.abs(goals[e] - a.coordinates).max() for e, a in self.anchors.items())
        moved = self._at_each(lambda anchor: anchor.move_to(goals[anchor.energy]))
        return float(length) if len(moved) == len(goals) else np.inf

    def _at_each(self, action: Callable[[Anchor], _Result]) -> dict[float, _Result]:
        """An energy at which the model refuses is left out from here on."""
        results = {}
        for energy, anchor in list(self.anchors.items()):
            try:
                results[energy] = action(anchor)
            except InputError as cause:
                self.left_out.append(left_out(energy, cause))
                del self.anchors[energy]
        return results

    def setting(self, name: str) -> float:
        return float(self.likelihood.shared(self.minimum.values)[SHARED.index(name)])

    def curves(self, quantities: Sequence[Quantity]) -> Curves:
        """The predictions at every site, each in STAR's cuts for it."""
        anchors = {energy: copy(anchor) for energy, anchor in self.anchors.items()}
        points = {e: [as_star_has_it(NAME, e, q, 0.0) for q in quantities] for e in anchors}
        linear = {e: anchor.linearised(points[e], stale=0) for e, anchor in anchors.items()}
        every = [point for own in points.values() for point in own]
        wanted = LinearLikelihood(every, anchors, linear, self.variant)
        return fitted_curves(self.sites, self.likelihood, self.minimum, wanted)
