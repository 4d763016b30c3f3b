"""Which source files a script depends on, so that editing one reruns the right jobs."""

import ast
import hashlib
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from qcm.base.paths import EXCITED_DECAYS, PACKAGE


def fingerprint(script: Path) -> str:
    """A hash of the text of `script`, of all that it imports, and of the table without a key."""
    sources = [script, *imported_sources(script), EXCITED_DECAYS]
    digests = sorted(map(_digest, sources))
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
def _digest(source: Path) -> bytes:
    return hashlib.sha256(source.read_bytes()).digest()


@cache
def _direct_imports(source: Path) -> frozenset[Path]:
    modules = set()
    for statement in _run_on_import(ast.parse(source.read_bytes()).body):
        if isinstance(statement, ast.Import):
            for alias in statement.names:
                modules.add(alias.name)
                if (alias.name.split(".")[0] == "qcm" and not alias.asname) or alias.name == "qcm":
                    modules.update(_public_homes().values())
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            modules.add(statement.module)
            for alias in statement.names:
                modules.add(f"{statement.module}.{alias.name}")
                if statement.module == "qcm":
                    modules.add(_public_homes().get(alias.name, "qcm"))
    return frozenset(path for module in modules for path in _files(module))


def _run_on_import(statements: Sequence[ast.AST]) -> Iterator[ast.AST]:
    """Imports inside functions do not count.

    That is where the readers of users' tables are imported. They reach the jobs through the values
    that they read.
    """
    for statement in statements:
        for_types = isinstance(statement, ast.If) and "TYPE_CHECKING" in ast.unparse(statement.test)
        if isinstance(statement, ast.If | ast.Try | ast.With | ast.ExceptHandler) and not for_types:
            yield from _run_on_import(list(ast.iter_child_nodes(statement)))
        else:
            yield statement


@cache
def _public_homes() -> dict[str, str]:
    """The module of each name that `qcm` itself offers, and imports on first use."""
    nodes = ast.walk(ast.parse((PACKAGE / "__init__.py").read_bytes()))
    imports = (node for node in nodes if isinstance(node, ast.ImportFrom))
    return {alias.name: node.module or "" for node in imports for alias in node.names}


@cache
def _files(module: str) -> tuple[Path, ...]:
    """A module of ours, and the ``__init__.py`` of each package around it."""
    parts = module.split(".")
    if parts[0] != "qcm":
        return ()
    location = PACKAGE.parent.joinpath(*parts)
    own = filter(Path.is_file, (location / "__init__.py", location.with_suffix(".py")))
    return (*_files(module.rpartition(".")[0]), *own)
