"""The shipped hadrons and decays agree with the Particle Data Group's, and with isospin."""

from collections import Counter
from fractions import Fraction

import pytest
from pytest import approx

from qcm.base.paths import BUNDLE
from qcm.model.model import Model, changed_settings
from qcm.model.tables import EXCITED_DECAYS, shipped_hadrons
from qcm.physics.hadrons.particles import LIGHT_MASSES
from qcm.reading.model_tables import excited_decay_table, excited_ranges
from qcm.reading.pdg.database import connected
from qcm.reading.pdg.excited import excited_decays_from_pdg, hadron_table_from_pdg, mass_of
from qcm.reading.pdg.isospin import coupled, multiplet


def test_the_shipped_tables_are_pdgs():
    assert excited_decays_from_pdg() == EXCITED_DECAYS.read_text(encoding="utf-8")
    assert hadron_table_from_pdg() == (BUNDLE / "resources/hadrons.csv").read_text(encoding="utf-8")


def test_the_leptons_masses_are_pdgs():
    with connected() as api:
        for name, code in (("e+", 11), ("mu-", 13)):
            assert LIGHT_MASSES[name] == approx(mass_of(api, code), abs=1e-6)


def test_isospin_gives_the_deltas_decays():
    deltas = coupled(multiplet(["p", "n"]), multiplet(["pi+", "pi0", "pi-"]), 4)
    assert deltas[1] == {("p", "pi0"): Fraction(2, 3), ("n", "pi+"): Fraction(1, 3)}


@pytest.mark.parametrize(
    "family",
    ["N(1440)", "N(1520)", "N(1535)", "Delta(1600)", "Delta(1620)", "Lambda(1520)", "Sigma(1660)"],
)
def test_a_whole_multiplet_favours_no_charge(family):
    made = Counter()
    for channel in excited_decay_table().channels:
        if channel.parent.startswith(family) and "bar" not in channel.parent:
            for name in channel.daughters:
                made[name] += channel.fraction
    assert made["pi+"] > 0.1
    assert [made["pi+"], made["pi-"], made["p"]] == approx(
        [made["pi0"], made["pi0"], made["n"]], abs=1e-5
    )


def test_ranges_are_read_in_both_of_pdgs_spellings():
    by_channel = {(entry.parent, entry.daughters): entry for entry in excited_ranges()}
    for key, ends in ((("N(1440)+", ("n", "pi+")), 75 / 55), (("Sigma(1660)0", ("p", "K-")), 3)):
        assert by_channel[key].high / by_channel[key].low == approx(ends, rel=1e-4)
    assert by_channel["Sigma(1660)0", ("p", "K-")].fraction == approx(0.05 / 1.06, rel=1e-4)
    assert all(entry.low <= entry.fraction <= entry.high for entry in by_channel.values())


def test_the_lifetimes_of_decay_products_are_the_particle_data_groups():
    with connected() as api:
        for name, code in (("K0L", 130), ("mu-", 13), ("K0S", 310), ("Lambda", 3122)):
            listed = api.get_particle_by_mcid(code).lifetime
            assert shipped_hadrons().lifetimes[name] == approx(listed, rel=1e-3, abs=0)


def test_a_released_copy_of_the_hadrons_has_no_widths_and_is_still_no_change(tmp_path):
    lines = (BUNDLE / "resources/hadrons.csv").read_text(encoding="utf-8").splitlines()
    rows = (line.rsplit(",", 2)[0] for line in lines if not line.startswith("#"))
    (tmp_path / "hadrons.csv").write_text("\n".join(rows))
    model = Model(z=0, hadron_table=tmp_path / "hadrons.csv")
    assert (model.hadron_table.widths, changed_settings(model)) == ({}, {})
    assert shipped_hadrons().widths["Delta++"] == 0.117
