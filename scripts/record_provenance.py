"""The versions and settings behind the results."""

import hashlib
import json
import platform
from importlib.metadata import version

from job import Job, run

from qcm import __version__
from qcm.files.atomic import write_text
from qcm.files.pages import html_page

LIBRARIES = ("snakemake", "numpy", "python-flint", "scipy", "numba", "pyarrow", "matplotlib")


def brief(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    if len(text) < 200:
        return text
    return f"a table with SHA-256 {hashlib.sha256(text.encode()).hexdigest()[:16]}…"


def main(job: Job) -> None:
    versions = {"qcm": __version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in LIBRARIES}
    sections = {
        "Software": [{"name": name, "version": number} for name, number in versions.items()],
        "Settings": [{"key": key, "value": brief(value)} for key, value in job.parameters.items()],
        "Measured p̄/p": job.params.ratios,
    }
    introduction = "Each Parquet file also holds its own settings in its metadata."
    write_text(job.output[0], html_page("Provenance", introduction, sections))


run(main)
