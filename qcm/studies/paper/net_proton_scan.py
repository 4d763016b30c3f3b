"""The numbers of Fig. 2: primary net-proton cumulants against z, at fixed quark numbers."""

from qcm.model.model import Model
from qcm.studies.rows import ScanRow

SIZE = 2000
RATIOS = ((1, 2), (3, 2), (4, 2))


def net_proton_scan(strangeness: float, decuplet_ratio: float, x: int = SIZE) -> list[ScanRow]:
    """Return the ratios of the cumulants of Eq. (55) against z, for both rules."""
    rows = []
    for rule in ("qcr", "gqcr"):
        for z in [*(3 * step / 100 for step in range(34)), 1.0]:
            result = Model(
                x=x,
                z=z,
                rule=rule,
                strangeness=strangeness,
                decuplet_ratio=decuplet_ratio,
                fluctuations="fixed",
                decays="none",
            ).cumulants()
            ratios = {f"C{n}/C{m}": result.ratio(n, m) for n, m in RATIOS}
            rows.append(ScanRow(rule, x, z, ratios))
    return rows
