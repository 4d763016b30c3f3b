"""The band, against whole calibrations that are repeated with scattered inputs."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from qcm import predict
from qcm.analysis import prediction
from qcm.analysis.band import band_of
from qcm.analysis.fits import UNSELECTED
from qcm.analysis.setup import FOR_POINTS, Setup
from qcm.analysis.shipped import shipped_fits, shipped_inputs
from qcm.analysis.tangent import input_errors
from qcm.base.measured import Collision
from qcm.studies.comparison.bes2 import predict_curves
from qcm.studies.comparison.energy_fit import MAIN_VARIANTS, EnergyFit
from qcm.studies.comparison.measurements import point_to_predict
from tests.pipeline.planning import fit_inputs

SETUP = Setup(shipped_inputs(), FOR_POINTS, {"fluctuations": "rapidity"}, shipped_fits())
QUANTITIES = [("net-proton", "C2/<p+pbar>"), ("proton", "k2/k1")]


def scatter(count, dimensions):
    """Return random draws whose mean and covariance are exactly those of a standard normal."""
    half = np.random.default_rng(0).normal(size=(count // 2, dimensions))
    half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.vstack([half, -half])


@pytest.mark.slow
@pytest.mark.parametrize(("system", "centrality"), [("Au+Au", "10-20%"), ("Ru+Ru", "0-5%")])
@pytest.mark.thorough
def test_the_band_is_the_scatter_of_repeated_calibrations(system, centrality):
    """These classes did not enter the fit, so their inputs are independent of its numbers."""
    points = [point_to_predict(11.5, quantity) for quantity in QUANTITIES]
    points = [point._replace(system=system, centrality=centrality) for point in points]
    centre, fit = prediction.predict(points, SETUP, searching=True), SETUP.fits["rapidity"]
    errors = input_errors(centre.calibration[0], SETUP)
    whole = fit.spread.by_data + sum(each @ each.T for each in fit.spread.by_inputs.values())
    values = []
    # A third of each error keeps the protons' factor below 1.
    for draw in scatter(10, 5) / 3:
        numbers = list(fit.values.values()) + np.linalg.cholesky(whole) @ draw[3:]
        moved = fit._replace(values=dict(zip(fit.values, numbers, strict=True)))
        setup = replace(SETUP, fits={"rapidity": moved})
        for (name, error), steps in zip(errors.items(), draw, strict=False):
            setup = setup.scaled(name, 1 + steps * error)
        values.append(prediction.predict(points, setup, searching=True).model)
    assert band_of(centre, SETUP).errors == approx(3 * np.std(values, axis=0), rel=0.05)


@pytest.mark.slow
def test_a_fit_absorbs_a_part_of_its_own_inputs_errors():
    """Here the inputs of one energy are moved, and the whole fit is made again."""
    inputs = fit_inputs()._replace(energies=[7.7, 19.6, 39])
    variant = MAIN_VARIANTS[UNSELECTED]._replace(input_errors=False)
    first = EnergyFit(UNSELECTED, inputs, variant)
    # The propagation is that of Gauss and Newton, which is exact for a fit that meets its data.
    met = prediction.predict(first.likelihood.points, first.setup)
    data = [point._replace(value=value) for point, value in zip(met.point, met.model, strict=True)]
    inputs = inputs._replace(data=data)
    first = EnergyFit(UNSELECTED, inputs, variant, start=first.fit.values)
    fit, points = first.with_spread(), [point_to_predict(19.6, QUANTITIES[1])]
    # Without the data's errors and the other energies', only the moves below are left.
    alone = fit.spread._replace(
        by_data=np.zeros((2, 2)), by_inputs={19.6: fit.spread.by_inputs[19.6]}
    )
    setup = inputs.setup_with(fit._replace(spread=alone))
    centre = prediction.predict(points, setup)
    band, moves = band_of(centre, setup), []
    for name, error in input_errors(centre.calibration[0], setup).items():
        moved = inputs._replace(inputs=ScaledAt(19.6, inputs.inputs, name, 1 + 0.2 * error))
        again = EnergyFit(UNSELECTED, moved, variant, start=fit.values)
        moves.append((prediction.predict(points, again.setup).model[0] - centre.model[0]) / 0.2)
    assert band.errors[0] == approx(np.linalg.norm(moves), rel=0.03)
    assert band.errors[0] < 0.9 * np.sqrt(band.of_inputs.item())


class ScaledAt:
    """Inputs of which one is scaled at one energy alone."""

    def __init__(self, energy, inputs, name, factor):
        self.energy, self.usual, self.moved = energy, inputs, inputs.scaled(name, factor)

    def __getattr__(self, name):
        if name not in ("ratio", "yield_inputs", "counted_near"):
            return getattr(self.usual, name)

        def look_up(collision, *more):
            inputs = self.moved if collision.energy == self.energy else self.usual
            return getattr(inputs, name)(collision, *more)

        return look_up


def test_predict_and_the_workflow_give_the_same_band():
    stored = predict_curves("rapidity", SETUP, [7.7, 200], QUANTITIES[:1]).predictions
    found = predict(" ".join(QUANTITIES[0]), energy=[7.7, 200])
    assert list(found.model) == approx(list(stored.value))
    assert list(found.model_error) == approx(list(stored.error))


def test_a_class_at_200_gev_has_an_error_of_its_own_size():
    """The classes' p̄/p is scaled from 39 GeV, where log(p̄/p) and its error are far larger."""
    errors = [shipped_inputs().ratio(Collision(energy, "30-40%")) for energy in (39, 200)]
    at_39, at_200 = (error / value for value, error in errors)
    assert at_200 < at_39 / 3
