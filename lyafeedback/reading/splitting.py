"""Work out what separates the cells of a line of text, and cut it there."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from atomic.errors import InputError
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.latex import latex_cells

# Delimiters that are no single character.
SPACES = "white space"
GAPS = "tabs, or two spaces and more"  # so that a cell may hold single spaces
TABS = "runs of tabs"

_COMMENT_STARTS = ("#", "%", "!", "//")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_RULE = re.compile(r"[\s|+:,;]*+[-=_*~]{3}[-=_*~\s|+:,;]*+|```.*")
_INLINE_COMMENT = re.compile(r"(?:(?<=[\s\d])#(?![A-Z/0]+[!?]|N/A)|\s(?:!\s|//)).*")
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


def filled(cells: Sequence[str]) -> list[str]:
    """The cells, trimmed, without the empty ones at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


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
        mark = None if delimiter == " " else delimiter
        return _quoted([text], delimiter) if '"' in text else text.split(mark)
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
                if _RULE.fullmatch(text):
                    continue
            is_quoted = quoting and '"' in text
            cells = _quoted_record(text, lines, delimiter) if is_quoted else cut(text, delimiter)
        except csv.Error as error:
            cause = "a quotation mark is not closed, or a cell is far too long"
            raise InputError(f"{path}, line {number}: {cause}") from error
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


def choose_delimiter(lines: Sequence[str], head: int, known: Vocabulary) -> str:
    """The delimiter that finds numbers in the most lines, and then the most known headings."""
    ordinary = (line for line in lines if line.strip() and uncommented(line) is None)
    first_lines = [*filter(uncommented, lines[:head]), *islice(ordinary, head)]
    longest = csv.field_size_limit()
    first_lines = [line[:longest] for line in first_lines if not _RULE.fullmatch(line)]
    lines = [line for line in first_lines if uncommented(line) is None]
    numbered = [line for line in lines if any(map(str.isdigit, line))][-40:]

    def score(mark: str) -> tuple[int, int, int]:
        rows = [cut(line, mark) for line in numbered if mark in line]
        counts = [sum(is_number(cell.strip()) for cell in row) for row in rows]
        widths = {len(row) for row, count in zip(rows, counts, strict=True) if count}
        others = (cut(uncommented(line) or line, mark) for line in first_lines if mark in line)
        headings = [known.count(row) for row in others if len(row) in widths]
        return sum(map(bool, counts)), max(headings, default=0), sum(counts)

    # In a tie the first wins, so the characters that are rarer in text come first.
    scores = {mark: score(mark) for mark in "&|;\t,"}
    best = max(scores, key=scores.__getitem__)
    with_numbers, headings, _ = scores[best]
    if not headings:
        spaced = [row for line in numbered if len(row := cut(line, SPACES)) > 1]
        # In "1,5 2,5" the commas are decimal marks.
        decimal = [row for row in spaced if all(is_number(cell) for cell in row if "," in cell)]
        is_decimal = best == "," and sum("," in "".join(row) for row in decimal) >= with_numbers
        if is_decimal or 2 * with_numbers < max(1, sum(any(map(is_number, row)) for row in spaced)):
            return SPACES
    if best != "\t":
        return best
    # Tell tab-separated values, which may have empty cells, from tabs that only align.
    rows = [[cell.strip() for cell in cut(line, "\t")] for line in lines]
    cells = (cell for row in rows for cell in row if " " in cell and not is_number(cell))
    if any(all(map(is_number, cell.split())) for cell in cells):
        return SPACES
    used = [{index for index, cell in enumerate(row) if cell} for row in rows]
    used = [indices for indices in used if len(indices) > 1] or used
    return "\t" if len(set().union(*used)) == max(map(len, used)) else TABS
