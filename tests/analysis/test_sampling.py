"""Statistical errors, against the scatter of samples and against closed forms."""

import numpy as np
import pytest
from pytest import approx

from qcm import Model, calibrate, predict, read_result, simulate
from qcm.analysis.sampling import error_of_one_event
from qcm.base.measured import COVARIANCE
from qcm.model.model import resolve


@pytest.mark.slow
def test_the_errors_are_the_scatter_of_samples_of_events(tmp_path):
    model = Model(x=432, z=1 / 6, strangeness=0.5, fluctuations="poisson")
    model = simulate(model, events=100_000, events_file=tmp_path / "a.parquet").model
    events = read_result(tmp_path / "a.parquet")
    p, pbar, plus, minus = (
        events[name].to_numpy(float).reshape(1000, -1) for name in ("p", "pbar", "K+", "K-")
    )
    net, kaons = (each - each.mean(axis=1, keepdims=True) for each in (p - pbar, plus - minus))
    in_samples = {
        ("net-proton", "C2/<p+pbar>"): net.var(axis=1) / (p + pbar).mean(axis=1),
        ("net-proton", COVARIANCE): (net * kaons).mean(axis=1) / kaons.var(axis=1),
        ("net-proton", "C3/C1"): (net**3).mean(axis=1) / (p - pbar).mean(axis=1),
        ("proton", "k2/k1"): p.var(axis=1) / p.mean(axis=1) - 1,
    }
    for quantity, values in in_samples.items():
        expected = error_of_one_event(resolve(model), quantity) / np.sqrt(100)
        assert values.std() == approx(expected, rel=0.08), quantity


def test_in_a_class_predict_and_the_model_give_the_same_errors():
    cuts = {"y_max": 0.5, "pt_min": 0.4, "pt_max": 2}
    model = calibrate(19.6, "5-10%", fluctuations="rapidity", **cuts)
    expected = model.statistical_errors(order=2, events=1e6, factorial=True)
    names = ["C2/C1", "k2", "C2/<p+pbar>", "p dN/dy"]
    found = predict(names, energy=19.6, centrality="5-10%", events=1e6, band=False)
    assert list(found.stat_error[:2]) == approx([expected["C2/C1"], expected["k2"]])
    # The variance is known far less well than the mean, and is nearly a Gaussian's.
    assert found.stat_error[2] == approx(found.model[2] * np.sqrt(2 / 1e6), rel=0.02)
    assert np.isnan(found.stat_error[3])
