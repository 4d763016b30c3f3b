"""The choice of the route that calculates a model's cumulants. Start with `estimate`.

A centrality class and a model with rapidities each have one route. A closed window has two, the
Taylor series and the saddle point, which check each other as docs/method.md describes.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from qcm.physics.centrality import route as centrality
from qcm.physics.cumulants import QUICKEST, SADDLE
from qcm.physics.decays.response import Response, response
from qcm.physics.estimate import AIM, HOPELESS, TOLERANCE, Estimate, concatenate_estimates
from qcm.physics.rapidity import route as rapidity
from qcm.physics.resolved_model import ResolvedModel, indices_by_key
from qcm.physics.saddle.route import Saddle
from qcm.physics.taylor import route as taylor
from qcm.physics.taylor.quark_system import QuarkSystem

Request = tuple[ResolvedModel, Mapping[str, int]]  # a model, and an observable's weight per species


def estimate(requests: Sequence[Request], order: int, searching: bool = False) -> Estimate:
    """Return C_1 … C_order and their errors, in one row for each request.

    The caller must check the errors: a large one causes no warning or refusal here. A result that
    no events could give, such as a negative variance, gets an infinite error.

    `searching` is for the steps of a fit, which accept the saddle point wherever it has a result.
    """
    estimates = Estimate.unknown(len(requests), order)
    for rows in indices_by_key([resolved for resolved, _ in requests], _route):
        on_same_route = [requests[n] for n in rows]
        estimates.set_rows(rows, _route(on_same_route[0][0])(on_same_route, order, searching))
    signs = np.array([_sign_of_count(weights) for _, weights in requests])
    is_impossible = (estimates.variance[:, 0] < 0) | (signs * estimates.values[:, 0] < 0)
    estimates.errors[is_impossible] = np.inf
    return estimates


def quickest_accurate_estimate(
    request: Request, order: int, uncertainty: Callable[[Estimate], float]
) -> Estimate:
    """Return the cumulants from the quickest route that is accurate enough for a derived result.

    `uncertainty` gives that result's relative error from an estimate of the cumulants. The saddle
    point is accepted if this error is within the tolerance.
    """
    resolved, weights = request
    if not resolved.has_rapidities:
        by_saddle = Saddle([resolved], [response(resolved.spectrum, weights, order)]).one_loop()
        if uncertainty(by_saddle) <= TOLERANCE:
            return by_saddle
        resolved = replace(resolved, expansion=SADDLE if resolved.expansion == SADDLE else QUICKEST)
    return estimate([(resolved, weights)], order)


def _route(resolved: ResolvedModel) -> Callable[[Sequence[Request], int, bool], Estimate]:
    """Return the function that calculates the cumulants of this kind of model."""
    if resolved.selection:
        return _in_classes
    return _in_slices if resolved.has_rapidities else _in_closed_windows


def _sign_of_count(weights: Mapping[str, int]) -> int:
    """Return the sign that the observable's mean must have, or 0 if its weights have both signs."""
    signs = {1 if weight > 0 else -1 for weight in weights.values() if weight}
    return signs.pop() if len(signs) == 1 else 0


def _in_slices(requests: Sequence[Request], order: int, searching: bool) -> Estimate:
    return rapidity.estimate(requests, order if searching else max(order, 2)).up_to(order)


def _in_classes(requests: Sequence[Request], order: int, searching: bool) -> Estimate:
    return centrality.estimate(requests, order if searching else max(order, 2), searching).up_to(
        order
    )


def _in_closed_windows(requests: Sequence[Request], order: int, searching: bool) -> Estimate:
    """Return the cumulants of models without rapidities, each by the expansion that it names.

    All rows of one model take the same route, so that their errors cancel in a difference.
    """
    resolved_models = [resolved for resolved, _ in requests]
    # Errors are relative to C_2, which a lone C_1 near zero would lack.
    responses = [
        response(resolved.spectrum, weights, max(order, 2)) for resolved, weights in requests
    ]
    estimates = Estimate.unknown(len(resolved_models), order)
    for rows in indices_by_key(resolved_models, lambda p: (p.expansion, p.depth, p.closed.form)):
        if resolved_models[rows[0]].expansion in (SADDLE, QUICKEST):
            saddle = Saddle([resolved_models[n] for n in rows], [responses[n] for n in rows])
            by_saddle = saddle.untruncated if searching else saddle.one_loop()
            estimates.set_rows(rows, by_saddle.up_to(order))

    unsettled = estimates.relative_errors > (HOPELESS if searching else TOLERANCE)
    for rows in indices_by_key(resolved_models, id) if unsettled.any() else ():
        if unsettled[rows].any():
            resolved, responses_of_model = resolved_models[rows[0]], [responses[n] for n in rows]
            estimates.set_rows(
                rows, _estimate_one_model(resolved, responses_of_model, order, searching)
            )
    return estimates


def _estimate_one_model(
    resolved: ResolvedModel, responses: Sequence[Response], order: int, searching: bool
) -> Estimate:
    """Return one closed-window model's cumulants, in one row for each response.

    A chosen Taylor order and `saddle` give their own numbers. Otherwise the more accurate of the
    saddle point and the Taylor series is returned.
    """
    system = QuarkSystem.at(resolved)
    all_series = [taylor.series_of(counted) for counted in responses]
    if isinstance(resolved.expansion, int):
        chosen = [taylor.at_order(system, series, resolved.expansion) for series in all_series]
        if not searching:
            is_conserved = all(counted.is_conserved for counted in responses)
            system.check_chosen_order(resolved.expansion, order, is_conserved)
        return concatenate_estimates(chosen).up_to(order)

    saddle = Saddle([resolved] * len(responses), responses)
    by_name = resolved.expansion == SADDLE
    by_saddle = (saddle.one_loop() if by_name else saddle.two_loops()).up_to(order)
    if by_saddle.worst <= AIM:
        return by_saddle
    # The series may take as long as it needs only if the result would otherwise be refused.
    quickly = by_name or by_saddle.worst < HOPELESS
    by_series = concatenate_estimates(
        [taylor.converged(system, series, quickly) for series in all_series]
    )
    # With fixed quark numbers there is nothing to expand, and the series' first term is exact.
    unseen = 0 if system.is_fixed else saddle.beyond_all_orders
    by_series = by_series._replace(errors=by_series.errors + unseen).up_to(order)

    if not by_name and by_series.worst < by_saddle.worst:
        return by_series if system.is_fixed else _cross_check(by_series, by_saddle)
    return _cross_check(by_saddle, by_series)


def _cross_check(chosen: Estimate, other: Estimate) -> Estimate:
    """Return `chosen`, with its errors revised by comparison with the other route's result.

    The gap between the routes plus the other's error bounds the error of `chosen`. That bound
    replaces the stated error if it is smaller, or if the two routes contradict each other.
    """
    gap = np.abs(chosen.values - other.values)
    bound = gap + other.errors
    is_contradicted = gap > chosen.errors + other.errors
    return chosen._replace(errors=np.where(is_contradicted, bound, np.fmin(chosen.errors, bound)))
