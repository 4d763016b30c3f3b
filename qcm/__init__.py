"""Hadron-number cumulants in the quark combination model (arXiv:1907.02338).

Start with `Model`, which calculates cumulants from the model's settings, or with `calibrate`, which
returns the `Model` of a collision.

The names in ``__all__`` are the public interface and stay as they are in later releases. Everything
in the submodules is internal; docs/architecture.md describes their layers.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from qcm.api.calibrate import calibrate
    from qcm.api.compare import compare
    from qcm.api.fit import fit_z
    from qcm.api.infer import infer
    from qcm.api.predict import predict
    from qcm.api.scan import scan
    from qcm.api.simulate import simulate
    from qcm.base.errors import ConvergenceWarning, InputError, InputWarning, LatticeWarning
    from qcm.base.paths import snakefile
    from qcm.model.model import Model
    from qcm.physics.counting.closed_form import count_queues
    from qcm.physics.counting.distribution import antibaryon_distribution
    from qcm.physics.cumulants import Cumulants
    from qcm.physics.rule import combine
    from qcm.storage.store import read_result

__version__ = "0.1.0"

__all__ = [
    "ConvergenceWarning",
    "Cumulants",
    "InputError",
    "InputWarning",
    "LatticeWarning",
    "Model",
    "antibaryon_distribution",
    "calibrate",
    "combine",
    "compare",
    "count_queues",
    "fit_z",
    "infer",
    "predict",
    "read_result",
    "scan",
    "simulate",
    "snakefile",
]

# Each public name is imported on first use, so that `qcm --help` does not wait for NumPy.
_MODULE_OF = {
    "ConvergenceWarning": "base.errors",
    "Cumulants": "physics.cumulants",
    "InputError": "base.errors",
    "InputWarning": "base.errors",
    "LatticeWarning": "base.errors",
    "Model": "model.model",
    "antibaryon_distribution": "physics.counting.distribution",
    "calibrate": "api.calibrate",
    "combine": "physics.rule",
    "compare": "api.compare",
    "count_queues": "physics.counting.closed_form",
    "fit_z": "api.fit",
    "infer": "api.infer",
    "predict": "api.predict",
    "read_result": "storage.store",
    "scan": "api.scan",
    "simulate": "api.simulate",
    "snakefile": "base.paths",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'qcm' has no attribute {name!r}")
    return getattr(import_module(f"qcm.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
