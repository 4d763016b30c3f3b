"""The joint cumulants and central moments of the quark numbers, from their `Law`."""

import numpy as np

from qcm.base.numerics import multivariate
from qcm.base.numerics.monomials import Monomials, monomials
from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law, nonzero_spread, source_form
from qcm.physics.hadrons.particles import Content

JointCumulants = dict[Content, float]


def joint_cumulants(law: Law, top: int) -> JointCumulants:
    """Return the quark numbers' non-zero joint cumulants of orders 2 … `top`.

    A key says how often each of the six flavours occurs in the cumulant. `law` must have one row.
    """
    basis, clusters = monomials(6, max(top, 1)), np.array(law.clusters)
    series = np.zeros(len(basis.keys))
    series[1:7] = law.fixed[0]
    for cluster, rate in zip(clusters, law.rates[0], strict=True):
        if rate:
            sub_basis, places = _on_flavours(cluster > 0, basis)
            series[places] += rate * _expm1(cluster[cluster > 0], sub_basis)
    if law.draws is not None and law.chances is not None:
        for draws, chances in zip(law.draws[0], law.chances[0], strict=True):
            _add_draws(series, draws, chances, clusters, basis)
    if law.sources is not None:
        mean, omega = law.sources[0]
        narrow, sign, weight = source_form(omega)
        excess = multivariate.exp(sign * series / mean, basis)
        excess[0] = 0
        series = mean * multivariate.log1p(weight * excess, basis) + np.where(narrow, series, 0)
        series /= -nonzero_spread(omega)

    present = 7 + np.flatnonzero(series[7:])
    values = series[present] * basis.factorials[present].astype(float)
    cumulants = dict(
        zip(map(tuple, basis.exponents[present].tolist()), values.tolist(), strict=True)
    )
    if law.cumulants is not None:
        listed = zip(law.contents, law.cumulants[0].tolist(), strict=True)
        cumulants |= {content: value for content, value in listed if value and sum(content) <= top}
    return cumulants


def _add_draws(
    series: Array, draws: float, chances: Array, clusters: Array, basis: Monomials
) -> None:
    """Add the term draws × log(1 + Σ_j chances_j y_j) of a `Law` to `series`, in place."""
    if chances.max() == 1:
        # A certain outcome has no cumulants, and rounding must not give it any.
        series[1:7] += draws * chances @ clusters
    elif chances.any():
        involved = chances @ clusters > 0
        sub_basis, places = _on_flavours(involved, basis)
        picked = chances @ np.array([_expm1(cluster[involved], sub_basis) for cluster in clusters])
        series[places] += draws * multivariate.log1p(picked, sub_basis)


def _on_flavours(involved: Array, basis: Monomials) -> tuple[Monomials, Array]:
    """Return the monomials in the `involved` flavours alone, and their indices in `basis`."""
    sub_basis = monomials(int(involved.sum()), basis.top)
    return sub_basis, basis.index(sub_basis.exponents @ basis.unit_keys[involved])


def _expm1(cluster: Array, basis: Monomials) -> Array:
    """Return the power series in θ of exp(cluster·θ) − 1, indexed like `basis`."""
    series = (cluster.astype(float) ** basis.exponents).prod(axis=1) / basis.factorials.astype(
        float
    )
    series[0] = 0
    return series


def central_moments(cumulants: JointCumulants, top: int, one: object = 1.0) -> Array:
    """Return the C_f1…fn of Eq. (60) up to n = `top`, indexed like ``monomials(6, top)``.

    The result has the number type of `one`.
    """
    basis = monomials(6, top)
    factorials = basis.factorials.astype(float if isinstance(one, float) else object)
    series = np.zeros_like(factorials)
    if kept := [content for content in cumulants if sum(content) <= top]:
        places = basis.index(np.array(kept) @ basis.unit_keys)
        values = np.array([cumulants[content] for content in kept], factorials.dtype)
        series[places] = values * one / factorials[places]
    return multivariate.exp(series, basis, one) * factorials
