"""From the keywords that the public functions share to the `Setup` of their calibrations."""

from collections.abc import Mapping
from typing import Any

from qcm.analysis.setup import Policy, Setup
from qcm.analysis.shipped import fits_option, shipped_inputs
from qcm.base.errors import number_within
from qcm.base.limits import MAX_ENERGY_GEV, MIN_ENERGY_GEV
from qcm.model.model import with_tables_read
from qcm.reading.cells import datasets


def setup_of(policy: Policy, settings: Mapping[str, Any], dataset: str | None, fit: Any) -> Setup:
    named = datasets.standard(str(dataset)) if dataset else ""
    return Setup(shipped_inputs(), policy, with_tables_read(settings), fits_option(fit), named)


def energy_option(energy: Any) -> float:
    return number_within("the energy", energy, MIN_ENERGY_GEV, MAX_ENERGY_GEV)
