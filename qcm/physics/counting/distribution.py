"""The distribution of N_B̄ at fixed quark numbers, Eq. (24), at any size.

F is the coefficient of x^N_M in a function H(x) with positive terms. Cauchy's integral on a circle
through H's saddle point gives that coefficient without cancellation, so even the far tails keep
their relative accuracy. Neighbouring N_B̄ share a circle.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qcm.base.errors import InputError, integer_within
from qcm.base.limits import MAX_X
from qcm.base.numerics.precision import Array
from qcm.physics.counting.closed_form import count_in_closed_form
from qcm.physics.counting.generating import strip_polynomials
from qcm.physics.rule import Outcome, rule_depth

_NEGLIGIBLE_LOG = -42.0  # e^-42 is below the rounding of a double
_WORST_CANCELLATION = 300.0


def antibaryon_distribution(
    quarks: int, antiquarks: int, rule: str = "gqcr"
) -> NDArray[np.float64]:
    """Return the probability of each number of antibaryons at fixed quark numbers, Eq. (24).

    The number of antibaryons also fixes those of baryons and mesons.

    Parameters
    ----------
    quarks, antiquarks
        N_q and N_q̄. Their difference must be a multiple of 3.

    Returns
    -------
    ndarray of shape (antiquarks // 3 + 1,)
        Entry k is P(N_B̄ = k). Probabilities below 1e-300 are returned as zero.
    """
    quarks = integer_within("quarks", quarks, 0, MAX_X)
    antiquarks = integer_within("antiquarks", antiquarks, 0, MAX_X)
    integer_within("quarks + antiquarks", quarks + antiquarks, 0, MAX_X)
    if (quarks - antiquarks) % 3:
        raise InputError(
            f"{quarks} quarks and {antiquarks} antiquarks always leave some over: "
            "their difference must be a multiple of 3"
        )
    return probabilities(quarks, antiquarks, rule_depth(rule), smallest=1e-300)


def probabilities(quarks: int, antiquarks: int, depth: int, smallest: float) -> Array:
    """Return P(N_B̄) of Eq. (24), of shape (antiquarks // 3 + 1,), with zeros below `smallest`.

    It is calculated from the peak outward, so the tails beyond `smallest` cost nothing.
    """
    if quarks < antiquarks:
        mirrored = probabilities(antiquarks, quarks, depth, smallest)
        return np.concatenate([np.zeros((antiquarks - quarks) // 3), mirrored])
    row = _LogCountRow(quarks, antiquarks, depth)
    log_p = np.full(antiquarks // 3 + 1, -np.inf)
    peak = min(int(large_x_antibaryons(quarks, antiquarks, depth)), len(log_p) - 1)
    for start, step in ((peak, 1), (peak - 1, -1)):
        while 0 <= start < len(log_p):
            values = row.log_counts_from(start, step) - row.log_queues
            log_p[start + step * np.arange(len(values))] = values
            start += step * len(values)
            if values[-1] < math.log(smallest):
                break
    return np.where(log_p >= math.log(smallest), np.exp(log_p), 0.0)


def large_x_antibaryons(quarks: float, antiquarks: float, depth: int) -> float:
    """Return the mean N_B̄ as x → ∞, for quarks ≥ antiquarks.

    This is the formula of the paper's curves, with a = 2L − 3.
    """
    a = 2 * depth - 3
    if antiquarks == 0:
        return 0.0
    ratio = antiquarks / quarks
    return quarks * ratio**a / (3 * sum(ratio**power for power in range(a)))


@lru_cache(maxsize=4)
def _log_factorials(bits: int) -> Array:
    """Return log n! for every n below 2^bits."""
    return np.array([math.lgamma(n + 1) for n in range(2**bits)])


class _LogCountRow:
    """log F as a function of N_B̄, at fixed N_q ≥ N_q̄: one row of the F-table.

    In its methods x is the generating function's variable, and `pairs` holds values of the index l
    in the sum for H(x) that docs/method.md gives.
    """

    def __init__(self, quarks: int, antiquarks: int, depth: int) -> None:
        self.antiquarks, self.depth = antiquarks, depth
        self.excess = (quarks - antiquarks) // 3
        self.log_queues = (
            math.lgamma(quarks + antiquarks + 1)
            - math.lgamma(quarks + 1)
            - math.lgamma(antiquarks + 1)
        )
        self.log_factorial = _log_factorials((quarks // 3).bit_length())
        self.pole = 1 / (2 * math.cos(math.pi / (2 * depth))) ** 2
        # About 2.5 standard deviations of N_B̄.
        self.reach = int(1.3 * math.sqrt(large_x_antibaryons(quarks, antiquarks, depth))) + 2

    def log_counts_from(self, start: int, step: int) -> Array:
        """Return log F at N_B̄ = `start`, `start` + `step`, …, as far as one circle is accurate."""
        # With few mesons the saddle runs into x = 0, but the exact sum is short.
        last = (self.antiquarks - 2 * self.depth) // 3
        if start > last:
            outcome = Outcome(self.antiquarks - 3 * start, start + self.excess, start)
            count = count_in_closed_form(outcome, self.depth)
            return np.array([math.log(count) if count else -np.inf])
        # With few baryons the integrand decays slowly, which is costly for a wide block.
        widest = min(self.reach, (2 * start + self.excess) // 8)
        for reach in (widest, widest // 3, 0):
            block = start + step * np.arange(2 * reach + 1)
            log_counts, accurate = self._integrate(block[(block >= 0) & (block <= last)])
            if accurate[0]:
                break
        return log_counts[: max(1, int(np.cumprod(accurate).sum()))]

    def _integrate(self, antibaryons: Array) -> tuple[Array, Array]:
        """Return log F for these N_B̄ by Cauchy's integral, and which are free of cancellation."""
        radius, spread = self._saddle(int(antibaryons[len(antibaryons) // 2]))
        pairs = self._significant_pairs(antibaryons, radius)
        mesons = self.antiquarks - 3 * antibaryons
        # Enough nodes that the coefficients which alias onto x^N_M are negligible.
        nodes = 2 * int(7 * spread + 12 / math.log(self.pole / radius)) + 16
        arc = 40
        while True:
            angles = 2 * np.pi / nodes * np.arange(min(arc, nodes // 2) + 1)
            log_scale, values = self._evaluate(antibaryons, pairs, radius * np.exp(1j * angles))
            if arc >= nodes // 2 or np.abs(values[:, -1]).max() < 1e-15:
                break
            arc *= 4
        weights = np.full(len(angles), 2.0)
        weights[[0, -1]] = 1.0
        integral = (values * np.exp(-1j * np.outer(mesons, angles))).real @ weights
        accurate = integral * _WORST_CANCELLATION > np.abs(values) @ weights
        log_integral = np.log(np.maximum(integral, 1e-300) / nodes)
        return log_scale + log_integral - mesons * math.log(radius), accurate

    def _saddle(self, antibaryons: int) -> tuple[float, float]:
        """Return the radius x at which H's terms peak at the power N_M, and the peak's width."""
        block, pairs = np.array([antibaryons]), np.arange(antibaryons + 1)
        mesons = self.antiquarks - 3 * antibaryons
        # Newton's method on log ⟨N_M⟩, which is nearly linear in log(x / (pole − x)).
        odds = math.log(mesons / (2 * antibaryons + self.excess + 1))
        for _ in range(50):
            radius = self.pole / (1 + math.exp(-odds))
            angle = 0.05 / (mesons + 1 / math.log(self.pole / radius))
            values = self._evaluate(block, pairs, radius * np.exp([0, 1j * angle]))[1]
            log_value = np.log(values[0, 1])
            mean, variance = log_value.imag / angle, -2 * log_value.real / angle**2
            if abs(mean - mesons) < 0.1 * math.sqrt(variance):
                break
            slope = variance / mean * (1 - radius / self.pole)
            odds += max(-2.0, min(2.0, math.log(mesons / mean) / slope))
        return radius, math.sqrt(variance)

    def _significant_pairs(self, antibaryons: Array, radius: float) -> Array:
        """Return the values of the summation index l that matter for any of these N_B̄."""
        pairs = np.arange(antibaryons.max() + 1)
        u = strip_polynomials(radius, self.depth)
        log_rho = math.log(radius ** (self.depth - 3) * u[3] / u[2 * self.depth - 3])
        terms = self._log_binomials(antibaryons[[0, -1]], pairs) + 2 * pairs * log_rho
        kept = (terms - terms.max(axis=1, keepdims=True) > _NEGLIGIBLE_LOG).any(axis=0)
        # One more on the right: l = 0 lacks the larger of the two end factors.
        return pairs[kept.argmax() : len(kept) - kept[::-1].argmax() + 1]

    def _log_binomials(self, antibaryons: Array, pairs: Array) -> Array:
        """Return log[C(N_B, l) C(N_B̄, l)], of shape (antibaryons, pairs)."""
        log_factorial, total = self.log_factorial, -2 * self.log_factorial[pairs]
        for count in (antibaryons[:, None], antibaryons[:, None] + self.excess):
            total = total + (log_factorial[count] - log_factorial[np.abs(count - pairs)])
        return np.where(pairs <= antibaryons[:, None], total, -np.inf)

    def _evaluate(self, antibaryons: Array, pairs: Array, x: Array) -> tuple[Array, Array]:
        """Return log H(x[0]), of shape (antibaryons,), and H(x)/H(x[0]), of (antibaryons, x).

        x[0] must be real.
        """
        depth = self.depth
        u = strip_polynomials(x, depth)
        repeat = u[2 * depth - 3] / u[2 * depth]
        switch = x ** (depth - 3) * u[3] / u[2 * depth]
        log_repeat, log_rho = np.log(repeat), np.log(switch / repeat)

        log_terms = self._log_binomials(antibaryons, pairs) + 2 * pairs * log_rho[0].real
        largest = log_terms.max(axis=1)
        terms = np.exp(log_terms - largest[:, None])
        powers = np.exp(np.outer(2 * pairs, log_rho - log_rho[0]))
        column = np.maximum(antibaryons, 1)[:, None]
        share, other_share = pairs / column, pairs / (column + self.excess)
        uncancelled = share + other_share - share * other_share
        uncancelled[antibaryons == 0] = 1
        values = (terms @ powers) * switch * u[depth] * (u[depth] * repeat + u[depth - 3])
        values += ((terms * uncancelled) @ powers) * u[depth - 3] ** 2

        exponent = 2 * antibaryons + self.excess - 2
        values *= np.exp(np.outer(exponent, log_repeat - log_repeat[0])) / u[2 * depth]
        on_axis = values[:, 0].real
        return largest + exponent * log_repeat[0].real + np.log(on_axis), values / on_axis[:, None]
