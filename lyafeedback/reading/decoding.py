"""From a path to bytes, and from bytes to lines of text."""

import bz2
import codecs
import gzip
import json
import lzma
import re
import zlib
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from lyafeedback.reading import raw
from lyafeedback.reading.options import how_to_give
from lyafeedback.reading.raw import check_size, note, shown

_PACKED: dict[bytes, Any] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7z": lzma.open}
# Decoding leaves a stand-in for each byte that is not UTF-8. This maps it to Windows-1252.
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_bytes(path: Path) -> bytes:
    """The content of a file or a pipe, unpacked."""
    try:
        check_size(path, size=path.stat().st_size)
        with path.open("rb") as file, _PACKED.get(file.peek()[:3], nullcontext)(file) as content:
            chunks = iter(lambda: content.read(2**20), b"")
            pieces = list(islice(chunks, raw.MAX_BYTES // 2**20 + 1))
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', 0) or error}") from error
    check_size(path, size=sum(map(len, pieces)))
    return b"".join(pieces)


def decode_lines(path: Path, data: bytes, encoding: str | None) -> list[str]:
    """Decode text, whatever its line ends."""
    marked: str = json.detect_encoding(data)  # by a byte-order mark, or the zeros of UTF-16
    marked = "" if marked == "utf-8" else marked.removesuffix("-sig")
    try:
        if encoding and marked and not codecs.lookup(encoding).name.startswith(marked[:6]):
            raise InputError(f"{path} is marked as {marked}, but the encoding given is {encoding}")
        errors = "strict" if marked or encoding or b"\0" in data[:400] else "surrogateescape"
        text = data.decode(marked or encoding or "utf-8", errors)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8 or cp1252") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not {error.encoding} text, nor a table") from None
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    check_size(path, rows=text.count("\n"))
    if not text.strip():
        raise InputError(f"{path} is empty")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: a NUL byte; the file is damaged or not a table")
    # Digits are the same in every code page, so only names and unit signs are at stake.
    if not text.isascii() and (stray := re.search("[\udc80-\udcff]", text)):
        text, line = text.translate(_WINDOWS), text.count("\n", 0, stray.start()) + 1
        example = shown(text[max(0, stray.start() - 25) : stray.start() + 25])
        note(
            f"{path} is not UTF-8, and was read as Windows-1252: line {line} has {example}. "
            f"If that is wrong, {how_to_give('encoding', 'NAME')}"
        )
    return text.split("\n")
