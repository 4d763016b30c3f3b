"""What the jobs that calibrate a model take from their rules."""

from qcm.api.calibration.collision import hadron_settings
from qcm.api.calibration.survey import Survey, Tables
from qcm.api.model import model_from_settings
from qcm.base.measured import Measurement
from qcm.pipeline.job import Job
from qcm.studies.comparison.energy_fit import FitInputs
from qcm.studies.comparison.recipe import Recipe


def recipe_of(job: Job) -> Recipe:
    (tables,) = job.unpacked("survey", Tables)
    return Recipe(Survey(tables), hadron_settings(model_from_settings(job.parameters, z=0)))


def fit_inputs(job: Job) -> FitInputs:
    return FitInputs(recipe_of(job), job.params.energies, job.unpacked("data", Measurement))
