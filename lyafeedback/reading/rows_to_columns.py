"""From rows of cells to columns. Every line that is left out is named in a note."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from atomic.errors import InputError
from lyafeedback.reading import raw
from lyafeedback.reading.cells import is_missing, is_number, looks_numeric
from lyafeedback.reading.raw import RawColumn, RawTable, listed, note, shown
from lyafeedback.reading.splitting import Row, filled

# This many rows are held as Python objects at a time. More would start the garbage collector, whose
# passes over the list of all lines make the time quadratic.
_CHUNK = 200
_QUOTE = ". Put quotes around any text that holds a space"


class Misfit(InputError):
    """The lines do not all have the same number of cells."""


@dataclass
class Header:
    """What stands above the data."""

    labels: list[str]  # one for each cell of a row, "" if it has no name
    units: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    start: int = 0  # the index of the first row of data
    row: Row | None = None  # the line of names
    misfit: Row | None = None  # a line of names that does not match the columns
    needed: int = 0  # cells that a row must have, if text at its end may be left off
    text_first: bool = False  # whether rows begin with a name


def collect(
    path: Path, header: Header, rows: Iterable[Row], *, spaced: bool = False, word: str = "line"
) -> RawTable:
    """Gather the rows below a header. `word` is what the file calls a row."""
    if header.misfit:
        raise Misfit(
            f"{path}, line {header.misfit.line}: cannot match {shown(header.misfit.text.strip())} "
            f"with the {len(header.labels)} columns below it{_QUOTE}. Begin a title with #"
        )
    table = RawTable(path, [], np.empty(0), word, raw.describe(header.remarks), header.remarks)
    table.header_line = header.row.line if header.row and not header.row.comment else 0
    data, numbers = _data(table, header, rows, spaced), list[int]()
    blocks: list[list[np.ndarray]] = [[] for _ in header.labels]
    while chunk := list(islice(data, _CHUNK)):
        numbers += [row.line for row in chunk]
        raw.check_size(path, rows=len(numbers), columns=len(blocks))
        for block, *cells in zip(blocks, *[row.cells for row in chunk], strict=True):
            block.append(np.array(list(map(str.strip, cells)), dtype=raw.TEXT))
    if not numbers:
        raise InputError(f"{path} has no rows of numbers")
    table.lines = np.array(numbers)
    for label, unit in zip_longest(header.labels, header.units[: len(blocks)], fillvalue=""):
        column = np.concatenate(blocks.pop(0))
        table.columns += [RawColumn(label, column, unit)] if label or (column != "").any() else []
    return table


def _data(table: RawTable, header: Header, rows: Iterable[Row], spaced: bool) -> Iterator[Row]:
    """Separate the rows of data from comments, and from any text or totals below them."""
    path, word, width, started = table.path, table.line_word, len(header.labels), False
    needed = 0 if word == "row" else header.needed or width  # a sheet's row may stop short
    disabled, footer = list[int](), list[Row]()

    def fitted(row: Row) -> Row:
        cells = filled(row.cells)
        is_surplus = len(cells) > width and not cells[width].startswith(("#", "//", "!"))
        if len(row.cells) < needed or is_surplus:
            raise Misfit(
                f"{path}, {word} {row.line}: the table has {len(filled(header.labels)) or width} "
                f"columns, but {shown(row.text.strip())} has {len(cells)}"
                + _QUOTE
                * (spaced and is_surplus)
            )
        return row._replace(cells=(cells + [""] * width)[:width])

    def may_be_footer(row: Row) -> bool:
        cells = [cell for cell in map(str.strip, row.cells) if cell]
        words = " ".join(cells).split()
        if cells and cells[0].lower().rstrip(":") in ("total", "totals", "sum"):
            return True
        if spaced and cells and _is_prose(cells, width, header.text_first, bool(footer)):
            return True
        is_remark = cells and cells[0].endswith(":") and not any(map(looks_numeric, words))
        if not is_remark and not (len(row.cells) != width if spaced else len(cells) == 1):
            return False
        is_short = len(words) < 4 and ":" not in cells[0]
        if header.text_first and is_short and len(row.cells) >= needed:
            return False  # a name with nothing measured
        is_first = spaced or header.text_first or bool(row.cells[0].strip())
        return is_first and 3 * sum(map(looks_numeric, words)) < len(words)

    for row in rows:
        cells, is_whole = row.cells, len(row.cells) == width
        if row.comment:
            numbers = [is_number(cell.strip()) for cell in cells] if is_whole else []
            name = row.comment + "".join(cells[:1]).strip()
            is_name = re.match(r"#\d|[%!/]+\S", name) and "&" not in row.text  # such as "#1"
            if not (is_name and header.text_first and any(numbers[1:])):
                if sum(numbers) >= (width / 2 if spaced else 1):
                    disabled.append(row.line)
                elif len(table.remarks) < 500:
                    table.remarks.append(row.text.strip())
                continue
            cells[0] = name
        # Most rows show at a glance that they are data, which saves the slower test.
        is_usual = is_whole and cells[-1] and cells[0][:1] not in "TtSs" and cells[0][-1] != ":"
        if is_usual and spaced:
            is_usual = not cells[-1 if header.text_first else 0][0].isalpha()
        if not is_usual and started and may_be_footer(row):
            footer.append(row)
            continue
        if footer:  # data follow, so those lines were rows after all
            yield from map(fitted, footer)
            footer.clear()
        started = True
        yield row if is_whole else fitted(row)
    table.remarks += [row.text for row in footer[:100]]
    if disabled and started:
        note(f"{path}: left out {listed(word, disabled)}, commented out")
    if footer:
        where, example = listed(word, [row.line for row in footer]), shown(footer[0].text.strip())
        note(f"{path}: left out the text below the table, {where}: {example}")


def _is_prose(cells: list[str], width: int, text_first: bool, below_prose: bool) -> bool:
    """Whether a line of a spaced table is words, or part of a block that such words began."""
    are_values = [looks_numeric(cell) or is_missing(cell) for cell in cells]
    if not any(are_values):
        return len(cells) > 1
    if below_prose and len(cells) != width:
        return True
    # "time = 3.5" is no row of numbers, but "abc 100 5" is a damaged one.
    return not (text_first or are_values[0] or (len(cells) == width and all(are_values[1:])))
