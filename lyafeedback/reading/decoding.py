"""From a path to bytes, and from bytes to lines of text."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path

from atomic.errors import InputError
from lyafeedback.reading import raw
from lyafeedback.reading.options import how_to_give
from lyafeedback.reading.raw import check_size, note, shown

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path) -> bytes:
    """The content of a file or a pipe, unpacked if it is gzipped."""
    try:
        check_size(path, size=path.stat().st_size)
        with path.open("rb") as file:
            data = _within_limit(path, file)
        if data.startswith(b"\x1f\x8b"):
            check_size(path, size=int.from_bytes(data[-4:], "little") if _whole(data) else 0)
            data = _within_limit(path, gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path}: {cause}") from error
    return data


def _whole(data: bytes) -> bool:
    """Whether a gzip file can be as large as its last bytes say; those of a cut one are noise."""
    return int.from_bytes(data[-4:], "little") < 1100 * len(data)


def _within_limit(path: Path, file: io.BufferedIOBase) -> bytes:
    pieces, size = [], 0
    while piece := file.read(min(2**24, raw.MAX_BYTES + 1)):
        size += len(piece)
        check_size(path, size=size)
        pieces.append(piece)
    return b"".join(pieces)


def decode_lines(path: Path, data: bytes, encoding: str | None) -> list[str]:
    """Decode text, whatever its line ends."""
    text = _decoded(path, data, encoding).lstrip("\ufeff").rstrip("\x1a")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_size(path, rows=text.count("\n"))
    if not text.strip():
        raise InputError(f"{path} is empty")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: a NUL byte; the file is damaged or not a table")
    return text.split("\n")


def _decoded(path: Path, data: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    start = data[:400]
    if not marked and start.count(0) > len(start) / 4:  # UTF-16 without its mark
        marked = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        if encoding and marked and not codecs.lookup(encoding).name.startswith(marked[:6]):
            raise InputError(f"{path} is marked as {marked}, but the encoding given is {encoding}")
        return data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if marked or encoding or b"\0" in start:
            raise InputError(
                f"{path}, line {line}: not {error.encoding} text, nor a known format of table"
            ) from None
        before = data.rfind(b"\n", 0, error.start) + 1
        example = data[max(before, error.start - 25) : error.start + 25].splitlines()[0]
    # Digits are the same in every code page, so only names and unit signs are at stake.
    note(
        f"{path} is not UTF-8, and was read as Windows-1252: line {line} has "
        f"{shown(example.decode('cp1252', 'replace'))}. If that is wrong, "
        + how_to_give("encoding", "NAME")
    )
    # What is valid UTF-8 is kept if there is much of it: then the other bytes are strays.
    text = data.decode("utf-8", "surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    if len(re.findall("[^\0-\x7f]", text)) < 2 * strays:
        return data.decode("cp1252", "replace")
    table = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(table)
