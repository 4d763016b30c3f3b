"""What was released stays. The snapshot was taken from the release itself: only add to it.

tests/workflow/test_smoke.py holds the outputs and their columns against the same file.
"""

import json
from pathlib import Path

import pytest

import qcm
from qcm.pipeline.config import DEFAULTS, TARGETS
from tests import surface

RELEASED = json.loads((Path(__file__).parent / "data/released_surface.json").read_bytes())


def test_names():
    assert set(RELEASED["names"]) <= set(qcm.__all__)


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_signature(name):
    released, now = RELEASED["signatures"][name], surface.signatures()[name]
    assert [parameter for parameter in now if parameter in released] == released
    for place, (_, kind, default) in enumerate(now):
        if now[place] not in released:
            assert default is not None
            assert kind == "KEYWORD_ONLY" or place >= len(released)


def test_the_members_of_results():
    model = qcm.Model(x=432, z=1 / 6, strangeness=0.5)
    results = {"cumulants": model.cumulants(), "simulate": qcm.simulate(model, events=10)}
    results |= {"fit_z": qcm.fit_z(0.1), "combine": qcm.combine([1, -1])}
    for call, members in RELEASED["results"].items():
        assert set(members) <= set(dir(results[call]))


@pytest.mark.parametrize("command", RELEASED["options"])
def test_options(command):
    assert set(RELEASED["options"][command]) <= set(surface.options(command))


def test_config_keys_and_targets():
    assert {key: DEFAULTS[key] for key in RELEASED["config"]} == RELEASED["config"]
    assert set(RELEASED["targets"]) <= set(TARGETS)
