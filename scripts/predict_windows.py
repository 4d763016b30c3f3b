"""The fitted `rapidity` model in other windows and experiments."""

from qcm.api.calibration.energies import FreezeOut
from qcm.api.model import model_from_settings
from qcm.base.measured import Measurement
from qcm.pipeline.job import Job, run
from qcm.studies.participants.global_fit import FREE
from qcm.studies.rapidity.other_windows import chi2_rows, window_rows
from qcm.studies.rapidity.study import SettingsRow


def main(job: Job) -> None:
    hadrons, fits = (
        model_from_settings(job.parameters, z=0),
        job.read(job.input.participants).columns,
    )
    settings = job.read(job.input.settings).rows(SettingsRow)
    models = {row.sqrt_s_nn_gev: row.model(hadrons) for row in settings}
    pairs = {name: fits[name][0] for name in FREE if fits["points"][0]}
    rows = window_rows(
        models, pairs, job.unpacked("data", Measurement), job.unpacked("freeze_out", FreezeOut)
    )
    job.write(job.output.table, "windows", rows, job.output.csv)
    job.write(job.output.chi2, "windows_chi2", chi2_rows(rows), job.output.chi2_csv)


run(main)
