"""χ² of all models and baselines, with the points marked that each was fitted to."""

from collections.abc import Sequence

from qcm.base.measured import Measurement
from qcm.studies.comparison.acceptance import Prediction, as_curves
from qcm.studies.comparison.bes2 import BEST_MEASURED
from qcm.studies.comparison.chi_squared import ChiSquared, CovarianceRow, chi_squared
from qcm.studies.participants import global_fit as participants
from qcm.studies.participants.antiprotons import WITH_PAIRS
from qcm.studies.rapidity import anchor
from qcm.studies.rapidity import global_fit as rapidity

# The rapidity model's two settings are shared out between its two fitted ratios.
_FREE = {(participants.NAME, participants.FITTED): len(participants.FREE)}
_FREE |= {(anchor.NAME, quantity): 1 for quantity in rapidity.FITTED}


def compared(
    curves: Sequence[Prediction],
    covariances: Sequence[CovarianceRow],
    baselines: Sequence[Measurement],
    data: Sequence[Measurement],
) -> list[ChiSquared]:
    """The antiproton trial has a table of its own."""
    own = as_curves([row for row in curves if row.model != WITH_PAIRS])
    fitted = {(model, q, BEST_MEASURED[q]): free for (model, q), free in _FREE.items()}
    return chi_squared([*own, *baselines], data, covariances, fitted)
