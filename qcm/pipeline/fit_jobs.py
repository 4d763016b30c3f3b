"""The inputs, fits and setup of the jobs that calibrate a model, rebuilt from their params."""

from qcm.analysis.fits import Fits, from_table
from qcm.analysis.inputs import Inputs, Tables
from qcm.analysis.setup import FOR_POINTS, Setup
from qcm.base.fit_table import FitTableRow
from qcm.base.measured import Measurement
from qcm.model.model import from_plain
from qcm.pipeline.job import Job
from qcm.studies.comparison.energy_fit import FitInputs


def inputs_of(job: Job) -> Inputs:
    (tables,) = job.unpacked("inputs", Tables)
    return Inputs(tables)


def fit_inputs(job: Job) -> FitInputs:
    held, data = from_plain(job.params.held), job.unpacked("data", Measurement)
    return FitInputs(inputs_of(job), held, job.params.energies, data)


def stored_fits(job: Job) -> Fits:
    """Return the fits in the job's input file `fit`. A fit that could not be made is missing."""
    return from_table(job.read(job.input.fit).rows(FitTableRow))


def fitted_setup(job: Job) -> Setup:
    """Return the setup of the `rapidity` model with the job's fits."""
    return Setup(inputs_of(job), FOR_POINTS, {"fluctuations": "rapidity"}, stored_fits(job))
