"""What users stored with a release must open in every later one."""

from dataclasses import replace
from pathlib import Path

import pytest

from qcm import read_result
from qcm.api.model import model_from_settings, resolved
from qcm.base.paths import BUNDLE
from qcm.physics.hadrons.kernels import kernels_from_table
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.average import average
from qcm.physics.taylor.convolution import raw_moments
from qcm.physics.taylor.truncation import cumulants_by_cut
from qcm.pipeline.campaign import Campaign
from qcm.pipeline.config import load_config, read_config
from qcm.storage import stages
from qcm.storage.store import read_table
from qcm.studies.comparison.acceptance import Prediction
from qcm.studies.comparison.chi_squared import ChiSquared
from tests.exact import assert_cumulants
from tests.pipeline.planning import campaign

STORED = Path(__file__).parents[1] / "data/format_1"
WITH_FITS = STORED.with_name("format_1_with_fits")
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
    means, fluctuations = resolved(model).means, resolved(model).fluctuations
    if start == "fluctuations":
        averaged = stages.averaged_from(stored)
    elif start == "hadron_moments":
        averaged = average(stages.kernels_from(stored), means, fluctuations, (4,))
    else:
        grid = stages.f_table_from(stored)
        kernels = kernels_from_table(grid, means.quarks, means.antiquarks, 4, 4, False)
        averaged = average(kernels, means, fluctuations, (4,))
    found = cumulants_by_cut(
        raw_moments(averaged, response_of(resolved(model), "net-proton", 4)), 0
    )
    row = table.set_index(["observable", "decays"]).loc["net-proton", "all"]
    assert_cumulants(found[4], [row.C1, row.C2, row.C3, row.C4], 1e-9)


def test_the_second_releases_results_open_as_their_rows():
    kinds = {"chi2": ChiSquared, "participants": Prediction, "predictions": Prediction}
    paths = list(WITH_FITS.rglob("*.parquet"))
    assert len(paths) == 7
    for path in paths:
        assert len(read_result(path))
        if path.stem in kinds:
            assert read_table(path).rows(kinds[path.stem])[0].particle


def test_its_stored_settings_give_its_stored_cumulants():
    table = read_result(WITH_FITS / "results/scenarios/pairs/net_proton.parquet")
    row = table.set_index("decays").loc["all"]
    settings = table.attrs["parameters"] | {"n_part": 343.3}
    model = model_from_settings(settings, z=row.z, expansion="saddle")
    assert_cumulants(model.cumulants(order=8), [row[f"C{n}"] for n in range(1, 9)], 1e-9)


def test_the_folder_that_its_init_wrote_gives_todays_model(monkeypatch):
    monkeypatch.chdir(WITH_FITS)
    old, new = Campaign(BUNDLE, load_config(BUNDLE, Path(), {})), campaign()
    assert old.main.points == new.main.points
    assert old.yield_inputs == new.yield_inputs
    excited = (replace(each.main.model, z=0.2, excited_ratio=0.3) for each in (old, new))
    assert next(excited).yields() == pytest.approx(next(excited).yields(), rel=1e-12)
