"""Stage 1: fit z to the measured p̄/p.

With the config key `fit`, this also calibrates all other settings of the energy.
"""

from qcm.analysis.fits import from_table
from qcm.analysis.inputs import Inputs, Tables, YieldInputs
from qcm.analysis.setup import BY_ENERGY, Setup
from qcm.base.cuts import Cuts
from qcm.base.fit_table import FitTableRow
from qcm.base.measured import Collision
from qcm.model.model import from_plain, model_from_settings
from qcm.pipeline.job import Job, run
from qcm.studies.paper import first_stage
from qcm.studies.paper.point_tables import MeasuredEnergy, ZOrigin, z_fit_row


def main(job: Job) -> None:
    measured = job.given(MeasuredEnergy)
    if fitted := job.params.fitted:
        (tables,), fits = job.unpacked("inputs", Tables), job.unpacked("fits", FitTableRow)
        setup = Setup(Inputs(tables), BY_ENERGY, from_plain(fitted["given"]), from_table(fits))
        collision = Collision(measured.sqrt_s_nn_gev, fitted["centrality"])
        job.parameters |= first_stage.settings_with_fit(collision, setup, fitted["observables"])
    else:
        model = model_from_settings(job.parameters, z=0)
        yields = None if "x" in job.parameters else job.given(YieldInputs)
        cuts = Cuts(*job.parameters.get("ratio_cuts", ()))
        job.parameters |= first_stage.settings_without_fit(model, measured, cuts, yields)
    row = z_fit_row(model_from_settings(job.parameters), job.given(ZOrigin))
    job.write(job.output[0], "fit", [row])


run(main)
