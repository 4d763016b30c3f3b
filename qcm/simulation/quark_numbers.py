"""Each event's random quark numbers, and the nearest settings for which they can be drawn.

Quarks come in whole numbers, so some fluctuation models can be drawn only if their means lie on a
lattice: whole numbers for `fixed`, multiples of 3 for `paper`, and multiples of `window_fraction`
for `window`.
"""

import math
from dataclasses import replace
from itertools import product
from typing import Any, TypeVar

import numpy as np

from qcm.base.errors import InputError, LatticeWarning, warn
from qcm.base.limits import MAX_SPIN_OR_FLAVOUR_RATIO, MAX_X
from qcm.base.numerics.precision import Array
from qcm.base.wording import assignments
from qcm.physics.fluctuations.models import NamedFluctuations, TabulatedFluctuations
from qcm.physics.fluctuations.participants import Participants
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.resolved_model import ResolvedModel

# Below this variance of N_q − N_q̄, keeping only multiples of 3 visibly changes the moments.
_SMOOTH_VARIANCE = 20
_Model = TypeVar("_Model", Participants, Rapidity)


def _drawable_fluctuations(resolved: ResolvedModel) -> NamedFluctuations | Participants:
    if isinstance(resolved.fluctuations, TabulatedFluctuations):
        raise InputError(
            "a table of quark cumulants cannot be simulated, since it gives no distribution to "
            "draw the quark numbers from; set fluctuations to a named model, such as 'poisson'"
        )
    assert not isinstance(resolved.fluctuations, Rapidity)
    return resolved.fluctuations


def on_lattice(resolved: ResolvedModel) -> ResolvedModel:
    """Return the nearest model whose events can be drawn, with a warning if it is not `resolved`.

    Also warn if N_q − N_q̄ fluctuates so little that the events will differ from the calculation.
    """
    if resolved.selection:
        return resolved
    if isinstance(resolved.fluctuations, Rapidity):
        stopped = abs(resolved.z) * resolved.x / resolved.fluctuations.most_net_quarks
        return replace(resolved, fluctuations=_whole_participants(resolved.fluctuations, stopped))
    model, means = _drawable_fluctuations(resolved), resolved.means
    if isinstance(model, Participants):
        alpha, made = model.arrival(means), float(2 * min(means.quarks, means.antiquarks))
        scattered = 3 * model.n_part * alpha * (1 - alpha) * (1 - model.coherence)
        variance = made * (1 - model.balance) + scattered
        if not _is_narrow(variance) and _has_small_events(model, variance):
            warn(
                "in events with few participants the net quark number N_q − N_q̄ hardly fluctuates. "
                "The simulation keeps only events in which it is a multiple of 3, so expect the "
                "simulated cumulants to differ a little from the calculated ones",
                LatticeWarning,
            )
        return replace(resolved, fluctuations=_whole_participants(model, alpha))
    fraction = model.window_fraction
    untied = means.total - 2 * means.s if model.tie_strangeness else means.total
    variance = float(untied) * (1 - fraction)
    narrow = model.name in ("window", "poisson") and _is_narrow(variance)
    if model.name == "poisson":
        return resolved
    unit = {"fixed": 1.0, "paper": 3.0, "window": fraction}[model.name]
    fewer, up, down = min(means.u, means.ubar), max(means.u, means.ubar), max(means.d, means.dbar)
    wanted = [float(mean) / unit for mean in (up, down, fewer, means.s)]
    by_threes = model.name != "window" or narrow
    whole = _nearest_whole(wanted, by_threes, unit)
    if max(abs(a - b) for a, b in zip(whole, wanted, strict=True)) < 1e-6:
        return resolved
    u, d, ubar, s = (unit * count for count in whole)
    x, net = u + d + 2 * (ubar + s), u + d - 2 * ubar
    used = replace(
        resolved,
        x=x,
        z=math.copysign(net / x, resolved.z) + 0.0,
        strangeness=s / ubar if ubar else resolved.strangeness,
        charge_fraction=resolved.charge_fraction
        if up == down or not net
        else _charge_fraction(*whole[:3]),
    )
    drawn = ", ".join(f"{float(used.means[flavour]):g}" for flavour in (0, 1, 3, 4, 2))
    moved = {"x": f"{used.x:.15g}", "z": used.z, "strangeness": used.strangeness}
    moved |= {"charge_fraction": used.charge_fraction} if used.charge_fraction != 0.5 else {}
    warn(
        f"'{model.name}' events need means on a lattice, since quarks come in whole numbers. So "
        f"the simulation uses the mean quark numbers ⟨u, d, ū, d̄, s⟩ = {drawn}; compare it with "
        f"the calculation at {assignments(**moved)}",
        LatticeWarning,
    )
    return used


def _charge_fraction(u: int, d: int, ubar: int) -> float:
    """Return the Z/A of the nucleons that have the net quarks u − ū and d − ū."""
    return (2 * (u - ubar) - (d - ubar)) / (u + d - 2 * ubar)


def _is_narrow(variance: float) -> bool:
    """Return whether N_q − N_q̄ varies so little that keeping only its multiples of 3 matters.

    `variance` leaves out what comes in whole triples. Warn if it is too small but not zero.
    """
    if 1e-9 < variance < _SMOOTH_VARIANCE:
        warn(
            "the net quark number N_q − N_q̄ hardly fluctuates with these settings. The simulation "
            "keeps only events in which it is a multiple of 3, so expect the simulated cumulants "
            "to differ from the calculated ones",
            LatticeWarning,
        )
    return variance < _SMOOTH_VARIANCE


def _has_small_events(model: Participants, variance: float) -> bool:
    """Return whether events with few participants are frequent enough to bias the moments.

    Drawing an event again until no quark is left over shifts its moments by about exp(−1.5 v),
    where v is the variance of N_q − N_q̄ at its number of participants. This is averaged over the
    events that have any.
    """
    excess = model.n_part_variance - 1

    def mean_of_power(base: float) -> float:
        if not excess:
            return math.exp(model.n_part * (base - 1))
        return float((1 - excess * (base - 1)) ** (-model.n_part / excess))

    return mean_of_power(math.exp(-1.5 * variance / model.n_part)) - mean_of_power(0) > 1e-4


def _whole_participants(model: _Model, alpha: float) -> _Model:
    """Return the model moved to a whole number of binomial trials, with a warning if it moves.

    The number of participants is binomial if `n_part_variance` is below 1. `alpha` is the share of
    their quarks that z needs, and limits how far `n_part` may be rounded down.
    """
    if model.n_part_variance >= 1:
        return model
    trials = model.n_part / (1 - model.n_part_variance)
    if abs(trials - round(trials)) < 1e-9 * trials:
        return model
    if model.n_part_variance:
        name, value = (
            "n_part_variance",
            1 - model.n_part / max(round(trials), math.ceil(model.n_part)),
        )
    else:
        name, value = "n_part", float(max(round(trials), math.ceil(alpha * trials)))
    warn(
        "the number of participants is binomial, and needs a whole number of trials, which is "
        f"n_part/(1 − n_part_variance). So the simulation uses {assignments(**{name: value})}; "
        "compare it with the calculation at that value",
        LatticeWarning,
    )
    moved: dict[str, Any] = {name: value}
    return replace(model, **moved)


def _nearest_whole(wanted: list[float], by_threes: bool, unit: float) -> tuple[int, ...]:
    """Return the allowed whole numbers (u, d, ū, s) that are nearest to `wanted`, for z ≥ 0.

    They are means in multiples of `unit`. Keeping N_q − N_q̄ matters most, then x, and then the
    flavours' shares. With `by_threes`, their u + d − 2ū is a multiple of 3.
    """

    def distance(counts: tuple[int, ...]) -> float:
        u, d, ubar, s = (count - goal for count, goal in zip(counts, wanted, strict=True))
        light = (u + d) / 2
        return 10 * (light - ubar) ** 2 + 3 * (light + ubar + s) ** 2 + s**2 + (u - d) ** 2

    nearby = product(*(range(max(round(goal) - 3, 0), round(goal) + 4) for goal in wanted))
    allowed = (
        (u, d, ubar, s)
        for u, d, ubar, s in nearby
        if (u == d or wanted[0] != wanted[1])
        and u + d + ubar > 0
        and 2 <= unit * (u + d + 2 * (ubar + s)) <= MAX_X
        # Z/A must lie between 0 and 1.
        and 0 <= u - ubar <= 2 * (d - ubar) <= 4 * (u - ubar)
        and s <= MAX_SPIN_OR_FLAVOUR_RATIO * ubar
        and not (by_threes and (u + d - 2 * ubar) % 3)
    )
    return min(allowed, key=distance)


def draw_quark_numbers(resolved: ResolvedModel, events: int, rng: np.random.Generator) -> Array:
    """Return random N_u, N_d, N_s, N_ū, N_d̄ and N_s̄, as an array of shape (events, 6).

    An event that would leave quarks over is drawn again, since the model has no such events.
    """
    model = _drawable_fluctuations(resolved)
    numbers = np.empty((events, 6), dtype=np.int64)
    pending = np.arange(events)
    # The participants are not drawn again: that would favour empty events, which never fail.
    sizes = draw_participants(model, events, rng) if isinstance(model, Participants) else pending
    while len(pending):
        if isinstance(model, Participants):
            numbers[pending] = _draw_from_participants(model, resolved, sizes[pending], rng)
        else:
            independent = resolved.means[:-1] if model.tie_strangeness else resolved.means
            for flavour, mean in enumerate(independent):
                numbers[pending, flavour] = _draw_flavour(model, float(mean), len(pending), rng)
            if model.tie_strangeness:
                numbers[pending, 5] = numbers[pending, 2]
        pending = pending[(numbers[pending] @ [1, 1, 1, -1, -1, -1]) % 3 != 0]
    return numbers


def _draw_flavour(
    model: NamedFluctuations, mean: float, size: int, rng: np.random.Generator
) -> Array:
    if model.name == "paper":
        return round(2 * mean / 3) + 3 * rng.poisson(mean / 9, size)
    if model.name == "poisson":
        return rng.poisson(mean, size)
    if model.window_fraction:
        return rng.binomial(round(mean / model.window_fraction), model.window_fraction, size)
    return np.full(size, round(mean))


def draw_participants(model: Participants | Rapidity, size: int, rng: np.random.Generator) -> Array:
    """Return `size` numbers of participants: binomial, Poisson or negative binomial.

    Their mean is `n_part`, and their variance over the mean is `n_part_variance`.
    """
    mean, omega = model.n_part, model.n_part_variance
    if omega < 1:
        return rng.binomial(round(mean / (1 - omega)), 1 - omega, size)
    if omega == 1:
        return rng.poisson(mean, size)
    return rng.negative_binomial(mean / (omega - 1), 1 / omega, size)


def _draw_from_participants(
    model: Participants, resolved: ResolvedModel, participants: Array, rng: np.random.Generator
) -> Array:
    """Return the quark numbers, of shape (events, 6), for these numbers of participants."""
    mean, size = model.n_part, len(participants)
    numbers = np.zeros((size, 6), dtype=np.int64)
    alpha = min(abs(resolved.z) * resolved.x / (3 * mean), 1)
    # The column of u, or of ū if the participants are antinucleons.
    first = 3 if resolved.z < 0 else 0
    protons = rng.binomial(participants, model.charge_fraction)
    for nucleons, quarks in ((protons, (2, 1)), (participants - protons, (1, 2))):
        coherent = rng.binomial(nucleons, model.coherence)
        whole = rng.binomial(coherent, alpha)
        for flavour, count in enumerate(quarks, start=first):
            numbers[:, flavour] += count * whole + rng.binomial(
                count * (nucleons - coherent), alpha
            )

    made = np.array(resolved.means[3 - first : 6 - first], dtype=float) / mean
    # For each flavour: lone quarks, lone antiquarks, and pairs.
    rates = np.outer([1 - model.balance, 1 - model.balance, model.balance], made).ravel()
    if model.pair_variance == 1 or not rates.any():
        created = rng.poisson(np.outer(participants, rates))
    else:
        trials = participants * rates.sum() / (1 - model.pair_variance)
        successes = rng.binomial((trials + rng.random(size)).astype(int), 1 - model.pair_variance)
        created = rng.multinomial(successes, rates / rates.sum())
    return numbers + created[:, :6] + np.tile(created[:, 6:], 2)
