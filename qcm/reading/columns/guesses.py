"""Guesses at what a user could pass as ``--given`` to get a refused table read.

A guess is only ever shown as a hint. No result is calculated from it.
"""

import re
from decimal import Decimal
from typing import Any

from qcm.base.errors import InputError
from qcm.base.markup import plain
from qcm.reading.cells import cuts
from qcm.reading.cells.given import Given
from qcm.reading.cells.label import Doubt, Label, is_plain_number
from qcm.reading.columns.layout import Layout
from qcm.reading.columns.prose import EXAMPLES, particle_like


def for_doubt(doubt: str, label: Label, layout: Layout) -> Given:
    """Return a given condition that would settle a part of a label that is not understood."""
    if isinstance(doubt, Doubt) and "particle" in doubt.about:
        return {"particle": label.particle or particle_like(doubt)}
    if isinstance(doubt, Doubt) and (names := [name for name in EXAMPLES if name in doubt.about]):
        return {names[0]: getattr(label, names[0]) or EXAMPLES[names[0]]}
    if is_plain_number(doubt) and layout.energy is None and label.energy is None:
        return {"energy": Decimal(doubt)}
    is_cumulant = re.fullmatch("[Ckκ0-9/]+|dN/dy", label.quantity or "")
    return {"quantity": label.quantity if is_cumulant else EXAMPLES["quantity"]}


def for_energy(layout: Layout, label: Label, value_column: int) -> Given:
    """Return a guess at the energy of a table that states none.

    It is a bare number in the label, or the numbers of a first column whose title is not
    understood, or else an example.
    """
    if numbers := list(filter(is_plain_number, label.doubtful)):
        return {"energy": Decimal(numbers[0])}
    first = [row.cells[0] for row in layout.block.rows]
    is_free = value_column != 0 and 0 in layout.values and not layout.labels[0].names_something
    if is_free and all(map(is_plain_number, first)):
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
