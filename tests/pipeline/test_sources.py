import pytest

from qcm.base.paths import BUNDLE, PACKAGE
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
        ("def later():\n    from qcm.physics import rule", True),
        ("'from qcm.physics import rule'", False),
    ],
)
def test_each_way_of_importing(write, text, counted):
    found = imported_sources(write(text, "script.py"))
    for name in ("physics/rule.py", "physics/__init__.py"):
        assert (PACKAGE / name in found) == counted


def test_the_validation_of_whole_events_depends_on_the_generator_and_on_no_reader():
    found = imported_sources(BUNDLE / "scripts/validate_rapidity.py")
    assert PACKAGE / "simulation/collisions/kernel.py" in found
    assert PACKAGE / "reading/files/reader.py" not in found
