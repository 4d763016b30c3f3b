"""The source, the decays and the cuts, as the plain tables and numbers that `kernel` takes."""

import math
from collections.abc import Collection, Mapping
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError
from qcm.base.numerics.precision import Array
from qcm.physics.decays.spectrum import FROM_K0, Spectrum, is_weak_decay
from qcm.physics.fluctuations.rapidity import Rapidity
from qcm.physics.fluctuations.selection import Selection
from qcm.physics.resolved_model import ResolvedModel
from qcm.simulation.plan import Branch, ContentOrSpecies, branches_of, leading_to

# A node of the decay tree, which is a quark content or a species.
NODE = np.dtype(
    [
        ("first_branch", np.int32),
        ("last_branch", np.int32),
        ("weight", np.int32),
        ("code", np.int32),  # the PDG code, or 0 if the particle is not written
        ("efficiency", np.float64),
        ("in_estimator", np.float64),  # the chance that the estimator counts it, if in range
        ("mass", np.float64),
    ]
)
# One spin state or decay channel of a node. `bound` is the chance of this branch or an earlier one,
# and its daughters are the rows of `Tree.daughters` from `first` to before `last`.
BRANCH = np.dtype(
    [("bound", np.float64), ("first", np.int32), ("last", np.int32), ("is_weak", np.bool_)]
)


class SourceSettings(NamedTuple):
    """The settings that place the partons in η and give the hadrons their momenta."""

    depth: int  # of the combination rule
    first_valence: int  # the flavour u, or ū if the participants are antinucleons
    valence_peak: float  # the valence quarks are centred on η = ± this
    source_width: float
    pair_spread: float
    blur: float
    temperature: float
    surface_velocity: float
    flow_exponent: float


class Window(NamedTuple):
    """The observable's cuts, with 0 or infinity for a missing one. Momenta are in GeV."""

    is_cut: bool
    cuts_along_beam: bool  # whether there is a cut on η or p
    y_min: float
    y_max: float
    sinh_eta_max: float
    pt_min: float
    pt_max: float
    p_min: float
    p_max: float


class EstimatorRange(NamedTuple):
    sinh_eta_min: float = 0.0
    sinh_eta_max: float = 0.0
    pt_min: float = 0.0


class Tree(NamedTuple):
    """The paths from each quark content, through spins and decays, to the wanted particles."""

    by_flavours: Array  # each content's node, at the index Σ 4^flavour; −1 if it has no node
    nodes: Array  # of the type NODE
    branches: Array  # of the type BRANCH
    daughters: Array  # rows of (node, place among the channel's daughters)


def source(resolved: ResolvedModel, model: Rapidity) -> SourceSettings:
    sigma, peak = model.source_width, 0.0
    if resolved.z:
        # The peak η₀ gives the net quarks at η = 0: 3 n_part Normal(η₀; σ) = |z| x.
        crowding = math.log(3 * model.n_part / resolved.x / sigma) - math.log(abs(resolved.z))
        peak = sigma * math.sqrt(max(2 * crowding - math.log(2 * math.pi), 0))
    widths = (sigma, model.pair_spread, model.blur)
    wave = model.temperature, (1 + model.flow_exponent / 2) * model.flow, model.flow_exponent
    return SourceSettings(resolved.depth, 3 * (resolved.z < 0), peak, *widths, *wave)


def window(model: Rapidity) -> Window:
    cuts = model.cuts
    along_beam = any((cuts.eta_max, cuts.p_min, cuts.p_max))
    momenta = (
        cuts.pt_min or 0.0,
        cuts.pt_max or math.inf,
        cuts.p_min or 0.0,
        cuts.p_max or math.inf,
    )
    sinh_eta = math.sinh(cuts.eta_max or math.inf)
    return Window(bool(cuts.stated), along_beam, *cuts.rapidities, sinh_eta, *momenta)


def estimator_range(selection: Selection | None) -> EstimatorRange:
    if not selection:
        return EstimatorRange()
    estimator = selection.estimator
    return EstimatorRange(
        math.sinh(estimator.eta_min), math.sinh(estimator.eta_max), float(estimator.pt_min)
    )


class Nodes(NamedTuple):
    """The quark contents and species that a tree can have, and which are counted or written."""

    choices: dict[ContentOrSpecies, list[Branch]]  # each one's spin states or decay channels
    species_of: dict[str, str]  # for each name of the cascade, the species that it counts as
    made: set[ContentOrSpecies]  # the contents and species that can appear in an event
    weights: dict[str, int]  # each counted species' weight in the observable
    written: set[str]  # the species that go into the events file
    in_estimator: dict[str, float]  # each species' chance to be counted by the estimator

    @classmethod
    def of(cls, resolved: ResolvedModel, weights: Mapping[str, int], is_written: bool) -> "Nodes":
        spectrum, selection = resolved.spectrum, resolved.selection
        species_of = {name: s for s in spectrum.countable for name in spectrum.counted_as(s)}
        counted = {
            name: weights[species]
            for name, species in species_of.items()
            if weights.get(species) and spectrum.efficiencies[name]
        }
        # A neutral kaon is written as what it becomes, also where it has not decayed.
        final = {*spectrum.final_species, *FROM_K0.values()} - set(spectrum.cascade)
        written = {name for name, species in species_of.items() if is_written and species in final}
        in_estimator = {
            name: selection.efficiency
            for name, species in species_of.items()
            if selection and species in selection.estimator.species
            if species in spectrum.final_species
        }
        choices = branches_of(spectrum)
        made = _with_descendants(set(spectrum.shares), choices)
        return cls(choices, species_of, made, counted, written, in_estimator)

    @property
    def needed(self) -> set[ContentOrSpecies]:
        """The species that are counted or written, and all their ancestors."""
        wanted = {*self.weights, *self.written, *self.in_estimator}
        return leading_to(wanted, self.choices) & self.made

    def in_order(self, origins: Collection[ContentOrSpecies]) -> list[ContentOrSpecies]:
        """Return `origins` in a fixed order: first the quark contents, and then the species."""
        contents = [origin for origin in self.choices if not isinstance(origin, str)]
        every: list[ContentOrSpecies] = [*contents, *self.species_of]
        return [origin for origin in every if origin in origins]


def tree(
    resolved: ResolvedModel, weights: Mapping[str, int], is_cut: bool, is_written: bool
) -> Tree:
    """Return the tree without the branches that lead to nothing counted or written."""
    nodes = Nodes.of(resolved, weights, is_written)
    with_momentum = {*nodes.written, *nodes.in_estimator, *(nodes.weights if is_cut else ())}
    return tree_of(resolved.spectrum, nodes, nodes.in_order(nodes.needed), with_momentum)


def tree_of(
    spectrum: Spectrum,
    wanted: Nodes,
    origins: list[ContentOrSpecies],
    with_momentum: Collection[ContentOrSpecies],
) -> Tree:
    """Return the tree that has a node for each of `origins`, in their order.

    Only the species in `with_momentum` get a mass, so that the hadron table may lack the others'.
    """
    places = {origin: place for place, origin in enumerate(origins)}
    nodes, branches, daughters = [], list[tuple[float, int, int, bool]](), list[tuple[int, int]]()
    for origin in origins:
        first_branch, bound = len(branches), 0.0
        name = origin if isinstance(origin, str) else ""
        weak = [is_weak_decay(channel) for channel in spectrum.cascade.get(name, ())]
        for (share, products), is_weak in zip_longest(wanted.choices.get(origin, ()), weak):
            first, bound = len(daughters), bound + share
            daughters += [(places[each], n) for n, each in enumerate(products) if each in places]
            branches.append((bound, first, len(daughters), bool(is_weak)))
        code = _pdg_code(spectrum, wanted.species_of[name]) if name in wanted.written else 0
        mass = spectrum.mass(wanted.species_of[name]) if name in with_momentum else 0.0
        chances = spectrum.efficiencies.get(name, 0), wanted.in_estimator.get(name, 0)
        nodes.append(
            (first_branch, len(branches), wanted.weights.get(name, 0), code, *chances, mass)
        )

    by_flavours = np.full(4**6, -1, np.int32)
    for content in spectrum.shares:
        by_flavours[np.dot(content, 4 ** np.arange(6))] = places.get(content, -1)
    links = np.array(daughters, np.int32).reshape(-1, 2)
    return Tree(by_flavours, np.array(nodes, NODE), np.array(branches, BRANCH), links)


def _with_descendants(
    start: set[ContentOrSpecies], choices: Mapping[ContentOrSpecies, list[Branch]]
) -> set[ContentOrSpecies]:
    """Return `start` and all that can come of it. `choices` has parents before daughters."""
    made = set(start)
    for origin, branches in choices.items():
        if origin in made:
            made.update(name for share, products in branches if share for name in products)
    return made


def _pdg_code(spectrum: Spectrum, species: str) -> int:
    code = spectrum.species[species.removesuffix("_from_K0")].code
    if not 0 < abs(code) < 2**31:
        raise InputError(f"an events file needs the PDG code of {species}; give it in hadron_table")
    return code
