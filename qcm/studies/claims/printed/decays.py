"""The paper's two-, three- and four-body decay formulas, Eqs. (62)-(64), as printed.

`mean`, `c2`, `c3` and `c4` are the parents' means and central moments, with one to four axes over
the parents. `d[i, α]` is the paper's branching ratio D_iα of parent i into daughter α. The results
have their axes over the daughters. In the subscripts, a, b, g and e stand for α, β, γ and ε.
"""

import numpy as np

from qcm.base.numerics.precision import Array


def _variance(d: Array) -> Array:
    """Return D_iα (δ_αβ − D_iβ), indexed by [i, α, β]."""
    return d[:, :, None] * (np.eye(d.shape[1]) - d[:, None, :])


def _skew(d: Array) -> Array:
    """Return D_iα [(δ_αβ − D_iβ)(δ_αγ − D_iγ) + D_iβ (D_iγ − δ_βγ)], indexed by [i, α, β, γ]."""
    gap = np.eye(d.shape[1]) - d[:, None, :]
    return np.einsum("ia,iab,iag->iabg", d, gap, gap) - np.einsum("ia,ib,ibg->iabg", d, d, gap)


def two_body(mean: Array, c2: Array, d: Array) -> Array:
    """Return the right side of Eq. (62)."""
    return d.T @ c2 @ d + np.einsum("i,iab->ab", mean, _variance(d))


def three_body(mean: Array, c2: Array, c3: Array, d: Array) -> Array:
    """Return the right side of Eq. (63)."""
    total = np.einsum("ijk,ia,jb,kg->abg", c3, d, d, d) + np.einsum("i,iabg->abg", mean, _skew(d))
    for subscripts in ("iab,jg", "iag,jb", "jbg,ia"):
        total += np.einsum(f"ij,{subscripts}->abg", c2, _variance(d), d)
    return total


def four_body(mean: Array, c2: Array, c3: Array, c4: Array, d: Array) -> Array:
    """Return the right side of Eq. (64)."""
    variance, delta = _variance(d), np.eye(d.shape[1])
    total = np.einsum("ijkl,ia,jb,kg,le->abge", c4, d, d, d, d)
    triple = c3 + np.multiply.outer(mean, c2)
    for terms in ("iab,jg,ke", "iag,jb,ke", "iae,jg,kb", "ibg,ja,ke", "ibe,ja,kg", "ige,ja,kb"):
        total += np.einsum(f"ijk,{terms}->abge", triple, variance, d, d)
    for terms in ("iab,jge", "iag,jbe", "iae,jbg"):
        total += np.einsum(f"ij,{terms}->abge", c2 + np.outer(mean, mean), variance, variance)
    for terms in ("iabg,je", "iabe,jg", "iage,jb", "ibge,ja"):
        total += np.einsum(f"ij,{terms}->abge", c2, _skew(d), d)

    # The last sum: each term is a coefficient, its Kronecker deltas, and its further factors of D.
    single = [(-6, "", "bge"), (1, "ab ag ae", "")]
    single += [(2, "ab", "ge"), (2, "ag", "be"), (2, "bg", "be")]
    single += [(2, pair, "bg") for pair in ("ae", "be", "ge")]
    single += [(-1, pairs, "b") for pairs in ("ag be", "ae bg", "ag ae", "bg be")]
    single += [(-1, "ab ge", "g"), (-1, "ab ae", "g"), (-1, "ab ag", "e")]
    for coefficient, pairs, factors in single:
        subscripts = ",".join(["i", *(f"i{index}" for index in "a" + factors), *pairs.split()])
        operands = [mean, *[d] * (1 + len(factors)), *[delta] * len(pairs.split())]
        total += coefficient * np.einsum(f"{subscripts}->abge", *operands)
    return total
