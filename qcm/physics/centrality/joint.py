"""K(t, u) = log E[exp(tX) (1 + u)^M] at a fixed number N of participants.

It is N k(t, u) + ℓ(t, u), where the one-loop term ℓ does not depend on N. So one saddle point
serves every class. Few counted particles share an ancestor, so low powers of u are enough, unless
a conservation law ties M down.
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
from qcm.physics.fluctuations.selection import Estimator
from qcm.physics.rapidity.counted import Counted, Tag
from qcm.physics.rapidity.route import errors_of, refined
from qcm.physics.rapidity.slicing import sliced
from qcm.physics.rapidity.source import Source
from qcm.physics.resolved_model import ResolvedModel

OF_MULTIPLICITY, _OF_LOOP = 4, 2  # the powers of u in k at t = 0, and in ℓ
# Series in t along some lines u = s t give the mixed terms by differences, a power of u for each
# line beside s = 0. These are the lines for each number of powers.
_SLOPES = {
    2: (-0.01, 0, 0.01),
    4: (-0.06, -0.03, 0, 0.03, 0.06),
    6: (-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15),
}
POWERS = tuple(_SLOPES)


class Joint(NamedTuple):
    """The coefficients of u^m t^n, as [m, n], with a u that does not have the efficiency yet."""

    each: Array  # k
    loop: Array  # ℓ

    def thinned(self, efficiency: float) -> "Joint":
        factors = efficiency ** np.arange(len(self.each))[:, None]
        return Joint(self.each * factors, self.loop * factors)

    def without_mixed(self, power: int) -> "Joint":
        """Return the series without its terms in u^power t^n for n > 0."""
        kept = np.ones_like(self.each)
        kept[power, 1:] = 0
        return Joint(self.each * kept, self.loop * kept)


def as_estimators_see(resolved: ResolvedModel) -> ResolvedModel:
    """Without all that applies to the observable alone."""
    spectrum = resolved.spectrum.changed(efficiency=Efficiency(), feed_down=1.0)
    return replace(resolved.with_selection(None).with_cuts(Cuts()), spectrum=spectrum)


def of_observable(
    resolved: ResolvedModel,
    estimator: Estimator,
    weights: Mapping[str, int],
    order: int,
    powers: int,
) -> tuple[Joint, Array]:
    """Return K up to t^order u^powers, and the errors of C_n at exactly `n_part` participants."""
    slopes = _SLOPES[powers]
    *along, errors = _along_lines(
        resolved.with_selection(None), estimator, tuple(weights.items()), slopes, order
    )
    found = Joint._make(
        np.pad(part, ((0, 0), (0, order)))
        for part in of_multiplicity(
            as_estimators_see(resolved), estimator, max(powers, OF_MULTIPLICITY)
        )
    )
    for part, lines in zip(found, along, strict=True):
        for power, own in enumerate(np.linalg.solve(np.vander(slopes, increasing=True), lines)):
            part[power, 1:] = own[power : power + order]
    found.loop[_OF_LOOP + 1 :] = 0
    return found, errors


@lru_cache(maxsize=256)
def of_multiplicity(resolved: ResolvedModel, estimator: Estimator, powers: int) -> Joint:
    """Return K at t = 0 up to u^powers, for a point from `as_estimators_see`."""
    each, loop, _ = _expanded(resolved, {}, [Tag(estimator, 1.0)], powers)
    loop[:, _OF_LOOP:] = 0
    return Joint(*(np.append(0, part[0])[:, None] for part in (each, loop)))


@lru_cache(maxsize=256)
def _along_lines(
    resolved: ResolvedModel,
    estimator: Estimator,
    weights: tuple[tuple[str, int], ...],
    slopes: tuple[float, ...],
    order: int,
) -> tuple[Array, Array, Array]:
    tags = [Tag(estimator, slope) if slope else None for slope in slopes]
    each, loop, errors = _expanded(resolved, dict(weights), tags, order + len(slopes) - 1)
    return each, loop, errors[slopes.index(0), :order]


def _expanded(
    resolved: ResolvedModel, weights: Mapping[str, int], tags: list[Tag | None], order: int
) -> tuple[Array, Array, Array]:
    """For each tag, the coefficients of k and ℓ from the first order on, and the errors."""
    source = Source(resolved)
    counted = Counted.of(source, resolved.spectrum, weights)
    own = sliced(source, [counted._replace(tag=tag) for tag in tags], order)
    if len(own.ends) < 2:
        raise InputError("the estimator counts no particle with these settings")
    own, terms = refined(own)
    scale = series.factorials(order + 1)[1:]
    return terms.leading / scale / source.model.n_part, terms.loops / scale, errors_of(own, terms)
