"""What one primary hadron adds to a counted observable X.

Spin, decay chains and efficiency act on each primary hadron independently. They fold into one
generating function φ = E[exp(tX)] for each flavour content. That covers parents with several
counted daughters, and reduces to Eqs. (61)-(64) where there is at most one.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.base.numerics.series import factorials
from qcm.physics.decays.spectrum import Spectrum
from qcm.physics.hadrons.particles import CONTENTS, Content


@dataclass(frozen=True)
class Response:
    """The moments of what one primary hadron adds to the observable X, for each flavour content.

    `series` pairs a content with E[X^n]/n! for n = 1 … `order`. Contents that add nothing are left
    out.
    """

    order: int
    series: tuple[tuple[Content, tuple[float, ...]], ...]

    @property
    def has_mesons(self) -> bool:
        """Whether any primary meson adds to X."""
        return any(sum(content) == 2 for content, _ in self.series)

    @cached_property
    def coefficients(self) -> Array:
        """The power series in t of φ − 1, of shape (contents, order + 1)."""
        table = np.zeros((len(CONTENTS), self.order + 1))
        for content, terms in self.series:
            table[CONTENTS.index(content), 1:] = terms
        return table

    @cached_property
    def charges(self) -> Array:
        """The amount that each of the six flavours adds to X. Valid only if `is_conserved`."""
        return np.linalg.lstsq(np.array(CONTENTS), self.coefficients[:, 1], rcond=None)[0]

    @cached_property
    def is_conserved(self) -> bool:
        """Whether X is a sum over the quarks, whatever hadrons they form. Needs `order` ≥ 2."""
        means, halved_squares = self.coefficients[:, 1:3].T
        misfit = np.abs([np.array(CONTENTS) @ self.charges - means, means**2 - 2 * halved_squares])
        return bool(misfit.max() <= 1e-12 * halved_squares.max())


def response(spectrum: Spectrum, weights: Mapping[str, int], order: int) -> Response:
    """Return the response of X = Σ weight × (number counted), which generalises Eqs. (61)-(64).

    A species in `weights` is counted even if it goes on to decay.
    """
    return _response(spectrum, tuple(weights.items()), order)


@lru_cache(maxsize=1024)
def _response(spectrum: Spectrum, weights: tuple[tuple[str, int], ...], order: int) -> Response:
    steps = {name: step_series(weight, order) for name, weight in weights}
    excess = fold(spectrum, steps, lambda left, right: np.convolve(left, right)[: order + 1])
    series = ((content, tuple(terms[1:].tolist())) for content, terms in excess.items())
    return Response(order, tuple(entry for entry in series if any(entry[1])))


def step_series(weight: int, order: int) -> Array:
    """Return the power series in t of exp(weight × t) − 1, of shape (order + 1,)."""
    return np.append(0, float(weight) ** np.arange(1, order + 1) / factorials(order + 1)[1:])


def response_at(spectrum: Spectrum, weights: Mapping[str, int], t: Array) -> Array:
    """Return φ(t) − 1 at complex values of t, of shape (values, contents)."""
    excess = fold(spectrum, {name: np.expm1(w * t) for name, w in weights.items()}, np.multiply)
    return np.stack([excess.get(content, 0 * t) for content in CONTENTS], axis=-1)


def fold(
    spectrum: Spectrum,
    steps: Mapping[str, Array],
    times: Callable[[Array, Array], Array],
    unthinned: Mapping[str, Array] | None = None,
) -> dict[Content, Array]:
    """Return φ − 1 for each flavour content, by following each hadron through its decay chains.

    `steps` holds exp(weight × t) − 1 for each counted species, as a power series or as values at
    several t, and `times` multiplies two such arrays. A content that leads to no counted particle
    has φ = 1, and is left out.

    `unthinned` holds further terms by species, to which neither the efficiency nor the feed-down
    applies. The particles of a centrality estimator enter in this way.
    """

    def combined(first: Array | None, second: Array) -> Array:
        """Return φ − 1 of two independent contributions, from the φ − 1 of each. None is φ = 1."""
        return second if first is None else first + second + times(first, second)

    excess = {
        name: spectrum.efficiencies[name] * term
        for species, term in steps.items()
        for name in spectrum.counted_as(species)
    }
    for species, term in (unthinned or {}).items():
        excess |= {name: excess.get(name, 0) + term for name in spectrum.counted_as(species)}
    for parent, channels in reversed(spectrum.cascade.items()):
        chain = None
        for channel in channels:
            daughters = None
            for name in channel.daughters:
                if name in excess:
                    daughters = combined(daughters, excess[name])
            if daughters is not None:
                chain = channel.fraction * daughters + (0 if chain is None else chain)
        if chain is not None:
            excess[parent] = combined(excess.get(parent), chain)

    by_content = {}
    for content, members in spectrum.shares.items():
        if terms := [share * excess[name] for name, share in members.items() if name in excess]:
            by_content[content] = sum(terms[1:], terms[0])
    return by_content
