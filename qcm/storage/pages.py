"""Pages of plain tables as HTML or Markdown, with any markup in their cells escaped."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcm.base.html_table import cell_text

# On a phone each row becomes a block, with the column's name before each cell.
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 75em; margin: 2em auto; padding: 0 1em }
a { color: #0060a0 }
nav a { margin-right: 1em; white-space: nowrap }
table { border-collapse: collapse; width: 100% }
th, td { border-top: 1px solid #ccc; padding: .35em .6em; text-align: left; vertical-align: top }
td { overflow-wrap: break-word }
.summary { background: #f3f6f9; padding: .8em 1em; font-weight: 600 }
mark { padding: .1em .4em; white-space: nowrap }
.good mark { background: #d5f0e3 }
.doubtful mark { background: #fdf0d0 }
.bad { background: #fdeee8 }
.bad mark { background: #b33000; color: white; font-weight: 600 }
@media (max-width: 45em) {
  thead { display: none }
  tr, td { display: block }
  tr { border-top: 1px solid #ccc; padding: .4em 0 }
  td { border: none; padding: .1em .4em; overflow-wrap: anywhere }
  td + td::before { content: attr(data-column) ": "; color: #666 }
}
"""
_NAVIGATION = (
    '<nav><a href="index.html">← All results</a> '
    '<a href="https://arxiv.org/abs/1907.02338">The paper, arXiv:1907.02338</a></nav>'
)


class Page(NamedTuple):
    """A page of tables, each under its heading."""

    title: str
    introduction: str
    sections: Mapping[str, Sequence[NamedTuple]]
    summary: str = ""
    # A row whose last cell is one of these texts is coloured as `good`, `doubtful` or `bad`.
    marks: Mapping[str, str] = {}


def html_page(page: Page) -> str:
    parts = [
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,"><title>{html.escape(page.title)}</title>',
        f"<style>{_STYLE}</style>{_NAVIGATION}<h1>{html.escape(page.title)}</h1>",
        f'<p class="summary">{html.escape(page.summary)}</p>' if page.summary else "",
        f"<p>{html.escape(page.introduction)}</p>",
    ]
    for heading, records in page.sections.items():
        header = "".join(f"<th>{name}</th>" for name in records[0]._fields)
        parts += [f"<h2>{html.escape(heading)}</h2>", f"<table><thead><tr>{header}</tr></thead>"]
        parts += [*(_html_row(record, page.marks) for record in records), "</table>"]
    return "\n".join([*parts, "</html>\n"])


def _html_row(record: NamedTuple, marks: Mapping[str, str]) -> str:
    texts = [html.escape(cell_text(cell)) for cell in record]
    if mark := marks.get(str(record[-1]), ""):
        texts[-1] = f"<mark>{texts[-1]}</mark>"
    named = zip(record._fields, texts, strict=True)
    cells = "".join(f'<td data-column="{name}">{text}</td>' for name, text in named)
    return f'<tr class="{mark}">{cells}</tr>'


def markdown_page(page: Page) -> str:
    def row(cells: Sequence[object]) -> str:
        return "| " + " | ".join(re.sub(r"([|<*\[\\`])", r"\\\1", str(c)) for c in cells) + " |"

    lines = [f"# {page.title}", "", *([f"**{page.summary}**", ""] if page.summary else [])]
    lines.append(page.introduction)
    for heading, records in page.sections.items():
        lines += ["", f"## {heading}", "", row(records[0]._fields), "|---" * len(records[0]) + "|"]
        lines += [row(record) for record in records]
    return "\n".join(lines) + "\n"
