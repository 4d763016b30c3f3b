"""Reading a user's file as text or as YAML, within limits on its size."""

import codecs
import re
from pathlib import Path
from typing import Any

from qcm.base.errors import InputError
from qcm.base.limits import MAX_FILE_BYTES
from qcm.base.paths import PathLike
from qcm.reading.cells.given import reworded

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LONG_YAML = 100_000  # characters


def error_at(path: PathLike, line: int, cause: object) -> InputError:
    """Return an error whose message is the file, the line and `cause`. It keeps any remedy."""
    return reworded(cause, f"{path}, line {line}: {cause}")


def read_text(path: PathLike) -> str:
    """Return a file's text, whatever its encoding, with Unix line ends."""
    return as_text(read_bytes(path), path)


def read_bytes(path: PathLike, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"cannot read {path!r}: {error}") from None
    check_size(len(data), path, most)
    return data


def check_size(size: int, what: PathLike, limit: int) -> None:
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit:,} bytes")


def as_text(data: bytes, path: PathLike) -> str:
    """Decode a file's bytes to text with Unix line ends, and refuse a binary file."""
    check_size(len(data), path, MAX_FILE_BYTES)
    text = _decode(data)
    if text is None or "\0" in text or data.startswith((b"PK\x03\x04", b"PAR1", b"%PDF")):
        raise InputError(f"{path} is not a text file; save it as CSV in UTF-8")
    text = text.replace("\ufeff", "").replace("\xa0", " ").replace("\r\r\n", "\n")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode(data: bytes) -> str | None:
    """Return the text in its likeliest encoding, or None if it is broken UTF-8, -16 or -32.

    Without a byte-order mark, many zero bytes mean UTF-16, and what is not UTF-8 is Windows-1252.
    """
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    try:
        return data.decode(encodings[0] if encodings else "utf-8")
    except UnicodeDecodeError:
        # Digits are ASCII in every legacy code page, so a wrong guess cannot change one.
        return None if encodings else data.decode("cp1252", errors="replace")


class YamlMapping(dict[str, Any]):
    """A YAML mapping that knows the line on which it starts, and the line of each key."""

    def __init__(self, line: int) -> None:
        super().__init__()
        self.line = line
        self.key_lines: dict[str, int] = {}


def parse_yaml(text: str, path: PathLike) -> Any:
    """Return the only document of a YAML text, or an empty mapping if the text has none."""
    documents = parse_documents(text, path)
    if len(documents) > 1:
        raise InputError(f"{path} holds several YAML documents; remove the '---' between them")
    return documents[0] if documents else YamlMapping(1)


def parse_documents(text: str, path: PathLike) -> list[Any]:
    """Return the documents of a YAML or JSON text, as lists, mappings and strings.

    No object is constructed and no scalar converted, so a tag cannot run code and ``010`` does not
    become 8.
    """
    import yaml

    visited = 0

    def plain(node: yaml.Node) -> Any:
        nonlocal visited
        visited += 1
        line = node.start_mark.line + 1
        if visited > max(len(text), _LONG_YAML):
            raise error_at(path, line, "the aliases expand to too much data")
        if node.tag.removeprefix("tag:yaml.org,2002:") not in ("str", "seq", "map"):
            raise error_at(path, line, f"the tag {node.tag} is not allowed")
        if isinstance(node, yaml.SequenceNode):
            return [plain(item) for item in node.value]
        if isinstance(node, yaml.ScalarNode):
            return "" if not node.style and node.value.lower() in ("~", "null") else node.value
        mapping = YamlMapping(line)
        for key_node, value_node in node.value:
            key, value = str(plain(key_node)), plain(value_node)
            if key == "<<" and isinstance(value, dict):
                mapping.update(value | mapping)
            elif key in mapping.key_lines:
                cause = f"{key!r} is already set on line {mapping.key_lines[key]}"
                raise error_at(path, key_node.start_mark.line + 1, cause)
            else:
                mapping[key], mapping.key_lines[key] = value, key_node.start_mark.line + 1
        return mapping

    # libyaml is ten times as fast, but has terser messages and no guard against deep nesting.
    is_long_and_flat = len(text) > _LONG_YAML and not re.search(r"(?:[\[{-]\s*){100}", text)
    loader = yaml.CBaseLoader if is_long_and_flat and yaml.__with_libyaml__ else yaml.BaseLoader
    try:
        # JSON may be indented with tabs, which YAML forbids.
        text = text.expandtabs(1) if text.lstrip().startswith("{") else text
        return [plain(root) for root in yaml.compose_all(text, loader)]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = ", ".join(part for part in (error.context, error.problem) if part)
        raise error_at(path, line, f"not valid YAML ({cause})") from None
    except yaml.YAMLError:
        raise InputError(f"{path} holds characters that YAML does not allow") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply") from None
