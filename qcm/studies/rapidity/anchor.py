"""The `rapidity` model at one energy, tied to the measured p̄/p, yields and net-proton mean.

Those three fix z, x and the efficiency, but differently at each blur. An `Anchor` solves for them
by Newton's method while the fit moves the shared settings, and gives the fit a linear model.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from qcm.api.calibration.energies import (
    FreezeOut,
    blast_wave_at,
    blur_at,
    source_width_at,
)
from qcm.api.calibration.interpolation import YieldInputs
from qcm.api.model import Model, resolved
from qcm.base.errors import InputError
from qcm.base.measured import Measurement
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import SADDLE
from qcm.studies.comparison.acceptance import Site, with_fluctuations
from qcm.studies.comparison.fits import Variant, predicted_at
from qcm.studies.comparison.measurements import as_star_has_it
from qcm.studies.comparison.yields import (
    SizeFit,
    fitted_species,
    scaled_to_yields,
    yields_in_windows,
)

NAME = "rapidity"
# In the fit, `blur` is that at the beam rapidity 3.
SHARED = ("blur", "n_part_variance")
_OWN = 3  # the coordinates are z, log x, the efficiency, and then the shared ones
_START = np.array([0, 0.2, 0.8, 0.6, 0.2])
_STEP = 1e-4
_MOST_REFUSALS, _MOST_ROUNDS = 2, 20
# Without a fit, the slopes only steer the search, and may be rough.
_STALE_ALONE, _SETTLED_ALONE = 0.3, 5e-3


class Linear(NamedTuple):
    """Some quantities near a point, with z, x and the efficiency following the shared settings."""

    values: Array
    slopes: Array  # by the shared settings
    by_inputs: Array  # for one standard error of each


class Anchor:
    slopes: Array  # of the misses and then the points' values (rows), by the coordinates

    def __init__(
        self,
        model: Model,
        variant: Variant,
        site: Site,
        yields: YieldInputs,
        freeze_out: Sequence[FreezeOut],
    ) -> None:
        self.energy, self._site, self._yields = yields.sqrt_s_nn_gev, site, yields
        self._model, self._variant = model, variant
        self._settings: dict[str, Any] = {**blast_wave_at(self.energy, freeze_out)}
        self._settings |= {"n_part": site.inputs.n_part, "decays": "all", "expansion": SADDLE}
        self._settings |= variant.fixed
        self._mean = as_star_has_it(NAME, self.energy, ("net-proton", "C1"), 0.0)
        # The source's tails dilute the centre, so x is larger than the closed window's.
        self.closed = np.array([site.fit.z, math.log(site.fit.x), 0, 0, 0])
        self.coordinates = self.closed + _START
        self.slopes_at, self._refusals = np.full(5, np.inf), 0

    def start_as(self, other: "Anchor") -> None:
        """With the shift from the closed window's z and x that `other` has found."""
        self.coordinates = self.closed + other.coordinates - other.closed

    def model_at(self, coordinates: Array) -> Model:
        z, log_x, efficiency, scale, variance = coordinates.tolist()
        if efficiency > 1:
            raise InputError("the model has fewer net protons in the cuts than are measured")
        blur = blur_at(self.energy, scale)
        width = source_width_at(self.energy, blur)
        own = {"z": z, "x": math.exp(log_x), "source_width": width, "blur": blur}
        counted = {"efficiency": {"p": efficiency, "pbar": efficiency}, "n_part_variance": variance}
        return with_fluctuations(self._model, NAME, **self._settings | own | counted)

    @property
    def site(self) -> Site:
        """With this model's own z and x."""
        z, log_x = self.coordinates[:2].tolist()
        return self._site._replace(fit=self._size._replace(z=z, x=math.exp(log_x)))

    def linearised(self, points: Sequence[Measurement], stale: float) -> Linear:
        """The slopes are renewed if the coordinates have moved by `stale`. New points need 0."""
        self._size, of_yields = self._against_yields(self.coordinates)
        found = np.append(of_yields, self._at_points(self.coordinates, points))
        if np.abs(self.coordinates - self.slopes_at).max() >= stale:
            slopes = [self._slope(n, found, points) for n in range(len(self.coordinates))]
            self.slopes, self.slopes_at = np.transpose(slopes), self.coordinates
        misses, of_misses = self._misses(found), self._misses(self.slopes, is_slope=True)
        of_values = self.slopes[_OWN:]
        undo = -np.linalg.inv(of_misses[:, :_OWN])
        self._correction, self._following = undo @ misses, undo @ of_misses[:, _OWN:]
        through = of_values[:, :_OWN]
        return Linear(
            found[_OWN:] + through @ self._correction,
            of_values[:, _OWN:] + through @ self._following,
            through @ undo * self._input_errors(),
        )

    def settled(self, shared: Array, like: "Anchor | None") -> Model:
        """The model at these shared settings. `like` lends its place and its slopes."""
        if like:
            self.start_as(like)
            self.slopes, self.slopes_at = like.slopes[:_OWN], like.slopes_at
            self.move_to(self.closed + like.toward(shared) - like.closed)
        for _ in range(_MOST_ROUNDS):
            self.linearised([], stale=_STALE_ALONE)
            goal = self.toward(shared)
            if np.abs(goal - self.coordinates).max() < _SETTLED_ALONE:
                return self.model_at(goal)
            self.move_to(goal)
        raise InputError("the search for z, x and the efficiency does not converge")

    def toward(self, shared: Array) -> Array:
        """The coordinates at these shared settings, by the last linearisation."""
        own = self._correction + self._following @ (shared - self.coordinates[_OWN:])
        return np.append(self.coordinates[:_OWN] + own, shared)

    def move_to(self, goal: Array) -> None:
        """As far as the model allows. A goal that is out of reach again and again is refused."""
        for share in (1, 0.5, 0.2, 0):
            trial = self.coordinates + share * (goal - self.coordinates)
            trial[_OWN:] = goal[_OWN:]
            # Fewer net quarks always fit.
            trial[0] *= 1 if share else 0.9
            try:
                self.model_at(trial)
            except InputError:
                self._refusals += share == 1
                if not share or self._refusals > _MOST_REFUSALS:
                    raise
            else:
                self.coordinates = trial
                return

    def _against_yields(self, coordinates: Array) -> tuple[SizeFit, Array]:
        """The fit of x alone, and the logs of the factors by which p̄/p and the yields are off."""
        point, inputs = resolved(self.model_at(coordinates)), self._yields
        species = fitted_species(inputs)
        names = list(dict.fromkeys(["p", "pbar", *species]))
        means = dict(zip(names, yields_in_windows(point, names), strict=True))
        size = scaled_to_yields(point, self._site.fit.z_error, inputs, [means[n] for n in species])
        if not means["pbar"] > 0 < means["p"]:
            raise InputError("the model has too few antiprotons to calculate")
        return size, np.log([means["pbar"] / means["p"] / inputs.ratio, point.x / size.x])

    def _at_points(self, coordinates: Array, points: Sequence[Measurement]) -> Array:
        found = predicted_at({self.energy: self.model_at(coordinates)}, [self._mean, *points])
        found[0] = found[0] / self._site.inputs.net_protons - 1
        return found

    def _slope(self, place: int, centre: Array, points: Sequence[Measurement]) -> Array:
        # Toward fewer quarks, less counted and a narrower source, which the model never refuses.
        step = _STEP * (-math.copysign(1, self.coordinates[0]), -1, -1, 1, 1)[place]
        moved = self.coordinates + step * np.eye(len(self.coordinates))[place]
        moves_yields = place in (0, 1, _OWN)
        of_yields = self._against_yields(moved)[1] if moves_yields else centre[:2]
        return (np.append(of_yields, self._at_points(moved, points)) - centre) / step

    def _misses(self, found: Array, is_slope: bool = False) -> Array:
        """If the variant gives the efficiency, that takes the place of the yields."""
        misses = found[:_OWN].copy()
        if given := self._variant.efficiency:
            misses[1] = np.eye(found.shape[-1])[2] if is_slope else self.coordinates[2] - given
        return misses

    def _input_errors(self) -> Array:
        """Relative ones, in the order of the misses."""
        yields, inputs = self._yields, self._site.inputs
        of_size = 0 if self._variant.efficiency else self._size.x_error / self._size.x
        of_mean = (inputs.net_protons_error or 0) / inputs.net_protons
        return np.array([(yields.ratio_error or 0) / yields.ratio, of_size, of_mean])
