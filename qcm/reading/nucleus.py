"""Reading a user's nucleus, from a table with one row like those of resources/systems.csv."""

from qcm.base.errors import InputError, integer_within, number_within, quoted
from qcm.base.paths import PathLike
from qcm.base.system import System
from qcm.reading.cells.notes import Notes
from qcm.reading.cells.numbers import is_missing
from qcm.reading.files.block import Block, Columns
from qcm.reading.files.reader import read_one_table
from qcm.reading.model_tables import number_in

_NAME: Columns = {"system": "system|name|nucleus"}
_NUMBERS: Columns = {
    "nucleons": "nucleons",
    "protons": "protons",
    "radius": "radius( fm)?",
    "skin": "skin( fm)?",
}
_OPTIONAL: Columns = {"w": "w", "source": "source"}


def read_nucleus(path: PathLike) -> System:
    found = read_one_table(path, "system", {**_NAME, **_NUMBERS}, _systems)
    if len(found) != 1:
        raise InputError(f"{path} has {len(found)} systems; give a file with one row")
    return found[0]


def _systems(blocks: list[Block], notes: Notes) -> list[System]:
    found = []
    for block in blocks:
        known = {block.find(*each) for each in {**_NAME, **_NUMBERS, **_OPTIONAL}.items()}
        for title in (title for n, title in enumerate(block.header) if title and n not in known):
            notes.add(f"the column {quoted(title)} is not used")
        for row, cells in block.records(_NAME):
            nucleons, protons, radius, skin = (number_in(block, row, n, _NUMBERS) for n in _NUMBERS)
            has_w = (column := block.find("w", "w")) is not None and not is_missing(
                row.cells[column]
            )
            w = number_in(block, row, "w", _OPTIONAL) if has_w else 0.0
            with block.blaming(row):
                if not cells["system"].strip():
                    raise InputError("the system needs a name, such as Xe+Xe")
                mass_number = integer_within("nucleons", nucleons, 4, 300)
                system = System(
                    cells["system"].strip(),
                    mass_number,
                    integer_within("protons", protons, 1, mass_number),
                    number_within("the radius in fm", radius, 0.5, 7.5),
                    number_within("the skin in fm", skin, 0.1, 0.8),
                    number_within("w", w, -0.5, 0.5),
                )
            found.append(system)
    return found
