"""From rows of cells to columns. Every line that is left out is named in a note."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from atomic.errors import InputError
from lyafeedback.reading.cells import is_number, looks_numeric
from lyafeedback.reading.header import Header, filled
from lyafeedback.reading.raw import (
    TEXT,
    RawColumn,
    RawTable,
    check_size,
    describe,
    listed,
    note,
    shown,
)
from lyafeedback.reading.splitting import Row

# Rows held as Python objects at a time. More would set off the garbage collector, whose passes over
# the list of all lines make the time quadratic.
_CHUNK = 200
_QUOTE = ". Put quotes around any text that holds a space"


class Misfit(InputError):
    """The lines do not all have the same number of cells."""


def collect(
    path: Path, header: Header, rows: Iterable[Row], *, spaced: bool = False, word: str = "line"
) -> RawTable:
    """Gather the rows below a header. `word` is what the file calls a row."""
    if header.misfit:
        raise Misfit(
            f"{path}, line {header.misfit.line}: cannot match {shown(header.misfit.text.strip())} "
            f"with the {header.width} columns below it{_QUOTE}. If it is a title, begin it with #"
        )
    sieve = _Sieve(path, header, spaced, word)
    data = sieve.data(rows)
    blocks: list[list[np.ndarray]] = [[] for _ in range(header.width)]
    numbers: list[int] = []
    while chunk := list(islice(data, _CHUNK)):
        numbers += [row.line for row in chunk]
        check_size(path, rows=len(numbers), columns=header.width)
        for block, cells in zip(
            blocks, zip(*[row.cells for row in chunk], strict=True), strict=True
        ):
            block.append(np.array(list(map(str.strip, cells)), dtype=TEXT))
    if not numbers:
        raise InputError(f"{path} has no rows of numbers")
    sieve.report()

    columns = []
    padding = [""] * header.width
    for block, label, unit in zip(
        blocks, header.labels + padding, header.units + padding, strict=False
    ):
        column = np.concatenate(block)
        block.clear()
        if label or (column != "").any():
            columns.append(RawColumn(label, column, unit))
    table = RawTable(path, columns, np.array(numbers), word, describe(header.remarks))
    table.remarks = header.remarks + sieve.remarks
    table.header_line = header.row.line if header.row and not header.row.comment else 0
    return table


class _Sieve:
    """Separates the rows of data from comments, and from any text or totals below them."""

    def __init__(self, path: Path, header: Header, spaced: bool, word: str) -> None:
        self.path, self.header, self.spaced, self.word = path, header, spaced, word
        self.disabled: list[int] = []
        self.footer: list[Row] = []
        self.remarks: list[str] = []  # between the header and the data

    def data(self, rows: Iterable[Row]) -> Iterator[Row]:
        width, started = self.header.width, False
        for row in rows:
            if row.comment and not self._is_name(row):
                numbers = sum(is_number(cell.strip()) for cell in row.cells)
                if len(row.cells) == width and numbers >= (width / 2 if self.spaced else 1):
                    self.disabled.append(row.line)
                elif not started:
                    self.remarks.append(row.text.strip())
                continue
            if row.comment:
                row.cells[0] = row.comment + row.cells[0].strip()
            cells = row.cells
            is_whole = len(cells) == width
            is_usual = is_whole and cells[-1] and cells[0][:1] not in "TtSs"
            if not is_usual and started and self._may_be_footer(row):
                self.footer.append(row)
                continue
            if self.footer:  # it was none, since data follow
                yield from map(self._fitted, self.footer)
                self.footer.clear()
            started = True
            yield row if is_whole else self._fitted(row)

    def _is_name(self, row: Row) -> bool:
        """Whether what looks like a comment is a row whose name begins so, as "#1" does."""
        start = row.comment + row.cells[0].strip() if row.cells else ""
        is_row = self.header.text_first and len(row.cells) == self.header.width
        begins_so = re.match(r"#\d|[%!/]+\S", start) and "&" not in row.text
        return bool(is_row and begins_so and any(is_number(c.strip()) for c in row.cells[1:]))

    def _may_be_footer(self, row: Row) -> bool:
        cells = [cell for cell in map(str.strip, row.cells) if cell]
        if cells and cells[0].lower().rstrip(":") in ("total", "totals", "sum"):
            return True
        if not (len(row.cells) != self.header.width if self.spaced else len(cells) == 1):
            return False
        words = " ".join(cells).split()
        is_name = self.header.text_first and len(words) < 4 and ":" not in cells[0]
        if is_name and len(row.cells) >= self.header.needed:
            return False
        is_first = self.spaced or self.header.text_first or bool(row.cells[0].strip())
        return is_first and 3 * sum(map(looks_numeric, words)) < len(words)

    def _fitted(self, row: Row) -> Row:
        header = self.header
        if len(row.cells) < header.needed or len(filled(row.cells)) > header.width:
            raise Misfit(
                f"{self.path}, {self.word} {row.line}: the table has "
                f"{len(filled(header.labels)) or header.width} columns, but "
                f"{shown(row.text.strip())} has {len(filled(row.cells))}"
                + (_QUOTE if self.spaced and len(row.cells) > header.width else "")
            )
        return row._replace(cells=(row.cells + [""] * header.width)[: header.width])

    def report(self) -> None:
        if self.disabled:
            note(f"{self.path}: left out {listed(self.word, self.disabled)}, commented out")
        if self.footer:
            where = listed(self.word, [row.line for row in self.footer])
            example = shown(self.footer[0].text.strip())
            note(f"{self.path}: left out the text below the table, {where}: {example}")
