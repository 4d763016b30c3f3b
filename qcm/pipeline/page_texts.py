"""The words of the page of results, as values for its rule."""

from pathlib import Path
from typing import NamedTuple


class Text(NamedTuple):
    name: str
    text: str


def page_texts(folder: Path) -> list[Text]:
    """The template and the captions, which Snakemake's report shares."""
    files = sorted([*folder.glob("*.rst"), folder / "index.j2"])
    return [Text(path.stem, path.read_text(encoding="utf-8")) for path in files]
