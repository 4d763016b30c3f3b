from dataclasses import replace

import pytest
from pytest import approx

from qcm import InputError, InputWarning, Model, simulate
from qcm.base.paths import BUNDLE
from qcm.model.model import model_from_settings, plain_settings, resolve
from qcm.physics.hadrons.particles import content_of
from qcm.reading.hadrons import default_hadron_table, read_hadron_table

HADRONS, DECAYS = ((BUNDLE / f"resources/{name}.csv").read_text() for name in ("hadrons", "decays"))
EXCITED = (BUNDLE / "resources/excited_decays.csv").read_text()
ON_LATTICE = {"x": 432, "z": 1 / 6, "strangeness": 0.5}


def with_copy(write, name, copy):
    """Return the settings of shipped tables in which 30% of a species' weight goes to a copy."""
    hadrons = []
    for line in HADRONS.splitlines():
        if line.startswith(name + ","):
            _, code, quarks, multiplet, weight, *_ = line.split(",")
            hadrons.append(f"{copy},,{quarks},{multiplet},{0.3 * float(weight)}")
            line = f"{name},{code},{quarks},{multiplet},{0.7 * float(weight)}"
        hadrons.append(line)
    rows = [line.split(",") for line in (DECAYS + EXCITED).splitlines()]
    decays = DECAYS + "".join(f"{copy},{','.join(r[1:4])},\n" for r in rows if r[0] == name)
    return {
        "hadron_table": write("\n".join(hadrons), "hadrons.csv"),
        "decay_table": write(decays, "decays.csv"),
    }


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
@pytest.mark.parametrize(
    ("name", "copy"),
    [
        ("Delta++", "D++"),
        ("Lambda", "L"),
        ("eta", "eta2"),
        ("K0", "Kcopy0"),
        ("K*+", "Kcopy+"),
        ("Lambda(1520)", "L1520"),
    ],
)
def test_splitting_a_species_changes_nothing(write, name, copy, expansion):
    whole = Model(z=0.3, x=2000, excited_ratio=0.3, feed_down=0.5, expansion=expansion)
    split = replace(whole, **with_copy(write, name, copy))
    assert split.cumulants(copy, 1)[1] > 0.1
    for stage, observable in (("all", "net-proton + K+ - pi-"), ("strong", "K0S")):
        one, two = (replace(m, decays=stage).cumulants(observable, 3) for m in (whole, split))
        assert two.values == approx(one.values, rel=1e-8)


@pytest.mark.parametrize("expansion", ["converged", "saddle"])
@pytest.mark.parametrize("ratio", [0.3, 100])
@pytest.mark.parametrize("observable", ["net-baryon", "net-charge"])
def test_conserved_charges_ignore_the_excited_states(observable, ratio, expansion):
    model = Model(z=0.3, x=2000, charge_fraction=0.4, expansion=expansion)
    excited = replace(model, excited_ratio=ratio).cumulants(observable)
    assert excited.values == approx(model.cumulants(observable).values, rel=1e-7)


@pytest.mark.parametrize("observable", ["net-proton", "net-kaon + pi+", "N(1440)+ - K1(1270)bar0"])
@pytest.mark.slow
def test_events_agree_with_excited_states(observable):
    model = Model(**ON_LATTICE, excited_ratio=0.3, feed_down=0.7, efficiency=0.9)
    events = simulate(model, observable, events=400_000, seed=3)
    for expansion in ("converged", "saddle"):
        calculated = replace(model, expansion=expansion).cumulants(observable)
        for found, expected, error in zip(
            events.values, calculated.values, events.errors, strict=True
        ):
            assert abs(found - expected) < 3.5 * error


def test_shares_follow_the_documented_rule():
    shares = resolve(Model(z=0, excited_ratio=0.25)).spectrum.shares
    expected = {"p": 0.8 * 2 / 3, "Delta+": 0.8 / 3}
    spins = {"N(1440)+": 2, "N(1520)+": 4, "N(1535)+": 2, "Delta(1600)+": 4, "Delta(1620)+": 2}
    assert shares[content_of("uud", "")] == approx(
        expected | {n: 0.2 * g / 14 for n, g in spins.items()}
    )
    assert shares[content_of("sss", "")] == {"Omega-": 1}
    assert shares[content_of("u", "u")]["f1(1285)"] == approx(0.2 * 1.5 / 6.5)
    assert all(sum(members.values()) == approx(1) for members in shares.values())


def test_excited_states_appear_only_when_they_are_made():
    model = Model(z=0.2, decays="none", expansion="saddle")
    assert not default_hadron_table().excited & set(model.yields())
    assert model.cumulants("N(1440)+").values == (0, 0, 0, 0)
    primary = replace(model, excited_ratio=0.3).yields()
    assert primary["Delta(1600)++"] + primary["Delta(1620)++"] == approx(0.3 * primary["Delta++"])


def test_a_users_decays_replace_the_shipped_ones_of_an_excited_state(write):
    table = write(DECAYS + "Lambda(1405),p K-,1,strong,\n")
    model = Model(z=0.2, excited_ratio=0.3, decays="strong", expansion="saddle")
    gain = replace(model, decay_table=table).cumulants("p", 1)[1] - model.cumulants("p", 1)[1]
    assert gain == approx(model.cumulants("Lambda(1405)", 1)[1], rel=1e-5)


def test_a_table_survives_the_workflows_plain_form(write):
    model = Model(
        z=0.2, excited_ratio=0.1, **with_copy(write, "Lambda", "L"), efficiency="Lbar=0.5"
    )
    assert model_from_settings(plain_settings(model)) == model


def test_a_hadron_can_be_removed(write):
    lines = [line for line in HADRONS.splitlines() if not line.startswith("phi,")]
    hadrons = write("\n".join(lines))
    model = Model(z=0.2, hadron_table=hadrons, decay_table=BUNDLE / "resources/decays.csv")
    assert resolve(model).spectrum.shares[content_of("s", "s")] == {"eta": 0.5, "eta'": 0.5}
    with pytest.raises(InputError, match="needs rho0, which hadron_table lacks"):
        Model(z=0.2, hadron_table=write(HADRONS.replace("rho0,", "#rho0,")))


def test_missing_decays_are_noticed(write):
    table = write(HADRONS + "N(1680)+,12216,uud,excited,6\n")
    Model(z=0.2, hadron_table=table)
    with pytest.raises(InputError, match=r"N\(1680\).* has no decays"):
        Model(z=0.2, hadron_table=table, excited_ratio=0.1)
    with pytest.warns(InputWarning, match="taken as stable"):
        Model(z=0.2, hadron_table=write(HADRONS + "X+,,uud,decuplet,1\n"))


def test_decays_are_checked_again_for_another_table(write):
    table = write(HADRONS.replace("Sigma0,3212,u d s", "Sigma0,3212,u d d"))
    with pytest.raises(InputError, match="does not conserve strangeness"):
        Model(z=0.2, hadron_table=table)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("X0,,uud,excited,1", "line .*whose charge is \\+1"),
        ("X,,uu,excited,1", "neither three quarks"),
        ("X,,udc,excited,1", "cannot read the quarks"),
        ("X,,uud,vector,1", "unknown multiplet"),
        ("X,,uud,excited,-1", "weight of X"),
        ("X,2212,uud,excited,1", "2212 is given to both"),
        ("X,1.5,uud,excited,1", "PDG code"),
        ("p,2212,uud,octet,1", "listed twice"),
        ("Lambda,3122,udd,octet,1", "rows of Lambda.* differ"),
        ("pbar,,ubar dbar dbar,octet,1", "antiparticle of"),
        ("gamma,,u ubar,vector,1", "only decays make"),
        ("baryon,,uud,octet,1", "cannot name a hadron"),
    ],
)
def test_bad_rows_are_refused(write, row, cause):
    with pytest.raises(InputError, match=cause):
        read_hadron_table(write(HADRONS + row))


def test_a_table_must_cover_every_content(write):
    with pytest.raises(InputError, match="no ground state is made of s s s"):
        read_hadron_table(write(HADRONS.replace("Omega-,", "#Omega-,")))


def test_a_shipped_excited_state_keeps_its_decays_in_another_multiplet(write):
    table = write(HADRONS.replace("12212,u u d,excited", "12212,u u d,decuplet"))
    model = Model(z=0.2, hadron_table=table, expansion="saddle")
    assert model.cumulants("N(1440)+", 1)[1] > 1
    nucleons = model.cumulants("net-proton + n - nbar", 1)[1]
    assert nucleons == approx(0.2 * 5000 / 3)


def test_excited_ratio_needs_excited_states(write):
    table = write("".join(line for line in HADRONS.splitlines(True) if ",excited," not in line))
    with pytest.raises(InputError, match="has no excited states"):
        Model(z=0.2, hadron_table=table, excited_ratio=0.3)


def test_another_neutral_kaon_is_no_k0(write):
    hadrons = write(HADRONS + "K(1460)0,,d sbar,pseudoscalar,1\n", "hadrons.csv")
    decays = write(DECAYS + "K(1460)0,K+ pi-,1,strong,\n", "decays.csv")
    found = Model(z=0.2, decays="none", hadron_table=hadrons, decay_table=decays).yields()
    assert found["K0S"] == approx((found["K0"] + found["Kbar0"]) / 2)


def test_an_unused_column_is_named(write):
    with pytest.warns(InputWarning, match="not used: 'stable'"):
        read_hadron_table(write(HADRONS.replace(",lifetime\n", ",lifetime,stable\n")))


def test_masses_follow_to_antiparticles_and_neutral_kaons():
    masses = default_hadron_table().masses
    assert masses.keys() == default_hadron_table().particles.keys()
    assert masses["pbar"] == masses["p"] == approx(0.938272)
    assert masses["K0S"] == masses["Kbar0"]


def test_masses_in_mev_are_converted_if_the_header_says_so_and_else_left_out(write):
    in_mev = HADRONS.replace("0.938272", "938.272")
    with pytest.warns(InputWarning, match="mass_mev"):
        assert "p" not in read_hadron_table(write(in_mev, "a.csv")).masses
    with pytest.warns(InputWarning, match="mass_mev"):
        table = read_hadron_table(write(in_mev.replace(",mass", ",mass [MeV]"), "b.csv"))
    assert table.masses["p"] == approx(0.938272) and "n" not in table.masses


def test_every_shipped_excited_state_and_its_antiparticle_decay():
    decays = resolve(Model(z=0, excited_ratio=0.1)).spectrum.decays
    assert {"N(1440)+", "N(1440)bar-"} <= default_hadron_table().excited <= set(decays)
