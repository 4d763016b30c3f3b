"""The sheets of an .xlsx file, as tab-separated text with one line for each row."""

import csv
import io
import re
import warnings
from typing import Any

import openpyxl

from qcm.base.errors import InputError
from qcm.base.limits import MAX_FILE_BYTES


def sheet_texts(data: bytes, file: str) -> dict[str, str]:
    try:
        # It warns of styles and extensions that it drops, none of which hold values.
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            return {s.title: _text(s, formulas[s.title], f"{file}#{s.title}") for s in values}
    except InputError:
        raise
    except (KeyError, ValueError, TypeError, SyntaxError, IndexError) as error:
        raise InputError(f"{file} is a damaged workbook ({error})") from None


def _text(values: Any, formulas: Any, origin: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    # Some programs state a wrong size for the sheet.
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    for row, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for cell, original in zip(row, written, strict=True):
            if cell.value is None and original.data_type == "f" and cell.data_type != "str":
                raise InputError(
                    f"{origin}: the formula in {original.coordinate} has no stored value; open the "
                    "workbook in a spreadsheet program and save it"
                )
        writer.writerow(map(_cell_text, row))
        if text.tell() > MAX_FILE_BYTES:
            raise InputError(f"{origin} is larger than the limit of {MAX_FILE_BYTES:,} bytes")
    return text.getvalue()


def _cell_text(cell: Any) -> str:
    if isinstance(cell.value, int | float) and not isinstance(cell.value, bool):
        # An error that is shown in per cent is relative, so the sign must stay.
        shown, suffix = (100 * cell.value, "%") if "%" in cell.number_format else (cell.value, "")
        # A last zero keeps 1.234 from looking like a thousand.
        return re.sub(r"^(-?[0-9]+\.[0-9]{3})$", r"\g<1>0", f"{shown:.15g}") + suffix
    return "" if cell.value is None else " ".join(str(cell.value).split())
