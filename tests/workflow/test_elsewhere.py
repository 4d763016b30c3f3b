"""The workflow outside the checkout, on users' own files."""

import sys

import pytest

from qcm import fit_z, read_result
from tests.workflow.running import execute

QCM = [sys.executable, "-m", "qcm"]


def test_an_initialised_folder_runs_on_its_own_config_and_tables(tmp_path, write):
    execute([*QCM, "init"], tmp_path)
    write("energy;pbar/p\n12,5;0,04(1)\n".encode("utf-16"), "resources/star/pbar_p.csv")
    config = tmp_path / "config/config.yaml"
    config.write_bytes(config.read_text().replace("x: 5000", "x: 700").encode("utf-16"))
    execute([*QCM, "run", "-j2", "tables", "-d", "out"], tmp_path)
    table = read_result(tmp_path / "out/results/net_proton.parquet")
    assert set(table.sqrt_s_nn_gev) == {12.5}
    assert table.z[0] == pytest.approx(fit_z(0.04, x=700, expansion="converged").z)


@pytest.mark.thorough
def test_users_text_stays_text(tmp_path, write):
    name = "it's {mine} $(touch oops); x.csv"
    write("energy,ratio\n9,0.02\n", name)
    write('source,energy,C4/C2\n"=<b>{x}$\\a$",9,1.1(1)\n', "points.csv")
    config = write(
        f'x: 600\npbar_p: "{name}"\nmeasurements: points.csv\n'.encode("utf-16"), "c.yaml"
    )
    figure = "results/figures/fig3_net_protons.csv"
    execute([*QCM, "run", "-j2", figure, "--configfile", config], tmp_path)
    assert "\n'=<b>{x}$\\a$," in (tmp_path / figure).read_text()
    assert not list(tmp_path.rglob("oops"))
    execute([*QCM, "run", figure, "--configfile", config, "--report", "report.html"], tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "b>{x}" in page
    assert "<b>{x}" not in page


@pytest.mark.thorough
def test_x_and_z_on_the_command_line(tmp_path, write):
    config = write("x: 900\n", "c.yaml")
    execute(
        [*QCM, "run", "-j2", "--configfile", config, "--config", "x=700", "--config", "z=-1,0"],
        tmp_path,
    )
    table = read_result(tmp_path / "results/net_proton.parquet")
    assert (set(table.z), table.attrs["parameters"]["x"]) == ({-1, 0}, 700)
    assert table[["C1", "C2", "C3", "C4"]].notna().all(axis=None)
    assert (table["C2/C1"].isna() == (table.z == 0)).all()


@pytest.mark.thorough
def test_the_stages_keep_the_digits_of_c6_at_an_energy_of_ones_own(tmp_path, write):
    write("energy,ratio\n8,1e-4\n", "ratio.csv")
    settings = ["pbar_p=ratio.csv", "order=6", "expansion=converged"]
    execute([*QCM, "run", "-j2", "tables", "yields", "--config", *settings], tmp_path)
    assert read_result(tmp_path / "results/net_proton.parquet").route_difference.max() < 1e-6
    assert set(read_result(tmp_path / "results/yields.parquet").interpolated) == {"yields"}


def test_as_a_module_it_leaves_the_default_target_alone(tmp_path, write):
    users_rule = 'import qcm\nrule mine:\n    output: touch("mine.txt")\n'
    module = "module model:\n    snakefile: qcm.snakefile()\nuse rule * from model as qcm_*\n"
    write(users_rule + module, "Snakefile")
    execute([sys.executable, "-m", "snakemake", "-j1"], tmp_path)
    assert (tmp_path / "mine.txt").exists()
    assert not (tmp_path / "results").exists()
