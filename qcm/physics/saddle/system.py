"""The quarks and their fluctuations, as the saddle point takes them for a batch of models."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qcm.base.numerics.precision import Array
from qcm.physics.fluctuations.law import Law, derivatives, rows_of, stack_laws
from qcm.physics.hadrons.particles import CONTENTS
from qcm.physics.quarks import QuarkNumbers
from qcm.physics.resolved_model import ResolvedModel

_NEEDS = np.array(CONTENTS).T > 0


def has_its_flavours(means: Array) -> Array:
    """Return whether each content can form from quarks with these means.

    `means` has the shape (…, 6), and the result (…, contents, 1).
    """
    return ~((means == 0) @ _NEEDS)[..., None]


class SaddleSystem(NamedTuple):
    """The quarks of one or more models that share a rule and the form of their `Law`."""

    depth: int
    law: Law
    means: Array  # (batch, 6)
    x: Array  # (batch, 1, 1)

    @classmethod
    def of(cls, resolved_models: Sequence[ResolvedModel]) -> "SaddleSystem":
        return cls.with_means(
            resolved_models, [resolved.rounded_means for resolved in resolved_models]
        )

    @classmethod
    def with_means(
        cls, resolved_models: Sequence[ResolvedModel], means: Sequence[QuarkNumbers]
    ) -> "SaddleSystem":
        """Return the system of these models, with other mean quark numbers for each."""
        laws = [
            resolved.closed.law(quark_means)
            for resolved, quark_means in zip(resolved_models, means, strict=True)
        ]
        law, numbers = laws[0] if len(laws) == 1 else stack_laws(laws), np.array(means)
        return cls(resolved_models[0].depth, law, numbers, numbers.sum(axis=1)[:, None, None])

    def rows(self, places: Array) -> "SaddleSystem":
        """Return the system of the models at `places`. A single model serves for every row."""
        places = places % len(self.x)
        return SaddleSystem(
            self.depth, rows_of(self.law, places), self.means[places], self.x[places]
        )

    @property
    def covariances(self) -> Array:
        """The covariances of the quark numbers, of shape (batch, 6, 6)."""
        return derivatives(self.law, np.zeros((len(self.x), 6, 1)), full=True).hessian[..., 0]
