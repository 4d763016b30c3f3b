"""What was released stays. Each snapshot was taken from the release itself: never edit one.

tests/workflow/test_smoke.py holds the outputs and their columns against the same files.
"""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import qcm
from qcm.pipeline.config import DEFAULTS
from qcm.pipeline.targets import TARGETS
from tests import surface

RELEASES = {
    path.stem: json.loads(path.read_bytes())
    for path in sorted((Path(__file__).parent / "data/surfaces").glob("*.json"))
}
every_release = pytest.mark.parametrize("release", RELEASES.values(), ids=list(RELEASES))
options = cache(surface.options)


@every_release
def test_names(release):
    assert set(release["names"]) <= set(qcm.__all__)


@every_release
def test_signatures(release):
    signatures = surface.signatures()
    for name, released in release["signatures"].items():
        now = signatures[name]
        assert [parameter for parameter in now if parameter in released] == released, name
        for place, (_, kind, default) in enumerate(now):
            if now[place] not in released:
                assert default is not None, name
                assert kind == "KEYWORD_ONLY" or place >= len(released), name


@every_release
def test_the_members_of_results(release):
    model = qcm.Model(x=432, z=1 / 6, strangeness=0.5)
    point = {"energy": 20, "centrality": "0-5%", "net-proton C1": 40.0, "error": 1.0}
    results = {"cumulants": model.cumulants(), "simulate": qcm.simulate(model, events=10)}
    results |= {"fit_z": qcm.fit_z(0.1), "combine": qcm.combine([1, -1])}
    results |= {"distribution": model.distribution()}
    results |= {"compare": qcm.compare(pd.DataFrame([point | {"y_max": 0.5}]))}
    results |= {"infer": qcm.infer(pd.DataFrame([point]), "z", x=1000)}
    for call, members in release["results"].items():
        assert set(members) <= set(dir(results[call]))


@every_release
def test_options(release):
    for command, released in release["options"].items():
        assert set(released) <= set(options(command)), command


@every_release
def test_config_keys_and_targets(release):
    assert {key: DEFAULTS[key] for key in release["config"]} == release["config"]
    assert set(release["targets"]) <= set(TARGETS)


# Any rule without wildcards can be named on the command line. These are those of the releases.
RULES = """
    all bes2 check_claims claims collect_bes2 collect_yields compare_bes2 compare_validation
    export_hepdata fit_participants fit_strangeness hepdata page paper plot_distribution
    plot_excited plot_fig1 plot_fig2 plot_readings plot_strangeness plot_validation plot_yields
    record_provenance scan_antibaryons scan_excited scan_net_protons scan_readings simulation
    tables validation write_page yields collect_rapidity_fits fit_rapidity fit_yields plot_bes2
    plot_rapidity plot_scans predict_bes2 predict_windows simulate_validation validate_rapidity
    vary_rapidity predict_classes tabulate_fit
"""


@pytest.mark.slow
def test_the_released_rules_can_be_named_as_targets(tmp_path):
    words = ["-s", str(qcm.snakefile()), "-d", str(tmp_path), "--list-target-rules"]
    listed = subprocess.check_output([sys.executable, "-m", "snakemake", *words], text=True)
    assert set(RULES.split()) <= {line.split()[0] for line in listed.splitlines()}
