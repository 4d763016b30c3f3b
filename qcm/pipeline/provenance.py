"""The versions and settings behind the results."""

import hashlib
import json
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import NamedTuple

from qcm import __version__
from qcm.storage.pages import Page
from qcm.studies.paper.point_tables import MeasuredEnergy

_LIBRARIES = ("snakemake", "numpy", "python-flint", "scipy", "numba", "pyarrow", "matplotlib")


class Software(NamedTuple):
    name: str
    version: str


class _Setting(NamedTuple):
    key: str
    value: str


def software() -> list[Software]:
    qcm_and_python = [Software("qcm", __version__), Software("Python", platform.python_version())]
    return qcm_and_python + [Software(name, version(name)) for name in _LIBRARIES]


def provenance_page(
    versions: Sequence[Software], settings: Mapping[str, object], ratios: Sequence[MeasuredEnergy]
) -> Page:
    listed = [_Setting(key, _setting_text(value)) for key, value in settings.items()]
    introduction = "Each Parquet file also holds its own settings in its metadata."
    return Page(
        "Provenance",
        introduction,
        {"Software": versions, "Settings": listed, "Measured p̄/p": ratios},
    )


def _setting_text(value: object) -> str:
    """Return a setting's value as JSON, or a hash of it if it is as long as a table."""
    text = json.dumps(value, ensure_ascii=False)
    if len(text) < 200:
        return text
    return f"a table with SHA-256 {hashlib.sha256(text.encode()).hexdigest()[:16]}…"
