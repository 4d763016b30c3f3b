"""HTML tables for web pages and notebooks."""

import html
import math
from collections.abc import Iterable, Sequence


def html_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as an HTML table. Every cell is escaped, so it cannot inject markup."""
    lines = ["<table>", _row("th", header), *(_row("td", row) for row in rows), "</table>"]
    return "\n".join(lines)


def _row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell_text(c))}</{tag}>" for c in cells) + "</tr>"


def cell_text(cell: object) -> str:
    """Return a cell as text: six significant digits for a float, and a dash for None or NaN."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return "–"
    return f"{cell:.6g}" if isinstance(cell, float) else str(cell)
