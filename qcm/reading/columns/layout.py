"""Deciding what each column of a table of measurements holds."""

from dataclasses import replace
from itertools import chain

from qcm.base.cuts import Cuts
from qcm.base.errors import InputError
from qcm.base.measured import YIELD
from qcm.base.wording import given_as
from qcm.reading.cells import cuts
from qcm.reading.cells.given import Choices, Given, RemediableError
from qcm.reading.cells.label import Label
from qcm.reading.cells.numbers import is_missing, looks_numeric
from qcm.reading.cells.vocabulary import ENERGY, KEYS, LAB_ENERGY, N_PART, RATIO, VALUE
from qcm.reading.columns.label_parser import parse
from qcm.reading.files.block import Block, Columns
from qcm.reading.files.text import error_at
from qcm.reading.files.values import lab_energy_error

# A column holds one of these keys only if its title says nothing else.
_PLAIN_KEYS = ("source", "unit", "system", "acceptance", "estimator")


def is_blank(key: str, cell: str) -> bool:
    """Return whether a cell in the column of `key` says nothing. An estimator may be `none`."""
    return is_missing(cell) and not (key == "estimator" and cell.strip().lower() == "none")


def _is_energy(label: Label) -> bool:
    return label.quantity in (ENERGY, LAB_ENERGY) and not label.roles and not label.side


def _is_known(title: str) -> bool:
    """Return whether a title names a quantity, and has no word that is not understood."""
    return bool((label := parse(title)).quantity) and not (label.unplaced or label.doubtful)


def headers_for(given: Given) -> list[Columns]:
    """Return the alternative sets of columns by which a header is recognised, in the order to try.

    If the user has given the observable or the energy, the last alternative requires no column.
    """
    usual: list[Columns] = [
        {"sqrt_s_nn_gev": lambda title: _is_energy(parse(title))},
        {"a quantity": _is_known},
    ]
    return [*usual, {}] if given.keys() & {"quantity", "energy"} else usual


class Layout:
    """The role of each column of a block, as indices into its header.

    `energy` is one column or None. `values`, `errors` and `cuts` are lists of columns. `keys` has
    the columns that say what each row is, such as its particle, by their name in `KEYS`. An energy
    or a key that the user has given is not read from its column.
    """

    def __init__(self, block: Block, choices: Choices) -> None:
        self.block, self.given = block, choices.given
        self.labels = [self._label(title) for title in block.header]
        if "quantity" in self.given:
            self._take_as_value(choices.column)
        self.energy = None if "energy" in self.given else self._energy_column()
        self.cuts = self._cut_columns()
        self.errors = [
            n for n, label in enumerate(self.labels) if label.roles and n not in self.cuts
        ]
        keys = {key: columns for key in KEYS if (columns := self._key_columns(key))}
        placed = {self.energy, *self.cuts, *self.errors, *chain.from_iterable(keys.values())}
        self.values = [n for n in range(len(self.labels)) if n not in placed and self._is_value(n)]
        self.keys = {key: columns for key, columns in keys.items() if not self._is_given(key)}

        # A column of sources and one of data sets may stand side by side.
        self.sources = [n for n, label in enumerate(self.labels) if label == Label("source")]
        self.n_part = [n for n in self.values if self.labels[n].quantity == N_PART][:1]

        # The text of the other columns may still name a particle or a cut.
        self.remarks = [n for n in range(len(self.labels)) if n not in {*placed, *self.values}]
        self.remarks = [n for n in self.remarks if not self.has_numbers(n)]
        self.remarks += self.keys.get("source", [])
        self._check_keys_are_whole()

    def _is_given(self, key: str) -> bool:
        return ("quantity" if key == "observable" else key) in self.given

    def _take_as_value(self, title: str | None) -> None:
        """Treat a column as values, though it may look like an error or have no title.

        It is the column with exactly this title, or else the dependent variable of HEPData.
        """
        header = self.block.header
        if title in header:
            column = header.index(title)
        elif self.block.from_hepdata:
            column = max(n for n, name in enumerate(header) if name[-2:] not in (" +", " -"))
        else:
            return
        label = replace(self.labels[column], roles=frozenset(), side=None)
        is_value = label.quantity and label.quantity not in (ENERGY, LAB_ENERGY, *KEYS)
        self.labels[column] = label if is_value else replace(label, quantity=VALUE)

    def _cut_columns(self) -> list[int]:
        """Return the columns that hold cuts, or none if no other column could hold the values."""
        header = self.block.header
        found = [n for n, title in enumerate(header) if cuts.is_variable(title)]
        found = [n for n in found if self.labels[n].quantity != VALUE]
        # HEPData's CSV has a bin's middle beside its edges.
        found = [n for n in found if f"{header[n]} LOW" not in header]
        others = (n for n, label in enumerate(self.labels) if n not in found and not label.roles)
        has_value = any(n != self.energy and self.has_numbers(n) for n in others)
        return found if has_value else []

    def _check_keys_are_whole(self) -> None:
        """Refuse a column of keys or cuts that is blank in only some rows.

        A blank cell could mean the default, or the same as the cell above.
        """
        keys = {n: key for key, columns in self.keys.items() if key != "unit" for n in columns}
        for column, key in (keys | dict.fromkeys(self.cuts, "acceptance")).items():
            is_cut = key == "acceptance"
            cells = ((row, row.cells[column]) for row in self.block.rows)
            blank = [row for row, cell in cells if (not cell if is_cut else is_blank(key, cell))]
            is_given = is_cut and self.given.keys() & cuts.names_of(self.block.header[column])
            if 0 < len(blank) < len(self.block.rows) and not is_given:
                raise error_at(
                    self.block.path,
                    blank[0].line,
                    f"the column {self.block.header[column]!r} is blank here, but not in all rows; "
                    "fill it in" + (", with `none` for no cut" if is_cut else ""),
                )

    def check_classes_are_no_indices(self) -> None:
        """Refuse a centrality column of bare whole numbers, which may just count the bins."""
        columns = self.keys.get("centrality", [])
        is_bare = len(columns) == 1 and not self.labels[columns[0]].percent
        if is_bare and all(row.cells[columns[0]].isdigit() for row in self.block.rows):
            raise self.refusal(
                "the centralities look like the numbers of bins; write them like 0-5%, or use "
                + given_as("centrality", "0-5%"),
                {"centrality": "0-5%"},
            )

    def _label(self, title: str) -> Label:
        if title[-2:] not in (" +", " -"):
            return parse(title)
        label, side = parse(title[:-2]), "up" if title[-1] == "+" else "down"
        roles = label.roles or frozenset(["error"])
        # HEPData's errors have free names, and are in the units of their value.
        return replace(Label() if self.block.from_hepdata else label, roles=roles, side=side)

    def _energy_column(self) -> int | None:
        found = [n for n, label in enumerate(self.labels) if _is_energy(label)]
        collider = [n for n in found if self.labels[n].quantity == ENERGY]
        if found and not collider:
            raise self.refusal(lab_energy_error(self.block.header[found[0]]))
        if len(collider) > 1:
            raise self._several(collider, "energy")
        return collider[0] if collider else None

    def _key_columns(self, key: str) -> list[int]:
        """Return the column of a key, or two columns if they are a lower and an upper edge."""
        labels = self.labels
        columns = [n for n, label in enumerate(labels) if label.quantity == key and not label.roles]
        columns = [n for n in columns if labels[n] == Label(key) or key not in _PLAIN_KEYS]
        columns = [n for n in columns if not labels[n].particle and n not in self.cuts]
        if key == "source":
            return columns[:1]
        edges = [n for side in ("down", "up") for n in columns if labels[n].side == side]
        if len(columns) > 1 and len(edges) != 2 and not self._is_given(key):
            raise self._several(columns, key)
        return edges if len(edges) == 2 else columns

    def _several(self, columns: list[int], what: str) -> InputError:
        names = " and ".join(repr(self.block.header[n]) for n in columns)
        return self.refusal(f"{names} could each be the {what}; keep one of them")

    def refusal(self, cause: object, remedy: Given | None = None) -> InputError:
        """Return an error that points to the line of the header."""
        return error_at(self.block.path, self.block.line, RemediableError(str(cause), remedy or {}))

    def _is_value(self, column: int) -> bool:
        title, label = self.block.header[column], self.labels[column]
        is_edge = title.endswith((" LOW", " HIGH"))
        if (
            not (title or label.quantity)
            or is_edge
            or label.quantity in (ENERGY, LAB_ENERGY, "centrality")
        ):
            return False
        is_named = label.quantity in (RATIO, VALUE, YIELD, N_PART) or label.particle == "pbar/p"
        return is_named or self.has_numbers(column)

    def has_numbers(self, column: int) -> bool:
        return any(looks_numeric(row.cells[column]) for row in self.block.rows)

    def value_column_of(self, error: int) -> int | None:
        """Return the value column that an error column belongs to, or None if there is none.

        It is the column whose label agrees best with the error's. Of equally good ones, the nearest
        to the left of the error wins.
        """
        if self.labels[error].quantity in (ENERGY, LAB_ENERGY):
            return None
        ranks = {n: rank for n in self.values if (rank := self._agreement(error, n)) is not None}
        best = [n for n, rank in ranks.items() if rank == max(ranks.values())]
        return max((n for n in best if n < error), default=best[0] if best else None)

    def _agreement(self, error: int, value: int) -> int | None:
        """Return a score for how much of a value's label an error's repeats. None if they clash."""
        of_error, of_value = self.labels[error], self.labels[value]
        names = ("quantity", "particle", "centrality", "system", *Cuts._fields)
        pairs = [(getattr(of_error, name), getattr(of_value, name)) for name in names]
        if any(a and b and a != b and not {a, b} & {VALUE, RATIO} for a, b in pairs):
            return None
        shared = sum(bool(a) and a == b for a, b in pairs) + len(
            {*of_error.unplaced} & {*of_value.unplaced}
        )
        title, name = (
            f" {self.block.header[n].lower().replace('_', ' ')} " for n in (error, value)
        )
        return 2 * shared + 1 if name in title else 2 * shared
