"""The participants model, Z/A and the feed-down, by both routes, by events and by hand."""

import warnings
from dataclasses import replace

import pytest

from qcm import InputError, LatticeWarning, Model, fit_z, read_result, simulate
from qcm.model.model import resolve
from qcm.physics.saddle.system import SaddleSystem
from tests.exact import assert_cumulants

BASE = Model(x=1200, z=0.25, fluctuations="participants", n_part=240, charge_fraction=0.4)
MODELS = {
    "binomial": replace(BASE, n_part_variance=0.75, balance=0.6),
    "Poisson, mirrored": replace(BASE, z=-0.25, n_part_variance=1, coherence=0.5),
    "wide": replace(BASE, n_part_variance=2, balance=0.3, feed_down=0.4, efficiency=0.8),
    "steady pairs": replace(BASE, balance=0.6, pair_variance=0),
}


def assert_events_agree(model, observable, expansions=("converged", "saddle")):
    events = simulate(model, observable, events=300_000, seed=2)
    for expansion in expansions:
        calculated = replace(events.model, expansion=expansion).cumulants(observable)
        for found, error, exact in zip(
            events.values, events.errors, calculated.values, strict=True
        ):
            assert abs(found - exact) < 3.5 * error


@pytest.mark.parametrize("observable", ["net-proton", "K+ + pbar"])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.slow
def test_events_agree_with_both_routes(model, observable):
    assert_events_agree(model, observable)
    saddle = replace(model, expansion="saddle").cumulants(observable)
    assert_cumulants(saddle, model.cumulants(observable).values, 2e-4)


@pytest.mark.parametrize("fluctuations", ["fixed", "paper", "poisson"])
@pytest.mark.slow
def test_the_charge_fraction_and_the_feed_down_in_the_other_models(fluctuations):
    model = Model(x=600, z=0.3, fluctuations=fluctuations, charge_fraction=0.2, feed_down=0.3)
    with warnings.catch_warnings(action="ignore", category=LatticeWarning):
        assert_events_agree(model, "p - pi-")
        assert simulate(model, events=10).model.charge_fraction == pytest.approx(0.2, abs=0.05)


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_net_baryons_by_the_law_of_total_variance(model, expansion):
    means, alpha = resolve(model).means, 300 / (3 * 240)
    valence = 240 * alpha * (1 - alpha) * (1 / 3 + 2 / 3 * model.coherence)
    lone = float(2 * min(means.quarks, means.antiquarks)) * (1 - model.balance) / 9
    expected = [model.z * 400, valence + lone + model.n_part_variance * 240 * alpha**2]
    found = replace(model, expansion=expansion, feed_down=1, efficiency=1).cumulants(
        "net-baryon", 2
    )
    assert found.values == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("z", [0.3, -0.3, 1])
def test_the_net_charge_is_that_of_the_nuclei(z):
    assert Model(z=z, charge_fraction=0.4).cumulants("net-charge", 1)[1] == pytest.approx(
        0.4 * z * 5000 / 3
    )


def test_the_feed_down_counts_once_and_spares_the_neutral_kaons():
    def mean(species, **settings):
        return Model(z=0.2, expansion="saddle", **settings).cumulants(species, 1)[1]

    assert_cumulants(
        Model(z=0.2, feed_down=0).cumulants(),
        Model(z=0.2, decays="strong").cumulants().values,
        1e-7,
    )
    # Ξ → Λ → p has two weak decays, and is still linear in the share.
    assert mean("p", feed_down=0.5) == pytest.approx((mean("p", feed_down=0) + mean("p")) / 2)
    assert mean("K0S", feed_down=0) == pytest.approx(mean("K0S"))
    assert mean("pi+", feed_down=0) == pytest.approx(mean("pi+", decays="strong"))
    corrected = Model(z=fit_z(0.1, feed_down=0).z, decays="strong").yields()
    assert corrected["pbar"] / corrected["p"] == pytest.approx(0.1, rel=1e-5)


def test_the_events_file_counts_feed_down_under_the_species_usual_name(tmp_path):
    events = simulate(MODELS["wide"], events=2000, events_file=tmp_path / "events.parquet")
    table = read_result(tmp_path / "events.parquet")
    assert (table.p - table.pbar).mean() == pytest.approx(events[1])


@pytest.mark.parametrize(
    ("given", "used"), [((120.4, 0), (120, 0)), ((130, 0.4), (130, 1 - 130 / 217))]
)
def test_a_binomial_number_of_participants_needs_whole_trials(given, used):
    with pytest.warns(LatticeWarning, match="whole number of trials"):
        model = simulate(replace(BASE, n_part=given[0], n_part_variance=given[1]), events=10).model
    assert (model.n_part, model.n_part_variance) == pytest.approx(used)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n_part": None}, "need n_part"),
        ({"x": 5000}, "fewer than the .* 1250 net quarks"),
        ({"balance": 1.1}, "balance must be between 0 and 1"),
        ({"fluctuations": "poisson"}, "n_part applies only to the 'participants'"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        replace(BASE, **changes)


def test_events_without_participants_are_not_favoured():
    model = Model(z=0.01, x=600, fluctuations="participants", n_part=3, n_part_variance=1)
    events = simulate(model, "net-baryon + meson", 2, events=40_000, seed=1)
    # One event in twenty is empty. The mesons are proportional to the participants.
    per_participant = replace(model, n_part_variance=0).cumulants("net-baryon + meson", 1)[1] / 3
    assert events[1] == pytest.approx(3 * per_participant, rel=0.01)


def test_events_warn_if_many_have_too_few_participants_to_fluctuate():
    model = Model(z=0.05, x=300, fluctuations="participants", n_part=100, n_part_variance=100)
    with pytest.warns(LatticeWarning, match="few participants"):
        simulate(model, events=10)


def test_pair_variance_is_the_variance_of_the_new_partons_over_their_mean():
    model = Model(x=900, z=0, fluctuations="participants", n_part=100, pair_variance=0.5)
    covariances = SaddleSystem.of([resolve(model)]).covariances
    assert covariances.sum() == pytest.approx(0.5 * 900)
