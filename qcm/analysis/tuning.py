"""Which settings were tuned to a measured point, so that it is no test of the model."""

from qcm.analysis.collision import Settings, kind_of
from qcm.analysis.energies import BLUR_LAW
from qcm.analysis.shipped import fit_for, shipped_fit
from qcm.analysis.survey import Tables
from qcm.base.measured import CENTRAL, PROTON_CUTS, YIELD, Measurement, same_energy

# The ratios that each model's shared settings are fitted to.
FITTED = {
    "participants": (("net-proton", "C2/<p+pbar>"),),
    "rapidity": (("net-proton", "C2/<p+pbar>"), ("antiproton", "k2/k1")),
}
_SPECIES = {"proton": "p", "antiproton": "pbar"}


def tuned_to(point: Measurement, tables: Tables, given: Settings) -> str:
    """It goes by the point's conditions, since a table need not say whose it is."""

    def is_among(inputs: list[Measurement]) -> bool:
        return any(same_energy(point.sqrt_s_nn_gev, own.sqrt_s_nn_gev) for own in inputs)

    cuts, kind, names = point.cuts.plain.stated.items(), kind_of(given), list[str]()
    counted = [own for own in tables.counted if cuts <= own.cuts.stated.items()]
    is_fitted = point.quantity in FITTED.get(kind, ()) and point.collision.centrality == CENTRAL
    if point.observable == YIELD and point.cuts.is_all_at_midrapidity:
        species = _SPECIES.get(point.particle, point.particle)
        if species in tables.fitted_species and is_among(tables.central):
            names = ["z", "x"] if species in _SPECIES.values() else ["x"]
    elif point.observable in ("C1", "k1") and "proton" in point.particle and is_among(counted):
        names = ["efficiency"]
    elif is_fitted and is_among([own for own in counted if own.cuts == PROTON_CUTS]):
        rows = (row for row in shipped_fit() if row.model == fit_for(given) and row.error)
        names = [_as_given(row.setting) for row in rows]
    return ", ".join(name for name in dict.fromkeys(names) if name not in given)


def _as_given(setting: str) -> str:
    return "blur" if setting in BLUR_LAW else setting
