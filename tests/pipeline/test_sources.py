import pytest

from qcm.base.paths import PACKAGE
from qcm.pipeline.sources import imported_sources


@pytest.mark.parametrize(
    ("text", "counted"),
    [
        ("import qcm", True),
        ("import qcm.physics.rule", True),
        ("import qcm.physics.rule as rules", True),
        ("from qcm import combine", True),
        ("from qcm.physics import (\n    rule,\n)", True),
        ("try:\n    from qcm.physics.rule import combine\nexcept ImportError:\n    pass", True),
        ("from qcm import InputError", False),
        ("def later():\n    from qcm.physics import rule", False),
        ("'from qcm.physics import rule'", False),
    ],
)
def test_each_way_of_importing(write, text, counted):
    found = imported_sources(write(text, "script.py"))
    for name in ("physics/rule.py", "physics/__init__.py"):
        assert (PACKAGE / name in found) == counted
