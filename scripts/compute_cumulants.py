"""Stage 6: cumulants and ratios, checked against the closed-form route, with the error from z."""

import warnings
from collections import defaultdict
from itertools import product

from job import Job, run

from qcm.cumulants import (
    CONVERGED,
    TOLERANCE,
    Cumulants,
    best_cut,
    cumulants_by_cut,
    warn_unless_converged,
)
from qcm.errors import ConvergenceWarning
from qcm.files.store import Record
from qcm.model import model_from_settings
from qcm.numerics.precision import from_text
from qcm.studies.rows import cumulant_row, difference


def from_moments(rows: list[Record], cuts: list[int]) -> Cumulants:
    moments = defaultdict(list)
    for row in rows:
        moments[row["taylor_order"]].append(from_text(row["moment"]))
    return best_cut(cumulants_by_cut(moments, rows[0]["independent_variance"]), cuts)


def main(job: Job) -> None:
    previous = job.continue_from(job.input.previous).records()
    known, rows = job.parameters, []
    for observable, stage, expansion in product(
        known["observables"], known["decay_stages"], known["expansions"]
    ):
        model = model_from_settings(known, decays=stage, expansion=expansion)
        result = direct = model.cumulants(observable, known["order"])
        gap = None
        # A point given by z skips the F-table, whose grid does not reach |z| = 1.
        if "cuts" in known:
            own = [r for r in previous if (r["observable"], r["decays"]) == (observable, stage)]
            result = from_moments(own, known["cuts"][str(expansion)])
            if expansion == CONVERGED:
                warn_unless_converged(result, model.x)
            if (gap := difference(result, direct)) > 10 * TOLERANCE:
                message = f"{observable}: the F-table and the closed form differ by {gap:.0e}"
                warnings.warn(message, ConvergenceWarning, stacklevel=1)
        row = cumulant_row(model, observable, result, known.get("z_error"))
        rows.append({"sqrt_s_nn_gev": known.get("sqrt_s_nn_gev"), **row, "route_difference": gap})
    job.write(job.output[0], "cumulants", rows)


run(main)
