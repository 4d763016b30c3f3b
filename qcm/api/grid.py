"""The points that a call of `predict` asks for: every combination of its lists."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from qcm.analysis.datasets import dataset_at, usual_cuts
from qcm.analysis.inputs import COUNTED
from qcm.analysis.setup import FOR_GRID, Setup
from qcm.api.setups import energy_option, setup_of, with_systems
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError, number_within
from qcm.base.limits import MAX_PREDICTED_POINTS
from qcm.base.measured import CENTRAL, YIELD, Measurement, Quantity
from qcm.model.selecting import centrality_option
from qcm.model.settings import ABOUT
from qcm.reading.measured import quantity_named

_ALONG_BEAM, _ON_P, _ON_PT = ("y_max", "y_min", "eta_max"), ("p_min", "p_max"), ("pt_min", "pt_max")
_Window = Mapping[str, float | None]  # the given cuts; None removes a usual cut


def grid_of(
    quantities: str | Sequence[str],
    *,
    energy: Any = None,
    centrality: Any = CENTRAL,
    system: Any = None,
    dataset: str | None = None,
    fit: Any = "shipped",
    **settings: Any,
) -> tuple[list[Measurement], Setup]:
    """Return the points to predict and their setup. The arguments are those of `qcm.predict`."""
    names = [quantities] if isinstance(quantities, str) else _as_list("quantities", quantities)
    wanted = list(dict.fromkeys(map(quantity_named, names)))
    cuts = {name: settings.pop(name, None) for name in Cuts._fields}
    windows = _windows({name: value for name, value in cuts.items() if value is not None})
    setup = setup_of(FOR_GRID, {"fluctuations": "rapidity"} | settings, dataset, fit)
    # A wrong setting would fail every point, so it is refused here.
    for name, value in setup.given.items():
        if name in ABOUT and (limits := ABOUT[name].limits):
            number_within(name, value, *limits)
    setup, systems = with_systems(setup, [] if system is None else _as_list("system", system))
    energies = _usual_energies(setup) if energy is None else _as_list("energy", energy)
    energies = list(dict.fromkeys(map(energy_option, energies)))
    classes = list(dict.fromkeys(map(centrality_option, _as_list("centrality", centrality))))

    axes = wanted, systems or [""], energies, classes, windows
    if (count := math.prod(map(len, axes))) > MAX_PREDICTED_POINTS:
        raise InputError(
            f"these lists make {count:,} points; the limit is {MAX_PREDICTED_POINTS:,}"
        )
    return list(_points(setup, *axes)), setup


def _as_list(name: str, value: Any) -> list[Any]:
    """Return the entries of a list or of a text with commas, or else a list of the one value."""
    if isinstance(value, str):
        entries = [part.strip() for part in value.split(",")]
    else:
        entries = list(value) if isinstance(value, Iterable) else [value]
    if not entries:
        raise InputError(f"{name} is an empty list")
    return entries


def _windows(cuts: Mapping[str, Any]) -> list[_Window]:
    """Return every combination of the given cuts, each of which may be a list."""

    def checked(name: str, value: Any) -> float | None:
        is_lifted = str(value).lower() == "none"
        return None if is_lifted else number_within(name, value, *ABOUT[name].limits or ())

    choices = (dict.fromkeys(checked(n, v) for v in _as_list(n, each)) for n, each in cuts.items())
    return [dict(zip(cuts, values, strict=True)) for values in product(*choices)]


def _usual_energies(setup: Setup) -> list[float]:
    """Return the energies at which the given data set, or else STAR, has counted its protons."""
    dataset = dataset_at(0, "", setup.dataset or "BES-II")
    return sorted(setup.inputs.measured_at(COUNTED, 1, dataset))


def _points(
    setup: Setup,
    quantities: Sequence[Quantity],
    systems: Sequence[str],
    energies: Sequence[float],
    classes: Sequence[str],
    windows: Sequence[_Window],
) -> Iterator[Measurement]:
    """Yield a point without a measured value for every combination of these lists."""
    for quantity, named, energy, centrality in product(quantities, systems, energies, classes):
        system = named or setup.inputs.measured_system(energy)
        for window in windows:
            cuts = _cuts(quantity, window, setup.dataset)
            yield Measurement("", energy, centrality, *quantity, math.nan, None, None, system, cuts)


def _cuts(quantity: Quantity, given: _Window, dataset: str) -> Cuts:
    """Return the given cuts, and the data set's usual cuts of the kinds that are not given.

    A cut on y or η replaces the usual cut along the beam. A cut on p replaces those on pT, and the
    reverse. A dN/dy has no usual cuts.
    """
    if quantity[1] == YIELD:
        cuts = Cuts(**given)
        # Without a range in y, a dN/dy is that at y = 0, which no cut on η touches.
        return cuts._replace(eta_max=cuts.for_yield.eta_max)
    usual = usual_cuts(quantity, dataset).stated
    for kind, replaced in ((_ALONG_BEAM, _ALONG_BEAM), (_ON_P, _ON_PT), (_ON_PT, _ON_P)):
        # A lower end in rapidity alone keeps the usual upper one.
        if given.keys() & set(kind) - {"y_min"}:
            usual = {name: value for name, value in usual.items() if name not in replaced}
    return Cuts(**usual | dict(given))
