"""The check that a user's table of quark cumulants can belong to a probability distribution."""

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.monomials import monomials
from qcm.physics.fluctuations.joint import JointCumulants, central_moments, joint_cumulants
from qcm.physics.fluctuations.models import TabulatedFluctuations
from qcm.physics.hadrons.particles import FLAVOURS
from qcm.physics.quarks import QuarkNumbers


def check_realisable(table: TabulatedFluctuations, means: QuarkNumbers) -> None:
    """Refuse cumulants that no distribution of quark numbers has.

    Only the moments up to fourth order are tested, so a table that passes may still be impossible.
    """
    cumulants = joint_cumulants(table.law(means), max(sum(entry[0]) for entry in table.entries))
    for index, flavour in enumerate(FLAVOURS):
        variance = cumulants.get(tuple(2 if other == index else 0 for other in range(6)), 0)
        involved = any(content[index] for content in cumulants)
        if variance < 0:
            raise InputError(f"quark cumulants: the variance of {flavour} is negative")
        if involved and not variance:
            raise InputError(
                f"quark cumulants: {flavour} has cumulants but no variance; give it one in a row "
                f"for '{flavour} {flavour}'"
            )
        if involved and not means[index]:
            raise InputError(
                f"quark cumulants: {flavour} fluctuates, but its mean is zero at this z and "
                "strangeness; remove its rows from the table"
            )
    if not _has_positive_moment_matrix(cumulants, 1):
        raise InputError(
            "quark cumulants: the covariance matrix is not positive semidefinite; "
            "some covariance is too large for the variances"
        )
    if not _has_positive_moment_matrix(cumulants, 2):
        raise InputError(
            "quark cumulants: no distribution has these third and fourth cumulants together "
            "with this covariance matrix; if two flavours are tied, list all their mixed "
            "cumulants"
        )


def _has_positive_moment_matrix(cumulants: JointCumulants, degree: int) -> bool:
    """Return whether ⟨P(δN)²⟩ ≥ 0 for every polynomial P of this degree."""
    basis = monomials(6, 2 * degree)
    keys = basis.keys[: basis.count(degree)]
    matrix = central_moments(cumulants, 2 * degree)[basis.index(np.add.outer(keys, keys))]
    scale = np.sqrt(np.abs(matrix.diagonal()))
    scale[scale == 0] = 1
    return bool(np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > -1e-9)
