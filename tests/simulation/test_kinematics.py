"""Events whose decays have kinematics, as a user would analyse their files."""

from dataclasses import replace

import awkward as ak
import numpy as np
import pandas as pd
import pyhepmc
import pytest
from pytest import approx
from scipy import stats

from qcm import InputError, InputWarning, Model, read_result, simulate
from qcm.base.paths import BUNDLE
from qcm.model.tables import shipped_hadrons

MODEL = Model(fluctuations="rapidity", x=100, z=0.15, n_part=21, source_width=0.7)
HADRONS, DECAYS = ((BUNDLE / f"resources/{name}.csv").read_text() for name in ("hadrons", "decays"))
CHARGES = {p.code: p.charge for p in shipped_hadrons().particles.values()}
MOMENTUM = ["e", "px", "py", "pz"]


def generated(path, model=MODEL, events=200):
    """Return all particles in one frame, in which `mother` is the parent's row."""
    simulate(model, order=1, events=events, events_file=path, decay_kinematics=True)
    table = ak.from_parquet(path)
    lists = [name for name in table.fields if table[name].ndim == 2]
    rows = ak.to_dataframe(table[lists]).rename_axis(["event", "place"]).reset_index()
    transverse = np.hypot(rows.pt, rows.mass)
    return rows.assign(
        mother=np.where(rows.parent < 0, -1, rows.index - rows.place + rows.parent),
        e=transverse * np.cosh(rows.y),
        px=rows.pt * np.cos(rows.phi),
        py=rows.pt * np.sin(rows.phi),
        pz=transverse * np.sinh(rows.y),
        charge=rows.pdg.map(CHARGES),
    )


@pytest.fixture(scope="module")
def particles(tmp_path_factory):
    return generated(tmp_path_factory.mktemp("kinematics") / "e.parquet", events=4000)


def mass_of(*parts):
    total = sum(part[MOMENTUM].to_numpy() for part in parts)
    return np.sqrt(total[:, 0] ** 2 - (total[:, 1:] ** 2).sum(axis=1))


def decays(particles, parent, codes):
    """Return the parents that decay to these codes, and then each of their daughters."""
    first = particles[particles.mother.isin(particles.index[particles.pdg == parent])]
    first = first.drop_duplicates("mother")
    for offset, code in enumerate(codes):
        sisters = particles.reindex(first.index + offset)
        first = first[
            (sisters.pdg.to_numpy() == code) & (sisters.mother.to_numpy() == first.mother)
        ]
    return particles.loc[first.mother], *(particles.loc[first.index + n] for n in range(len(codes)))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"excited_ratio": 3, "feed_down": 0.5},
        {"decays": "strong", "source_width": 4, "z": 0.002, "temperature": 0.03},
    ],
)
def test_every_decay_conserves_four_momentum_and_charge(tmp_path, changes):
    rows = generated(tmp_path / "e.parquet", replace(MODEL, **changes))
    after = rows[rows.mother >= 0].groupby("mother")[[*MOMENTUM, "charge"]].sum()
    before = rows[rows.status == 2]
    assert list(after.index) == list(before.index) and len(before) > 1000
    assert (after.charge == before.charge).all()
    misses = (after[MOMENTUM] - before[MOMENTUM]).abs().max(axis=1) / before.e
    assert misses.max() < 1e-9
    assert ((rows.pdg == 12212).sum() > 100) == ("excited_ratio" in changes)


@pytest.mark.parametrize(
    ("codes", "mass", "window"),
    [((2212, -211), 1.11568, 1e-4), ((211, -211), 0.497611, 1e-4), ((321, -321), 1.01946, 0.004)],
)
def test_pairs_of_final_particles_show_the_peak(particles, codes, mass, window):
    # A φ is much rarer than the others.
    final = particles[(particles.status == 1) & ((particles.event < 500) | (321 in codes))]
    first, second = (final[final.pdg == code].reset_index()[["event", "index"]] for code in codes)
    pairs = first.merge(second, on="event")
    masses = mass_of(particles.loc[pairs.index_x], particles.loc[pairs.index_y])
    peak, beside = ((abs(masses - mass - shift) < window).sum() for shift in (0, 6 * window))
    assert peak - beside > 8 * np.sqrt(peak + beside)


@pytest.mark.parametrize(
    ("code", "daughter", "pole", "width"),
    [(333, 321, 1.01946, 0.004249), (113, 211, 0.775261, 0.1474)],
)
def test_a_resonance_has_its_breit_wigner_from_its_threshold(
    particles, code, daughter, pole, width
):
    parents, positive, negative = decays(particles, code, (daughter, -daughter))
    masses = mass_of(positive, negative)[parents.parent < 0]
    shape = stats.cauchy(pole, width / 2)
    low, high = shape.cdf([2 * positive.mass.iloc[0], pole + 1])
    uniform = (shape.cdf(masses) - low) / (high - low)
    assert len(uniform) > 700 and stats.kstest(uniform, "uniform").pvalue > 0.001


def test_the_lambda_flies_along_its_momentum_for_its_lifetime(particles):
    parents, protons, _ = decays(particles, 3122, (2212, -211))
    places = ["vx", "vy", "vz"]
    flight = protons[places].to_numpy() - parents[places].to_numpy()
    proper = flight / parents[MOMENTUM[1:]].to_numpy() * parents.mass.to_numpy()[:, None]
    assert proper[:, 0] == approx(proper[:, 2], rel=1e-5)
    assert proper[:, 0].mean() == approx(78.45, rel=4 / np.sqrt(len(proper)))
    assert stats.kstest(proper[:, 0], stats.expon(scale=78.45).cdf).pvalue > 0.001
    assert (particles[places].any(axis=1) == particles.from_weak_decay).all()


def test_two_bodies_are_isotropic_in_the_parents_frame(particles):
    parents, pions, _ = decays(particles, 310, (211, -211))
    # For equal masses, the share of the light-cone momentum is linear in cos θ.
    share = (pions.e + pions.pz).to_numpy() / (parents.e + parents.pz).to_numpy()
    cosine = (2 * share - 1) / np.sqrt(1 - (2 * 0.13957 / 0.497611) ** 2)
    assert stats.kstest(cosine, stats.uniform(-1, 2).cdf).pvalue > 0.001


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0)])
def test_the_dalitz_plot_is_flat(particles, order):
    _, *pions = decays(particles, 221, (211, -211, 111))
    a, b, c = (pions[n] for n in order)
    whole, ma, mb, mc = 0.547862, *(part.mass.iloc[0] for part in (a, b, c))

    def limits(first):
        """The range of m²(b, c) at this m²(a, b), from the PDG's review of kinematics."""
        eb, ec = first - ma**2 + mb**2, whole**2 - first - mc**2
        eb, ec = eb / (2 * np.sqrt(first)), ec / (2 * np.sqrt(first))
        pb, pc = (np.sqrt(np.maximum(e**2 - m**2, 0)) for e, m in ((eb, mb), (ec, mc)))
        return (eb + ec) ** 2 - (pb + pc) ** 2, 4 * pb * pc

    first, second = mass_of(a, b) ** 2, mass_of(b, c) ** 2
    grid = np.linspace((ma + mb) ** 2, (whole - mc) ** 2, 2000)
    area = limits(grid)[1].cumsum()
    lowest, height = limits(first)
    flat = np.interp(first, grid, area / area[-1]), np.nan_to_num((second - lowest) / height)
    counts = np.histogram2d(*flat, bins=5, range=[(0, 1), (0, 1)])[0].ravel()
    assert counts.sum() > 4000 and stats.chisquare(counts).pvalue > 0.001


def test_four_massless_bodies_share_the_energy_as_phase_space_says(tmp_path, write):
    table = write(DECAYS + "pi0,gamma gamma gamma gamma,1,strong,\n", "decays.csv")
    rows = generated(tmp_path / "e.parquet", replace(MODEL, decay_table=table), 60)
    parents, *photons = decays(rows, 111, (22, 22, 22, 22))
    for photon in photons:
        # The mass² of the other three, over that of the parent, has the density 6 u (1 − u).
        others = mass_of(parents, -photon[MOMENTUM]) ** 2 / 0.134977**2
        assert stats.kstest(others, stats.beta(2, 2).cdf).pvalue > 0.001


def test_without_cuts_the_events_count_as_without_kinematics():
    model = replace(MODEL, excited_ratio=0.5, efficiency=0.8, feed_down=0.5)
    with_it, without = (simulate(model, events=500, decay_kinematics=on) for on in (True, False))
    assert with_it.values == approx(without.values) and with_it[2] > 1


def test_primaries_keep_the_blast_wave():
    model = replace(MODEL, decays="none", y_max=0.5, pt_min=0.4, blur=0.3)
    found = simulate(model, "K+", 2, events=500, decay_kinematics=True)
    assert found.values == approx(simulate(model, "K+", 2, events=500).values)


@pytest.mark.parametrize("changes", [{}, {"estimator": "RefMult2", "centrality": "60-70%"}])
def test_the_file_gives_the_printed_cumulants(tmp_path, changes):
    model = replace(MODEL, y_max=0.5, pt_min=0.4, bin_width_correction=not changes, **changes)
    options = {"events": 300, "events_file": tmp_path / "e.parquet", "decay_kinematics": True}
    found, events = simulate(model, "p", 2, **options), ak.from_parquet(tmp_path / "e.parquet")
    counted = ak.sum((events.pdg == 2212) & (abs(events.y) < 0.5) & (events.pt > 0.4), axis=1)
    assert (np.mean(counted), ak.var(counted, ddof=1)) == approx(found.values)
    assert found.values == approx(simulate(model, "p", 2, **options | {"events_file": None}).values)


def test_hepmc_has_the_same_decays_with_their_vertices(tmp_path):
    rows = generated(tmp_path / "e.parquet", events=10)
    simulate(MODEL, order=1, events=10, events_file=tmp_path / "e.hepmc3", decay_kinematics=True)
    found = []
    with pyhepmc.open(tmp_path / "e.hepmc3") as file:
        for event in file:
            for vertex in (each for each in event.vertices if each.particles_in[0].status == 2):
                (parent,) = vertex.particles_in
                after = np.sum([list(p.momentum) for p in vertex.particles_out], axis=0)
                assert after == approx(list(parent.momentum), abs=1e-9)
                flight = vertex.position - parent.production_vertex.position
                assert flight.z * parent.momentum.e == approx(flight.t * parent.momentum.pz)
            found += [
                (p.pid, p.status, p.production_vertex.position.x) for p in event.particles[2:]
            ]
    written = pd.DataFrame(found, columns=["pdg", "status", "vx"]).sort_values(["pdg", "vx"])
    expected = rows[["pdg", "status", "vx"]].sort_values(["pdg", "vx"])
    assert written.to_numpy() == approx(expected.to_numpy())
    assert read_result(tmp_path / "e.parquet").attrs["parameters"]["decay_kinematics"]


def without_widths(write):
    lines = (line.rsplit(",", 2)[0] for line in HADRONS.splitlines() if line[0] != "#")
    return write("\n".join(lines), "hadrons.csv")


def test_a_table_without_widths_gets_pole_masses_and_no_flight(tmp_path, write):
    with pytest.warns(InputWarning, match="hadron_table has no (width|lifetime) for"):
        rows = generated(tmp_path / "e.parquet", replace(MODEL, hadron_table=without_widths(write)))
    assert set(rows.mass[rows.pdg == 113]) == {0.775261} and not rows.vx.any()


@pytest.mark.filterwarnings("ignore:hadron_table has no")
def test_a_closed_channel_is_refused_by_name(write):
    model = replace(MODEL, hadron_table=without_widths(write), excited_ratio=0.1)
    with pytest.raises(InputError, match=r"the decay \S+\(1\d+\)\S* -> \S+ \S+ is closed"):
        simulate(model, decay_kinematics=True)
    table = write(DECAYS + "K+,pi+,1,weak,\n", "decays.csv")
    with pytest.raises(InputError, match=r"K[+-] -> pi[+-] cannot conserve energy"):
        simulate(replace(MODEL, decay_table=table), decay_kinematics=True)


def test_it_needs_rapidities():
    with pytest.raises(InputError, match="needs momenta"):
        simulate(Model(z=0, fluctuations="poisson"), decay_kinematics=True)
