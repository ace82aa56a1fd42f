"""Cut lines of text into cells: by a delimiter, by white space, or by alignment."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from atomic.errors import InputError
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.latex import latex_cells

__all__ = ["GAPS", "SPACES", "TABS", "Row", "choose_delimiter", "cut", "split_rows", "uncommented"]

# Delimiters that are no single character.
SPACES = "white space"
GAPS = "tabs, or two spaces and more"  # so that a cell may hold single spaces
TABS = "runs of tabs"

_COMMENT_STARTS = ("#", "%", "!", "//")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_RULE = re.compile(r"[\s|+:,;]*[-=_*~]{3}[-=_*~\s|+:,;]*")
_INLINE_COMMENT = re.compile(r"(?:(?<=[\s\d])#(?![A-Z/0]+[!?]|N/A)|\s(?:!|//)\s).*")
_LOOSE_SIGNS = re.compile(r"\s*(±|\+/-)\s*|(?<!\S)([<>≤≥]=?)\s+(?=\d)")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str = ""
    comment: bool = False


def uncommented(line: str) -> str | None:
    """The text of a comment line, or None for any other line."""
    start = line.lstrip()
    if not start.startswith(_COMMENT_STARTS) or _SPREADSHEET_ERROR.match(start):
        return None
    marker = len(start) - len(start.lstrip("#%!/"))
    # Blanking the marker keeps a commented header aligned with its columns.
    return " " * (len(line) - len(start) + marker) + start[marker:]


def cut(text: str, delimiter: str) -> list[str]:
    """The cells of one line.

    >>> cut('"NGC 104"  3.5 ± 0.2  # nearby', SPACES)
    ['NGC 104', '3.5±0.2']
    """
    if delimiter == "&":
        return latex_cells(text)
    if delimiter == "|":
        text = text.strip().removeprefix("|").removesuffix("|")
    if len(delimiter) == 1:
        return _quoted([text], delimiter) if '"' in text else text.split(delimiter)
    if '"' not in text and ("#" in text or "!" in text or "//" in text):
        text = _INLINE_COMMENT.sub("", text)
    if delimiter != SPACES:
        cells = re.split(r"\s*\t\s*" if delimiter == TABS else r"\s{2,}|\t", text.strip())
        return [cell.removeprefix('"').removesuffix('"') for cell in cells]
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
                    yield Row(number, cut(remark.replace('"', ""), delimiter), remark, True)
                    continue
                if _RULE.fullmatch(text) or text.startswith("```"):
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


def choose_delimiter(lines: Sequence[str]) -> str:
    """The delimiter of a table, from its first lines that are not comments."""
    lines = [line[:20_000] for line in lines if not _RULE.fullmatch(line)]
    numbered = [line for line in lines if any(map(str.isdigit, line))][-40:]
    best, most = SPACES, 0
    for delimiter in "&|;\t,":
        rows = [cut(line, delimiter) for line in numbered if delimiter in line]
        count = sum(any(is_number(cell.strip()) for cell in row) for row in rows)
        if count > most:
            best, most = delimiter, count
    spaced = [row for line in numbered if len(row := cut(line, SPACES)) > 1]
    if 2 * most < sum(all(map(is_number, row)) for row in spaced) or (
        2 * most < sum(any(map(is_number, row)) for row in spaced) and most < len(numbered) / 4
        and not _has_header(lines, numbered, best)
    ):  # fmt: skip
        return SPACES
    if best == "," and not _has_header(lines, numbered, ","):
        # In "1,5 2,5" the commas are decimal marks.
        decimal = [row for row in spaced if all(is_number(cell) for cell in row if "," in cell)]
        return SPACES if len(decimal) >= most else ","
    return _kind_of_tabs(lines) if best == "\t" else best


def _has_header(lines: Sequence[str], numbered: Sequence[str], delimiter: str) -> bool:
    """Whether a line of words has as many cells as the rows of numbers."""
    widths = [len(cut(line, delimiter)) for line in numbered if delimiter in line]
    width = max(widths, key=widths.count, default=0)
    rows = (cut(line, delimiter) for line in lines if delimiter in line)
    return any(len(row) == width and not any(map(is_number, " ".join(row).split())) for row in rows)


def _kind_of_tabs(lines: Sequence[str]) -> str:
    """Tell tab-separated values, which may have empty cells, from tabs that only align."""
    rows = [[cell.strip() for cell in cut(line, "\t")] for line in lines]
    for cell in chain.from_iterable(rows):
        words = cell.split()
        if len(words) > 1 and all(map(is_number, words)) and not is_number(cell):
            return SPACES
    filled = [{index for index, cell in enumerate(row) if cell} for row in rows]
    filled = [indices for indices in filled if len(indices) > 1] or filled
    return "\t" if len(set().union(*filled)) == max(map(len, filled)) else TABS
