"""Which source files a script depends on, so that editing one reruns the right jobs."""

import hashlib
import re
from functools import cache
from pathlib import Path

from qcm.files.bundle import PACKAGE

# Only imports at module level count. The readers of users' tables are imported inside functions,
# and reach the jobs through the values that they read.
_IMPORT = re.compile(r"^from (qcm[\w.]*|job) import (\([^)]*\)|.*)", re.MULTILINE)


def fingerprint(script: Path) -> str:
    """A hash of the text of `script` and of all that it imports."""
    sources = [script, *imported_sources(script)]
    digests = sorted(hashlib.sha256(path.read_bytes()).digest() for path in sources)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def imported_sources(script: Path) -> list[Path]:
    """The project's modules that `script` imports, directly or not."""
    found: set[Path] = set()
    pending = [script]
    while pending:
        new = _direct_imports(pending.pop()) - found
        found |= new
        pending += new
    return sorted(found)


@cache
def _direct_imports(source: Path) -> frozenset[Path]:
    candidates = set()
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        root = source.parent if module == "job" else PACKAGE.parent
        location = root.joinpath(*module.split("."))
        candidates.add(location.with_suffix(".py"))
        candidates.update(location / f"{name}.py" for name in re.findall(r"\w+", names))
    return frozenset(path for path in candidates if path.is_file())
