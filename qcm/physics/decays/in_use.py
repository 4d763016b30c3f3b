"""The decays that a list of hadrons needs, from the user's table and the shipped excited ones."""

from collections.abc import Callable
from functools import lru_cache

from qcm.base.errors import InputError
from qcm.physics.decays.table import Decays, DecayTable, checked_channel
from qcm.physics.hadrons.table import EXCITED, HadronTable


@lru_cache(maxsize=64)
def decays_in_use(
    hadrons: HadronTable,
    table: DecayTable,
    read_excited_decays: Callable[[], DecayTable],
    excited_parents: frozenset[str],
    with_excited: bool,
) -> DecayTable:
    """The channels of all that can appear.

    `of_excited` has those of the states in `served` and of their antiparticles, for where
    `table` lacks them.
    """
    listed, needed = table.at_stage("all"), Decays()
    pending = [name for name in hadrons.particles if name not in hadrons.excited]
    if with_excited:
        made = [row.name for row in hadrons.rows if row.multiplet == EXCITED and row.weight]
        if not made:
            raise InputError("excited_ratio is above 0, but hadron_table has no excited states")
        pending += made
    while pending:
        name = pending.pop()
        if name not in listed and excited_parents & {name, hadrons.particles[name].antiparticle}:
            listed = read_excited_decays().at_stage("all") | listed
        if name in hadrons.excited and name not in listed:
            raise InputError(f"the excited state {name} has no decays; add them to decay_table")
        if name in listed and name not in needed:
            needed[name] = listed[name]
            pending += _daughters(needed, name, hadrons)
    return DecayTable.ordered(needed)


def _daughters(decays: Decays, parent: str, hadrons: HadronTable) -> list[str]:
    """The decays may have been read for other hadrons than these."""
    for channel in decays[parent]:
        if missing := [name for name in channel.daughters if name not in hadrons.particles]:
            raise InputError(f"the decay {channel} needs {missing[0]}, which hadron_table lacks")
        checked_channel(channel, hadrons)
    return [name for channel in decays[parent] for name in channel.daughters]
