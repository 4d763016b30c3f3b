import pytest

from qcm import InputError, Model
from qcm.model.model import resolve
from qcm.physics.observables.statistics import weights_of
from qcm.reading.hadrons import default_hadron_table

NAMES, PARTICLES = default_hadron_table().names, default_hadron_table().particles
RESOLVED = resolve(Model(z=0, decays="none"))


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("pbar", ["p̄", r"$\bar{p}$", r"\overline{\mathrm{p}}", "PBAR", "p-bar", "anti-p", -2212]),
        ("pi+", ["π⁺", "π+", r"$\pi^+$", "PI+", "211"]),
        ("Lambda", ["Λ", "LAMBDA", r"\Lambda"]),
        ("Lambdabar", ["Λ̄", "anti-Lambda", r"$\bar\Lambda$"]),
        ("Omega-", ["Omega", "Ω", "Ω⁻", "omega-"]),
        ("omega", ["omega", "ω"]),
        ("Xibar+", ["Ξ̄⁺", "anti-Xi-", "anti-Xi+"]),
        ("Kbar0", ["K0bar", "K̄⁰"]),
        ("K0S", ["K_S^0", r"K^{0}_{S}", "k0s", 310]),
        ("eta'", ["η′", r"\eta^\prime"]),
    ],
)
def test_spellings(name, spellings):
    assert {NAMES.standard(spelling) for spelling in spellings} == {name}


def test_every_name_and_code_finds_its_particle():
    for name, particle in PARTICLES.items():
        assert NAMES.find(name) == NAMES.find(str(particle.code)) == name


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("OMEGA", "it could be Omega-, omega"),
        ("anti-Sigma+", "it could be Sigmabar., Sigmabar."),
        ("pi", "it could be pi., pi., pi0"),
        *(
            (text, "use a name such as")
            for text in ("D+", "deuteron", "Lambda_c", "Sigma_b+", "psi")
        ),
    ],
)
def test_no_other_particle_is_suggested_as_the_same(text, advice):
    with pytest.raises(InputError, match=advice):
        NAMES.standard(text)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("-2212", {"pbar": 1}),
        ("2212 - -2212", {"p": 1, "pbar": -1}),
        ("2*211 + 3 Λ - p̄", {"pi+": 2, "Lambda": 3, "pbar": -1}),
        ("π⁺-π⁻", {"pi+": 1, "pi-": -1}),
        ("Net Λ", {"Lambda": 1, "Lambdabar": -1}),
        ("p+pbar", {"p": 1, "pbar": 1}),
    ],
)
def test_in_observables(text, weights):
    assert weights_of(RESOLVED, text) == weights


def test_a_minus_before_a_code_must_be_clear():
    with pytest.raises(InputError, match="could belong to the PDG code"):
        weights_of(RESOLVED, "2212-2212")


def test_in_efficiencies():
    assert Model(z=0, efficiency={"p̄": 0.5, 211: 0.7}).efficiency == {"pbar": 0.5, "pi+": 0.7}
