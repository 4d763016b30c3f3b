"""All that is measured beforehand, and what it says of one collision."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import copy
from typing import NamedTuple

import numpy as np

from qcm.analysis.interpolation import (
    ClassTables,
    Measured,
    at_energy,
    held_at_ends,
    inverse,
)
from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.measured import (
    CENTRAL,
    GOLD_ON_GOLD,
    N_PART,
    RATIO,
    YIELD,
    Collision,
    Measurement,
    same_energy,
)

Quantity = tuple[str, str]
_ALIKE = (GOLD_ON_GOLD, "Pb+Pb")


class FreezeOut(NamedTuple):
    sqrt_s_nn_gev: float
    temperature: float
    flow: float
    flow_exponent: float


class ClassEdge(NamedTuple):
    """BES-I calls a collision 0-5% if its multiplicity lies above this."""

    sqrt_s_nn_gev: float
    estimator: str
    multiplicity: float


class YieldInputs(NamedTuple):
    """What fixes z and x."""

    sqrt_s_nn_gev: float
    ratio: float
    ratio_error: float | None
    yields: dict[str, Measured]
    fitted_species: list[str]
    interpolated: list[str]


class Tables(NamedTuple):
    central: list[Measurement]  # p̄/p, dN/dy and N_part
    classes: list[Measurement]  # dN/dy and N_part in all classes; only their ratios are used
    counted: list[Measurement]  # mean numbers of protons in an experiment's cuts
    stages: dict[str, str]  # for each system, the decay stage at which those are counted
    freeze_out: list[FreezeOut]
    fitted_species: list[str]
    edges: list[ClassEdge]
    cross_sections: list[tuple[float, float]]  # σ_NN in mb at each energy


class Survey:
    """The tables, looked up by collision. Outside the measured energies each answer warns."""

    def __init__(self, tables: Tables) -> None:
        self.tables, self.factors = tables, dict.fromkeys(("z", "x", "net_protons"), 1.0)
        self._classes = ClassTables(tables.classes)
        self._central: dict[tuple[str, Quantity], dict[float, Measured]] = defaultdict(dict)
        self._yield_energies: dict[str, set[float]] = defaultdict(set)
        for point in tables.central:
            share, _ = self._classes.share(point.quantity, point.collision)
            central = point.value / share, point.error and point.error / share
            self._central[point.system, point.quantity][point.sqrt_s_nn_gev] = central
            if point.particle in tables.fitted_species and point.error:
                self._yield_energies[point.system].add(point.sqrt_s_nn_gev)
        self._species = list(dict.fromkeys(q[0] for _, q in self._central if q[1] == YIELD))
        self._counted = {}
        for system in {point.system for point in tables.counted}:
            own = [point for point in tables.counted if point.system == system]
            of_bes1 = [point for point in own if point.collision.is_bes1] or own
            self._counted[system, False] = ClassTables(_latest(own))
            self._counted[system, True] = ClassTables(of_bes1)

    def scaled(self, name: str, factor: float) -> "Survey":
        """With the input behind `z`, `x` or the `net_protons` multiplied, to follow its error."""
        moved = copy(self)
        moved.factors = self.factors | {name: factor * self.factors[name]}
        return moved

    def system_for(self, collision: Collision) -> str:
        """That whose yields were measured nearest to this energy."""
        if collision.system not in ("", *_ALIKE):
            raise InputError(f"there are no measured inputs for {collision.system}")

        def distance(system: str) -> float:
            known = self._yield_energies[system] or [math.inf]
            nearest = min(max(collision.energy, min(known)), max(known))
            return abs(math.log(nearest / collision.energy))

        system = min(_ALIKE, key=distance)
        if collision.system not in ("", system):
            place = f"at {collision.energy:g} GeV"
            warn(f"{place} the inputs of {system} serve for {collision.system}", InputWarning)
        return system

    def covers(self, energy: float) -> bool:
        """Whether p̄/p and the yields of Au+Au need no extrapolation."""
        known = self._central[GOLD_ON_GOLD, RATIO], self._yield_energies[GOLD_ON_GOLD]
        return all(own and min(own) <= energy <= max(own) for own in known)

    def ratio(self, collision: Collision) -> Measured:
        """p̄/p. The LHC's inputs have none, and there it is taken as 1."""
        if not (series := self._central[self.system_for(collision), RATIO]):
            return 1.0, None
        _warn_if_outside(energy := collision.energy, series)
        value, error = at_energy(series, energy, inverse)
        relative = None if error is None else error / value
        if collision.centrality != CENTRAL:
            # A class has a share of the central log(p̄/p), as of the baryon chemical potential.
            (own, relative), (central, _) = map(self._log_ratio, (collision, Collision(energy)))
            value **= own / central
        value *= self.factors["z"]
        return value, None if relative is None else relative * value

    def yield_inputs(self, collision: Collision) -> YieldInputs:
        energy, system = collision.energy, self.system_for(collision)
        fitted, yields = self.tables.fitted_species, {}
        if not (known := self._yield_energies[system]):
            raise InputError(f"no yield of {', '.join(fitted)} has an error")
        is_outside = _warn_if_outside(energy, known)
        for name in self._species:
            series = self._central[system, (name, YIELD)]
            is_in_reach = series and (is_outside or min(series) < energy < max(series))
            if energy in series or (name in fitted and energy not in known and is_in_reach):
                value, error = self._classes.scaled(
                    (name, YIELD), collision, at_energy(series, energy)
                )
                yields[name] = value * self.factors["x"], error and error * self.factors["x"]
        interpolated = ["pbar/p"] * (energy not in self._central[system, RATIO])
        interpolated += ["yields"] * (energy not in known)
        return YieldInputs(energy, *self.ratio(collision), yields, fitted, interpolated)

    def n_part(self, collision: Collision) -> float:
        """It hardly varies with the energy, so it serves as far up as the blast wave does."""
        self.system_for(collision)
        series = self._central[GOLD_ON_GOLD, N_PART]
        _warn_if_outside(collision.energy, [*series, self.tables.freeze_out[-1].sqrt_s_nn_gev])
        return self._classes.scaled(N_PART, collision, held_at_ends(series, collision.energy))[0]

    def has_n_part(self, energy: float) -> bool:
        return energy in self._central[GOLD_ON_GOLD, N_PART]

    def blast_wave(self, energy: float, given: Iterable[str] = ()) -> dict[str, float]:
        """What is not `given`. The exponent belongs to the measured temperature and flow alone."""
        energies, *columns = np.transpose(self.tables.freeze_out)
        values = (float(np.interp(math.log(energy), np.log(energies), own)) for own in columns)
        wave = dict(zip(FreezeOut._fields[1:], values, strict=True))
        if wave.keys() & set(given):
            wave = {name: wave[name] for name in ("temperature", "flow") if name not in given}
        if wave:
            _warn_if_outside(energy, energies)
        return wave

    def counted_near(self, collision: Collision) -> list[Measurement]:
        """The counted protons of this collision, or of the nearest one that has some."""
        counted = self._counted[system := self.system_for(collision), collision.is_bes1]
        _warn_if_outside(collision.energy, [*counted.energies, *self._yield_energies[system]])
        return [
            p._replace(value=p.value * self.factors["net_protons"]) for p in counted.near(collision)
        ]

    def sigma_nn(self, energy: float) -> float:
        energies, values = np.transpose(self.tables.cross_sections)
        _warn_if_outside(energy, energies)
        return float(np.interp(math.log(energy), np.log(energies), values))

    def edge_near(self, energy: float, estimator: str) -> ClassEdge:
        """At the nearest energy that needs no extrapolation. RefMult3 serves for the others."""
        name = estimator if any(e.estimator == estimator for e in self.tables.edges) else "RefMult3"
        edges = {e: (edge, None) for e, own, edge in self.tables.edges if own == name}
        energy = min(max(energy, min(edges)), max(edges))
        return ClassEdge(energy, name, at_energy(edges, energy)[0])

    def _log_ratio(self, collision: Collision) -> tuple[float, float]:
        top, bottom = (self._classes.at((name, YIELD), collision) for name in ("pbar", "p"))
        relative = ((error or 0) / value for value, error in (top, bottom))
        return math.log(top[0] / bottom[0]), math.hypot(*relative)


def _latest(points: list[Measurement]) -> list[Measurement]:
    """Where several data sets share an energy, the last one in the table."""
    energies = [point.sqrt_s_nn_gev for point in points]
    last = {e: [own for own in energies if same_energy(e, own)][-1] for e in set(energies)}
    return list({(last[p.sqrt_s_nn_gev], p.centrality, p.quantity): p for p in points}.values())


def _warn_if_outside(energy: float, known: Collection[float]) -> bool:
    low, high = min(known), max(known)
    is_outside = not low <= energy <= high
    if is_outside and not (same_energy(energy, low) or same_energy(energy, high)):
        warn(
            f"{energy:g} GeV lies outside {low:g} to {high:g} GeV, where the inputs were measured. "
            "p̄/p and the yields are extrapolated, and the rest is held",
            InputWarning,
        )
    return is_outside
