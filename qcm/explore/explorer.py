"""What all tabs of the page share: the measurements, the opening state, and the refit."""

from qcm.analysis.fits import FITTED, HELD
from qcm.analysis.shipped import shipped_inputs
from qcm.base.errors import InputError
from qcm.base.wording import listed
from qcm.explore.opening import opening_state
from qcm.explore.star_points import StarPoints
from qcm.explore.state import State
from qcm.model.model import with_tables_read
from qcm.pipeline.campaign import Campaign
from qcm.studies.comparison.energy_fit import MAIN_VARIANTS, EnergyFit, FitInputs
from qcm.studies.comparison.measurements import BES2_SOURCE, with_derived
from qcm.studies.findings import typeset


class Explorer:
    """The data behind every browser tab. A `saved` state is opened in place of the config's."""

    def __init__(self, campaign: Campaign, saved: State | None = None) -> None:
        self.star = StarPoints(campaign)
        self.users_points = with_derived(campaign.user_measurements)
        self.opening, self.opening_notes = (saved, []) if saved else opening_state(campaign)
        self._fitted_data = campaign.star_bes2_data()
        self.energies = sorted(
            {point.sqrt_s_nn_gev for point in self._fitted_data if point.source == BES2_SOURCE}
        )

    def refitted(self, state: State) -> tuple[State, str]:
        """Return the state with its model fitted anew, and a sentence on that fit.

        The fit is the workflow's, with the state's other settings held. Those stay as they are,
        except that the fitted values replace a given `blur`.
        """
        if not (before := state.fit):
            raise InputError(
                f"the model {state.fluctuations} has no settings that are fitted to STAR"
            )
        given = {name: value for name, value in state.options.items() if name in HELD}
        held = {**before.held, **with_tables_read(given)}
        inputs = FitInputs(shipped_inputs(), held, self.energies, self._fitted_data)
        fit = EnergyFit(before.name, inputs, MAIN_VARIANTS[before.name], before.values).fit
        rounded = {name: round(value, 4) for name, value in fit.values.items()}
        numbers = [f"{name} = {fit.values[name]:.3f} ± {fit.errors[name]:.3f}" for name in rounded]
        report = (
            f"Refitted {listed(numbers)} to {listed(list(map(typeset, FITTED[fit.name])))}, at "
            f"0-5% and with STAR's cuts and estimators. {fit.quality.notes}"
        )
        return state.without("blur").giving(rounded), report.strip()
