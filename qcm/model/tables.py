"""The tables of hadrons and decays that a model uses: the user's, or else the shipped ones.

The file readers are imported on first use, which keeps them out of the hash of a job's code.
"""

from functools import cache
from typing import Any

from qcm.base.errors import InputWarning, warn
from qcm.base.paths import EXCITED_DECAYS
from qcm.physics.decays.in_use import decays_in_use
from qcm.physics.decays.table import DecayTable
from qcm.physics.hadrons.table import HadronTable


def tables_option(hadrons: Any, decays: Any) -> tuple[HadronTable | None, DecayTable | None]:
    """Return the settings `hadron_table` and `decay_table`, with any file read into a table.

    Each argument is a file name, a table that was read before, or None for the shipped table. None
    stays None. A file of hadrons draws a warning if it adds ground states that have no decays.
    """
    is_new = hadrons is not None and not isinstance(hadrons, HadronTable)
    if is_new:
        from qcm.reading.hadrons import read_hadron_table

        hadrons = read_hadron_table(hadrons)
    if decays is not None and not isinstance(decays, DecayTable):
        from qcm.reading.model_tables import read_decay_table

        decays = read_decay_table(decays, hadrons)
    if is_new:
        known = {*shipped_hadrons().particles, *hadrons.excited}
        known |= {channel.parent for channel in (decays or shipped_decays()).channels}
        if stable := [name for name in hadrons.particles if name not in known]:
            message = (
                "these hadrons of hadron_table are taken as stable, since decay_table has no rows "
                f"for them: {', '.join(stable)}; add their decays there if they should decay"
            )
            warn(message, InputWarning)
    return hadrons, decays


def tables_in_use(
    hadrons: HadronTable | None, decays: DecayTable | None, with_excited: bool
) -> tuple[HadronTable, DecayTable]:
    """Return the hadron table, and the decays of every particle that can appear with it.

    None stands for the shipped table. `with_excited` says whether excited states are made directly.
    """
    hadrons, listed = hadrons or shipped_hadrons(), decays or shipped_decays()
    return hadrons, decays_in_use(
        hadrons, listed, _excited_decays, _excited_parents(), with_excited
    )


def is_shipped(table: object) -> bool:
    """Return whether a setting's value is a shipped table, or a copy that calculates the same."""
    if isinstance(table, HadronTable):
        return table.calculates_like(shipped_hadrons())
    return isinstance(table, DecayTable) and table == shipped_decays()


@cache
def shipped_hadrons() -> HadronTable:
    from qcm.reading.hadrons import default_hadron_table

    return default_hadron_table()


@cache
def shipped_decays() -> DecayTable:
    from qcm.reading.model_tables import default_decay_table

    return default_decay_table()


@cache
def _excited_parents() -> frozenset[str]:
    """Return the names of the parents in the shipped table of excited states' decays.

    Reading only the names avoids the general file readers, which are slow.
    """
    from qcm.reading.shipped import shipped_rows

    return frozenset(row["parent"] for row in shipped_rows(EXCITED_DECAYS))


def _excited_decays() -> DecayTable:
    from qcm.reading.model_tables import excited_decay_table

    return excited_decay_table()
