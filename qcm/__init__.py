"""Hadron-number cumulants in the quark combination model (arXiv:1907.02338).

The names in ``__all__`` are the public interface and stay as they are in later releases.
Everything in the submodules is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qcm.counting.closed_form import count_queues
    from qcm.counting.distribution import antibaryon_distribution
    from qcm.cumulants import Cumulants
    from qcm.errors import ConvergenceWarning, InputError, LatticeWarning
    from qcm.files.bundle import snakefile
    from qcm.files.store import read_result
    from qcm.fit import fit_z
    from qcm.model import Model
    from qcm.rule import combine
    from qcm.simulation.run import simulate

__version__ = "0.1.0"

__all__ = [
    "ConvergenceWarning",
    "Cumulants",
    "InputError",
    "LatticeWarning",
    "Model",
    "antibaryon_distribution",
    "combine",
    "count_queues",
    "fit_z",
    "read_result",
    "simulate",
    "snakefile",
]

# Imported on first use, so that `qcm --help` does not wait for NumPy.
_HOMES = {
    "ConvergenceWarning": "errors",
    "Cumulants": "cumulants",
    "InputError": "errors",
    "LatticeWarning": "errors",
    "Model": "model",
    "antibaryon_distribution": "counting.distribution",
    "combine": "rule",
    "count_queues": "counting.closed_form",
    "fit_z": "fit",
    "read_result": "files.store",
    "simulate": "simulation.run",
    "snakefile": "files.bundle",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'qcm' has no attribute {name!r}")
    return getattr(import_module(f"qcm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
