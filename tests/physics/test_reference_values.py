from pathlib import Path

import pytest
import yaml

from qcm import Model
from tests.exact import assert_cumulants

ROWS = yaml.safe_load((Path(__file__).parents[1] / "data/reference_cumulants.yaml").read_bytes())


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(map(str, row["model"].values())))
def test_row(row):
    (observable,) = row.keys() - {"model", "tolerance"}
    result = Model(**row["model"]).cumulants(observable, len(row[observable]))
    assert_cumulants(result, row[observable], row["tolerance"])
