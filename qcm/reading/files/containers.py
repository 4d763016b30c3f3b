"""The tables in a file: its text, a workbook's sheets, an archive's members or YAML's documents."""

import gzip
import io
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from qcm.base.errors import InputError, quoted
from qcm.base.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from qcm.base.paths import PathLike
from qcm.reading.files.text import YamlMapping, as_text, parse_documents, read_bytes

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".yaml", ".yml", ".json")
_DAMAGED = (OSError, EOFError, zlib.error, zipfile.BadZipFile, tarfile.TarError, RuntimeError)
_HEPDATA = re.compile(
    r"""^[\s{]*["']?dependent_variables["']?\s*:|"(dependent_variables|x_count|data_tables)"\s*:"""
    r"|\A\s*\{.*dependent_variables",
    re.MULTILINE,
)


class Source(NamedTuple):
    """One table, as text or as a HEPData document."""

    origin: str  # for messages: the file, and which of its tables
    names: tuple[str, ...] = ()
    content: str | YamlMapping = ""
    description: str = ""


def split_choice(path: PathLike) -> tuple[str, str]:
    """``FILE#TABLE`` chooses a table, unless there is a file of that very name."""
    text = str(path)
    splits = [(text[: mark.start()], text[mark.end() :]) for mark in re.finditer("#", text)]
    # Unlike Path.is_file, this takes any text without raising.
    existing = (split for split in ((text, ""), *splits) if os.path.isfile(split[0]))  # noqa: PTH113
    return next(existing, (text, ""))


def sources(path: PathLike | Source) -> list[Source]:
    """The tables in a file, or the one that ``FILE#TABLE`` names."""
    if isinstance(path, Source):
        return [path]
    file, choice = split_choice(path)
    try:
        found = list(_in_file(read_bytes(file), file))
    except _DAMAGED as error:
        raise InputError(f"{file} is not a text file, and cannot be unpacked ({error})") from None
    if not found:
        raise InputError(f"{file} holds no table")
    if not choice:
        return found
    wanted = _squeezed(choice)
    chosen = [s for s in found if wanted in map(_squeezed, s.names)]
    chosen = chosen or [s for n, s in enumerate(found, start=1) if wanted == str(n)]
    if len(chosen) != 1:
        raise InputError(f"{file} has no single table {quoted(choice)}; it has{listing(found)}")
    return chosen


def listing(found: list[Source]) -> str:
    return "".join(f"\n  {source.origin}" for source in found[:30])


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_]", "", name).lower()


def _in_file(data: bytes, file: str) -> Iterator[Source]:
    if data.startswith(b"\x1f\x8b"):
        with gzip.open(io.BytesIO(data)) as unpacked:
            data = unpacked.read(MAX_UNPACKED_BYTES + 1)
        _check_size(len(data), file, MAX_UNPACKED_BYTES)
    if data.startswith(b"PK\x03\x04"):
        yield from _in_zip(data, file)
    elif data[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
            kept = [member for member in tar if member.isreg() and _is_table(member.name)]
            _check_size(sum(member.size for member in kept), file, MAX_UNPACKED_BYTES)
            opened = ((member.name, tar.extractfile(member)) for member in kept)
            yield from _members({name: member.read() for name, member in opened if member}, file)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{file} is an old or encrypted Excel file; save it as .xlsx or CSV")
    else:
        yield from _documents(data, Source(file))


def _in_zip(data: bytes, file: str) -> Iterator[Source]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        _check_size(sum(m.file_size for m in archive.infolist()), file, MAX_UNPACKED_BYTES)
        names = archive.namelist()
        if "xl/workbook.xml" not in names:
            yield from _members({n: archive.read(n) for n in names if _is_table(n)}, file)
            return
    from qcm.reading.files.workbook import sheet_texts

    for title, text in sheet_texts(data, file).items():
        if text.strip():
            yield Source(f"{file}#{title}", (title,), text)


def _check_size(size: int, what: str, limit: int) -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit:,} bytes when unpacked")


def _is_table(name: str) -> bool:
    path = PurePosixPath(name)
    return path.suffix.lower() in _TABLE_SUFFIXES and not path.name.startswith(".")


def _documents(data: bytes, source: Source) -> Iterator[Source]:
    _check_size(len(data), source.origin, MAX_FILE_BYTES)
    text = as_text(data, source.origin)
    if not _HEPDATA.search(text):
        named = re.findall(r'^"?#: name: (.*?)[", ]*$', text, re.MULTILINE)
        described = re.findall(r'^"?#: description: (.*)', text, re.MULTILINE)
        yield Source(source.origin, (*source.names, *named), text, " ".join(described))
        return
    documents = [d for d in parse_documents(text, source.origin) if isinstance(d, YamlMapping)]
    tables = [d for d in documents if "dependent_variables" in d or "x_count" in d]
    if not tables:
        raise InputError(f"{source.origin} is not a HEPData table; download one, or an archive")
    for number, table in enumerate(tables, start=1):
        name = str(table.get("name") or number)
        origin = f"{source.origin}#{name}" if len(tables) > 1 else source.origin
        names = (*source.names, name) if "name" in table else source.names
        yield Source(origin, names, table, str(table.get("description") or source.description))


def _members(members: dict[str, bytes], file: str) -> Iterator[Source]:
    """HEPData's submission.yaml is no table, but names and describes the others."""
    listed: dict[str, YamlMapping] = {}
    for name in [name for name in members if PurePosixPath(name).name == "submission.yaml"]:
        _check_size(len(members[name]), f"{file}#{name}", MAX_FILE_BYTES)
        documents = parse_documents(as_text(members.pop(name), name), f"{file}#{name}")
        listed |= {str(d.get("data_file")): d for d in documents if isinstance(d, YamlMapping)}
    for name, data in members.items():
        path = PurePosixPath(name)
        about = listed.get(path.name, YamlMapping(1))
        names = (str(about.get("name") or path.stem), path.stem, path.name, name)
        source = Source(f"{file}#{names[0]}", names, "", str(about.get("description", "")))
        yield from _documents(data, source)
