"""What users stored with a release must open in every later one."""

from pathlib import Path

import pytest

from qcm import read_result
from qcm.api.model import model_from_settings, resolved
from qcm.physics.hadrons.kernels import kernels_from_table
from qcm.physics.observables.statistics import response_of
from qcm.physics.taylor.average import average
from qcm.physics.taylor.convolution import raw_moments
from qcm.physics.taylor.truncation import cumulants_by_cut
from qcm.pipeline.config import read_config
from qcm.storage import stages
from qcm.storage.store import read_table
from tests.exact import assert_cumulants
from tests.pipeline.planning import campaign

STORED = Path(__file__).parents[1] / "data/format_1"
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
