"""Stages 3 to 6 of the paper's chain at one energy, from the F-table to the cumulants.

Each stage starts from what the stage before it stored. docs/stages.md describes the files.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.base.errors import ConvergenceWarning, warn
from qcm.base.numerics.precision import from_text, to_text
from qcm.model.model import Model, resolve
from qcm.physics.counting.table import FTable
from qcm.physics.cumulants import SADDLE, Cumulants, Expansion
from qcm.physics.estimate import TOLERANCE, Estimate
from qcm.physics.hadrons.kernels import Kernels, kernels_from_table
from qcm.physics.observables.statistics import response_of
from qcm.physics.resolved_model import ResolvedModel
from qcm.physics.taylor.average import AveragedMoments, average
from qcm.physics.taylor.convolution import independent_variance, raw_moments
from qcm.physics.taylor.quark_system import QuarkSystem
from qcm.physics.taylor.truncation import PartialSums, best_cut, cumulants_by_cut
from qcm.storage.stages import MomentRow
from qcm.studies.paper.point_tables import Request, ZOrigin, cumulant_row, model_for
from qcm.studies.rows import CumulantRow

# Later stages cannot ask for more Taylor orders, so a few more than expected are computed.
_SPARE_ORDERS = 4
_UNUSABLE_DIFFERENCE = 0.1  # above this relative difference, the F-table's result is dropped


class KernelNeeds(NamedTuple):
    """What the kernels must cover: the cumulants' order, mesons or not, and the expansions.

    The observables themselves are left out, so that changing them reruns fewer stages.
    """

    order: int
    mesons: bool
    expansions: list[Expansion]


class TaylorOrders(NamedTuple):
    """For each expansion, the Taylor orders after which partial sums are kept."""

    cuts: dict[str, list[int]]

    @property
    def every(self) -> tuple[int, ...]:
        """The Taylor orders of all expansions, each once and unsorted."""
        return tuple({cut for cuts in self.cuts.values() for cut in cuts})


def hadron_moments(
    table: FTable, resolved: ResolvedModel, needs: KernelNeeds
) -> tuple[Kernels, TaylorOrders]:
    """Return the kernels of the moments of Eq. (46), and the Taylor orders to keep (stage 3)."""
    system, means = QuarkSystem.at(resolved), resolved.means
    cuts = TaylorOrders(
        {
            str(e): list(system.cuts(e, needs.order, _SPARE_ORDERS))
            for e in needs.expansions
            if e != SADDLE
        }
    )
    kernels = kernels_from_table(
        table, means.quarks, means.antiquarks, needs.order, max(cuts.every), needs.mesons
    )
    return kernels, cuts


def average_over_quark_numbers(
    kernels: Kernels, resolved: ResolvedModel, cuts: TaylorOrders
) -> AveragedMoments:
    """Return the hadrons' moments averaged over the quark numbers, by Eq. (59) (stage 4)."""
    return average(kernels, resolved.means, resolved.closed, cuts.every)


def moments_after_decays(
    moments: AveragedMoments, model: Model, request: Request
) -> list[MomentRow]:
    """Return each observable's raw moments at each decay stage and Taylor order (stage 5)."""
    rows = []
    for observable, stage in product(request.observables, request.decay_stages):
        adapted = model_for(replace(model, decays=stage), request.by_observable, observable)
        counted = response_of(resolve(adapted), observable, request.order)
        scale = float(independent_variance(moments, counted))
        rows += [
            MomentRow(observable, stage, cut, n, to_text(moment), scale)
            for cut, sums in raw_moments(moments, counted).items()
            for n, moment in enumerate(sums, start=1)
        ]
    return rows


def cumulant_rows(
    moments: Sequence[MomentRow],
    model: Model,
    origin: ZOrigin,
    request: Request,
    cuts: TaylorOrders,
) -> list[CumulantRow]:
    """Return the cumulants from the chain's moments, checked against the closed form (stage 6).

    A difference above the tolerance gives a warning. Above `_UNUSABLE_DIFFERENCE`, the row takes
    the closed form's values. The saddle point does not use the chain, and is calculated directly.
    """
    rows = []
    for observable, variant in request.cases(model):
        result = direct = variant.cumulants(observable, request.order)
        gap = None
        if variant.expansion != SADDLE:
            case_moments = [
                m for m in moments if (m.observable, m.decays) == (observable, variant.decays)
            ]
            result = _from_moments(case_moments, variant, cuts.cuts[str(variant.expansion)], direct)
            gap = Estimate.of(
                direct.values, np.abs(np.subtract(result.values, direct.values))
            ).worst
            if gap > TOLERANCE:
                message = (
                    f"{observable}: the cumulants from the F-table and the closed form differ by a "
                    f"relative {gap:.0e}, since the table's interpolation is at its limit"
                )
                if gap > _UNUSABLE_DIFFERENCE:
                    message, result = f"{message}; qcm stores the closed form's values", direct
                else:
                    message += "; `qcm cumulants` calculates them without the table"
                warn(message, ConvergenceWarning)
        row = cumulant_row(variant, origin, observable, result)
        rows.append(row._replace(route_difference=gap))
    return rows


def _from_moments(
    rows: Sequence[MomentRow], model: Model, cuts: list[int], direct: Cumulants
) -> Cumulants:
    """Return the cumulants of the stored moments, at the best of the Taylor orders `cuts`.

    Their error is that of the closed form `direct` plus their distance from it, which covers the
    interpolation of the F-table.
    """
    moments, variance = defaultdict(list), rows[0].independent_variance
    for row in rows:
        moments[row.taylor_order].append(from_text(row.moment))
    sums = PartialSums(cumulants_by_cut(moments, variance), [0.0] * len(direct.values), variance)
    resolution = QuarkSystem.at(resolve(model)).resolution
    values = best_cut(sums, cuts, resolution, resolution).result().values
    errors = np.abs(np.subtract(values, direct.values)) + direct.errors
    return Cumulants(values, tuple(errors.tolist()))
