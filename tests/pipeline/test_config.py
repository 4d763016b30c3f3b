import warnings

import pytest

from qcm import InputError, InputWarning
from qcm.base.paths import BUNDLE
from qcm.model.model import model_from_settings
from qcm.pipeline.config import DEFAULTS, converted, load_config, read_config
from qcm.studies.comparison.chi_squared import chi_squared
from qcm.studies.comparison.measurements import point_in_star_conditions
from tests.pipeline.planning import campaign


def test_the_shipped_config_lists_every_key_with_its_default():
    shipped = converted(read_config(BUNDLE / "config/config.yaml"))
    defaults = converted(DEFAULTS)
    assert shipped.keys() == defaults.keys()
    set_by_job = {
        "z": 0,
        "decays": "all",
        "expansion": 4,
        "decay_table": None,
        "hadron_table": None,
    }
    assert model_from_settings(shipped, **set_by_job) == model_from_settings(defaults, **set_by_job)
    for key in shipped.keys() - vars(model_from_settings(set_by_job)).keys() | set_by_job.keys():
        assert shipped[key] == defaults[key]


@pytest.mark.parametrize("energies", ["7.7,200", [200.0, 7.7], ["7.7", "2e2"], "200.0, 7.70"])
def test_spellings_of_energies(energies):
    assert campaign(energies=energies).main.points == ["energy/7.7", "energy/200"]


def test_choosing_points_asks_for_tables_alone():
    assert campaign(energies=19.6).targets == ["tables"]
    assert {"paper", "validation", "claims", "yields", "bes2"} <= set(campaign().targets)


def test_scenarios_inherit_and_override():
    runs = campaign(
        energies=27,
        fluctuations="window",
        window_fraction=0.3,
        scenarios={"a": {"rule": "qcr"}, "b": {"fluctuations": "poisson"}},
    ).runs
    assert [(run.model.rule, run.model.window_fraction) for run in runs.values()] == [
        ("gqcr", 0.3),
        ("qcr", 0.3),
        ("gqcr", None),
    ]
    assert list(runs) == ["results", "results/scenarios/a", "results/scenarios/b"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"enrgies": 7.7}, "unknown config key 'enrgies'; did you mean 'energies'"),
        ({"x": -1}, "x must be between"),
        ({"x": 50}, "x must be at least"),
        ({"x": None}, "x is empty"),
        ({"x": [1000, 2000]}, "x must be a finite number"),
        ({"energies": 19.7}, "no p̄/p at 19.7 GeV; it has 7.7, 11.5"),
        ({"energies": "27,27.0"}, "duplicate entry"),
        ({"energies": list(range(1, 300))}, "the limit is 200"),
        ({"z": "0,3"}, "decimal point"),
        ({"order": 8, "observable": "net-kaon"}, "at most 6"),
        ({"targets": "bes"}, "did you mean 'bes2'"),
        ({"scenarios": {"../up": {}}}, "becomes a folder"),
        ({"scenarios": {"a": {}, "A": {}}}, "up to letter case"),
        ({"scenarios": {"a": {"rules": "qcr"}}}, "scenario a: unknown scenario key 'rules'"),
        ({"scenarios": {"a": {"x": -1}}}, "scenario a: x must be"),
    ],
)
def test_bad_config_is_named(overrides, message):
    with pytest.raises(InputError, match=message):
        campaign(**overrides)


def test_an_unreachable_ratio_is_named_with_its_line(write):
    with pytest.raises(InputError, match=r"line 3 \(27 GeV\): no z gives the ratio p̄/p = 0"):
        campaign(pbar_p=str(write("energy,ratio\n9,0.1\n27,0\n")))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "cp932"])
def test_config_encodings(write, encoding):
    assert read_config(write("# ± Au+Au\r\nx: 1e3\r\n".encode(encoding))) == {"x": "1e3"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x: 1000\nrule: qcr\nx: 2000\n", "line 3: 'x' is already set on line 1"),
        ("x: 1000\nstrangness: 0.3\n", "line 2: unknown config key 'strangness'"),
        ("x: 0600\n", "line 1: x: 0600 is ambiguous"),
        ("x: !!python/name:print\n", "line 1: the tag"),
        ("rule: qcr\n\tx: 600\n", "line 2: not valid YAML"),
        ("x = 600\n", "must hold lines such as"),
    ],
)
def test_bad_config_files_are_named_with_their_line(write, text, message):
    with pytest.raises(InputError, match=message):
        read_config(write(text, "config.yaml"))


def test_mappings_merge_across_the_layers_and_null_is_understood(write, tmp_path):
    write("efficiency: {p: 0.8}\nenergies: 27\nscenarios: {a: {rule: qcr}}", "config/config.yaml")
    given = {"efficiency": {"pbar": "0.7"}, "scenarios": {"b": {"energies": "null", "z": "0.3"}}}
    config = load_config(BUNDLE, tmp_path, given)
    assert config.main.model.efficiency == {"p": 0.8, "pbar": 0.7}
    assert [run.energies for run in config.scenarios.values()] == [[27], None]


def test_a_users_points_are_no_input_and_enter_no_fit(write):
    rows = ["STAR 2025,19.6,0-5%,net-proton,C1,3,0.1", "STAR 2025,27,0-5%,p,k2/k1,0.5,0.01"]
    path = write("\n".join(["source,energy,centrality,particle,observable,value,stat", *rows]))
    with_points, usual = campaign(measurements=str(path)), campaign()
    assert with_points.inputs.tables == usual.inputs.tables
    assert with_points.star_bes2_data() == usual.star_bes2_data()
    assert [
        each.point for each in with_points.other_windows()[-2:]
    ] == with_points.user_measurements
    assert {p.source for p in set(with_points.bes2_data()) - set(usual.bes2_data())} == {
        "STAR 2025 (own)"
    }


@pytest.mark.parametrize(
    ("stated", "mismatch"),
    [
        ("60-80%", "60-80%"),
        ("0-5% Cu+Cu |y|<0.1", "Cu+Cu, |y| < 0.1"),
        ("0-5% AuAu -0.5<y<0.5 0.4<pT<2.0", ""),
    ],
)
def test_points_that_the_curves_are_not_for_are_marked(write, stated, mismatch):
    path = str(write(f"energy,net-proton C4/C2 {stated},stat\n19.6,0.7,0.01"))
    with warnings.catch_warnings(record=True, action="always") as caught:
        data = campaign(measurements=path).user_measurements
    assert [mismatch in str(warning.message) for warning in caught] == ([True] if mismatch else [])
    curve = point_in_star_conditions("model", 19.6, ("net-proton", "C4/C2"), 0.8)
    assert {row.mismatch for row in chi_squared([curve], data)} == {mismatch}


def test_the_centrality_key_chooses_and_a_mismatch_with_star_is_said(write):
    path = str(write("energy,centrality,ratio\n27,0-5%,0.2\n27,60-80%,0.4"))
    with pytest.warns(InputWarning) as caught:
        assert campaign(pbar_p=path, centrality="60-80").main.ratios["27"].ratio == 0.4
    assert "inputs are for 60-80%, but STAR's cumulants for 0-5%" in str(caught[-1].message)


def test_the_workflow_takes_n_part_from_its_table():
    runs = campaign(
        fluctuations="participants", x=1000, balance=0.5, scenarios={"a": {"fluctuations": "paper"}}
    ).runs
    assert [runs["results"].by_energy(e)["n_part"] for e in ("27", "200")] == [343.3, 341.7]
    assert runs["results/scenarios/a"].model.balance == 0
    with pytest.raises(InputError, match=r"7\.7 GeV.*runs out of participants"):
        campaign(fluctuations="participants")


def test_with_rapidities_an_energy_sets_what_the_config_leaves_open():
    run = campaign(fluctuations="rapidity", blur=0.6, flow=0.3, y_max=0.3).main
    at_200 = run.by_energy("200")
    assert at_200["source_width"] == pytest.approx(((0.4 * 5.362) ** 2 - 0.36) ** 0.5, rel=1e-4)
    assert (at_200["temperature"], at_200["n_part"], "flow" in at_200) == (0.089, 341.7, False)
    assert "flow_exponent" not in at_200
    assert campaign(fluctuations="rapidity").main.by_energy("7.7")["flow_exponent"] == 0.45
    assert "x" in run.from_energy and run.request.expansions == ["saddle"]
    assert (
        "x"
        not in campaign(fluctuations="rapidity", total_quarks=900, energies=200).main.from_energy
    )
    with pytest.raises(InputError, match="needs source_width"):
        campaign(fluctuations="rapidity", asymmetry=0.1)


@pytest.mark.parametrize(("energy", "ratio", "held"), [(6, 0.002, 0.116), (500, 0.9, 0.089)])
def test_an_energy_beyond_the_measured_inputs_is_warned_of(write, energy, ratio, held):
    path = str(write(f"energy,ratio\n{energy},{ratio}"))
    with pytest.warns(InputWarning, match=f"{energy} GeV lies outside 7.7 to 200 GeV"):
        run = campaign(pbar_p=path, fluctuations="rapidity", total_quarks=900, flow=0.4).main
    assert run.by_energy(str(energy))["temperature"] == held


def test_the_class_goes_to_the_model_only_with_an_estimator():
    given = {"fluctuations": "rapidity", "estimator": "RefMult3", "centrality": "10-20%"}
    config = load_config(BUNDLE, None, given | {"scenarios": {"closed": {"fluctuations": "paper"}}})
    assert (config.main.model.centrality, "sigma_nn" in config.main.from_energy) == ("10-20%", True)
    closed = config.scenarios["closed"]
    assert (closed.centrality, closed.model.estimator) == ("10-20%", "none")
