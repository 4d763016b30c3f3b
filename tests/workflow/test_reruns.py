"""What reruns after a change, and what happens after an accident."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from importlib.metadata import version

import pyarrow.parquet as pq
import pytest

from qcm import Model, read_result
from qcm.base.paths import BUNDLE
from tests.exact import assert_cumulants
from tests.workflow.running import contents, copy_of_checkout, edit, planned, snakemake

STAGES = ("fit", "f_table", "hadron_moments", "fluctuations", "decays", "cumulants")
TABLES = {"net_proton.parquet", "cumulants.parquet"}
SUMMARIES = TABLES | {"figures/fig3_net_protons.png"}
RATIOS = "resources/star/pbar_p.csv"


def stages(*energies, first="fit"):
    names = STAGES[STAGES.index(first) :]
    return {f"energy/{energy}/{name}.parquet" for energy in energies for name in names}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = copy_of_checkout(tmp_path_factory.mktemp("finished"))
    (folder / RATIOS).write_text("sqrt_s_nn_gev,ratio,error\n9,0.02,0.002\n200.0,0.77,\n")
    (folder / "config/config.yaml").write_text("x: 600\ntargets: paper\n")
    snakemake(folder, "-j2")
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "copy")


def test_the_table_equals_the_library(finished):
    table = read_result(finished / "results/net_proton.parquet")
    assert len(table) == 2 * 3 * 2
    assert set(table.expansion) == {"4", "converged"}
    for row in table.itertuples():
        model = Model(x=600, z=row.z, decays=row.decays, expansion=row.expansion)
        assert_cumulants([row.C1, row.C2, row.C3, row.C4], model.cumulants().values, 1e-6)
    assert (table.C4_error.isna() == (table.sqrt_s_nn_gev == 200)).all()


@pytest.mark.parametrize("stage", STAGES)
def test_the_docs_explain_exactly_the_columns_of_each_stage(finished, stage):
    page = (BUNDLE / "docs/stages.md").read_text(encoding="utf-8")
    section = page.split(f"## {stage}.parquet")[1].split("\n## ")[0]
    documented = re.findall(r"`(.+?)`", " ".join(re.findall(r"^\|([^|]*)", section, re.M)))
    stored = read_result(finished / f"results/energy/9/{stage}.parquet")
    # The page writes the orders as n and m.
    general = {re.sub(r"^([Ck])\d", r"\1n", re.sub(r"/C\d", "/Cm", name)) for name in stored}
    assert general == set(documented)


def test_the_readmes_chain_names_each_rule_with_its_file(finished):
    readme = (BUNDLE / "README.md").read_text(encoding="utf-8")
    chain = re.findall(r"^\| `(\w+)` \| Sec.*? \| `(.+?)` \|", readme, re.M)
    assert [name for _, name in chain[:6]] == [f"{stage}.parquet" for stage in STAGES]
    (log,) = finished.glob(".snakemake/log/*")
    for rule, name in chain:
        assert re.search(rf"rule {rule}:\n( +input.*\n)? +output: .*{name}", log.read_text())


def test_a_second_run_does_nothing_even_after_a_touch(folder):
    # The oldest Snakemake goes by a script's date whatever the profile says.
    scripts = [] if version("snakemake") == "9.3.0" else ["scripts/fit_z.py"]
    for name in (RATIOS, "resources/decays.csv", "qcm/physics/hadrons/kernels.py", *scripts):
        (folder / name).touch()
    assert "Nothing to be done" in snakemake(folder, "-j2")


def test_a_changed_ratio_reruns_that_energy_and_the_summaries(folder):
    edit(folder / RATIOS, "9,0.02,", "9,0.03,")
    assert planned(folder) == stages(9) | SUMMARIES


def test_an_added_energy_runs_alone_with_the_summaries(folder):
    edit(folder / RATIOS, "200.0", "19.6,0.12,\n200.0")
    assert planned(folder) == stages(19.6) | SUMMARIES


def test_a_branching_ratio_leaves_fig1_and_fig2_alone(folder):
    edit(folder / "resources/decays.csv", "Delta+,p pi0,0.666667", "Delta+,p pi0,0.6667")
    assert planned(folder) == stages(9, 200) | SUMMARIES


def test_the_efficiency_reruns_only_the_last_stages(folder):
    expected = stages(9, 200, first="decays") | SUMMARIES
    assert planned(folder, "--config", "efficiency=0.5") == expected


def test_an_edit_to_the_physics_reruns_what_depends_on_it(folder):
    edit(folder / "qcm/physics/taylor/average.py", "import math", "import math  # edited")
    # Figs. 1 and 2 share a job.
    fig2 = {"paper/net_proton_scan.parquet", "figures/fig1_antibaryons.png"}
    assert planned(folder) == stages(9, 200) | SUMMARIES | fig2


def test_each_stage_computes_from_the_file_before_it(folder):
    path = folder / "results/energy/9/f_table.parquet"
    table = pq.read_table(path)
    tilted = table["probability"].to_numpy() * 1.5 ** table["antibaryons"].to_numpy()
    pq.write_table(table.set_column(table.num_columns - 1, "probability", [tilted]), path)
    before = read_result(folder / "results/net_proton.parquet")
    assert "the F-table and the closed form differ" in snakemake(folder, "-j2", "tables")
    changed = read_result(folder / "results/net_proton.parquet").C2 != before.C2
    assert (changed == (before.sqrt_s_nn_gev == 9)).all()


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("enrgies=9", "unknown config key 'enrgies'"),
        ("total_quarks=-600", "x must be between"),
        ("pbar_p=bad.csv", "bad.csv, line 2 (9 GeV): no z gives the ratio"),
    ],
)
def test_bad_input_stops_before_any_work(folder, setting, message):
    (folder / "bad.csv").write_text("energy,ratio\n9,-0.02\n")
    before = contents(folder / "results")
    printed = snakemake(folder, "-j2", "--config", setting, status=2)
    assert message in printed
    assert "Traceback" not in printed
    assert contents(folder / "results") == before


@pytest.mark.thorough
def test_damaged_results_are_named_and_the_remedy_works(folder, finished):
    truncated, foreign = (folder / f"results/energy/9/{n}.parquet" for n in ("decays", "f_table"))
    truncated.write_bytes(truncated.read_bytes()[:500])
    pq.write_table(pq.read_table(foreign).replace_schema_metadata(), foreign)
    printed = snakemake(folder, "-j2", status=2)
    for path in (truncated, foreign):
        assert f"results/energy/9/{path.name} cannot be used" in printed
        path.unlink()
    assert "Delete it and run again" in printed
    snakemake(folder, "-j2", "tables")
    assert contents(folder / "results", "*.parquet") == contents(finished / "results", "*.parquet")


@pytest.mark.thorough
def test_a_killed_run_resumes_to_the_same_numbers(folder, finished):
    shutil.rmtree(folder / "results/energy/9")
    # The job stops just before it would rename its finished file.
    atomic = folder / "qcm/storage/atomic.py"
    pause = "__import__('time').sleep(300 * ('f_table' in target.name and 'PAUSE' in os.environ))"
    edit(atomic, "partial.replace(target)", f"{pause}; partial.replace(target)")
    run = subprocess.Popen(
        [sys.executable, "-m", "snakemake", "-j2", "tables"],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder), "PAUSE": "1"},
        stderr=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    while not list(folder.glob("results/energy/*/.f_table*")):
        assert run.poll() is None
        time.sleep(0.05)
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()

    snakemake(folder, "--unlock")
    snakemake(folder, "-j2", "tables")
    assert contents(folder / "results", "*.parquet") == contents(finished / "results", "*.parquet")
