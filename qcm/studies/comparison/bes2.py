"""The three unfitted fluctuation models in STAR's acceptance."""

import math

from qcm.api.model import Model
from qcm.base.errors import InputError, warn
from qcm.base.measured import COVARIANCE
from qcm.studies.comparison.acceptance import Prediction, Site, in_acceptance, predictions
from qcm.studies.comparison.measurements import BES1_SOURCE, BES2_SOURCE

MODELS = ("paper", "poisson", "window")
ANTIPROTONS = ("antiproton", "k2/k1")
# The six that BES-II measured at 0-5%.
_NET_PROTONS = tuple(("net-proton", name) for name in ("C2/<p+pbar>", "C3/C1", "C4/C2"))
_PROTONS = tuple(("proton", f"k{n}/k1") for n in (2, 3, 4))
MAIN_RATIOS = (*_NET_PROTONS, *_PROTONS)
# The best-measured ratios, each with the data set that it is judged against.
BEST_MEASURED = dict.fromkeys(MAIN_RATIOS, BES2_SOURCE) | {ANTIPROTONS: BES1_SOURCE}
PAPERS_RATIOS = (("net-proton", "C2/C1"), ("net-proton", "C3/C2"))
KAON_RATIOS = tuple(("net-kaon", name) for name in ("C1/C2", "C3/C2", "C4/C2"))
LAMBDA_RATIOS = tuple(("net-lambda", name) for name in ("C2/C1", "C3/C2"))
PROTONS_WITH_KAONS = ("net-proton", COVARIANCE)
OTHER_SPECIES = (*KAON_RATIOS, *LAMBDA_RATIOS, PROTONS_WITH_KAONS)
OBSERVABLES = (
    *_NET_PROTONS,
    ("net-proton", "C5/C1"),
    ("net-proton", "C6/C2"),
    *_PROTONS,
    ANTIPROTONS,
    *PAPERS_RATIOS,
)


def predict(model: Model, site: Site) -> list[Prediction]:
    """At one energy. NaN and a warning if the inputs rule a model out."""
    rows = []
    for name in MODELS:
        try:
            rows += predictions(name, [site], [in_acceptance(model, name, site)], OBSERVABLES)
        except InputError as cause:
            energy, unknown = site.fit.sqrt_s_nn_gev, [math.nan] * len(OBSERVABLES)
            warn(f"no '{name}' prediction at {energy:g} GeV: {cause}")
            rows += site.rows(name, None, OBSERVABLES, unknown, unknown)
    return rows
