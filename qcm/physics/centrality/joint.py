"""The joint generating function of the observable X and the reference multiplicity M.

At a fixed number N of participants,

    K(t, u) = log E[exp(tX) (1 + u)^M] = N k(t, u) + ℓ(t, u),

where the one-loop term ℓ does not depend on N. So one saddle point serves every class. Few counted
particles share an ancestor, so low powers of u are enough, unless a conservation law ties M down.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.decays.spectrum import Efficiency
from qcm.physics.fluctuations.selection import COUNTS_NOTHING, Estimator
from qcm.physics.rapidity.counted import Counted, Tag
from qcm.physics.rapidity.route import errors_of, refine_slices
from qcm.physics.rapidity.slicing import slice_source
from qcm.physics.rapidity.source import QuarkSource
from qcm.physics.resolved_model import ResolvedModel

MULTIPLICITY_POWERS, _LOOP_POWERS = 4, 2  # the powers of u in k at t = 0, and in ℓ
# The mixed terms u^m t^n follow from the series in t along several lines u = s t. Each line other
# than s = 0 gives one more power of u. These are the slopes s for each number of powers.
_SLOPES = {
    2: (-0.01, 0, 0.01),
    4: (-0.06, -0.03, 0, 0.03, 0.06),
    6: (-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15),
}
POWERS = tuple(_SLOPES)


class JointSeries(NamedTuple):
    """The power series of k and ℓ. Entry [m, n] of each array is the coefficient of u^m t^n.

    The series hold for an estimator of efficiency 1, until `with_efficiency` is applied.
    """

    per_participant: Array  # k
    loop: Array  # ℓ

    def with_efficiency(self, efficiency: float) -> "JointSeries":
        """Return the series for an estimator that counts each particle with this chance."""
        factors = efficiency ** np.arange(len(self.per_participant))[:, None]
        return JointSeries(self.per_participant * factors, self.loop * factors)

    def without_mixed(self, power: int) -> "JointSeries":
        """Return the series without its terms in u^power t^n for n > 0."""
        kept = np.ones_like(self.per_participant)
        kept[power, 1:] = 0
        return JointSeries(self.per_participant * kept, self.loop * kept)


def as_seen_by_estimator(resolved: ResolvedModel) -> ResolvedModel:
    """Return the model without the observable's cuts, efficiency and feed-down, and with no class.

    None of them affects M, so models that differ only in them share one `multiplicity_series`.
    """
    spectrum = resolved.spectrum.changed(efficiency=Efficiency(), feed_down=1.0)
    return replace(resolved.with_selection(None).with_cuts(Cuts()), spectrum=spectrum)


def joint_series(
    resolved: ResolvedModel,
    estimator: Estimator,
    weights: Mapping[str, int],
    order: int,
    powers: int,
) -> tuple[JointSeries, Array]:
    """Return the series of log E[exp(tX) (1 + u)^M] up to t^order u^powers, and errors.

    X is the observable and M the estimator's multiplicity. The errors are those of C_n at exactly
    `n_part` participants. `powers` is one of `POWERS`.
    """
    slopes = _SLOPES[powers]
    *along, errors = _series_along_lines(
        resolved.with_selection(None), estimator, tuple(weights.items()), slopes, order
    )
    joint = JointSeries._make(
        np.pad(part, ((0, 0), (0, order)))
        for part in multiplicity_series(
            as_seen_by_estimator(resolved), estimator, max(powers, MULTIPLICITY_POWERS)
        )
    )
    for part, lines in zip(joint, along, strict=True):
        for power, coefficients in enumerate(
            np.linalg.solve(np.vander(slopes, increasing=True), lines)
        ):
            part[power, 1:] = coefficients[power : power + order]
    joint.loop[_LOOP_POWERS + 1 :] = 0
    return joint, errors


@lru_cache(maxsize=256)
def multiplicity_series(resolved: ResolvedModel, estimator: Estimator, powers: int) -> JointSeries:
    """Return the series of log E[(1 + u)^M] up to u^powers, where M is the multiplicity.

    The model must come from `as_seen_by_estimator`.
    """
    per_participant, loop, _ = _series_for_tags(resolved, {}, [Tag(estimator, 1.0)], powers)
    loop[:, _LOOP_POWERS:] = 0
    return JointSeries(*(np.append(0, part[0])[:, None] for part in (per_participant, loop)))


@lru_cache(maxsize=256)
def _series_along_lines(
    resolved: ResolvedModel,
    estimator: Estimator,
    weights: tuple[tuple[str, int], ...],
    slopes: tuple[float, ...],
    order: int,
) -> tuple[Array, Array, Array]:
    """Return the series in t of k and ℓ along each line u = slope × t, and the errors at u = 0.

    The series have a row for each slope, and start at the first power of t. The errors are those of
    C_1 … C_order.
    """
    tags = [Tag(estimator, slope) if slope else None for slope in slopes]
    per_participant, loop, errors = _series_for_tags(
        resolved, dict(weights), tags, order + len(slopes) - 1
    )
    return per_participant, loop, errors[slopes.index(0), :order]


def _series_for_tags(
    resolved: ResolvedModel, weights: Mapping[str, int], tags: list[Tag | None], order: int
) -> tuple[Array, Array, Array]:
    """Return the coefficients of t^1 … t^order in k and in ℓ, and the errors of the cumulants.

    Each array has the shape (tags, order). A tag sets u = slope × t, and None sets u = 0.
    """
    source = QuarkSource(resolved)
    counted = Counted.of(source, resolved.spectrum, weights)
    slicing = slice_source(source, [counted._replace(tag=tag) for tag in tags], order)
    if len(slicing.ends) < 2:
        raise InputError(COUNTS_NOTHING)
    slicing, terms = refine_slices(slicing)
    scale = series.factorials(order + 1)[1:]
    return (
        terms.leading / scale / source.model.n_part,
        terms.loops / scale,
        errors_of(slicing, terms),
    )
