"""The template and captions of results/index.html, read as params for the rule that writes it."""

from pathlib import Path
from typing import NamedTuple


class Text(NamedTuple):
    name: str
    text: str


def page_texts(folder: Path) -> list[Text]:
    """Return the page's template and the figures' captions, which Snakemake's report also uses."""
    files = sorted([*folder.glob("*.rst"), folder / "index.j2"])
    return [Text(path.stem, path.read_text(encoding="utf-8")) for path in files]
