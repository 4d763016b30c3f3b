"""What a fitted model predicts, with the errors that the data and the inputs give it."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from qcm.api.fitting.likelihood import Likelihood
from qcm.api.fitting.minimum import Minimum, prediction_covariance
from qcm.studies.comparison.acceptance import Prediction, Site
from qcm.studies.comparison.chi_squared import CovarianceRow


class Curves(NamedTuple):
    predictions: list[Prediction]
    covariances: list[CovarianceRow]


def joined(parts: Sequence[Curves]) -> Curves:
    return Curves(
        [row for part in parts for row in part.predictions],
        [row for part in parts for row in part.covariances],
    )


def fitted_curves(
    sites: Sequence[Site], fit: Likelihood, found: Minimum, wanted: Likelihood
) -> Curves:
    """At the points of `wanted`, whose source is the model's name."""
    values = wanted.predictions(found.values, searching=False)
    covariance = prediction_covariance(fit, found, wanted)
    errors = np.sqrt(covariance.diagonal())
    by_energy = {site.fit.sqrt_s_nn_gev: site for site in sites}
    models = {energy: wanted.model_at(energy, found.values) for energy in wanted.setups}
    in_fit = {(point.sqrt_s_nn_gev, point.quantity) for point in fit.points}
    predictions = []
    for point, value, error in zip(wanted.points, values.tolist(), errors.tolist(), strict=True):
        energy = point.sqrt_s_nn_gev
        own = by_energy[energy].rows(
            point.source, models[energy], [point.quantity], [value], [error]
        )
        predictions += [row._replace(fitted=(energy, point.quantity) in in_fit) for row in own]

    # The fit's own errors come from the fitted points, so they must not count against those again.
    of_inputs, rows = wanted.input_shifts(found.values), []
    fitted = {quantity for _, quantity in in_fit}
    for (i, first), (j, second) in product(enumerate(wanted.points), repeat=2):
        if first.quantity == second.quantity:
            entry = of_inputs[i] @ of_inputs[j] if first.quantity in fitted else covariance[i, j]
            energies = first.sqrt_s_nn_gev, second.sqrt_s_nn_gev
            rows.append(CovarianceRow(first.source, *first.quantity, *energies, float(entry)))
    return Curves(predictions, rows)
