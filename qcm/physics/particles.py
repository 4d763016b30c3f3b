"""The particles: their names, quantum numbers and quark content, and how a content picks one."""

from dataclasses import dataclass, replace

from qcm.physics.names import Names

FLAVOURS = ("u", "d", "s", "ubar", "dbar", "sbar")
Content = tuple[int, ...]  # how many of each flavour, in the order of FLAVOURS


@dataclass(frozen=True)
class Particle:
    name: str
    antiparticle: str
    kind: str  # "baryon", "antibaryon", "meson" or "other"
    charge: int
    strangeness: int
    code: int = 0

    @property
    def baryon_number(self) -> int:
        return {"baryon": 1, "antibaryon": -1}.get(self.kind, 0)


# Quarks: the octet members as (particle, antiparticle), then the decuplet member.
_BARYONS = {
    "uuu": ([], ("Delta++", "Deltabar--")),
    "uud": ([("p", "pbar")], ("Delta+", "Deltabar-")),
    "udd": ([("n", "nbar")], ("Delta0", "Deltabar0")),
    "ddd": ([], ("Delta-", "Deltabar+")),
    "uus": ([("Sigma+", "Sigmabar-")], ("Sigma*+", "Sigma*bar-")),
    "uds": ([("Lambda", "Lambdabar"), ("Sigma0", "Sigmabar0")], ("Sigma*0", "Sigma*bar0")),
    "dds": ([("Sigma-", "Sigmabar+")], ("Sigma*-", "Sigma*bar+")),
    "uss": ([("Xi0", "Xibar0")], ("Xi*0", "Xi*bar0")),
    "dss": ([("Xi-", "Xibar+")], ("Xi*-", "Xi*bar+")),
    "sss": ([], ("Omega-", "Omegabar+")),
}

# Quark and antiquark: the shares of the pseudoscalars, then of the vectors. The vectors mix
# ideally; η and η′ are each half strange, which is a singlet-octet angle of −9.7°.
_LIGHT_NEUTRAL = ({"pi0": 0.5, "eta": 0.25, "eta'": 0.25}, {"rho0": 0.5, "omega": 0.5})
_MESONS: dict[str, tuple[dict[str, float], dict[str, float]]] = {
    "uu": _LIGHT_NEUTRAL,
    "dd": _LIGHT_NEUTRAL,
    "ss": ({"eta": 0.5, "eta'": 0.5}, {"phi": 1}),
    "ud": ({"pi+": 1}, {"rho+": 1}),
    "du": ({"pi-": 1}, {"rho-": 1}),
    "us": ({"K+": 1}, {"K*+": 1}),
    "su": ({"K-": 1}, {"K*-": 1}),
    "ds": ({"K0": 1}, {"K*0": 1}),
    "sd": ({"Kbar0": 1}, {"K*bar0": 1}),
}

_DECAY_PRODUCTS = [
    Particle("K0S", "K0S", "meson", 0, 0),
    Particle("K0L", "K0L", "meson", 0, 0),
    Particle("gamma", "gamma", "other", 0, 0),
    Particle("e-", "e+", "other", -1, 0),
    Particle("e+", "e-", "other", 1, 0),
    Particle("mu-", "mu+", "other", -1, 0),
    Particle("mu+", "mu-", "other", 1, 0),
    Particle("nu", "nubar", "other", 0, 0),
    Particle("nubar", "nu", "other", 0, 0),
]

# The Particle Data Group's numbers. An antiparticle has the negative one.
_CODES = {
    "Delta++": 2224,
    "p": 2212,
    "Delta+": 2214,
    "n": 2112,
    "Delta0": 2114,
    "Delta-": 1114,
    "Sigma+": 3222,
    "Sigma*+": 3224,
    "Lambda": 3122,
    "Sigma0": 3212,
    "Sigma*0": 3214,
    "Sigma-": 3112,
    "Sigma*-": 3114,
    "Xi0": 3322,
    "Xi*0": 3324,
    "Xi-": 3312,
    "Xi*-": 3314,
    "Omega-": 3334,
    "pi0": 111,
    "eta": 221,
    "eta'": 331,
    "rho0": 113,
    "omega": 223,
    "phi": 333,
    "pi+": 211,
    "rho+": 213,
    "K+": 321,
    "K*+": 323,
    "K0": 311,
    "K*0": 313,
    "K0S": 310,
    "K0L": 130,
    "gamma": 22,
    "e-": 11,
    "mu-": 13,
    "nu": 12,
}


def _content(quarks: str, antiquarks: str) -> Content:
    return tuple(side.count(flavour) for side in (quarks, antiquarks) for flavour in "uds")


# The 29 quark contents of hadrons.
CONTENTS = (
    *(content for q in _BARYONS for content in (_content(q, ""), _content("", q))),
    *(_content(pair[0], pair[1]) for pair in _MESONS),
)


def _hadron(name: str, antiparticle: str, quarks: str, antiquarks: str) -> Particle:
    u, d, s = (quarks.count(flavour) - antiquarks.count(flavour) for flavour in "uds")
    kind = {3: "baryon", 0: "antibaryon", 1: "meson"}[len(quarks)]
    return Particle(name, antiparticle, kind, (2 * u - d - s) // 3, -s)


def _all_particles() -> dict[str, Particle]:
    particles = []
    for quarks, (octet, decuplet) in _BARYONS.items():
        for name, antiname in [*octet, decuplet]:
            particles += [_hadron(name, antiname, quarks, ""), _hadron(antiname, name, "", quarks)]
    for pair, spins in _MESONS.items():
        for shares, antishares in zip(spins, _MESONS[pair[::-1]], strict=True):
            for name, antiname in zip(shares, antishares, strict=True):
                particles.append(_hadron(name, antiname, pair[0], pair[1]))
    return {
        p.name: replace(p, code=_CODES.get(p.name) or -_CODES[p.antiparticle])
        for p in [*particles, *_DECAY_PRODUCTS]
    }


PARTICLES = _all_particles()
NAMES = Names((p.name, p.antiparticle, p.code) for p in PARTICLES.values())


def particle_name(name: str) -> str:
    """The standard spelling of a particle's name."""
    return NAMES.standard(name)


def species_shares(decuplet_ratio: float, vector_ratio: float) -> dict[Content, dict[str, float]]:
    """The paper's spin factors g_h: for each of the 29 contents, the chance of each species."""
    weights: dict[Content, dict[str, float]] = {}
    for quarks, (octet, decuplet) in _BARYONS.items():
        members = dict.fromkeys(octet, 1.0) | {decuplet: decuplet_ratio if octet else 1.0}
        weights[_content(quarks, "")] = {name: w for (name, _), w in members.items()}
        weights[_content("", quarks)] = {name: w for (_, name), w in members.items()}
    for pair, (pseudoscalars, vectors) in _MESONS.items():
        weights[_content(pair[0], pair[1])] = pseudoscalars | {
            name: vector_ratio * share for name, share in vectors.items()
        }
    return {
        content: {name: weight / sum(members.values()) for name, weight in members.items()}
        for content, members in weights.items()
    }
