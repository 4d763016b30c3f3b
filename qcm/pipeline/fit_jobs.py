"""What the jobs that calibrate a model take from their rules."""

from typing import Any

from qcm.analysis.collision import hadron_settings
from qcm.analysis.shipped import settings_of
from qcm.analysis.survey import Survey, Tables
from qcm.base.measured import Measurement
from qcm.model.model import model_from_settings
from qcm.pipeline.job import Job
from qcm.studies.comparison.energy_fit import FitInputs
from qcm.studies.comparison.fits import fitted_settings
from qcm.studies.comparison.recipe import Recipe


def recipe_of(job: Job) -> Recipe:
    (tables,) = job.unpacked("survey", Tables)
    return Recipe(Survey(tables), hadron_settings(model_from_settings(job.parameters, z=0)))


def fit_inputs(job: Job) -> FitInputs:
    return FitInputs(recipe_of(job), job.params.energies, job.unpacked("data", Measurement))


def fitted(job: Job, model: str) -> dict[str, Any]:
    """The settings of the main fit in the input of this name. Empty if it could not be made."""
    return settings_of(model, fitted_settings(model, job.read(job.input[model]).columns))
