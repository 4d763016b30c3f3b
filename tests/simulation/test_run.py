import tracemalloc
import warnings
from collections import Counter
from dataclasses import replace

import pytest

from qcm import InputError, LatticeWarning, Model, read_result, simulate
from qcm.model.model import resolve
from qcm.simulation.run import fill_histogram

# ⟨u, d, ū, d̄, s⟩ = 108, 108, 72, 72, 36
ON_LATTICE = Model(x=432, z=1 / 6, strangeness=0.5)


def pulls(simulation, calculation):
    pairs = zip(simulation.values, calculation.values, simulation.errors, strict=True)
    return [abs(simulated - calculated) / error for simulated, calculated, error in pairs]


@pytest.mark.slow
def test_events_confirm_the_converged_average_and_exclude_order_4():
    model = replace(ON_LATTICE, decays="strong")
    simulation = simulate(model, events=2_000_000)
    assert max(pulls(simulation, model.cumulants())) < 3
    assert pulls(simulation, replace(model, expansion=4).cumulants())[3] > 10


@pytest.mark.parametrize(
    ("observable", "changes"),
    [
        ("net-kaon", {}),
        ("pi+", {}),
        ("net-lambda", {"decays": "strong"}),
        ("net-lambda", {}),
        ("net-proton", {"fluctuations": "window", "window_fraction": 0.25, "efficiency": 0.6}),
        ("net-proton", {"rule": "depth5"}),
        ("net-proton", {"rule": "qcr", "fluctuations": "fixed", "decays": "none"}),
        ("net-charge", {"fluctuations": "poisson", "efficiency": {"pi+": 0.5, "default": 0.8}}),
        ("K+ - 2*Xi- + pbar", {"tie_strangeness": False, "z": -1 / 6}),
    ],
)
@pytest.mark.slow
def test_events_agree_with_the_calculation(observable, changes):
    model = replace(ON_LATTICE, **changes)
    simulation = simulate(model, observable, events=500_000)
    assert simulation.model == model
    assert max(pulls(simulation, model.cumulants(observable))) < 3.5


def test_the_seed_alone_fixes_the_result():
    first = simulate(ON_LATTICE, events=50_000, seed=3)
    assert simulate(ON_LATTICE, events=50_000, seed=3, cores=3) == first
    assert simulate(ON_LATTICE, events=50_000, seed=4).values != first.values


def test_shards_add_up_to_the_whole_run():
    shards = [fill_histogram(resolve(ON_LATTICE), "pi+", 30_000, 1, shard=(n, 5)) for n in range(5)]
    assert sum(shards, Counter()) == fill_histogram(resolve(ON_LATTICE), "pi+", 30_000, 1)


def test_the_events_file_holds_the_events_that_were_counted(tmp_path):
    path = tmp_path / "events.parquet"
    result = simulate(ON_LATTICE, events=10_000, events_file=path)
    table = read_result(path)
    assert result == simulate(ON_LATTICE, events=10_000)
    assert (table.p - table.pbar).var() == pytest.approx(result[2])
    assert table.attrs["parameters"]["x"] == 432


@pytest.mark.slow
def test_memory_does_not_grow_with_the_events():
    def peak(events):
        tracemalloc.start()
        simulate(ON_LATTICE, events=events)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    simulate(ON_LATTICE, events=10)
    assert peak(1_000_000) < 1.5 * peak(50_000)


def test_means_off_the_lattice_are_moved_and_reported():
    with pytest.warns(LatticeWarning, match="the simulation uses"):
        used = simulate(Model(x=1000, z=0.2), events=100).model
    means = resolve(used).means
    assert all(mean % 3 == 0 for mean in means)
    assert (means.quarks - means.antiquarks) % 9 == 0
    assert used.z == pytest.approx(0.2, abs=0.01)
    assert simulate(used, events=100).model == used


@pytest.mark.parametrize(
    ("x", "fluctuations", "fraction"), [(12, "poisson", None), (600, "window", 0.99)]
)
def test_a_narrow_net_number_is_reported(x, fluctuations, fraction):
    with warnings.catch_warnings(record=True, action="always") as caught:
        simulate(Model(x=x, z=0, fluctuations=fluctuations, window_fraction=fraction), events=10)
    assert any("hardly fluctuates" in str(warning.message) for warning in caught)


def test_a_seed_gives_the_events_that_it_gave_when_released():
    assert (
        simulate(replace(ON_LATTICE, efficiency=0.7), "K+ - p", 1, events=1000, seed=3)[1] == -0.146
    )


def test_the_lattice_point_stays_within_the_limit_on_x():
    with pytest.warns(LatticeWarning):
        assert 999_990 <= simulate(Model(x=1e6, z=0.2), events=10).model.x <= 1e6


def test_a_table_of_cumulants_cannot_be_simulated(write):
    with pytest.raises(InputError, match="a table of quark cumulants cannot be simulated"):
        simulate(Model(z=0.2, fluctuations=write("flavours,value\nu u,100\n")))


@pytest.mark.filterwarnings("ignore::qcm.LatticeWarning")
def test_the_lattice_point_stays_within_the_range_of_x():
    smallest = Model(x=2, z=0, fluctuations="window", window_fraction=0.3)
    assert simulate(smallest, events=10).model.x >= 2
