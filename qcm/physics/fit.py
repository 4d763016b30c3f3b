"""The fit of z to a measured p̄/p (Sec. 8 of the paper)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, number_within
from qcm.base.html_table import html_table
from qcm.base.limits import MAX_ORDER
from qcm.base.numerics.least_squares import minimum
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import CONVERGED, QUICKEST, SADDLE, Expansion
from qcm.physics.decays.response import response
from qcm.physics.estimate import TOLERANCE
from qcm.physics.observables.statistics import cumulants_of_requests
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.routes import estimate
from qcm.physics.saddle.route import Saddle
from qcm.physics.taylor.truncation import PUBLISHED_ORDER

# With fewer antiquarks the smooth continuation of the mean N_B̄ oscillates about zero.
_SPARE_ANTIQUARKS = 3 * MAX_ORDER + 1
_NUDGE = 1e-5  # the step in z for the slope's finite difference
# The cheaper expansion that the fit tries first, in the place of the one that was asked for.
_FIRST_EXPANSION: dict[Expansion, Expansion] = {CONVERGED: PUBLISHED_ORDER, QUICKEST: SADDLE}
_NUCLEONS = ({"p": 1}, {"pbar": 1})


class ZFit(NamedTuple):
    """The fitted asymmetry. `z_error` is None if the ratio had no error."""

    z: float
    z_error: float | None

    def _repr_html_(self) -> str:
        return html_table(self._fields, [self])


def fit_asymmetry(resolved: ResolvedModel, ratio: float, error: float | None) -> ZFit:
    """Return the z at which the yields of Eq. (61) give p̄/p = `ratio`, and its error."""
    polished = resolved.expansion == QUICKEST and not resolved.has_rapidities
    return fit_asymmetries([(resolved, ratio, error)], polished)[0]


def in_window_of_ratio(resolved: ResolvedModel, stated: Cuts) -> ResolvedModel:
    """Return the model with the cuts in which a table's p̄/p was measured.

    These are the `stated` cuts. If they limit neither y nor η, STAR's |y| < 0.1 is added.
    """
    return resolved.with_cuts(stated if stated.eta_max else stated.over(Cuts(y_max=0.1)).for_yield)


def fit_asymmetries(
    cases: Sequence[tuple[ResolvedModel, float, float | None]],
    polished: bool = False,
    searching: bool = False,
) -> list[ZFit]:
    """Fit z for several cases at once, each a model, a measured p̄/p and that ratio's error.

    The models must share their rule, their expansion and the form of their fluctuations' `Law`.

    `converged` first fits at the paper's Taylor order, and `quickest` at the saddle point. A case
    is fitted again, with `converged`, only if its ratio is then off by more than the tolerance. If
    `polished`, the saddle point's two-loop term corrects z, which is then good to about six digits.
    `searching` marks a step of an outer fit, which gives no warning about accuracy.
    """
    resolved_models = [
        resolved.fully_counted("all").with_selection(None) for resolved, _, _ in cases
    ]
    ratios = [_checked_ratio(resolved, ratio) for resolved, ratio, _ in cases]
    targets = -np.abs(np.log(ratios))
    abs_zs, slopes = _solve_for_z(
        resolved_models,
        targets,
        _FIRST_EXPANSION.get(resolved_models[0].expansion, resolved_models[0].expansion),
    )

    at_fitted_z = [
        replace(resolved, z=z) for resolved, z in zip(resolved_models, abs_zs.tolist(), strict=True)
    ]
    requests = [(resolved, weights) for resolved in at_fitted_z for weights in _NUCLEONS]
    means = cumulants_of_requests(requests, 1, searching)
    misses = np.abs(_log_ratios(np.array([mean[1] for mean in means])) - targets)
    if polished and (misses <= TOLERANCE).all():
        responses = [response(resolved.spectrum, weights, 2) for resolved, weights in requests]
        saddle = Saddle([resolved for resolved, _ in requests], responses)
        better = _log_ratios(saddle.two_loops(TOLERANCE / 10).values[:, 0])
        abs_zs += np.where(targets, np.nan_to_num((targets - better) / slopes), 0)
    for n in np.flatnonzero(~(misses <= TOLERANCE)):
        check_reachable(resolved_models[n], ratios[n])
        (abs_zs[n],), (slopes[n],) = _solve_for_z([at_fitted_z[n]], targets[[n]], CONVERGED)

    fits = []
    for (_, _, error), ratio, z, slope in zip(cases, ratios, abs_zs, slopes, strict=True):
        z_error = None if error is None else error / (ratio * abs(float(slope)))
        fits.append(ZFit(float(z if ratio <= 1 else -z), z_error))
    return fits


def largest_z(resolved: ResolvedModel) -> float:
    """Return the largest |z| that leaves enough antiquarks for the fit and the F-table.

    It also stays below the |z| that the participants can supply. Too small an x is refused.
    """
    fewest = _SPARE_ANTIQUARKS + 2 * resolved.depth
    if resolved.x < 2.5 * fewest:
        raise InputError(
            f"x must be at least {2.5 * fewest:g} for a fit to p̄/p, not {resolved.x:g}"
        )
    return min(1 - 2 * fewest / resolved.x, resolved.largest_z - _NUDGE)


def check_reachable(resolved: ResolvedModel, ratio: float) -> None:
    """Refuse a p̄/p that no z gives."""
    z = largest_z(resolved)
    at_end = replace(resolved.fully_counted("all").with_selection(None), z=z)
    smallest = math.exp(_log_ratios(_nucleon_means([at_end], PUBLISHED_ORDER)).item())
    if math.isnan(smallest):
        raise InputError(
            "z cannot be fitted to p̄/p: with these settings the model has no antiprotons at "
            f"z = {z:.3g}, the end of the fit's range. Change the settings, or give z yourself"
        )
    if not smallest <= ratio <= 1 / smallest:
        is_limited = resolved.largest_z < z + 0.001
        raise InputError(
            f"no z gives the ratio p̄/p = {ratio:g}; at x = {resolved.x:g} the model reaches "
            f"only {smallest:.2g} to {1 / smallest:.2g}"
            + (
                ". Beyond that it runs out of participants to supply the |z|·x net quarks; "
                "use a smaller x"
                if is_limited
                else ". Check the ratio; a larger x widens this range"
            )
        )


def _checked_ratio(resolved: ResolvedModel, ratio: float) -> float:
    """Return p̄/p as a float, and refuse one that is not a positive number."""
    ratio = number_within("p̄/p", ratio, -1e300, 1e300)
    if ratio <= 0:
        check_reachable(resolved, ratio)
    return ratio


def _solve_for_z(
    resolved_models: Sequence[ResolvedModel], targets: Array, expansion: Expansion
) -> tuple[Array, Array]:
    """Return each model's |z| at which log(p̄/p) is nearest to its target, and the slope there."""

    @lru_cache(maxsize=1)
    def values_and_slopes(*zs: float) -> tuple[Array, Array]:
        pairs = zip(resolved_models, zs, strict=True)
        nudged = [
            replace(resolved, z=z + side * _NUDGE) for resolved, z in pairs for side in (-1, 0, 1)
        ]
        below, here, above = _log_ratios(_nucleon_means(nudged, expansion)).reshape(-1, 3).T
        return here, (above - below) / (2 * _NUDGE)

    ends = np.array([largest_z(resolved) for resolved in resolved_models])
    # log(p̄/p) is nearly −2(2L − 3) atanh z. A non-zero z comes from an earlier fit.
    guesses = np.tanh(-targets / (4 * resolved_models[0].depth - 6))
    start = np.array(
        [abs(resolved.z) or guess for resolved, guess in zip(resolved_models, guesses, strict=True)]
    )
    start = np.minimum(start, ends - _NUDGE)
    if np.isfinite(values_and_slopes(*start.tolist())).all():
        start = minimum(
            lambda zs: values_and_slopes(*zs.tolist())[0] - targets,
            lambda zs: np.diag(values_and_slopes(*zs.tolist())[1]),
            start,
            (-ends, ends),
            tolerance=1e-10,
        ).x
    return np.where(targets, start, 0.0), values_and_slopes(*start.tolist())[1].copy()


def _nucleon_means(resolved_models: Sequence[ResolvedModel], expansion: Expansion) -> Array:
    """Return the mean numbers of p and p̄ for each model in turn, of shape (2 × models,).

    Their accuracy is not checked, since a search passes through values of z far from its result.
    """
    with_expansion = (replace(resolved, expansion=expansion) for resolved in resolved_models)
    requests = [(resolved, weights) for resolved in with_expansion for weights in _NUCLEONS]
    return estimate(requests, 1, searching=True).values[:, 0]


def _log_ratios(nucleons: Array) -> Array:
    """Return log(p̄/p) from alternating means of p and p̄, or NaN where one is not positive."""
    protons, antiprotons = np.where(nucleons > 0, nucleons, np.nan).reshape(-1, 2).T
    return np.log(antiprotons / protons)
