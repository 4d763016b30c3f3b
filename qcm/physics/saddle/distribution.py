"""P(X), by Fourier transforms of exp(K) along lines parallel to the imaginary axis.

The line through a real t gives the distribution weighted with exp(tX). The weight moves the peak
into a tail, so the tails keep their relative accuracy.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qcm.base.errors import ConvergenceError, ConvergenceWarning, InputError, LatticeWarning, warn
from qcm.base.html_table import html_table
from qcm.base.numerics.precision import Array
from qcm.physics.cumulants import SADDLE
from qcm.physics.decays.response import response_at
from qcm.physics.observables.statistics import cumulants
from qcm.physics.rapidity.counted import Counted
from qcm.physics.rapidity.equations import mean_excess, sliced_equations
from qcm.physics.rapidity.route import refine_slices
from qcm.physics.rapidity.slicing import is_conserved, slice_source
from qcm.physics.rapidity.source import QuarkSource
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.saddle import lattice
from qcm.physics.saddle.accuracy import mean_resolution, resolution
from qcm.physics.saddle.contour import Contours, Tilt, window_equations
from qcm.physics.saddle.route import zero_absent_contents
from qcm.physics.saddle.system import SaddleSystem

_TAIL_EXPONENT = 16.0  # the last lines peak at exp(−16), and reach about as far again
_RELIABLE = 1e-6  # relative to a weighted distribution's peak, whose rounding is some 1e-13
_VISIBLE = 1e-9  # likewise; a value between the two is seen, but too noisy to keep
_SMALLEST = 1e-30
_LEAST_RESOLUTION = 14  # the tails feel the next root of D sooner than the cumulants do
_COMPLETE = 1e-11  # no value with a larger probability may be left out in silence
_NOTICEABLE = 0.01  # a share of P(0)
_MOST_SLICES = 120
_ADVICE = "generate events with `qcm simulate --events-file FILE` and histogram them"


class Distribution(NamedTuple):
    """An observable's integer `values` in ascending order, and their `probabilities`."""

    values: NDArray[np.int64]
    probabilities: NDArray[np.float64]

    def _repr_html_(self) -> str:
        likely = np.flatnonzero(self.probabilities > 1e-6 * self.probabilities.max())
        shown = likely[:: math.ceil(len(likely) / 15)]
        rows = zip(self.values[shown].tolist(), self.probabilities[shown].tolist(), strict=True)
        return html_table((f"value ({len(shown)} of {len(self.values)})", "probability"), rows)


def distribution(resolved: ResolvedModel, weights: Mapping[str, int]) -> Distribution:
    """Return P(X) for the observable X with these weights of the species."""
    if resolved.selection:
        raise InputError(
            "a distribution cannot be calculated for a centrality class that an estimator "
            f"selects; {_ADVICE}"
        )
    factor = math.gcd(*weights.values()) or 1
    weights = {name: weight // factor for name, weight in weights.items()}
    mean, variance = cumulants(replace(resolved, expansion=SADDLE), weights, 2).values
    if variance <= 0:
        return _single_value(factor * mean)
    if resolved.has_rapidities:
        source = QuarkSource(resolved)
        counted, whole = Counted.of(source, resolved.spectrum, weights), source.whole
        if is_conserved(source, counted):
            unscaled = distribution(whole, weights)
            return unscaled._replace(values=factor * unscaled.values)
        in_slices, _ = refine_slices(slice_source(source, [counted], 4))
        if len(in_slices.ends) > _MOST_SLICES:
            raise ConvergenceError(
                "the distribution would take minutes with so small a pair_spread in so wide a "
                f"window; {_ADVICE}"
            )
        # The collision as a whole says whether X skips values.
        system, excess = SaddleSystem.of([whole]), partial(mean_excess, in_slices)
        equations, unknowns = sliced_equations(in_slices), 6 * len(in_slices.ends)
    else:
        system = SaddleSystem.of([resolved])
        excess = partial(_window_excess, resolved, system, weights)
        equations, unknowns = window_equations(system, excess), 6

    if resolution(system) < _LEAST_RESOLUTION:
        raise ConvergenceError(
            f"no digit can be trusted at x = {resolved.x:g}: too few quarks take part, or their "
            "numbers vary too much, for a distribution with this combination rule. Use a larger x, "
            f"or {_ADVICE}"
        )
    largest = max(map(abs, weights.values()))
    contours = Contours(equations, unknowns, stride=0.5 / largest)
    tilts = contours.tilts(math.sqrt(variance), _TAIL_EXPONENT)
    # A rare observable would pass for a constant.
    step, offset = lattice.spacing(system, excess) if variance > 1e-6 else (1, 0.0)
    if abs(offset - round(offset)) > 1e-6:
        warn(
            f"the observable takes only values that are {step * factor} apart, and these mean "
            "quark numbers do not make those values whole, so the nearest whole values are used. "
            "`qcm simulate` names nearby settings that give whole quark numbers",
            LatticeWarning,
        )
    if not tilts[0].width > 0:
        raise ConvergenceError(
            f"the distribution is too narrow for the saddle-point method; {_ADVICE}"
        )
    half = math.ceil((8.5 * max(tilt.width for tilt in tilts) + 14 * largest) / step)
    angles = np.linspace(0, np.pi / step, half + 1)
    if lattice.has_second_peak(system, excess, angles):
        raise ConvergenceError(
            "the probabilities rise and fall between neighbouring values, a fine structure that "
            f"the saddle-point method cannot follow; {_ADVICE}"
        )
    unscaled, left_out = _stitch_lines(tilts, contours.along(tilts, angles), step, round(offset))
    if not abs(unscaled.probabilities.sum() - 1) + left_out < 1e-6:
        raise ConvergenceError(
            f"the saddle-point method cannot calculate the whole distribution here; {_ADVICE}"
        )
    if left_out > _COMPLETE:
        warn(
            "the saddle-point method does not reach the far tail: probabilities up to "
            f"{left_out:.0e} are left out. High cumulants of this distribution can be off, so "
            "calculate them with `qcm cumulants` or `Model.cumulants`",
            ConvergenceWarning,
        )
    _check_small_sources(system, unscaled)
    return unscaled._replace(values=factor * unscaled.values)


def _window_excess(
    resolved: ResolvedModel, system: SaddleSystem, weights: Mapping[str, int], t: Array
) -> Array:
    """Return φ(t) − 1 in a closed window, of shape (values of t, contents)."""
    return zero_absent_contents(system, response_at(resolved.spectrum, weights, t)[..., None])[
        ..., 0
    ]


def _check_small_sources(system: SaddleSystem, calculated: Distribution) -> None:
    """Warn where nearly empty events, which the saddle point gets wrong, matter to P(0)."""
    sources = system.law.sources
    if sources is None or not sources[0, 1]:
        return
    chance = math.exp(-mean_resolution(system).item())
    if chance > max(
        _COMPLETE, _NOTICEABLE * calculated.probabilities[calculated.values == 0].sum()
    ):
        warn(
            f"events with hardly any participants have a chance of about {chance:.0e}, and the "
            "probabilities of values near 0 can be off by that much",
            ConvergenceWarning,
        )


def _single_value(value: float) -> Distribution:
    """Return the distribution of an observable that has this value in every event."""
    if abs(value - round(value)) > 1e-6:
        raise InputError(
            f"this observable does not fluctuate, and its value {value:.6g} is not whole; "
            "choose x and z that give whole quark numbers"
        )
    return Distribution(np.array([round(value)]), np.ones(1))


def _stitch_lines(
    tilts: list[Tilt], lines: Array, step: int, offset: int
) -> tuple[Distribution, float]:
    """Return the distribution from all lines, and the largest probability that it leaves out.

    `lines` holds K along each tilt's line. X takes the values `offset` + k × `step`, and each
    value's probability comes from the line that gives it the most weight. A value is left out if
    some line shows it, but none well enough to keep it.
    """
    half = lines.shape[1] - 1
    best: dict[int, tuple[bool, float, float]] = {}
    for tilt, line in zip(tilts, lines, strict=True):
        if np.isnan(line).any():
            continue
        first = offset + step * (round((tilt.mean - offset) / step) - half)
        values = first + step * np.arange(2 * half)
        phases = np.exp(-1j * first * np.linspace(0, np.pi / step, half + 1))
        weighted = np.fft.irfft(np.conj(np.exp(line - line[0]) * phases))
        # What is left at the window's ends, or below zero, measures aliasing and a cut line.
        noise = max(np.abs(weighted[[0, -1]]).max(), -weighted.min())
        visible = weighted > max(_VISIBLE * weighted.max(), 10 * noise)
        kept = weighted > max(_RELIABLE * weighted.max(), 1000 * noise)
        chances = weighted[visible] * np.exp(line[0].real - tilt.t * values[visible])
        entries = zip(kept[visible].tolist(), weighted[visible], chances, strict=True)
        for value, entry in zip(values[visible].tolist(), entries, strict=True):
            best[value] = max(entry, best.get(value, entry))
    by_value = {value: p for value, (kept, _, p) in sorted(best.items()) if kept and p > _SMALLEST}
    left_out = max((p for kept, _, p in best.values() if not kept), default=0.0)
    return Distribution(
        np.array([*by_value], dtype=np.int64), np.array([*by_value.values()])
    ), left_out
