"""Plain tables as HTML pages and as Markdown. Text in them stays text."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcm.base.html_table import html_table

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 75em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-top: 1px solid #ccc; padding: .35em .6em; text-align: left; vertical-align: top }
td { overflow-wrap: break-word }
"""


class Page(NamedTuple):
    title: str
    introduction: str
    sections: Mapping[str, Sequence[NamedTuple]]


def html_page(page: Page) -> str:
    title, introduction, sections = page

    parts = [
        f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{html.escape(title)}</title>',
        f"<style>{_STYLE}</style><h1>{html.escape(title)}</h1><p>{html.escape(introduction)}</p>",
    ]
    for heading, records in sections.items():
        parts += [f"<h2>{html.escape(heading)}</h2>", html_table(records[0]._fields, records)]
    return "\n".join([*parts, "</html>\n"])


def markdown_page(page: Page) -> str:
    title, introduction, sections = page

    def row(cells: Sequence[object]) -> str:
        return "| " + " | ".join(re.sub(r"([|<*\[\\`])", r"\\\1", str(c)) for c in cells) + " |"

    lines = [f"# {title}", "", introduction]
    for heading, records in sections.items():
        lines += ["", f"## {heading}", "", row(records[0]._fields), "|---" * len(records[0]) + "|"]
        lines += [row(record) for record in records]
    return "\n".join(lines) + "\n"
