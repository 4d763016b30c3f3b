"""Flavours, the quark contents of hadrons, and a particle's quantum numbers."""

from dataclasses import dataclass

FLAVOURS = ("u", "d", "s", "ubar", "dbar", "sbar")
MESON, BARYON, ANTIBARYON = range(3)

Content = tuple[int, ...]  # how many of each flavour, in the order of FLAVOURS


@dataclass(frozen=True)
class Particle:
    name: str
    antiparticle: str
    kind: str  # "baryon", "antibaryon", "meson" or "other"
    charge: int
    strangeness: int
    code: int = 0  # the PDG code, or 0 if the particle has none

    @property
    def baryon_number(self) -> int:
        return {"baryon": 1, "antibaryon": -1}.get(self.kind, 0)


# The particles that only decays make, and that have no row in a hadron table.
DECAY_PRODUCTS = (
    Particle("K0S", "K0S", "meson", 0, 0, 310),
    Particle("K0L", "K0L", "meson", 0, 0, 130),
    Particle("gamma", "gamma", "other", 0, 0, 22),
    Particle("e-", "e+", "other", -1, 0, 11),
    Particle("e+", "e-", "other", 1, 0, -11),
    Particle("mu-", "mu+", "other", -1, 0, 13),
    Particle("mu+", "mu-", "other", 1, 0, -13),
    Particle("nu", "nubar", "other", 0, 0, 12),
    Particle("nubar", "nu", "other", 0, 0, -12),
)
# In GeV, from the Particle Data Group.
LIGHT_MASSES = dict.fromkeys(("gamma", "nu", "nubar"), 0.0)
LIGHT_MASSES |= dict.fromkeys(("e-", "e+"), 0.000511) | dict.fromkeys(("mu-", "mu+"), 0.105658)
# In s, from the Particle Data Group. These particles decay only if a user's table says so.
PRODUCT_LIFETIMES = {"K0L": 5.116e-8, "mu-": 2.197e-6, "mu+": 2.197e-6}


def content_of(quarks: str, antiquarks: str) -> Content:
    """Return the content of a hadron from its letters: ``content_of("u", "s")`` is u s̄."""
    return tuple(side.count(flavour) for side in (quarks, antiquarks) for flavour in "uds")


def kind_of(content: Content) -> int:
    """Return `MESON`, `BARYON` or `ANTIBARYON`."""
    return {1: MESON, 3: BARYON, 0: ANTIBARYON}[sum(content[:3])]


def content_text(content: Content) -> str:
    """Return a content as text, such as ``u u sbar``."""
    return " ".join(name for name, n in zip(FLAVOURS, content, strict=True) for _ in range(n))


_BARYONS = ("uuu", "uud", "udd", "ddd", "uus", "uds", "dds", "uss", "dss", "sss")
_MESONS = ("uu", "dd", "ss", "ud", "du", "us", "su", "ds", "sd")
# The 29 quark contents of hadrons.
CONTENTS = (
    *(content for q in _BARYONS for content in (content_of(q, ""), content_of("", q))),
    *(content_of(pair[0], pair[1]) for pair in _MESONS),
)
