"""With the config key `fit`, the workflow's energies have the model of `--energy`."""

import json
import sys

import pandas as pd
import pytest
from pytest import approx

from qcm import calibrate, compare, read_result
from qcm.cli import main
from tests.workflow.running import execute

CONFIG = """
fluctuations: rapidity
fit: shipped
energies: [19.6]
centrality: 30-40%
observable: [net-kaon, net-baryon]
decays: [strong, all]
y_max: 0.5
pt_min: 0.4
pt_max: 2
scenarios:
  closed:
    {fluctuations: participants, energies: 9.2, observable: net-baryon, decays: all, expansion: 4}
  unfitted: {fit: null, centrality: 0-5%, observable: net-proton, decays: all}
"""
STAR = {"fluctuations": "rapidity", "y_max": 0.5, "pt_min": 0.4, "pt_max": 2}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with_fit")
    (folder / "config.yaml").write_text(CONFIG)
    words = [sys.executable, "-m", "qcm", "run", "-j2", "--configfile", "config.yaml"]
    (folder / "printed.txt").write_text(execute(words, folder))
    return folder


@pytest.mark.parametrize("observable", ["net-proton", "net-kaon", "net-baryon"])
def test_the_command_the_api_compare_and_the_workflow_agree(folder, observable, capsys):
    model = calibrate(19.6, "30-40%", observable=observable, **STAR)
    options = [f"--{name.replace('_', '-')}={value}" for name, value in STAR.items()]
    options += ["--energy=19.6", "--centrality=30-40%", f"--observable={observable}", "--json"]
    assert main(["cumulants", *options]) == 0
    printed, names = json.loads(capsys.readouterr().out), ["C1", "C2", "C3", "C4"]
    point = {"energy": 19.6, "centrality": "30-40%", "particle": observable, "value": 1, "error": 1}
    compared = compare(pd.DataFrame(point | {"observable": names}), **STAR)
    stored = read_result(folder / "results/cumulants.parquet").set_index(["observable", "decays"])
    expected = approx(model.cumulants(observable).values, rel=1e-6)
    assert [printed[name] for name in names] == expected
    assert list(compared.model) == expected
    assert list(stored.loc[(observable, model.decays), names]) == expected


def test_the_papers_chain_takes_the_fit_too_and_any_energy(folder):
    stored = read_result(folder / "results/scenarios/closed/cumulants.parquet")
    for row in stored.itertuples():
        settings = {"fluctuations": "participants", "observable": row.observable, "expansion": 4}
        expected = calibrate(9.2, "30-40%", **settings).cumulants(row.observable, 2)
        assert approx(expected.values, rel=1e-3) == (row.C1, row.C2)
    assert len(stored) == 2


def test_a_run_without_the_fit_says_so_at_its_end(folder):
    printed = (folder / "printed.txt").read_text().splitlines()
    (line,) = (text for text in printed if text.startswith("Warning") and "fitted model" in text)
    assert "scenarios/unfitted/" in line
