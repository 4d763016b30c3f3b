"""Checks of the code's layout: no import of a private name, and no crowded folder."""

import ast

from qcm.base.paths import BUNDLE


def test_no_file_imports_a_private_name():
    private = [
        f"{path.name}: {alias.name}"
        for folder in ("qcm", "scripts", "benchmarks", "tools", "tests")
        for path in (BUNDLE / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if alias.name.startswith("_") and not alias.name.endswith("__")
    ]
    assert private == []


def test_no_folder_is_a_heap():
    for part in ("physics", "studies", "reading"):
        for marker in (BUNDLE / "qcm" / part).rglob("__init__.py"):
            modules = [path for path in marker.parent.glob("*.py") if path != marker]
            assert len(modules) <= 9, marker.parent
