"""The real conda environments: `make test-conda`. It needs conda, or micromamba to fetch it."""

import os
import shutil
from pathlib import Path

import pandas as pd
import pyhepmc
import pytest

from qcm import read_result
from qcm.base.paths import BUNDLE
from tests.workflow.running import copy_of_checkout, edit, execute

ONE_ENERGY = ["-j2", "--config", "energies=19.6"]


@pytest.fixture(scope="module")
def conda(tmp_path_factory):
    if found := shutil.which("conda"):
        return Path(found)
    assert shutil.which("micromamba"), "this test needs conda or micromamba on the PATH"
    root = tmp_path_factory.mktemp("conda")
    execute(["micromamba", "create", "-y", "-p", root / "base", "-c", "conda-forge", "conda"], root)
    return root / "base/bin/conda"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = copy_of_checkout(tmp_path_factory.mktemp("first"))
    for name in ("environment.yml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(BUNDLE / name, folder)
    return folder


@pytest.fixture(scope="module")
def run(conda, checkout):
    """Run a command in the environment of environment.yml."""
    execute([conda, "env", "create", "-f", "environment.yml", "-p", checkout / "env"], checkout)
    path = os.pathsep.join([str(checkout / "env/bin"), str(conda.parent), os.environ["PATH"]])
    return lambda folder, *words, **env: execute(words, folder, PATH=path, **env)


def test_one_energy_is_the_same_with_and_without_the_jobs_own_environment(run, checkout, tmp_path):
    with_conda = ["--sdm", "conda", "--conda-prefix", tmp_path / "shared"]
    run(checkout, "snakemake", "-d", "plain", *ONE_ENERGY)
    assert "Activating conda environment" in run(checkout, "snakemake", *with_conda, *ONE_ENERGY)
    plain, in_conda = (
        read_result(checkout / f"{d}/results/net_proton.parquet") for d in ("plain", ".")
    )
    pd.testing.assert_frame_equal(plain, in_conda, rtol=1e-6, atol=1e-6)
    assert in_conda["C4/C2"].iloc[-1] == pytest.approx(1.123, abs=1e-3)

    # A second checkout shares the jobs' environment, and must still run its own code.
    second = copy_of_checkout(tmp_path / "second")
    edit(second / "qcm/__init__.py", '__version__ = "', '__version__ = "second ')
    run(second, "snakemake", *with_conda, *ONE_ENERGY, PYTHONPATH=str(second))
    stored = read_result(second / "results/energy/19.6/fit.parquet")
    assert stored.attrs["qcm_version"].startswith("second ")
    assert len(list(tmp_path.glob("shared/*.yaml"))) == 1


def test_it_writes_hepmc3(run, tmp_path):
    options = ["--fluctuations", "rapidity", "--energy", "19.6", "--order", "1", "--events", "10"]
    run(tmp_path, "qcm", "simulate", *options, "--events-file", "events.hepmc3")
    with pyhepmc.open(tmp_path / "events.hepmc3") as file:
        assert len(list(file)) == 10
