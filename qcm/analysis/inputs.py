"""The measured inputs of the calibration, and their values at any energy and class."""

import math
from collections import defaultdict
from collections.abc import Iterable
from copy import copy
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qcm.analysis.datasets import Dataset
from qcm.analysis.interpolation import (
    ClassTables,
    Measured,
    at_energy,
    held_at_ends,
    inverse_energy_axis,
)
from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.measured import (
    CENTRAL,
    GOLD_ON_GOLD,
    N_PART,
    RATIO,
    YIELD,
    Collision,
    Measurement,
    Quantity,
    same_energy,
)
from qcm.base.wording import listed

# The inputs, as messages name them.
P_BAR_P, YIELDS, PARTICIPANTS = "p̄/p", "the yields", "N_part"
BLAST_WAVE, SIGMA_NN, COUNTED = "the blast wave", "σ_NN", "the counted protons"
_EXTRAPOLATED = (P_BAR_P, YIELDS)  # beyond the measured energies, where the others are held
# The inputs whose errors enter a band: p̄/p, the size of the yields, and the counted protons. They
# have the names that the result tables give them.
UNCERTAIN = ("z", "x", "net_protons")


class FreezeOut(NamedTuple):
    """The blast wave's settings at one energy. The temperature is in GeV."""

    sqrt_s_nn_gev: float
    temperature: float
    flow: float
    flow_exponent: float


class ClassEdge(NamedTuple):
    """The multiplicity above which BES-I counts a collision as 0-5%, at one energy."""

    sqrt_s_nn_gev: float
    estimator: str
    multiplicity: float


class YieldInputs(NamedTuple):
    """The p̄/p and the yields dN/dy of one collision, which fix z and x."""

    sqrt_s_nn_gev: float
    ratio: float
    ratio_error: float | None
    yields: dict[str, Measured]
    fitted_species: list[str]
    interpolated: list[str]  # which of "pbar/p" and "yields" are not measured at this energy


class Tables(NamedTuple):
    """All tables of measured inputs."""

    central: list[Measurement]  # p̄/p, dN/dy and N_part, each in one class for each energy
    classes: list[Measurement]  # dN/dy and N_part in all classes; only their ratios are used
    counted: list[Measurement]  # mean numbers of protons in a data set's cuts
    freeze_out: list[FreezeOut]
    fitted_species: list[str]
    edges: list[ClassEdge]
    cross_sections: list[tuple[float, float]]  # σ_NN in mb at each energy


class Inputs:
    """The measured inputs, looked up by collision.

    The system that a collision names is ignored. Its inputs are those of `measured_system`.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables, self._factors = tables, dict.fromkeys(UNCERTAIN, 1.0)
        self._classes = ClassTables(tables.classes)
        self._counted: dict[tuple[str, ...], ClassTables] = {}
        self._points: dict[tuple[str, Quantity], dict[float, Measurement]] = defaultdict(dict)
        self._yield_energies: dict[str, set[float]] = defaultdict(set)
        for point in tables.central:
            self._points[point.system, point.quantity][point.sqrt_s_nn_gev] = point
            if point.particle in tables.fitted_species and point.error:
                self._yield_energies[point.system].add(point.sqrt_s_nn_gev)
        self._species = list(dict.fromkeys(q[0] for _, q in self._points if q[1] == YIELD))
        self.systems = list(dict.fromkeys([GOLD_ON_GOLD, *self._yield_energies]))
        self._yields = lru_cache(maxsize=1024)(self._look_up_yields)

    def scaled(self, name: str, factor: float) -> "Inputs":
        """Return a copy in which the input `name`, one of `UNCERTAIN`, is multiplied by `factor`.

        This serves to propagate that input's error.
        """
        moved = copy(self)
        moved._factors = self._factors | {name: factor * self._factors[name]}  # noqa: SLF001
        return moved

    def measured_system(self, energy: float) -> str:
        """Return the system whose yields were measured nearest to this energy."""

        def distance(system: str) -> float:
            known = self._yield_energies[system] or [math.inf]
            return abs(math.log(min(max(energy, min(known)), max(known)) / energy))

        return min(self.systems, key=distance)

    def covers(self, energy: float) -> bool:
        """Return whether p̄/p and the yields of Au+Au need no extrapolation."""
        known = self._points[GOLD_ON_GOLD, RATIO], self._yield_energies[GOLD_ON_GOLD]
        return all(energies and min(energies) <= energy <= max(energies) for energies in known)

    def ratio(self, collision: Collision) -> Measured:
        """Return p̄/p and its error. The LHC's inputs have no p̄/p, so there it is taken as 1."""
        energy = collision.energy
        if not (points := self._points[self.measured_system(energy), RATIO]):
            return 1.0, None
        series = {e: (point.value, point.error) for e, point in points.items()}
        value, error = at_energy(series, energy, inverse_energy_axis)
        relative = None if error is None else error / value
        if (measured_in := _class_of(points.values())) != collision.centrality:
            # log(p̄/p) follows the baryon chemical potential, so it is what scales between classes.
            wanted, of_wanted = self._log_ratio(collision)
            scale = math.log(value) / self._log_ratio(Collision(energy, measured_in))[0]
            value, relative = math.exp(scale * wanted), max(abs(scale) * of_wanted, relative or 0)
        value *= self._factors["z"]
        return value, None if relative is None else relative * value

    def ratio_cuts(self, energy: float) -> Cuts:
        """Return the cuts that the table states for the p̄/p at this energy."""
        point = self._points[self.measured_system(energy), RATIO].get(energy)
        return point.cuts if point else Cuts()

    def yield_inputs(self, collision: Collision) -> YieldInputs:
        """Return the p̄/p and the yields that fix z and x."""
        energy, system = collision.energy, self.measured_system(collision.energy)
        factor, fitted = self._factors["x"], self.tables.fitted_species
        if not (known := self._yield_energies[system]):
            raise InputError(
                f"no yield of {', '.join(fitted)} has an error, so x cannot be fitted to the "
                "yields; add their errors to the table"
            )
        measured = self._yields(Collision(energy, collision.centrality)).items()
        yields = {
            name: (value * factor, error and error * factor) for name, (value, error) in measured
        }
        interpolated = ["pbar/p"] * (energy not in self._points[system, RATIO])
        interpolated += ["yields"] * (energy not in known)
        return YieldInputs(energy, *self.ratio(collision), yields, fitted, interpolated)

    def _look_up_yields(self, collision: Collision) -> dict[str, Measured]:
        """Return dN/dy and its error for each species that is measured at this energy.

        At an energy without usable yields, the fitted species are interpolated or extrapolated.
        """
        energy, system = collision.energy, self.measured_system(collision.energy)
        known, yields = self._yield_energies[system], {}
        is_outside = not min(known) <= energy <= max(known)
        for name in self._species:
            points = self._points[system, (name, YIELD)]
            is_in_reach = points and (is_outside or min(points) < energy < max(points))
            is_needed = name in self.tables.fitted_species and energy not in known
            if energy in points or (is_needed and is_in_reach):
                value, error = self._in_class(points, collision, is_held=False)
                if collision.centrality == _class_of(points.values()) and energy not in points:
                    # A species without an error has no weight at that energy, and little near it.
                    weight = _share_with_error(points, known, energy)
                    error = error / math.sqrt(weight) if error and weight else None
                yields[name] = value, error
        return yields

    def n_part(self, collision: Collision) -> float:
        """Return the mean number of participants of Au+Au in this class."""
        return self._in_class(self._points[GOLD_ON_GOLD, N_PART], collision, is_held=True)[0]

    def blast_wave(self, energy: float, given: Iterable[str] = ()) -> dict[str, float]:
        """Return the blast wave's settings at this energy, except those named in `given`.

        The measured `flow_exponent` makes sense only with the measured temperature and flow, so it
        is left out if any of the three is given.
        """
        energies, *columns = np.transpose(self.tables.freeze_out)
        values = (
            float(np.interp(math.log(energy), np.log(energies), column)) for column in columns
        )
        wave = dict(zip(FreezeOut._fields[1:], values, strict=True))
        if wave.keys() & set(given):
            return {name: wave[name] for name in ("temperature", "flow") if name not in given}
        return wave

    def counted_near(self, collision: Collision, dataset: Dataset) -> list[Measurement]:
        """Return the mean numbers of protons that a data set counts in this collision.

        Beyond the data set's energies or classes, return those of its nearest collision.
        """
        factor = self._factors["net_protons"]
        return [
            p._replace(value=p.value * factor)
            for p in self._counted_protons(dataset).near(collision)
        ]

    def sigma_nn(self, energy: float) -> float:
        """Return the nucleons' cross section σ_NN in mb, interpolated in log √s."""
        energies, values = np.transpose(self.tables.cross_sections)
        return float(np.interp(math.log(energy), np.log(energies), values))

    def edge_near(self, energy: float, estimator: str) -> ClassEdge:
        """Return the edge of 0-5% at this energy, or at the nearer end of the measured energies.

        An estimator whose edges are not tabulated gets the edge of RefMult3.
        """
        name = estimator if any(e.estimator == estimator for e in self.tables.edges) else "RefMult3"
        edges = {
            e: (edge, None) for e, measured_with, edge in self.tables.edges if measured_with == name
        }
        energy = min(max(energy, min(edges)), max(edges))
        return ClassEdge(energy, name, at_energy(edges, energy)[0])

    def measured_at(self, name: str, energy: float, dataset: Dataset) -> list[float]:
        """Return the energies at which the input of this name is measured."""
        system = self.measured_system(energy)
        if name == COUNTED:
            return list(self._counted_protons(dataset).energies)
        return {
            P_BAR_P: list(self._points[system, RATIO]),
            YIELDS: list(self._yield_energies[system]),
            PARTICIPANTS: list(self._points[GOLD_ON_GOLD, N_PART]),
            BLAST_WAVE: [wave.sqrt_s_nn_gev for wave in self.tables.freeze_out],
            SIGMA_NN: [at for at, _ in self.tables.cross_sections],
        }[name]

    def caveats(self, names: Iterable[str], energy: float, dataset: Dataset) -> list[str]:
        """Return warnings' texts for the inputs in `names` that do not reach this energy."""
        beyond: dict[float, dict[str, list[float]]] = defaultdict(dict)
        for name in names:
            known = self.measured_at(name, energy, dataset)
            # N_part and the protons' factor hardly vary with the energy, so they count as known
            # wherever the blast wave and the yields are.
            if name == PARTICIPANTS:
                known += self.measured_at(BLAST_WAVE, energy, dataset)
            elif name == COUNTED:
                known += self._yield_energies[dataset.system]
            nearest = min(max(energy, min(known)), max(known)) if known else energy
            if not same_energy(energy, nearest):
                beyond[nearest][name] = known
        return [_caveat(energy, outside) for outside in beyond.values()]

    def _counted_protons(self, dataset: Dataset) -> ClassTables:
        """Return the tables of counted protons that give this data set's factor."""
        names = dataset.counted_protons
        if names not in self._counted:
            points = [p for name in names for p in self.tables.counted if p.dataset == name]
            self._counted[names] = ClassTables(_last_at_each_energy(points))
        return self._counted[names]

    def _in_class(
        self, points: dict[float, Measurement], collision: Collision, is_held: bool
    ) -> Measured:
        """Return a quantity and its error at the collision's energy and in its class.

        The ratios between STAR's classes scale it from the class in which it was measured. Outside
        the measured energies it is extrapolated, unless `is_held` keeps the last value.
        """
        quantity, measured_in = next(iter(points.values())).quantity, _class_of(points.values())
        series = {}
        for energy, point in points.items():
            share = self._classes.ratio(quantity, energy, measured_in, point.centrality)
            series[energy] = point.value * share, point.error and point.error * share
        value, error = (held_at_ends if is_held else at_energy)(series, collision.energy)
        if measured_in == collision.centrality:
            return value, error
        value *= self._classes.ratio(quantity, collision.energy, collision.centrality, measured_in)
        return value, value * self._classes.relative_error(quantity, collision) or None

    def _log_ratio(self, collision: Collision) -> tuple[float, float]:
        """Return log(p̄/p) and its error, from the yields of STAR's classes."""
        top, bottom = (self._classes.at((name, YIELD), collision) for name in ("pbar", "p"))
        relative = ((error or 0) / value for value, error in (top, bottom))
        return math.log(top[0] / bottom[0]), math.hypot(*relative)


def _class_of(points: Iterable[Measurement]) -> str:
    """Return the class that these points share, or else 0-5%."""
    classes = {point.centrality for point in points}
    return classes.pop() if len(classes) == 1 else CENTRAL


def _share_with_error(points: dict[float, Measurement], known: set[float], energy: float) -> float:
    """Return the share of its full weight that a species has in the fit of x at this energy.

    `known` are the energies that have measured yields. At each of those the share is 1 if this
    species' yield has a quoted error, and else 0. Between them it is interpolated in log √s.
    """
    energies = sorted(known)
    has_error = [e in points and bool(points[e].error) for e in energies]
    return float(np.interp(math.log(energy), np.log(energies), has_error))


def _last_at_each_energy(points: list[Measurement]) -> list[Measurement]:
    """Return the points, keeping only the last where several share energy, class and quantity."""
    energies = [point.sqrt_s_nn_gev for point in points]
    last = {e: [other for other in energies if same_energy(e, other)][-1] for e in set(energies)}
    return list({(last[p.sqrt_s_nn_gev], p.centrality, p.quantity): p for p in points}.values())


def _caveat(energy: float, names: dict[str, list[float]]) -> str:
    """Return the warning for an energy that lies outside the range of some inputs.

    `names` maps each of these inputs to the energies at which it is measured.
    """
    low, high = max(map(min, names.values())), min(map(max, names.values()))
    extrapolated = [name for name in names if name in _EXTRAPOLATED]
    held = [name for name in names if name not in _EXTRAPOLATED]
    actions = [f"extrapolates {listed(extrapolated)}"] if extrapolated else []
    actions += [f"takes {listed(held)} from {low if energy < low else high:g} GeV"] if held else []
    return (
        f"{energy:g} GeV lies outside {low:g} to {high:g} GeV, the range of the measured inputs, "
        f"so qcm {', and '.join(actions)}"
    )
