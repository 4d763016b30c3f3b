"""Joint factorial moments of the hadrons before their decays."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import product

import numpy as np

from qcm.base.errors import InputError
from qcm.physics.decays.spectrum import FROM_K0
from qcm.physics.estimate import check_accuracy, hopeless
from qcm.physics.hadrons.kernels import HadronSet, content_index, permutations
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.taylor import route as taylor
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.truncation import PartialSums

_ZERO = 1e-30  # a smaller moment is only the rounding error of one that vanishes


def primary_factorial_moment(resolved: ResolvedModel, names: Sequence[str]) -> float:
    """Return the moment of Eq. (46), averaged over the quark numbers by Eq. (59)."""
    if mixed := FROM_K0.keys() & set(names):
        raise InputError(f"{mixed.pop()} is no primary hadron; ask for K0 and Kbar0")
    kinds = Counter(resolved.spectrum.hadrons.particles[name].kind for name in names)
    key = HadronSet(kinds["baryon"], kinds["antibaryon"], kinds["meson"])
    sources = [
        [(c, permutations(c) * g[name]) for c, g in resolved.spectrum.shares.items() if name in g]
        for name in names
    ]

    def partial_sums(system: QuarkSystem, cuts: tuple[int, ...]) -> PartialSums:
        bands = taylor.averaged_moments(system, len(names), key.mesons > 0, cuts).bands
        terms = np.zeros(len(bands))
        for choice in product(*sources):
            content = np.sum([content for content, _ in choice], axis=0)
            place = content_index(content[:3]), content_index(content[3:])
            factor = math.prod(factor for _, factor in choice)
            terms += [factor * float(band[key][place]) for band in bands.values()]
        totals = [total if abs(total) > _ZERO else 0.0 for total in terms.cumsum().tolist()]
        by_cut = {cut: [total] for cut, total in zip(bands, totals, strict=True)}
        return PartialSums(by_cut, [0.0], abs(totals[-1]))

    system, series = (
        QuarkSystem.at(resolved),
        taylor.TaylorSeries(partial_sums, len(names), key.mesons > 0),
    )
    system.check_order(series.order, series.has_mesons)
    if isinstance(resolved.expansion, int):
        estimate = taylor.at_order(system, series, resolved.expansion)
        system.check_chosen_order(resolved.expansion, 1, is_conserved=False)
    else:
        estimate = taylor.converged(system, series)
    if (moment := estimate.result()[1]) < 0:
        raise hopeless(resolved.x)
    check_accuracy(estimate.worst, resolved.x)
    return moment
