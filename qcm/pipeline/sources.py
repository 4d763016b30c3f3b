"""Which source files a script depends on, so that editing one reruns the right jobs."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from qcm.base.paths import DATASETS, ESTIMATORS, EXCITED_DECAYS, GEOMETRIES, PACKAGE, SYSTEMS

_READERS = "qcm.reading."


def fingerprint(script: Path) -> str:
    """Return a hash of `script`, of all modules of qcm that it imports, and of some shipped tables.

    Those are the tables that the code reads by itself, so that they reach no job as params.
    """
    tables = EXCITED_DECAYS, ESTIMATORS, SYSTEMS, DATASETS, *GEOMETRIES.iterdir()
    sources = [script, *imported_sources(script), *tables]
    digests = sorted(map(_digest, sources))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


def imported_sources(script: Path) -> list[Path]:
    """Return the files of qcm's modules that `script` imports, directly or indirectly."""
    imported: set[Path] = set()
    pending = [script]
    while pending:
        new = _direct_imports(pending.pop()) - imported
        imported |= new
        pending += new
    return sorted(imported)


@cache
def _digest(source: Path) -> bytes:
    return hashlib.sha256(source.read_bytes()).digest()


@cache
def _direct_imports(source: Path) -> frozenset[Path]:
    """Return the files of qcm's modules that `source` imports itself, even inside a function.

    A reader of users' tables that is imported inside a function does not count. It affects a job
    only through the values that it has read, and those are among the job's params.
    """
    modules = set()
    for statement, is_in_function in _imports(ast.parse(source.read_bytes())):
        named = _named_by(statement)
        modules |= {name for name in named if not (is_in_function and name.startswith(_READERS))}
    return frozenset(path for module in modules for path in _files(module))


def _imports(
    node: ast.AST, is_in_function: bool = False
) -> Iterator[tuple[ast.Import | ast.ImportFrom, bool]]:
    """Yield each import that can run, and whether it stands inside a function."""
    for child in ast.iter_child_nodes(node):
        is_for_types = isinstance(child, ast.If) and "TYPE_CHECKING" in ast.unparse(child.test)
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child, is_in_function
        elif not is_for_types and not isinstance(child, ast.expr):
            yield from _imports(child, is_in_function or isinstance(child, ast.FunctionDef))


def _named_by(statement: ast.Import | ast.ImportFrom) -> Iterator[str]:
    """Yield the dotted name of every module that an import statement may load."""
    for alias in statement.names:
        if isinstance(statement, ast.Import):
            yield alias.name
            if (alias.name.split(".")[0] == "qcm" and not alias.asname) or alias.name == "qcm":
                yield from _public_homes().values()
        else:
            yield f"{statement.module}.{alias.name}"
            if statement.module == "qcm":
                yield _public_homes().get(alias.name, "qcm")


@cache
def _public_homes() -> dict[str, str]:
    """Return the module of each public name that the package `qcm` imports on first use."""
    nodes = ast.walk(ast.parse((PACKAGE / "__init__.py").read_bytes()))
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
    return {alias.name: node.module or "" for node in imports for alias in node.names}


@cache
def _files(module: str) -> tuple[Path, ...]:
    """Return the file of a module of qcm, and the ``__init__.py`` of each package around it."""
    parts = module.split(".")
    if parts[0] != "qcm":
        return ()
    location = PACKAGE.parent.joinpath(*parts)
    files = filter(Path.is_file, (location / "__init__.py", location.with_suffix(".py")))
    return (*_files(module.rpartition(".")[0]), *files)
