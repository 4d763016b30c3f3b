"""What users stored with a release must open in every later one."""

import json
import math
from dataclasses import replace
from pathlib import Path

import pyhepmc
import pytest

from qcm import calibrate, read_result, simulate
from qcm.base.paths import BUNDLE
from qcm.model.model import model_from_settings, resolve
from qcm.physics.hadrons.kernels import kernels_from_table
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.average import average
from qcm.physics.taylor.convolution import raw_moments
from qcm.physics.taylor.truncation import cumulants_by_cut
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config, read_config
from qcm.storage import stages
from qcm.storage.store import read_table
from qcm.studies.comparison.bes2 import as_curves
from qcm.studies.comparison.chi_squared import ChiSquared
from qcm.studies.rapidity.classes import class_chi2
from qcm.studies.rapidity.other_windows import WindowChi2, as_predicted
from tests.exact import assert_cumulants
from tests.pipeline.planning import campaign

STORED = Path(__file__).parents[1] / "data/format_1"
WITH_FITS = STORED.with_name("format_1_with_fits")
WITH_RAPIDITIES = STORED.with_name("format_1_with_rapidities")
WITH_CLASSES = STORED.with_name("format_1_with_classes")
ENERGY = STORED / "results/energy/19.6"


def test_every_file_opens():
    tables = [read_result(path) for path in STORED.rglob("*.parquet")]
    assert len(tables) == 8
    assert all(len(table) and table.attrs["parameters"]["x"] == 600 for table in tables)


def test_the_config_opens():
    run = campaign(**read_config(STORED / "config.yaml")).main
    assert (run.points, run.model.efficiency["p"]) == (["energy/19.6"], 0.8)


@pytest.mark.parametrize("start", ["f_table", "hadron_moments", "fluctuations"])
def test_each_stored_stage_still_leads_to_the_stored_cumulants(start):
    table, stored = (
        read_result(ENERGY / "cumulants.parquet"),
        read_table(ENERGY / f"{start}.parquet"),
    )
    model = model_from_settings(table.attrs["parameters"])
    means, fluctuations = resolve(model).means, resolve(model).fluctuations
    if start == "fluctuations":
        averaged = stages.averaged_from(stored)
    elif start == "hadron_moments":
        averaged = average(stages.kernels_from(stored), means, fluctuations, (4,))
    else:
        grid = stages.f_table_from(stored)
        kernels = kernels_from_table(grid, means.quarks, means.antiquarks, 4, 4, False)
        averaged = average(kernels, means, fluctuations, (4,))
    found = cumulants_by_cut(raw_moments(averaged, response_of(resolve(model), "net-proton", 4)), 0)
    row = table.set_index(["observable", "decays"]).loc["net-proton", "all"]
    assert_cumulants(found[4], [row.C1, row.C2, row.C3, row.C4], 1e-9)


@pytest.mark.parametrize(
    ("folder", "count"),
    [(WITH_FITS, 7), (WITH_RAPIDITIES / "results", 9), (WITH_CLASSES / "results", 6)],
    ids=["second", "third", "fourth"],
)
def test_later_releases_results_open_as_their_rows(folder, count):
    """Today's code reads each stored file as if it had written the file itself."""
    uses = dict.fromkeys(
        ("participants", "predictions", "rapidity"), lambda t: as_curves(t.frame())
    )
    uses |= {"chi2": lambda t: t.rows(ChiSquared), "windows_chi2": lambda t: t.rows(WindowChi2)}
    uses |= {"windows": lambda t: list(as_predicted(t.frame()).itertuples())}
    uses |= {"classes": lambda t: list(class_chi2(t.frame()).itertuples())}
    paths = list(folder.rglob("*.parquet"))
    assert len(paths) == count
    for path in paths:
        assert len(read_result(path))
        if path.stem in uses:
            assert uses[path.stem](read_table(path))[0].particle


def test_its_stored_settings_give_its_stored_cumulants():
    table = read_result(WITH_FITS / "results/scenarios/pairs/net_proton.parquet")
    row = table.set_index("decays").loc["all"]
    settings = table.attrs["parameters"] | {"n_part": 343.3}
    model = model_from_settings(settings, z=row.z, expansion="saddle")
    assert_cumulants(model.cumulants(order=8), [row[f"C{n}"] for n in range(1, 9)], 1e-9)


@pytest.mark.parametrize("folder", [WITH_FITS, WITH_RAPIDITIES, WITH_CLASSES])
def test_the_folder_that_its_init_wrote_gives_todays_model(monkeypatch, folder):
    monkeypatch.chdir(folder)
    old, new = Campaign(BUNDLE, load_config(BUNDLE, Path(), {})), campaign()
    assert old.main.points == new.main.points
    assert old.yield_inputs == new.yield_inputs
    excited = (replace(each.main.model, z=0.2, excited_ratio=0.3) for each in (old, new))
    assert next(excited).yields() == pytest.approx(next(excited).yields(), rel=1e-12)


def test_its_fitted_settings_give_its_predictions():
    settings, predicted = (
        read_result(WITH_RAPIDITIES / f"results/bes2/{name}.parquet").query("sqrt_s_nn_gev == 27")
        for name in ("rapidity_settings", "rapidity")
    )
    cuts = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2}
    model = model_from_settings(settings.iloc[0].to_dict(), fluctuations="rapidity", **cuts)
    stored = predicted.set_index(["particle", "observable"]).value["net-proton", "C4/C2"]
    assert model.cumulants().ratio(4, 2) == pytest.approx(stored, abs=1e-3)


def test_its_event_files_open_and_their_settings_give_their_events():
    table = read_result(WITH_RAPIDITIES / "events/events.parquet")
    with pyhepmc.open(WITH_RAPIDITIES / "events/events.hepmc3") as file:
        events = list(file)
    assert [[p.pid for p in event.particles] for event in events] == list(map(list, table.pdg))
    settings = json.loads(events[0].run_info.attributes["settings"].astype(str))
    assert settings == table.attrs["parameters"]
    pions = [((row.pdg == 211) & (abs(row.y) < 0.5)).sum() for row in table.itertuples()]
    again = simulate(model_from_settings(settings), "pi+", events=10, seed=settings["seed"])
    assert again[1] == pytest.approx(sum(pions) / 10)


def test_the_fourth_releases_settings_give_its_predictions_in_a_class():
    settings, predicted = (
        read_result(WITH_CLASSES / f"results/bes2/{name}.parquet").query("sqrt_s_nn_gev == 19.6")
        for name in ("rapidity_settings", "rapidity")
    )
    cuts = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2}
    model = model_from_settings(settings.iloc[0].to_dict(), fluctuations="rapidity", **cuts)
    stored = predicted.set_index(["particle", "observable"]).value["net-proton", "C4/C2"]
    assert model.cumulants().ratio(4, 2) == pytest.approx(stored, abs=1e-4)


def test_its_tables_and_settings_give_the_events_of_its_class():
    table = read_result(WITH_CLASSES / "events/events.parquet")
    with pyhepmc.open(WITH_CLASSES / "events/events.hepmc3.gz") as file:
        final = [[p.pid for p in event.particles if p.status == 1] for event in file]
    assert final == list(map(list, table.pdg))
    stored = model_from_settings(table.attrs["parameters"])
    files = {name: WITH_CLASSES / f"{name}.csv" for name in ("estimator", "geometry")}
    assert replace(stored, **files) == stored
    again = simulate(stored, "p", 1, events=10, seed=table.attrs["parameters"]["seed"])
    assert again[1] == pytest.approx(sum(codes.count(2212) for codes in final) / 10)


@pytest.mark.parametrize("given", [{}, {"estimator": "none"}])
def test_its_fit_gives_its_fitted_model(given):
    model = calibrate(
        19.6, fluctuations="rapidity", fit=WITH_CLASSES / "results/bes2/fit.csv", **given
    )
    rapidity = math.acosh(19.6 / 1.876544)
    expected = 0.672799 * math.sqrt(rapidity / 3) if given else 0.317400 * (rapidity - 1.703321)
    assert (model.blur, model.charge_fraction) == pytest.approx((expected, 0.4), rel=1e-5)
