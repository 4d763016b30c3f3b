"""Where the quarks are, and their generating function Q of a fugacity ξ for each slice and flavour.

Q depends on the ξ only through three averages: over a valence u, over a valence d, and over the
two ends of a pair. As a function of those it is the law of `participants`.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from qcm.base.numerics import series
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law, derivatives, in_xi
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.rapidity import grid
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.saddle.system import has_its_flavours

PARTNERS = np.array([3, 4, 5, 0, 1, 2])
_TAIL = 7  # source widths; beyond them are 1e-12 of the quarks


def _normal(distance: Array, width: float) -> Array:
    return np.exp(-((distance / width) ** 2) / 2) / (math.sqrt(2 * math.pi) * width)


@dataclass(frozen=True)
class Source:
    resolved: ResolvedModel

    @cached_property
    def model(self) -> Rapidity:
        assert isinstance(self.resolved.fluctuations, Rapidity)
        return self.resolved.fluctuations

    @cached_property
    def pairs(self) -> Array:
        """The mean number of each flavour in the whole collision."""
        at_centre = np.reshape(self.resolved.rounded_means, (2, 3)).min(axis=0)
        return at_centre * math.sqrt(2 * math.pi) * self.model.source_width

    @cached_property
    def valence(self) -> Array:
        """The mean numbers of the six flavours that the participants bring. At z = 0 they are out
        of reach."""
        share = self.resolved.charge_fraction
        numbers = (
            self.model.n_part * np.array([1 + share, 2 - share, 0, 0, 0, 0]) * bool(self.resolved.z)
        )
        return numbers[PARTNERS] if self.resolved.z < 0 else numbers

    @cached_property
    def valence_peak(self) -> float:
        """η₀."""
        if not self.resolved.z:
            return 0.0
        thinning = math.log(self.model.most_net_quarks / self.resolved.x) - math.log(
            abs(self.resolved.z)
        )
        return self.model.source_width * math.sqrt(2 * max(thinning, 0))

    @cached_property
    def is_made(self) -> Array:
        """Whether each content has all its flavours, of shape (contents, 1)."""
        return has_its_flavours(self.valence + np.tile(self.pairs, 2))

    @property
    def reach(self) -> float:
        return self.valence_peak + _TAIL * self.model.source_width

    @cached_property
    def whole(self) -> ResolvedModel:
        """The collision as one closed window. It has the same numbers of quarks."""
        net, made = self.valence.sum(), self.pairs.sum()
        x, z = net + 2 * made, math.copysign(net / (net + 2 * made), self.resolved.z)
        return replace(self.resolved, x=x, z=z, fluctuations=self._participants)

    @cached_property
    def law(self) -> Law:
        """That of the three averages. The pairs of all flavours stand in the place of ss̄."""
        law = _one_pair_law(self._participants, bool(self.resolved.z))
        return law._replace(rates=law.rates * self.pairs.sum())

    @property
    def _participants(self) -> Participants:
        model, protons = self.model, self.resolved.charge_fraction
        return Participants(model.n_part, model.n_part_variance, 1.0, charge_fraction=protons)


@lru_cache(maxsize=64)
def _one_pair_law(participants: Participants, has_valence: bool) -> Law:
    valence = 3 * Fraction(participants.n_part) * has_valence
    return participants.law(QuarkNumbers(valence, 0, 1, 0, 0, 1))


class Quarks(NamedTuple):
    """Q and its derivatives by ξ, as series. The first axis is for observables, or values of t.

    Q_ξξ = by_pairs × (the pairs' density) + slopesᵀ × curvature × slopes.
    """

    xi: Array  # (values, slices, 6, length)
    w: Array
    value: Array  # (values, length)
    by_pairs: Array
    slopes: Array  # of the averages: (values, 3, slices × 6, length)
    curvature: Array  # of Q by the averages: (values, 3, 3, length)


class Slices:
    """The source at some places of the fine grid, `stride` apart. Everywhere else ξ = 1."""

    def __init__(self, source: Source, places: Array, stride: int) -> None:
        self.source, self.places, self.stride = source, places, stride
        self.width, self._eta = grid.SPACING * stride, grid.SPACING * places
        sigma, peak = source.model.source_width, source.valence_peak
        self._lone = self.width * _normal(self._eta, sigma)
        self._valence = self.width / 2 * sum(_normal(self._eta - p, sigma) for p in (peak, -peak))
        self.means = np.outer(self._valence, source.valence)
        self.means += np.outer(self._lone, np.tile(source.pairs, 2))
        self.partons = self.means.sum(axis=1)
        self._flavours = np.tile(source.pairs / (source.pairs.sum() or 1), 2)

    def only(self, is_kept: Array) -> "Slices":
        return Slices(self.source, self.places[is_kept], self.stride)

    @cached_property
    def _pair_chances(self) -> Array:
        """That the quark of a pair is in one slice, and its antiquark in another."""
        model, eta = self.source.model, self._eta
        centres = math.sqrt(model.source_width**2 - model.pair_spread**2 / 4)
        apart = _normal(eta[:, None] - eta, model.pair_spread)
        return self.width**2 * apart * _normal((eta[:, None] + eta) / 2, centres)

    def through_pairs(self, columns: Array) -> Array:
        """The pairs' density as a matrix, times `columns` of shape (…, slices, 6, n)."""
        flat = columns.reshape(*columns.shape[:-2], -1)
        moved = (self._pair_chances @ flat).reshape(columns.shape)
        return moved[..., PARTNERS, :] * self._flavours[:, None]

    @cached_property
    def pair_density(self) -> Array:
        """Of shape (slices, 6, slices × 6)."""
        count = len(self.places)
        density = np.zeros((count, 6, count, 6))
        density[:, np.arange(6), :, PARTNERS] = self._flavours[:, None, None] * self._pair_chances
        return density.reshape(count, 6, -1)

    def quarks(self, theta: Array) -> Quarks:
        values, slices, _, length = theta.shape
        excess, one = series.expm1(theta), series.one(length)
        lone = np.outer(self._lone, self._flavours)[..., None] * one
        partners = self.through_pairs(excess)
        slopes = np.zeros((values, 3, *theta.shape[1:]), theta.dtype)
        first = 3 if self.source.resolved.z < 0 else 0
        slopes[:, 0, :, first, 0] = slopes[:, 1, :, first + 1, 0] = self._valence
        # A pair is bilinear in ξ, so its change is that along the slope half way.
        slopes[:, 2] = lone + partners / 2
        flat = slopes.reshape(values, 3, 6 * slices, length)
        changes = np.zeros((values, 6, length), theta.dtype)
        changes[:, :3] = series.matmul(flat, excess.reshape(values, -1, 1, length))[:, :, 0]
        slopes[:, 2] += partners / 2

        by_theta = derivatives(self.source.law, series.log1p(changes), full=True)
        gradient, curvature = in_xi(by_theta)
        w = series.matmul(flat.swapaxes(1, 2), gradient[:, :3, None]).reshape(theta.shape)
        return Quarks(
            excess + one, w, by_theta.value[:, 0], gradient[:, 2], flat, curvature[:, :3, :3]
        )
