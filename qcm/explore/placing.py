"""The `rapidity` model at each energy, quickly enough to follow a slider."""

from collections.abc import Mapping, Sequence
from copy import copy

import numpy as np

from qcm.api.calibration.energies import FreezeOut
from qcm.api.calibration.interpolation import YieldInputs
from qcm.api.model import Model
from qcm.base.errors import InputError
from qcm.studies.comparison.acceptance import Site, left_out
from qcm.studies.comparison.fits import Variant
from qcm.studies.rapidity.anchor import SHARED, Anchor


class Placer:
    """Each search for z, x and the efficiency starts where the last one ended."""

    def __init__(
        self, yields: Mapping[float, YieldInputs], freeze_out: Sequence[FreezeOut]
    ) -> None:
        self._yields, self._freeze_out = yields, freeze_out
        self._last: dict[float, Anchor] = {}

    def remember(self, anchors: Mapping[float, Anchor]) -> None:
        self._last |= {energy: copy(anchor) for energy, anchor in anchors.items()}

    def models(
        self, hadrons: Model, sites: Sequence[Site], settings: Mapping[str, float]
    ) -> tuple[dict[float, Model], list[str]]:
        """The models, and why the other energies are left out."""
        variant = Variant("", fixed={"pair_spread": settings["pair_spread"]})
        shared, models, causes = np.array([settings[name] for name in SHARED]), {}, []
        for site in sites:
            energy = site.fit.sqrt_s_nn_gev
            anchor = Anchor(hadrons, variant, site, self._yields[energy], self._freeze_out)
            try:
                models[energy] = anchor.settled(shared, self._last.get(energy))
                self._last[energy] = anchor
            except InputError as cause:
                causes.append(left_out(energy, cause))
        return models, causes
