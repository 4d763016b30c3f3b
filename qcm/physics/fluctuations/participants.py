"""The `participants` model of the quark-number fluctuations, which qcm adds to the paper's."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import SINGLE_QUARKS, Law
from qcm.physics.quarks import QuarkNumbers

_PAIRS = ((1, 0, 0, 1, 0, 0), (0, 1, 0, 0, 1, 0), (0, 0, 1, 0, 0, 1))
_VALENCE = ((2, 0, 0), (1, 1, 0), (0, 2, 0), (2, 1, 0), (1, 2, 0))  # several quarks of one nucleon
_WITH_VALENCE = (
    *SINGLE_QUARKS,
    *_PAIRS,
    *((*v, 0, 0, 0) for v in _VALENCE),
    *((0, 0, 0, *v) for v in _VALENCE),
)
# A valence cluster's index, by its numbers of u and d and by whether they are antiquarks.
_VALENCE_PLACES = {
    (c[0] + c[3], c[1] + c[4], not any(c[:3])): place
    for place, c in enumerate(_WITH_VALENCE)
    if c not in _PAIRS and not c[2] + c[5]
}


@dataclass(frozen=True)
class Participants:
    """A varying number of nucleons, each of which brings valence quarks and makes new pairs.

    The section "Participants and pairs" of docs/method.md defines the model.
    """

    n_part: float
    n_part_variance: float = 0.0
    balance: float = 0.0
    coherence: float = 0.0
    pair_variance: float = 1.0
    charge_fraction: float = 0.5
    unit = 0.0
    can_be_untied = False

    @property
    def form(self) -> object:
        return "participants", self.pair_variance == 1

    @property
    def most_net_quarks(self) -> float:
        return 3 * self.n_part

    def arrival(self, means: QuarkNumbers) -> float:
        """Return α, the chance that a participant's quark reaches the window.

        Refuse means that need more net quarks than the participants have.
        """
        alpha = abs(float(means.quarks - means.antiquarks)) / self.most_net_quarks
        if alpha > 1 + 1e-12:
            raise InputError(
                f"{self.n_part:g} participants have {self.most_net_quarks:g} quarks, fewer than "
                f"the |z| x = {alpha * self.most_net_quarks:g} net quarks in the window; lower x "
                "or z, or raise n_part"
            )
        return min(alpha, 1.0)

    def law(self, means: QuarkNumbers) -> Law:
        made = [float(min(pair)) for pair in zip(means[:3], means[3:], strict=True)]
        lone, paired = (
            [share * mean for mean in made] for share in (1 - self.balance, self.balance)
        )
        rates = np.array([[*lone, *lone, *paired, *np.zeros(2 * len(_VALENCE))]])

        is_anti = bool(means.quarks < means.antiquarks)
        valence = _valence_chances(
            self.arrival(means), self.coherence, self.charge_fraction, is_anti
        )
        draws, chances = [self.n_part], [valence]
        if self.pair_variance < 1:
            # Trials that each make one cluster or none take the place of the Poisson numbers.
            draws.append(rates.sum() / (1 - self.pair_variance))
            chances.append(rates / (draws[-1] or 1))
            rates = 0 * rates
        sources = np.array([[self.n_part, self.n_part_variance]])
        picks = np.array([draws]), np.stack(chances, axis=1)
        return Law(_WITH_VALENCE, np.zeros((1, 6)), rates, *picks, sources=sources)


@lru_cache(maxsize=1024)
def _valence_chances(alpha: float, coherence: float, protons: float, is_anti: bool) -> Array:
    """Return the chance that one participant sends each cluster of valence quarks into the window.

    The shape is (1, clusters), in the order of `_WITH_VALENCE`. `protons` is Z/A, and `is_anti`
    turns the quarks into antiquarks, for z < 0.
    """
    chances = np.zeros((1, len(_WITH_VALENCE)))
    for nucleon, share in (((2, 1), protons), ((1, 2), 1 - protons)):
        for up, down in product(range(nucleon[0] + 1), range(nucleon[1] + 1)):
            ways = math.comb(nucleon[0], up) * math.comb(nucleon[1], down)
            apart = ways * alpha ** (up + down) * (1 - alpha) ** (3 - up - down)
            together = alpha if up + down == 3 else 0
            if up + down:
                place = _VALENCE_PLACES[up, down, is_anti]
                chances[0, place] += share * (coherence * together + (1 - coherence) * apart)
    return chances
