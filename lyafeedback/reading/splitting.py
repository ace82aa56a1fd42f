"""Cut lines of text into cells: by a delimiter, by white space, or by alignment."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from atomic.errors import InputError
from lyafeedback.reading.latex import latex_cells

# Delimiters that are no single character.
SPACES = "white space"
GAPS = "tabs, or two spaces and more"  # so that a cell may hold single spaces
TABS = "runs of tabs"

_COMMENT_STARTS = ("#", "%", "!", "//")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_RULE = re.compile(r"[\s|+:,;]*+[-=_*~]{3}[-=_*~\s|+:,;]*+")
_INLINE_COMMENT = re.compile(r"(?:(?<=[\s\d])#(?![A-Z/0]+[!?]|N/A)|\s(?:!|//)\s).*")
_LOOSE_SIGNS = re.compile(r"\s{0,9}(±|\+/-)\s*|(?<!\S)([<>≤≥]=?)\s+(?=\d)")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str = ""
    comment: str = ""  # the sign that makes it one


def uncommented(line: str) -> str | None:
    """The text of a comment line, or None for any other line."""
    start = line.lstrip()
    if not start.startswith(_COMMENT_STARTS) or _SPREADSHEET_ERROR.match(start):
        return None
    marker = len(start) - len(start.lstrip("#%!/"))
    # Blanking the marker keeps a commented header aligned with its columns.
    return " " * (len(line) - len(start) + marker) + start[marker:]


def is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line)) or line.startswith("```")


def cut(text: str, delimiter: str) -> list[str]:
    """The cells of one line.

    >>> cut('"NGC 104"  3.5 ± 0.2  # nearby', SPACES)
    ['NGC 104', '3.5±0.2']
    """
    if delimiter == "&":
        return latex_cells(text)
    if delimiter == "|":
        text = text.strip().removeprefix("|").removesuffix("|")
    if len(delimiter) == 1 and (delimiter != " " or '"' in text):
        return _quoted([text], delimiter) if '"' in text else text.split(delimiter)
    if delimiter == " ":
        return text.split()
    if "#" in text or "!" in text or "//" in text:
        after_quotes = text.rfind('"') + 1
        text = text[:after_quotes] + _INLINE_COMMENT.sub("", text[after_quotes:])
    if delimiter != SPACES:
        cells = re.split(r"\t\s*" if delimiter == TABS else r"\s{2,}|\t", text.strip())
        return [cell.strip().removeprefix('"').removesuffix('"') for cell in cells]
    if not text.isascii() or "<" in text or ">" in text or "+/-" in text:
        text = _LOOSE_SIGNS.sub(r"\1\2", text)
    return _quoted([text.replace("\t", " ").strip()], " ") if '"' in text else text.split()


def _quoted(lines: Iterable[str], delimiter: str, strict: bool = False) -> list[str]:
    return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict))


def split_rows(
    path: Path, lines: Iterable[tuple[int, str]], delimiter: str, *, ecsv: bool = False
) -> Iterator[Row]:
    """Split numbered lines, leaving out blank ones and rules. In `ecsv` only # is special."""
    lines = iter(lines)
    quoting = len(delimiter) == 1 and delimiter not in "&|"
    for number, text in lines:
        start = text.lstrip()[:1]
        if not start:
            continue
        try:
            if start == "#" or not (ecsv or start.isalnum()):
                if (remark := uncommented(text)) is not None:
                    sign = text[: len(text) - len(remark.lstrip())].lstrip()
                    yield Row(number, cut(remark, delimiter), remark, sign)
                    continue
                if is_rule(text):
                    continue
            if quoting and '"' in text:
                cells = _quoted_record(text, lines, delimiter)
            else:
                cells = cut(text, delimiter)
        except csv.Error as error:
            raise InputError(
                f"{path}, line {number}: a quotation mark is not closed, or a cell is far too long"
            ) from error
        if ecsv or start.isalnum() or any(map(str.strip, cells)):
            yield Row(number, cells, text)


def _quoted_record(first: str, lines: Iterator[tuple[int, str]], delimiter: str) -> list[str]:
    """One CSV record, which takes further lines while a quoted cell is open."""
    taken = []

    def following() -> Iterator[str]:
        for text in chain([first], (text for _, text in lines), [""]):
            taken.append(text + "\n")
            yield taken[-1]

    cells = _quoted(following(), delimiter)
    # A stray quotation mark must not swallow the rows below it.
    return cells if len(taken) == 1 else _quoted(taken, delimiter, strict=True)
