import io
import json
import subprocess
import sys

import pytest
from snakemake.cli import get_argument_parser

from qcm import InputError, Model, calibrate, fit_z, simulate
from qcm.base.paths import BUNDLE
from qcm.base.wording import CONFIG, worded_for
from qcm.cli import main
from qcm.pipeline.targets import TARGETS
from qcm.reading.measured import read_cumulants


@pytest.fixture
def qcm(capsys):
    def run(*words, status=0):
        assert main([str(word) for word in words]) == status
        return capsys.readouterr()

    return run


def test_every_option_reaches_the_model(qcm, write):
    settings = {"rule": "depth5", "x": 900, "z": -1e-1, "strangeness": 0.3, "decuplet_ratio": 0.4}
    settings |= {"vector_ratio": 0.9, "fluctuations": "window", "window_fraction": 0.2}
    settings |= {"expansion": 6, "decays": "strong", "efficiency": "K+=0.5,default=0.9"}
    decays = write("parent,daughters,fraction,force\nphi,K+ K-,1,strong\n")
    settings |= {"tie_strangeness": False, "decay_table": decays}
    words = [w for key, value in settings.items() for w in ("--" + key.replace("_", "-"), value)]
    printed = qcm("cumulants", *words, "--observable", "-p + K+", "--order", 3, "--json").out
    unknown = dict.fromkeys(["C1_error", "C2_error", "C3_error"])
    expected = Model(**settings).cumulants("K+ - p", 3).as_dict() | unknown
    assert json.loads(printed) == pytest.approx(expected)


def test_numerical_and_statistical_errors(qcm):
    words = "cumulants --z 0.2 --expansion saddle --events 1e6 --json"
    found, model = json.loads(qcm(*words.split()).out), Model(z=0.2, expansion="saddle")
    assert found["C4_error"] == pytest.approx(model.cumulants().errors[3], rel=1e-3)
    assert found["C4/C2_stat"] == pytest.approx(model.statistical_errors(events=1e6)["C4/C2"])


def test_distribution(qcm):
    found = json.loads(qcm("distribution", "--z", 0.2, "--observable", "K+", "--json").out)
    expected = Model(z=0.2).distribution("K+")
    assert found == {name: pytest.approx(part) for name, part in expected._asdict().items()}


def test_the_table_marks_an_undefined_ratio(qcm):
    lines = qcm("cumulants", "--z", 0).out.splitlines()
    assert ["C2/C1", "undefined"] in [line.split() for line in lines]


def test_factorial_cumulants_and_covariance(qcm):
    found = json.loads(
        qcm("cumulants", "--z", 0.2, "--factorial", "--covariance", "net-proton", "--json").out
    )
    assert found["k2"] == pytest.approx(found["C2"] - found["C1"])
    assert found["covariance"] == pytest.approx(found["C2"])


def test_simulate_says_what_it_used(qcm):
    printed = qcm("simulate", "--z", 0.2, "--x", 500, "--events", "1e3", "--seed", 7, "--json")
    found = json.loads(printed.out)
    used = Model(x=found["x"], z=found["z"], strangeness=found["strangeness"])
    expected = simulate(used, events=1000, seed=7)
    assert (found["C4"], found["C4_error"]) == pytest.approx((expected[4], expected.errors[3]))
    assert printed.err.startswith("qcm: warning: 'paper' events need means on a lattice")


def test_fit(qcm, write):
    rows = json.loads(qcm("fit", write("energy,ratio\n9,0.02(1)\n30,0.25\n"), "--json").out)
    assert rows == [
        pytest.approx({"sqrt_s_nn_gev": energy, "ratio": ratio, "error": error} | fit._asdict())
        for energy, ratio, error in ((9, 0.02, 0.01), (30, 0.25, None))
        for fit in [fit_z(ratio, error)]
    ]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("cumulants", "--z"),
        ("cumulant --z 0", "did you mean 'cumulants'"),
        ("cumulants --z 0 --decay all", "did you mean '--decays'"),
        ("cumulants --z 0 --x -5", "x must be between"),
        ("cumulants --z nan", "z must be a finite number"),
        ("simulate --z 0 --expansion 4", "unknown option for simulate"),
        ("simulate --z 0 --events 0", "events must be between"),
        ("fit missing.csv", "cannot read missing.csv"),
        ("run --configfile missing.yaml", "cannot read missing.yaml"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(qcm, command, message):
    printed = qcm(*command.split(), status=2)
    assert message in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_init_keeps_what_was_edited(qcm, write, tmp_path):
    edited = write("x: 700\n", "config/config.yaml")
    qcm("init", tmp_path)
    assert edited.read_text() == "x: 700\n"
    table = "resources/star/pbar_p.csv"
    assert (tmp_path / table).read_bytes() == (BUNDLE / table).read_bytes()


def test_decays_replaces_an_edited_table_only_when_forced(qcm, write):
    path = write("edited")
    assert "--force" in qcm("decays", path, status=2).err
    assert path.read_text() == "edited"
    qcm("decays", path, "--force")
    assert path.read_bytes() == (BUNDLE / "resources/decays.csv").read_bytes()


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("--help", {"numpy"}),
        ("cumulants --z 0.2 --expansion saddle", {"scipy", "pandas", "numba", "pyarrow"}),
    ],
)
def test_quick_commands_import_no_heavy_library(command, unwanted):
    words = [sys.executable, "-X", "importtime", "-m", "qcm", *command.split()]
    lines = subprocess.run(words, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split()[-1] for line in lines}
    assert "argparse" in imported
    assert not imported & unwanted


def test_check(qcm, write):
    path = write("energy,C4/C2 p̄\n9,0.7\n")
    printed = qcm("check", path, "--as", "measurements", "--json")
    point = {"sqrt_s_nn_gev": 9, "particle": "antiproton", "observable": "C4/C2"}
    unknown = ["centrality", "error", "system", "y_max", "y_min", "eta_max"]
    unknown += ["pt_min", "pt_max", "p_min", "p_max", "estimator", "n_part"]
    assert json.loads(printed.out) == [point | {"value": 0.7} | dict.fromkeys(unknown)]
    assert printed.err.count("taken as 0-5%") == 1
    assert "Lambdabar" in qcm("check", BUNDLE / "resources/decays.csv", "--as", "decay_table").out


def test_a_folders_own_settings_are_not_ignored_in_silence(qcm, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    qcm("init")
    assert not qcm("cumulants", "--z", 0.2).err
    table = write("parent,daughters,fraction,force\nLambda,p pi-,1,weak\n", "resources/decays.csv")
    assert "give --decay-table" in qcm("cumulants", "--z", 0.2).err
    assert not qcm("cumulants", "--z", 0.2, "--decay-table", table).err


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("--config x=600 -j2 --config z=0.2", {"config": ["total_quarks=600", "asymmetry=0.2"]}),
        (
            "-C seed=1 --config=order=6 -- bes2",
            {"config": ["seed=1", "order=6"], "targets": ["bes2"]},
        ),
        ("-Cstrangeness=0.3 -nC seed=1", {"config": ["strangeness=0.3", "seed=1"], "dryrun": True}),
    ],
)
def test_run_hands_every_setting_to_snakemake(handed_over, given, expected):
    found = vars(handed_over(given))
    assert {name: found[name] for name in expected} == expected


@pytest.mark.parametrize("given", ["-dout", "--dir out", "-nd out", "--directory=out"])
def test_run_carries_the_config_to_another_folder(handed_over, write, given):
    write("strangeness: 0.3\n", "config/config.yaml")
    found = handed_over(given)
    assert str(found.directory) == "out"
    assert json.loads(found.configfile[0].read_text()) == {"strangeness": "0.3"}


def test_run_finds_the_shipped_profile_and_config(handed_over):
    found = handed_over("--profile=profiles/slurm --configfiles config/smoke.yaml")
    assert str(BUNDLE / "profiles/slurm") in str(found.profile)
    assert found.configfile == [BUNDLE / "config/smoke.yaml"]


def test_a_message_names_only_the_commands_own_options(qcm, write):
    table = write("energy,C2 p,C2 p again\n12,1,2\n")
    refusal = qcm("infer", table, "--free", "z", status=2).err
    assert "with --column" in refusal
    assert "config" not in refusal
    with worded_for(CONFIG), pytest.raises(InputError, match="the config key measurements_column:"):
        read_cumulants(table)


def test_fit_warns_of_a_ratio_away_from_midrapidity(qcm, write):
    assert "y = 2.5" in qcm("fit", write("energy,y,pbar/p\n12,2.5,0.1\n")).err
    assert not qcm("fit", write("energy,y_max,pbar/p\n12,0.1,0.1\n")).err


@pytest.fixture
def handed_over(qcm, monkeypatch, tmp_path):
    """Return a function that runs `qcm run`, and gives the arguments as Snakemake parses them."""
    monkeypatch.chdir(tmp_path)

    def parsed(given):
        calls = []
        monkeypatch.setattr("os.execv", lambda _, words: calls.append(words))
        qcm("run", *given.split())
        return get_argument_parser().parse_args(calls[0][3:])

    return parsed


def test_infer(qcm, write):
    value = Model(z=0.2, expansion="saddle", efficiency=0.6).cumulants()[1]
    path = write(f"energy,net-proton C1 0-5%,error\n20,{value},{value / 60}\n")
    found = json.loads(qcm("infer", path, "--free", "efficiency", "--z", 0.2, "--json").out)
    assert found["values"] == pytest.approx({"efficiency": 0.6}, abs=1e-4)
    assert found["errors"] == pytest.approx({"efficiency": 0.01}, abs=1e-5)
    assert (found["points"], found["chi2"]) == (1, pytest.approx(0, abs=1e-3))


def test_infer_shows_each_rows_cuts_and_can_skip_the_intervals(qcm, write, monkeypatch):
    monkeypatch.setattr("qcm.api.fitting.result.intervals", None)
    path = write("energy,y_max,proton C1 0-5%,error\n20,0.2,10,1\n20,0.5,25,1\n")
    settings = "--fluctuations rapidity --z 0.2 --x 1000 --n-part 338 --source-width 1"
    words = ["infer", path, "--free", "efficiency", "--no-intervals", *settings.split()]
    printed = qcm(*words)
    assert [line[-9:] for line in printed.out.splitlines()[-2:]] == ["|y| < 0.2", "|y| < 0.5"]
    assert "share their events" in printed.err
    assert json.loads(qcm(*words, "--json").out)["intervals"] is None


@pytest.mark.parametrize("command", ["cumulants", "distribution", "simulate --events 10"])
def test_an_energy_gives_settings_that_repeat_the_result(qcm, command):
    words = [*command.split(), "--energy", 27, "--centrality", "5-10%", "--rule", "qcr"]
    found = json.loads(qcm(*words, "--json").out)
    # The simulation moves z to its lattice, and says where.
    expected = found.get("z") or calibrate(27, "5-10%", rule="qcr").z
    assert found["settings"]["z"] == pytest.approx(expected)
    assert Model(**found["settings"]).rule == "qcr"


def test_the_printed_settings_repeat_the_fitted_model(qcm):
    words = "cumulants --fluctuations rapidity --energy 7.7 --y-max 0.5 --pt-min 0.4 --pt-max 2"
    _, settings, first, *_ = qcm(*words.split()).out.splitlines()
    again = json.loads(qcm("cumulants", *settings.split()[1:], "--json").out)
    assert [float(first.split()[1]), again["C1"]] == pytest.approx([41.2105] * 2, rel=1e-5)


def test_compare_gives_the_rows_of_check_and_draws_them(qcm, write, tmp_path):
    path = write("energy,centrality,net-proton C4/C2,stat\n27,0-5%,0.5,0.1\n27,80-90%,0.9,0.1\n")
    rows = json.loads(qcm("compare", path, "--json", "--plot", tmp_path / "a.pdf").out)
    checked = json.loads(qcm("check", path, "--as", "measurements", "--json").out)
    assert [{key: row[key] for key in checked[0]} for row in rows] == checked
    assert (rows[1]["model"], rows[1]["pull"], bool(rows[1]["reason"])) == (None, None, True)
    assert f"chi2 = {rows[0]['pull'] ** 2:.4g} for 1 of 2 points" in qcm("compare", path).out
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_the_printed_settings_repeat_a_class(qcm):
    given = ("--fluctuations", "rapidity", "--centrality", "20-30%", "--y-max", 0.5)
    heading, settings, *numbers = qcm("cumulants", "--energy", 11.5, *given).out.splitlines()
    assert "20-30% of RefMult3X" in heading
    again = json.loads(qcm("cumulants", *settings.split()[1:], "--json").out)
    assert again["C4"] == pytest.approx(float(numbers[3].split()[1]), rel=1e-5)


def test_an_observable_that_counts_in_the_energys_estimator_warns(qcm):
    given = ("cumulants", "--energy", 27, "--fluctuations", "rapidity", "--y-max", 0.5)
    assert "also counts in the estimator RefMult3" in qcm(*given, "--observable", "pi+").err
    assert not qcm(*given).err
    assert not qcm(*given, "--observable", "net-kaon").err


def test_the_help_of_run_lists_the_targets_on_one_screen(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["run", "--help"])
    printed = capsys.readouterr().out
    assert len(printed.splitlines()) < 35
    assert all(f"\n  {target} " in printed for target in TARGETS)
    assert "snakemake --help" in printed


def test_factorial_ratios_have_the_statistical_errors_of_events(qcm):
    options = ["--x", 432, "--z", 1 / 6, "--strangeness", 0.5, "--observable", "p", "--factorial"]
    printed = qcm("cumulants", *options, "--events", 4e4, "--json")
    expected = json.loads(printed.out)
    found = json.loads(qcm("simulate", *options, "--events", 4e4, "--json").out)
    assert expected["k3/k1"] == pytest.approx(expected["k3"] / expected["k1"])
    for name in ("k2", "k2/k1", "k3/k1"):
        assert found[f"{name}_error"] == pytest.approx(expected[f"{name}_stat"], rel=0.1)
    assert "without a correction for the efficiency" in printed.err
    assert "without a correction" in qcm("cumulants", *options, "--events", 4e4).out


def test_a_terminal_without_greek_letters_still_gets_the_numbers(monkeypatch):
    monkeypatch.setattr("sys.stdout", terminal := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["cumulants", "--energy", "19.6", "--order", "1"]) == 0
    terminal.seek(0)
    assert r"z: from p\u0304/p" in terminal.read()
