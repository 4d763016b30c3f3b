"""Guesses at what a user could pass as ``--given`` to get a refused table read.

A guess is only ever shown as a hint. No result is calculated from it.
"""

import re
from decimal import Decimal
from typing import Any

from qcm.base.errors import InputError
from qcm.base.markup import plain
from qcm.reading.cells import centrality, cuts
from qcm.reading.cells.given import Given
from qcm.reading.cells.label import Doubt, Label, is_plain_number
from qcm.reading.cells.vocabulary import FOR_EACH_PAIR, FOR_EACH_PARTICIPANT
from qcm.reading.columns.layout import Layout
from qcm.reading.columns.prose import EXAMPLES, PER_PAIR_YIELD, guess_particle


def for_doubt(doubt: str, label: Label, layout: Layout) -> Given:
    """Return a given condition that would settle a part of a label that is not understood.

    It is empty if every guess would go against what the label says.
    """
    if isinstance(doubt, Doubt) and "particle" in doubt.about:
        return {"particle": label.particle} if label.particle else guess_particle(doubt)
    if isinstance(doubt, Doubt) and "centrality" in doubt.about and (named := _class_in(doubt)):
        return {"centrality": label.centrality or named}
    if isinstance(doubt, Doubt) and (names := [name for name in EXAMPLES if name in doubt.about]):
        return {names[0]: getattr(label, names[0]) or EXAMPLES[names[0]]}
    titles = (plain(layout.block.header[column]) for column in layout.values)
    if divided := list(filter(FOR_EACH_PARTICIPANT.search, titles)):
        return PER_PAIR_YIELD if FOR_EACH_PAIR.search(divided[0]) else {}
    if is_plain_number(doubt) and layout.energy is None and label.energy is None:
        return {"energy": Decimal(doubt)}
    return for_observable(label)


def _class_in(text: str) -> str | None:
    matches = centrality.IN_LABEL.finditer(plain(text))
    return next((centrality.from_match(match) for match in matches if match["percent"]), None)


def for_observable(label: Label) -> Given:
    """Return the cumulant or yield that a label nearly names, or else an example."""
    if re.fullmatch("[Ckκ0-9/]+|dN/dy", label.quantity or ""):
        return {"quantity": label.quantity}
    is_mean = {"m", "mean"} & {word.lower() for word in label.unplaced}
    return {"quantity": "C1" if is_mean else EXAMPLES["quantity"]}


def for_energy(layout: Layout, label: Label, value_column: int) -> Given:
    """Return a guess at the energy of a table that states none.

    It is a bare number in the label, or the numbers of a first column whose title speaks of
    energies or the beam, or else an example.
    """
    if numbers := list(filter(is_plain_number, label.doubtful)):
        return {"energy": Decimal(numbers[0])}
    first = [row.cells[0] for row in layout.block.rows]
    is_like_energy = value_column != 0 and re.search("(?i)energ|beam", layout.block.header[0])
    if is_like_energy and all(map(is_plain_number, first)):
        return {"energy": tuple(map(Decimal, first))}
    return {"energy": EXAMPLES["energy"]}


def for_alike_rows(layout: Layout) -> Given:
    """Return a guess at each row's cuts, for rows that look like duplicates.

    The cuts come from a column whose title has a word such as pT or rapidity.
    """
    for column, title in enumerate(layout.block.header):
        for word in filter(cuts.is_variable, plain(title).split()):
            try:
                found = [cuts.under_header(word, row.cells[column]) for row in layout.block.rows]
            except InputError:
                continue
            by_cut: dict[str, Any] = {n: tuple(each.get(n) for each in found) for n in found[0]}
            return by_cut
    return {}
