"""Each species' width and lifetime for the event loop, and a check that all decays are open."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from qcm.base.errors import InputError, InputWarning, warn
from qcm.base.numerics.precision import Array
from qcm.base.wording import listed
from qcm.physics.decays.spectrum import Spectrum, is_weak_decay
from qcm.physics.decays.table import Channel
from qcm.physics.resolved_model import ResolvedModel
from qcm.simulation.collisions.plan import Nodes, Tree, tree_of
from qcm.simulation.kinematics.kernel import LARGEST_EXCESS

_LIGHT_MM_PER_S = 299_792_458_000.0
# A channel counts as closed if it needs masses more than this many widths from their poles.
_REACH_IN_WIDTHS = 3
STATE = np.dtype(
    [
        ("half_width", np.float64),  # GeV; 0 for a particle that keeps its pole mass
        ("ctau", np.float64),  # mm; 0 for one that decays where it is made
        ("is_needed", np.bool_),  # whether it or a descendant is counted or written
    ]
)


class Cascades(NamedTuple):
    """The decay tree, with what the loop needs to give its decays kinematics."""

    tree: Tree
    states: Array  # of the type STATE, one for each node of the tree
    largest: int  # the most particles that can come of one primary hadron, itself included


def cascades(resolved: ResolvedModel, weights: Mapping[str, int], is_written: bool) -> Cascades:
    """Return the whole decay tree with its widths and lifetimes, or refuse a closed channel.

    No branch is left out, since a daughter's momentum also depends on its uncounted sisters.
    """
    spectrum = resolved.spectrum
    nodes = Nodes.of(resolved, weights, is_written)
    if is_written:
        nodes = nodes._replace(written=set(nodes.species_of))
    origins = nodes.in_order(nodes.made)
    decaying = [name for name in spectrum.cascade if name in nodes.made]
    _check_channels(spectrum, nodes.species_of, decaying)
    needed = nodes.needed
    states = [
        (*_half_width_and_ctau(spectrum, nodes.species_of, origin), origin in needed)
        if isinstance(origin, str)
        else (0, 0, origin in needed)
        for origin in origins
    ]
    sizes: dict[str, int] = {}
    for name in reversed(spectrum.cascade):
        channels = spectrum.cascade[name]
        sizes[name] = 1 + max(sum(sizes.get(d, 1) for d in each.daughters) for each in channels)
    tree = tree_of(spectrum, nodes, origins, with_momentum=nodes.made)
    return Cascades(tree, np.array(states, STATE), max(sizes.values(), default=1))


def warn_of_missing_numbers(spectrum: Spectrum) -> None:
    """Warn if a table of hadrons lacks a width or a lifetime that these decays would use."""
    hadrons = spectrum.hadrons
    weak = [name for name, channels in spectrum.decays.items() if is_weak_decay(channels[0])]
    strong = [name for name, channels in spectrum.decays.items() if channels[0].force == "strong"]
    known = hadrons.widths.keys() | hadrons.lifetimes.keys()
    lacks = {
        "width for {}, which keep their pole mass": [n for n in strong if n not in known],
        "lifetime for {}, which decay where they are made": [
            n for n in weak if n not in hadrons.lifetimes
        ],
    }
    for sentence, names in lacks.items():
        if names:
            shown = listed(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} others"])
            warn(
                f"hadron_table has no {sentence.format(shown)}. Add the columns width and "
                "lifetime; `qcm decays --table hadrons` prints the shipped table, which has them",
                InputWarning,
            )


def _half_width_and_ctau(
    spectrum: Spectrum, species_of: Mapping[str, str], name: str
) -> tuple[float, float]:
    """Return a species' Γ/2 in GeV and cτ in mm.

    A weak decay has only cτ, and any other only a width. Both are 0 for a species that does not
    decay, or that turns into a single daughter.
    """
    channels, species = spectrum.cascade.get(name), species_of[name]
    if not channels or any(len(channel.daughters) == 1 for channel in channels):
        return 0, 0
    if is_weak_decay(channels[0]):
        return 0, spectrum.hadrons.lifetimes.get(species, 0) * _LIGHT_MM_PER_S
    return spectrum.hadrons.widths.get(species, 0) / 2, 0


def _check_channels(spectrum: Spectrum, species_of: Mapping[str, str], decaying: list[str]) -> None:
    """Refuse a channel whose daughters are too heavy. `decaying` has parents before daughters."""
    lightest: dict[str, float] = {}  # the smallest mass at which all of a species' channels work

    def pole(name: str) -> float:
        return spectrum.mass(species_of[name])

    def reach(name: str) -> float:
        return 2 * _REACH_IN_WIDTHS * _half_width_and_ctau(spectrum, species_of, name)[0]

    for name in reversed(decaying):
        lightest[name] = pole(name) - reach(name)
        for channel in (each for each in spectrum.cascade[name] if each.fraction):
            daughters = channel.daughters
            plain = Channel(species_of[name], tuple(species_of[d] for d in daughters), 0, "")
            needs = sum(lightest.get(daughter, pole(daughter)) for daughter in daughters)
            if len(daughters) == 1:
                if pole(daughters[0]) != pole(name) or reach(daughters[0]):
                    raise InputError(
                        f"the decay {plain} cannot conserve energy and momentum, since its only "
                        "daughter has another mass or a width. Remove the channel from "
                        "decay_table, or simulate without decay kinematics"
                    )
            elif needs >= pole(name) + min(reach(name), LARGEST_EXCESS):
                raise InputError(
                    f"the decay {plain} is closed: its daughters need {needs:.4g} GeV, and the "
                    f"parent has {pole(name):.4g} GeV. Remove the channel from decay_table, or "
                    "give these particles their widths in hadron_table"
                )
            lightest[name] = max(lightest[name], needs)
