"""The asymmetry z and the size x at which the model has the measured p̄/p and yields."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from qcm.analysis.inputs import YieldInputs
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.limits import MAX_X
from qcm.base.numerics import least_squares
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import QUICKEST
from qcm.physics.fit import in_window_of_ratio
from qcm.physics.fluctuations.models import NamedFluctuations
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.hadrons.particles import Particle
from qcm.physics.observables.table_quantities import corrected_yields
from qcm.physics.resolved_model import ResolvedModel

_TOLERANCE = 1e-6  # of log(p̄/p) and of log x
_NEARLY_ONE, _SMALLEST_X = 1 - 1e-12, 20
_Yields = tuple[tuple[str, float, float], ...]  # the fitted species, with value and error


class TooFewQuarksError(InputError):
    """The measured yields need more net quarks than the participants bring."""


class Size(NamedTuple):
    """The z and x that fit a collision's p̄/p and yields, and the quality of that fit."""

    z: float
    x: float
    x_error: float
    chi2: float  # of the yields
    fitted_points: int


def fit_size(
    resolved: ResolvedModel, inputs: YieldInputs, z: float | None = None, cuts: Cuts | None = None
) -> Size:
    """Return x from a least-squares fit to the yields, with z from p̄/p unless `z` is given.

    `cuts` are those in which p̄/p was measured.
    """
    measured = ((name, *inputs.yields.get(name, (0, None))) for name in inputs.fitted_species)
    yields = tuple((name, value, error) for name, value, error in measured if error)
    return _solve_z_and_x(
        replace(model_for_yields(resolved), z=0, x=1000), yields, inputs.ratio, z, cuts or Cuts()
    )


def model_for_yields(resolved: ResolvedModel) -> ResolvedModel:
    """Return a simpler model that serves for the published yields.

    It has no cuts, selection or losses in the detector, and lacks the fluctuations that the means
    hardly depend on.
    """
    fluctuations = resolved.fluctuations
    if isinstance(fluctuations, Rapidity):
        fluctuations = replace(fluctuations, n_part_variance=0.0, cuts=Cuts(), selection=None)
    elif math.isfinite(fluctuations.most_net_quarks):
        fluctuations = NamedFluctuations("poisson")
    spectrum = resolved.fully_counted("all").spectrum.changed(feed_down=1.0)
    return replace(resolved, fluctuations=fluctuations, expansion=QUICKEST, spectrum=spectrum)


def window_of_yield(particle: Particle) -> Cuts:
    """Return the window of STAR's dN/dy: |y| < 0.5 for hyperons, and |y| < 0.1 for the others."""
    return Cuts(y_max=0.5 if particle.baryon_number and particle.strangeness else 0.1)


def yields_in_windows(resolved: ResolvedModel, species: Sequence[str]) -> list[float]:
    """Return the model's dN/dy of each species, in the window in which STAR measures it."""
    return [
        mean for (mean,) in corrected_yields(_yield_requests(resolved, species), searching=True)
    ]


def _yield_requests(
    resolved: ResolvedModel, species: Sequence[str]
) -> list[tuple[ResolvedModel, list[str]]]:
    """Return for each species the model in the window of STAR's dN/dy, and the species' name."""
    particles = [resolved.spectrum.species[name] for name in species]
    placed = {cuts: resolved.with_cuts(cuts) for cuts in set(map(window_of_yield, particles))}
    return [(placed[window_of_yield(particle)], [particle.name]) for particle in particles]


@lru_cache(maxsize=1024)
def _solve_z_and_x(
    resolved: ResolvedModel, yields: _Yields, ratio: float, given_z: float | None, cuts: Cuts
) -> Size:
    """Search for the z and x that give p̄/p = `ratio` and fit the yields, or refuse."""
    from scipy.optimize import root

    # log(p̄/p) is nearly −2(2L − 3) atanh z, and the yields are nearly proportional to x. In those
    # two unknowns each miss is about the distance from the solution.
    steepness, species = 4 * resolved.depth - 6, [name for name, _, _ in yields]
    target = (
        math.log(1 / ratio) / steepness if given_z is None else math.atanh(given_z * _NEARLY_ONE)
    )

    @cache
    def trial(atanh_z: float, log_x: float) -> tuple[Size, Array]:
        # Beyond what the model takes, the misses go on linearly, so that the search can return.
        placed = replace(resolved, x=min(max(math.exp(log_x), _SMALLEST_X), MAX_X))
        z = _clip(math.tanh(atanh_z), placed.largest_z * _NEARLY_ONE)
        placed = replace(placed, z=z)
        wanted = [
            (in_window_of_ratio(placed, cuts), ["p", "pbar"]),
            *_yield_requests(placed, species),
        ]
        (protons, antiprotons), *means = corrected_yields(wanted, searching=True)
        size, of_z = _fit_x_by_scaling(yields, placed, np.ravel(means)), atanh_z - target
        if given_z is None and ratio != 1:
            if not antiprotons > 0 < protons:
                raise InputError(
                    "the model has too few protons or antiprotons to calculate p̄/p, so z "
                    "cannot be fitted with these settings"
                )
            of_z += math.log(protons / antiprotons) / steepness - math.atanh(z)
        return size._replace(x=placed.x), np.array([of_z, log_x - math.log(size.x)])

    closed = replace(
        resolved, x=1000, z=math.tanh(target), fluctuations=NamedFluctuations("poisson")
    )
    start = (
        target,
        math.log(_fit_x_by_scaling(yields, closed, yields_in_windows(closed, species)).x),
    )
    options: dict[str, object] = {"fatol": _TOLERANCE / steepness, "maxiter": 40}
    options |= {"line_search": None, "jac_options": {"alpha": -1}}
    solution = root(lambda at: trial(*at)[1], start, method="broyden1", options=options)
    (atanh_z, log_x), size = solution.x, trial(*solution.x)[0]
    is_inside = abs(math.tanh(atanh_z) - size.z) + abs(log_x - math.log(size.x)) < _TOLERANCE
    if not (solution.success and is_inside):
        is_limited = abs(size.z) > replace(resolved, x=size.x).largest_z - _TOLERANCE
        failure = "no z and x give the measured p̄/p and yields"
        if is_limited:
            raise TooFewQuarksError(
                f"{failure}: the participants have too few quarks to supply so many net "
                "baryons. If you gave n_part or z, check them"
            )
        raise InputError(f"{failure}: the search found no solution with these settings")
    return size if given_z is None else size._replace(z=given_z)


def _clip(value: float, size: float) -> float:
    return min(max(value, -size), size)


def _fit_x_by_scaling(
    yields: _Yields, resolved: ResolvedModel, model_yields: Sequence[float] | Array
) -> Size:
    """Return the x that fits the measured yields, if the model's are proportional to x.

    `model_yields` are those at `resolved.x`, in the order of `yields`.
    """
    species, *measured = zip(*yields, strict=True)
    (values, errors), means = np.array(measured), np.array(model_yields)
    if not (weight := float(((means / errors) ** 2).sum())):
        raise InputError(
            f"the model makes none of the fitted species {', '.join(species)}, so x cannot "
            "be fitted; give x"
        )
    scale = float((means * values / errors**2).sum()) / weight
    x, chi2 = resolved.x * scale, least_squares.chi2(scale * means - values, errors)
    # Where the species disagree, the error is scaled up as the Particle Data Group does.
    x_error = x * math.sqrt(max(chi2 / max(len(species) - 1, 1), 1) / weight)
    return Size(resolved.z, x, x_error, chi2, len(species))
