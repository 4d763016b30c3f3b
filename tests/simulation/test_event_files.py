import json
from dataclasses import replace

import awkward as ak
import numpy as np
import pyhepmc
import pytest
from pytest import approx
from scipy import stats

from qcm import InputError, Model, read_result, simulate

MODEL = Model(
    fluctuations="rapidity", x=100, z=0.15, n_part=20, n_part_variance=1, source_width=0.7
)
CUT = replace(MODEL, y_min=-0.3, y_max=0.6, pt_min=0.2, eta_max=0.7, p_max=0.9)


def k_statistics(counts):
    return [stats.kstat(np.array(counts, float), n) for n in (1, 2, 3, 4)]


def test_cuts_on_the_parquet_file_give_the_commands_cumulants(tmp_path):
    path = tmp_path / "events.parquet"
    found = simulate(CUT, "pi+ - pi-", events=5000, events_file=path, seed=4)
    events, parameters = ak.from_parquet(path), read_result(path).attrs["parameters"]
    assert str(events.pt.type) == "5000 * var * float64"
    pz = np.hypot(events.pt, parameters["masses"]["211"]) * np.sinh(events.y)
    seen = (events.y > -0.3) & (events.y < 0.6) & (events.pt > 0.2) & (abs(events.pdg) == 211)
    seen = seen & (abs(np.arcsinh(pz / events.pt)) < 0.7) & (np.hypot(pz, events.pt) < 0.9)
    assert k_statistics(ak.sum(np.sign(events.pdg[seen]), axis=1)) == approx(found.values)
    assert (parameters["y_max"], parameters["seed"]) == (0.6, 4)
    assert ak.var(events.n_part) == approx(20, rel=0.1)


def test_cuts_on_the_hepmc_file_give_the_commands_cumulants(tmp_path):
    path = tmp_path / "events.hepmc3"
    found = simulate(CUT, "pi+", events=200, events_file=path)
    counts = []
    with pyhepmc.open(path) as file:
        for event in file:
            pions = [p.momentum for p in event.particles if p.pid == 211]
            inside = (p for p in pions if -0.3 < p.rap() < 0.6 and abs(p.eta()) < 0.7)
            counts.append(sum(p.pt() > 0.2 and p.p3mod() < 0.9 for p in inside))
            baryons = sum(np.sign(p.pid) for p in event.particles if 1000 < abs(p.pid) < 10**9)
            assert event.attributes["n_part"].astype(int) == baryons
        assert json.loads(event.run_info.attributes["settings"].astype(str))["x"] == 100
    assert k_statistics(counts) == approx(found.values)


@pytest.mark.parametrize("model", [MODEL, Model(z=0, x=270, fluctuations="poisson")])
def test_a_file_that_cannot_fit_is_refused_and_leaves_nothing(tmp_path, model):
    with pytest.raises(InputError, match="GB free"):
        simulate(model, events=10**12, events_file=tmp_path / "a.parquet")
    assert not list(tmp_path.iterdir())


def test_hepmc_needs_momenta(tmp_path):
    with pytest.raises(InputError, match="only the 'rapidity'"):
        simulate(Model(z=0, fluctuations="poisson"), events_file=tmp_path / "a.hepmc3")
