"""Reading the tables of a centrality selection: estimators, and the distribution of N_part."""

import math

from qcm.base.errors import InputError, integer_within, number_within
from qcm.base.limits import MAX_PARTICIPANTS
from qcm.base.markup import plain
from qcm.base.paths import PathLike
from qcm.physics.fluctuations.selection import Estimator, Geometry
from qcm.reading.cells.notes import Notes
from qcm.reading.columns.label_parser import known_species
from qcm.reading.files.block import Block, Columns
from qcm.reading.files.reader import read_one_table
from qcm.reading.model_tables import number_in

_ESTIMATOR: Columns = {"name": "name|estimator", "species": "species|particles?"}
_RANGE: Columns = {"eta_min": "eta ?min", "eta_max": "eta ?max", "pt_min": "p ?t ?min( gev(/c)?)?"}
_GEOMETRY: Columns = {
    "n_part": r"<?n ?part>?|participants",
    "probability": r"(prob[a-z]*|p|p n( ?part)?|weight|counts?|events)( %)?",
}


def read_estimators(path: PathLike) -> list[Estimator]:
    return read_one_table(path, "estimator", {**_ESTIMATOR, **_RANGE}, _estimators)


def read_estimator(path: PathLike) -> Estimator:
    if len(found := read_estimators(path)) > 1:
        raise InputError(f"{path} has {len(found)} estimators; give a file with one row")
    return found[0]


def _estimators(blocks: list[Block], notes: Notes) -> list[Estimator]:
    found = []
    for block in blocks:
        known = {block.find(*each) for each in {**_ESTIMATOR, **_RANGE}.items()}
        for title in (title for n, title in enumerate(block.header) if title and n not in known):
            notes.add(f"the column {title!r} is not used")
        for row, cells in block.records(_ESTIMATOR):
            low, high, pt_min = (number_in(block, row, name, _RANGE) for name in _RANGE)
            with block.blaming(row):
                words = plain(cells["species"]).replace(",", " ").split()
                species = tuple(dict.fromkeys(map(known_species().standard, words)))
                if not (species and 0 <= low < high <= 20):
                    raise InputError(
                        "an estimator needs at least one species, and a range of |η| with "
                        "0 ≤ eta_min < eta_max ≤ 20"
                    )
                pt_min = number_within("pt_min in GeV", pt_min, 0, 10)
            found.append(Estimator(cells["name"], species, low, high, pt_min))
    return found


def read_geometry(path: PathLike) -> Geometry:
    """Return the distribution of N_part in a table, normalised to 1 over N_part > 0."""
    return read_one_table(path, "geometry", _GEOMETRY, _geometry)


def _geometry(blocks: list[Block], notes: Notes) -> Geometry:
    chances: dict[int, float] = {}
    for block in blocks:
        for row in block.rows:
            number, chance = (number_in(block, row, name, _GEOMETRY) for name in _GEOMETRY)
            with block.blaming(row):
                if (whole := integer_within("n_part", number, 0, MAX_PARTICIPANTS)) in chances:
                    raise InputError(f"n_part = {whole} is listed twice")
                chances[whole] = number_within("a probability", chance, 0, 1e300)
    if chances.pop(0, 0):
        notes.add("the row with n_part = 0 is left out, since such an event is no collision")
    if not (total := math.fsum(chances.values())):
        raise InputError(f"{notes.origin} has no probability above 0")
    if abs(total - 1) > 1e-3:
        notes.add(
            f"the probabilities add up to {total:.4g}; they are rescaled to 1, and taken to cover "
            "all collisions"
        )
    most = max(number for number, chance in chances.items() if chance)
    return Geometry(tuple(chances.get(number, 0) / total for number in range(most + 1)))
