import sys

import pytest

from qcm import snakefile
from tools import make


@pytest.mark.slow
def test_make_shows_a_bad_configs_cause(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    assert make.run(["-j1", "--snakefile", snakefile(), "--config", "rule=gcqr"]) != 0
    printed = capfd.readouterr().err.splitlines()
    assert "gcqr" in printed[-2] and "make.log" in printed[-1]
    assert len(printed) < 8


def test_progress_comes_from_the_commands_output(tmp_path, capfd):
    command = [sys.executable, "-c", "print('3 of 4'); raise SystemExit(5)"]
    assert make.run_with_progress("Step", command, tmp_path / "log", str.strip) == 5
    assert capfd.readouterr().err.splitlines()[-1].startswith("Step: 3 of 4, ")


@pytest.mark.slow
def test_make_ends_alike_after_work_and_with_nothing_to_do(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    config = ["energies=19.6", "expansion=saddle", "decays=all", "--directory", "elsewhere"]
    for progress in ("5 of 5 steps", "up to date"):
        assert make.run(["-j1", "--snakefile", snakefile(), "--config", *config]) == 0
        printed = capfd.readouterr().err
        assert progress in printed
        assert "is 1.12 from the saddle point.\nNo warnings.\nSee /" in printed
