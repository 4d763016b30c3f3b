"""The decays that a model needs, from its decay table and that of the shipped excited states."""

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
    """Return the decay channels of every particle that can appear, directly or as a daughter.

    The channels come from `table`. A state that `table` lacks takes its channels from
    `read_excited_decays()`, if the state or its antiparticle is in `excited_parents`. That reader
    is slow, so it is called only then. `with_excited` says whether excited states are made
    directly.
    """
    listed, needed = table.at_stage("all"), Decays()
    pending = [name for name in hadrons.particles if name not in hadrons.excited]
    if with_excited:
        made = [row.name for row in hadrons.rows if row.multiplet == EXCITED and row.weight]
        if not made:
            raise InputError(
                "excited_ratio is above 0, but hadron_table has no excited states; add some, or "
                "set excited_ratio to 0"
            )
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
    """Return the daughters in all of a parent's channels, after checking the channels.

    The check is repeated here because the decays may have been read with another table of hadrons.
    """
    for channel in decays[parent]:
        if missing := [name for name in channel.daughters if name not in hadrons.particles]:
            raise InputError(
                f"the decay {channel} needs {missing[0]}, which hadron_table lacks; add that "
                "hadron, or give a decay_table without this decay"
            )
        checked_channel(channel, hadrons)
    return [name for channel in decays[parent] for name in channel.daughters]
