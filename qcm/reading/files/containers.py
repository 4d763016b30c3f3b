"""Finding the tables in a text file, a workbook, an archive, a folder or a YAML file.

A sheet or an archive's member is chosen by its name before it is parsed, so that the tables that
are not chosen cost no time.
"""

import gzip
import io
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple, TypeVar

from qcm.base.errors import InputError, quoted
from qcm.base.limits import MAX_ARCHIVE_BYTES, MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from qcm.base.paths import PathLike
from qcm.reading.files.grid import Grid, latex_grid
from qcm.reading.files.text import YamlMapping, as_text, check_size, parse_documents, read_bytes

MOST_LISTED = 200  # the most tables that a message lists
_YODA = "{} is in YODA's format, which qcm does not read. Download the YAML from HEPData instead"
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".yaml", ".yml", ".json")
_DAMAGED = (OSError, EOFError, zlib.error, zipfile.BadZipFile, tarfile.TarError, RuntimeError)
_HEPDATA = re.compile(
    r"""^[\s{]*["']?dependent_variables["']?\s*:|"(dependent_variables|x_count|data_tables)"\s*:"""
    r"|\A\s*\{.*dependent_variables",
    re.MULTILINE,
)
_CSV_NAME = re.compile(r'^"?#: name: (.*?)[", ]*$', re.MULTILINE)


class Source(NamedTuple):
    """One table of a file, not yet split into blocks.

    If the table cannot be opened, `content` holds the error, so that the file's other tables can
    still be read. `names` are the names by which ``FILE#TABLE`` can choose it.
    """

    origin: str  # for messages: the file, and which of its tables
    names: tuple[str, ...] = ()
    content: str | Grid | YamlMapping | InputError = ""
    about: tuple[str, ...] = ()  # free text from outside the table: its name and description


class _Part(NamedTuple):
    """A sheet or an archive's member, not yet opened."""

    origin: str
    names: tuple[str, ...]
    read_tables: Callable[[], list[Source]]
    is_visible: bool = True


_Named = TypeVar("_Named", Source, _Part)


def split_choice(path: PathLike) -> tuple[str, str]:
    """Split ``FILE#TABLE`` into the file and the table's name, which is empty if none is chosen.

    If a file exists whose name has the ``#`` in it, the whole text is taken as the file.
    """
    text = str(path)
    splits = [(text[: mark.start()], text[mark.end() :]) for mark in re.finditer("#", text)]
    # Unlike Path.exists, this takes any text without raising.
    existing = (split for split in ((text, ""), *splits) if os.path.exists(split[0]))  # noqa: PTH110
    return next(existing, (text, ""))


def sources(path: PathLike | Source) -> list[Source]:
    """Return the tables in a file or folder, or only the table that ``FILE#TABLE`` names."""
    if isinstance(path, Source):
        return [path]
    file, choice = split_choice(path)
    try:
        is_folder = os.path.isdir(file)  # noqa: PTH112
        parts = _files_in(file) if is_folder else _parts(read_bytes(file, MAX_ARCHIVE_BYTES), file)
        named = _matching_choice(parts, choice) if len(parts) > 1 else []
        shown = named or [part for part in parts if part.is_visible]
        tables = [source for part in shown for source in _tables_of_part(part)]
    except _DAMAGED as error:
        raise InputError(f"{file} is not a text file, and cannot be unpacked ({error})") from None
    if not tables:
        raise InputError(f"{file} holds no table")
    if choice and not (len(named) == len(tables) == 1):
        chosen = _matching_choice(tables, choice)
        if len(chosen) != 1:
            raise InputError(
                f"{file} has no single table {quoted(choice)}; it has{listing(tables)}"
            )
        return chosen
    return tables


def listing(tables: list[Source]) -> str:
    """Return the tables' origins for a message, each on a new, indented line."""
    return "".join(f"\n  {source.origin}" for source in tables[:MOST_LISTED])


def _matching_choice(candidates: Sequence[_Named], choice: str) -> list[_Named]:
    """Return the candidates that `choice` names, or else the one that it numbers, from 1 on."""

    def squeezed(name: str) -> str:
        return re.sub(r"[\s_]", "", name).lower()

    wanted = squeezed(choice)
    by_name = [each for each in candidates if wanted in map(squeezed, each.names)]
    return by_name or [each for n, each in enumerate(candidates, start=1) if wanted == str(n)]


def _tables_of_part(part: _Part) -> list[Source]:
    """Return the tables of a sheet or member. If it is refused, return one that holds the error."""
    try:
        return part.read_tables()
    except InputError as error:
        return [Source(part.origin, part.names, error)]


def _files_in(folder: str) -> list[_Part]:
    """Return a folder's table files, as for an archive. Its direct subfolders are searched too."""
    paths = sorted(path for pattern in ("*", "*/*") for path in Path(folder).glob(pattern))
    files = {str(path.relative_to(folder)): path for path in paths if path.is_file()}
    return _members({name: partial(io.FileIO, path) for name, path in files.items()}, folder)


def _parts(data: bytes, file: str) -> list[_Part]:
    """Return a workbook's sheets, an archive's members, or a plain file as a single part."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{file} is an old or encrypted Excel file; save it as .xlsx or CSV")
    if data.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(data)) as unpacked:
            data = unpacked.read(MAX_UNPACKED_BYTES + 1)
        check_size(len(data), f"{file}, when unpacked,", MAX_UNPACKED_BYTES)
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" in archive.namelist():
            return _sheets(data, archive, file)
        return _members({name: partial(archive.open, name) for name in archive.namelist()}, file)
    if data[257:262] == b"ustar":
        tar = tarfile.open(fileobj=io.BytesIO(data), mode="r:")  # noqa: SIM115 (it is in memory)
        return _members({m.name: partial(tar.extractfile, m) for m in tar if m.isreg()}, file)
    return [_Part(file, (), lambda: list(_documents(data, Source(file))))]


def _sheets(data: bytes, archive: zipfile.ZipFile, file: str) -> list[_Part]:
    from qcm.reading.files.workbook import Workbook

    # zipfile never unpacks more than a member declares.
    size = sum(member.file_size for member in archive.infolist() if member.filename.endswith("xml"))
    check_size(size, f"{file}, when unpacked,", MAX_UNPACKED_BYTES)
    book = Workbook(data, file)

    def read_tables(title: str) -> list[Source]:
        grid = book.grid(title)
        return [Source(f"{file}#{title}", (title,), grid, (title,))] if grid.rows else []

    return [
        _Part(f"{file}#{title}", (title,), partial(read_tables, title), is_visible)
        for title, is_visible in book.is_visible.items()
    ]


def _members(members: Mapping[str, Callable[[], IO[bytes] | None]], file: str) -> list[_Part]:
    """Return a part for each member of an archive that could be a table.

    `members` has a function that opens each member, by its name. HEPData's submission.yaml is no
    table, but gives the names and descriptions of the tables.
    """

    def read(name: str, most: int = MAX_FILE_BYTES + 1) -> bytes:
        with members[name]() or io.BytesIO() as member:
            return member.read(most)

    def read_tables(name: str, source: Source) -> list[Source]:
        return list(_documents(read(name), source))

    paths = {name: PurePosixPath(name) for name in members if _is_table(PurePosixPath(name))}
    if not paths and any(".yoda" in name for name in members):
        raise InputError(_YODA.format(file))
    listed: dict[str, YamlMapping] = {}
    for name in [name for name, path in paths.items() if path.name == "submission.yaml"]:
        del paths[name]
        documents = parse_documents(as_text(read(name), f"{file}#{name}"), f"{file}#{name}")
        listed |= {str(d.get("data_file")): d for d in documents if isinstance(d, YamlMapping)}
    parts = []
    for name, path in paths.items():
        entry = listed.get(path.name, YamlMapping(1))
        stated = _CSV_NAME.findall(read(name, 2000).decode(errors="replace"))
        names = (str(entry.get("name") or path.stem), path.stem, path.name, name, *stated)
        source = Source(f"{file}#{names[0]}", names, "", _descriptions(entry))
        parts.append(_Part(source.origin, names, partial(read_tables, name, source)))
    return parts


def _is_table(path: PurePosixPath) -> bool:
    return path.suffix.lower() in _TABLE_SUFFIXES and not path.name.startswith(".")


def _descriptions(entry: Mapping[str, Any]) -> tuple[str, ...]:
    """Return two texts on a HEPData table: its name, description and comment, and its reactions."""
    keywords = entry.get("keywords") or []
    if isinstance(keywords, list):
        keywords = {k.get("name"): k.get("values") for k in keywords if isinstance(k, Mapping)}
    reactions = keywords.get("reactions") if isinstance(keywords, Mapping) else None
    described = [entry.get(key) for key in ("name", "description", "comment")]
    groups = described, reactions if isinstance(reactions, list) else []
    return tuple("\n".join(map(str, filter(None, group))) for group in groups)


def _documents(data: bytes, source: Source) -> Iterator[Source]:
    """Yield the tables in one text file, which may be LaTeX, delimited text or HEPData's."""
    text = as_text(data, source.origin)
    if re.search(r"(?m)^(# )?BEGIN YODA_", text):
        raise InputError(_YODA.format(source.origin))
    if source.origin.endswith("submission.yaml") and not _HEPDATA.search(text):
        raise InputError(f"{source.origin} only lists a record's tables; give its folder instead")
    if r"\begin{tabular" in text:
        yield source._replace(content=latex_grid(text, source.origin))
    elif not _HEPDATA.search(text):
        yield source._replace(names=(*source.names, *_CSV_NAME.findall(text)), content=text)
    else:
        yield from _hepdata_tables(text, source)


def _hepdata_tables(text: str, source: Source) -> Iterator[Source]:
    documents = [d for d in parse_documents(text, source.origin) if isinstance(d, YamlMapping)]
    tables = [d for d in documents if "dependent_variables" in d or "x_count" in d]
    if not tables:
        raise InputError(
            f"{source.origin} is not a HEPData table; download a single table from HEPData, or "
            "the whole record as an archive"
        )
    comments = "\n".join(re.findall(r"(?m)^\s*#\s(.*)", text))
    for number, table in enumerate(tables, start=1):
        name = str(table.get("name") or number)
        origin = f"{source.origin}#{name}" if len(tables) > 1 else source.origin
        names = (*source.names, name) if "name" in table else source.names
        yield Source(origin, names, table, (*_descriptions(table), *source.about, comments))
