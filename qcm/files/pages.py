"""Plain tables as HTML pages and as Markdown. Text in them stays text."""

import html
import re
from collections.abc import Mapping, Sequence

Sections = Mapping[str, Sequence[Mapping[str, object]]]

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 75em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100% }
th, td { border-top: 1px solid #ccc; padding: .35em .6em; text-align: left; vertical-align: top }
td { overflow-wrap: break-word }
"""


def html_page(title: str, introduction: str, sections: Sections) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(str(c))}</{tag}>" for c in cells) + "</tr>"

    parts = [
        f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{html.escape(title)}</title>',
        f"<style>{_STYLE}</style><h1>{html.escape(title)}</h1><p>{html.escape(introduction)}</p>",
    ]
    for heading, records in sections.items():
        parts += [f"<h2>{html.escape(heading)}</h2><table>", row("th", list(records[0]))]
        parts += [*(row("td", list(record.values())) for record in records), "</table>"]
    return "\n".join([*parts, "</html>\n"])


def markdown_page(title: str, introduction: str, sections: Sections) -> str:
    def row(cells: Sequence[object]) -> str:
        return "| " + " | ".join(re.sub(r"([|<*\[\\`])", r"\\\1", str(c)) for c in cells) + " |"

    lines = [f"# {title}", "", introduction]
    for heading, records in sections.items():
        lines += ["", f"## {heading}", "", row(list(records[0])), "|---" * len(records[0]) + "|"]
        lines += [row(list(record.values())) for record in records]
    return "\n".join(lines) + "\n"
