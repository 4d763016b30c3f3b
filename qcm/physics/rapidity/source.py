"""The distribution of the quarks in η, and their generating function Q.

Q is a function of a fugacity ξ for each slice and flavour. It depends on the ξ only through three
averages: over a valence u, over a valence d, and over the two ends of a pair. As a function of
these three averages, Q is the law of the `participants` model.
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

PARTNERS = np.array([3, 4, 5, 0, 1, 2])  # the index of each flavour's antiflavour
_TAIL = 7  # source widths; beyond them are 1e-12 of the quarks


def _normal(distance: Array, width: float) -> Array:
    return np.exp(-((distance / width) ** 2) / 2) / (math.sqrt(2 * math.pi) * width)


@dataclass(frozen=True)
class QuarkSource:
    """The quarks of a whole collision in the `rapidity` model: how many there are, and where."""

    resolved: ResolvedModel

    @cached_property
    def model(self) -> Rapidity:
        assert isinstance(self.resolved.fluctuations, Rapidity)
        return self.resolved.fluctuations

    @cached_property
    def pairs(self) -> Array:
        """The mean numbers of uū, dd̄ and ss̄ pairs in the whole collision, of shape (3,)."""
        at_centre = np.reshape(self.resolved.rounded_means, (2, 3)).min(axis=0)
        return at_centre * math.sqrt(2 * math.pi) * self.model.source_width

    @cached_property
    def valence(self) -> Array:
        """The mean number of each flavour that the participants bring, of shape (6,).

        At z = 0 the participants' quarks are infinitely far away, so all six numbers are 0.
        """
        share = self.resolved.charge_fraction
        numbers = (
            self.model.n_part * np.array([1 + share, 2 - share, 0, 0, 0, 0]) * bool(self.resolved.z)
        )
        return numbers[PARTNERS] if self.resolved.z < 0 else numbers

    @cached_property
    def valence_peak(self) -> float:
        """The rapidity η₀: the participants' quarks lie around +η₀ and −η₀."""
        if not self.resolved.z:
            return 0.0
        thinning = math.log(self.model.most_net_quarks / self.resolved.x) - math.log(
            abs(self.resolved.z)
        )
        return self.model.source_width * math.sqrt(2 * max(thinning, 0))

    @cached_property
    def is_made(self) -> Array:
        """Whether the source has the flavours that each content needs, of shape (contents, 1)."""
        return has_its_flavours(self.valence + np.tile(self.pairs, 2))

    @property
    def reach(self) -> float:
        """The |η| beyond which the source has practically no quarks."""
        return self.valence_peak + _TAIL * self.model.source_width

    @cached_property
    def whole(self) -> ResolvedModel:
        """The whole collision as one closed window, with the same numbers of quarks."""
        net, made = self.valence.sum(), self.pairs.sum()
        x, z = net + 2 * made, math.copysign(net / (net + 2 * made), self.resolved.z)
        return replace(self.resolved, x=x, z=z, fluctuations=self._participants)

    @cached_property
    def law(self) -> Law:
        """The `Law` that gives Q as a function of the three averages.

        The averages take the places of the fugacities of u, d and s. So the pairs of all flavours
        stand in the place of ss̄.
        """
        law = _one_pair_law(self._participants, bool(self.resolved.z))
        return law._replace(rates=law.rates * self.pairs.sum())

    @property
    def _participants(self) -> Participants:
        model, protons = self.model, self.resolved.charge_fraction
        return Participants(model.n_part, model.n_part_variance, 1.0, charge_fraction=protons)


@lru_cache(maxsize=64)
def _one_pair_law(participants: Participants, has_valence: bool) -> Law:
    """Return the law of participants that bring all their quarks or none, and one ss̄ on average."""
    valence = 3 * Fraction(participants.n_part) * has_valence
    return participants.law(QuarkNumbers(valence, 0, 1, 0, 0, 1))


class Quarks(NamedTuple):
    """Q and its derivatives by ξ, as power series in t.

    The first axis is for observables, or for values of t. The second derivative is kept in parts:

        Q_ξξ = by_pairs × (the pairs' density) + slopesᵀ × curvature × slopes.
    """

    xi: Array  # (values, slices, 6, length)
    w: Array  # (values, slices, 6, length): Q's gradient by ξ
    value: Array  # (values, length)
    by_pairs: Array  # (values, length): Q's derivative by the average over a pair
    slopes: Array  # (values, 3, slices × 6, length): the three averages' derivatives by ξ
    curvature: Array  # (values, 3, 3, length): Q's second derivatives by the three averages


class Slices:
    """The source in slices around some places of the fine grid, each `stride` spacings wide.

    Outside these slices nothing is counted, so ξ = 1. `means` holds each slice's mean quark
    numbers, of shape (slices, 6), and `partons` their sum over the flavours.
    """

    def __init__(self, source: QuarkSource, places: Array, stride: int) -> None:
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
        """Return the slices for which the mask `is_kept` is true."""
        return Slices(self.source, self.places[is_kept], self.stride)

    @cached_property
    def _pair_chances(self) -> Array:
        """The chance [i, j] that a pair has its quark in slice i and its antiquark in slice j."""
        model, eta = self.source.model, self._eta
        centres = math.sqrt(model.source_width**2 - model.pair_spread**2 / 4)
        apart = _normal(eta[:, None] - eta, model.pair_spread)
        return self.width**2 * apart * _normal((eta[:, None] + eta) / 2, centres)

    def through_pairs(self, columns: Array) -> Array:
        """Return the matrix `pair_density` times `columns`, of shape (…, slices, 6, n)."""
        flat = columns.reshape(*columns.shape[:-2], -1)
        moved = (self._pair_chances @ flat).reshape(columns.shape)
        return moved[..., PARTNERS, :] * self._flavours[:, None]

    @cached_property
    def pair_density(self) -> Array:
        """The matrix that links each slice and flavour to its partners in the pairs.

        The shape is (slices, 6, slices × 6). An entry is the chance that a pair has its two ends in
        these two slices and flavours.
        """
        count = len(self.places)
        density = np.zeros((count, 6, count, 6))
        density[:, np.arange(6), :, PARTNERS] = self._flavours[:, None, None] * self._pair_chances
        return density.reshape(count, 6, -1)

    def quarks(self, theta: Array) -> Quarks:
        """Return Q and its derivatives at θ = log ξ, of shape (values, slices, 6, length)."""
        values, slices, _, length = theta.shape
        excess, one = series.expm1(theta), series.one(length)
        lone = np.outer(self._lone, self._flavours)[..., None] * one
        partners = self.through_pairs(excess)
        slopes = np.zeros((values, 3, *theta.shape[1:]), theta.dtype)
        first = 3 if self.source.resolved.z < 0 else 0
        slopes[:, 0, :, first, 0] = slopes[:, 1, :, first + 1, 0] = self._valence
        # The pair's average is bilinear in ξ, so the slope half way from ξ = 1 gives its change.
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
