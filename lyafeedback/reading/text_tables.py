"""Tables in plain text, or in any grid of cells: from rows to columns, with none lost."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from atomic.errors import InputError
from lyafeedback.reading.aligned import Span, find_spans, join_name_spans
from lyafeedback.reading.cells import is_number, looks_numeric
from lyafeedback.reading.header import Header, HeaderSearch, filled
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.latex import latex_records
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
from lyafeedback.reading.splitting import (
    GAPS,
    SPACES,
    TABS,
    Row,
    choose_delimiter,
    split_rows,
    uncommented,
)

__all__ = ["collect", "first_rows", "read_grid", "read_text"]

_HEAD = 300  # rows, besides comments, from which the layout is made out
_CHUNK = 20_000  # rows held as Python strings at a time


def read_text(path: Path, lines: Sequence[str], vocabulary: Vocabulary) -> RawTable:
    """Read lines whose delimiter and header are not known."""
    if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0]):  # Excel's own hint
        rows = split_rows(path, islice(enumerate(lines, 1), 1, None), declared[1])
        return read_grid(path, rows, vocabulary)
    ordinary = (line for line in lines if line.strip() and uncommented(line) is None)
    sample = list(islice(ordinary, _HEAD))
    delimiter = choose_delimiter(sample)
    if delimiter == "&":
        rows_of_data = [line for line in sample if "&" in line]
        ended = sum("\\\\" in line for line in rows_of_data) > min(1, len(rows_of_data) / 3)
        records = latex_records(enumerate(lines, 1), ended)
        return read_grid(path, _without_markup(split_rows(path, records, "&")), vocabulary)
    if delimiter in (SPACES, TABS):
        return _read_spaced(path, lines, delimiter, vocabulary)
    return read_grid(path, split_rows(path, enumerate(lines, 1), delimiter), vocabulary)


def _without_markup(rows: Iterable[Row]) -> Iterator[Row]:
    r"""Make comments of the lines, such as \caption{...}, that are LaTeX but no row."""
    for row in rows:
        markup = len(filled(row.cells)) == 1 and row.text.lstrip().startswith("\\")
        yield row._replace(comment=True) if markup else row


def first_rows(rows: Iterator[Row]) -> list[Row]:
    """Take the rows from which the layout is made out."""
    head, count = [], 0
    for row in rows:
        head.append(row)
        count += not row.comment
        if count == _HEAD:
            break
    return head


def read_grid(
    path: Path, rows: Iterator[Row], vocabulary: Vocabulary, *, ragged: bool = False
) -> RawTable:
    """Read rows that are cut into cells. If `ragged`, a row may stop short, as in a spreadsheet."""
    head = first_rows(rows)
    widest = max((len(row.cells) for row in head if not row.comment), default=0)
    check_size(path, columns=widest)
    if ragged:
        head = [row._replace(cells=row.cells + [""] * (widest - len(row.cells))) for row in head]
    search = HeaderSearch(path, head, vocabulary, spaced=False)
    header = search.find()
    return collect(path, header, chain(head[header.start :], rows), search.width, ragged=ragged)


def _read_spaced(
    path: Path, lines: Sequence[str], delimiter: str, vocabulary: Vocabulary
) -> RawTable:
    """Cut at all white space; failing that at wide gaps; failing that by alignment."""

    def attempt(rows: Iterator[Row], spans: Sequence[Span] = ()) -> tuple[Header, int, list[Row]]:
        head = first_rows(rows)
        check_size(path, columns=max((len(r.cells) for r in head if not r.comment), default=0))
        search = HeaderSearch(path, head, vocabulary, spaced=True, spans=spans)
        return search.find(), search.width, head

    def finish(rows: Iterator[Row], spans: Sequence[Span] = ()) -> RawTable:
        header, width, head = attempt(rows, spans)
        return collect(path, header, chain(head[header.start :], rows), width, spaced=True)

    def split(delimiter: str) -> Iterator[Row]:
        return split_rows(path, enumerate(lines, 1), delimiter)

    try:
        return finish(split(delimiter))
    except _Misfit as misfit:
        failure = misfit
    header, _, head = attempt(split(delimiter))
    if header.start >= len(head):
        raise failure
    first = head[header.start].line
    data = [row.text for row in split(SPACES) if row.line >= first and not row.comment]
    if spans := find_spans(data):
        above = header.row or header.misfit
        spans = join_name_spans(spans, above.text, data[0]) if above else spans
    aligned = (
        row._replace(cells=[row.text[a:b] for a, b in spans]) if row.line >= first else row
        for row in split(SPACES)
    )
    for rows, its_spans in [(split(GAPS), []), *([(aligned, spans)] if spans else [])]:
        try:
            table = finish(rows, its_spans)
        except InputError:
            continue
        if len(table.lines) == len(data) and _is_sound(table, header):
            return table
    raise failure


def _is_sound(table: RawTable, header: Header) -> bool:
    """Whether a second way of cutting kept the headings, and left no numbers run together."""
    if (header.row or header.misfit) and not table.columns[-1].label:
        return False
    cells = (cell.split() for column in table.columns for cell in column.cells[:_HEAD].tolist())
    return len(table.columns) > 1 and not any(
        len(words) > 1 and all(map(is_number, words)) for words in cells
    )


class _Misfit(InputError):
    """The lines do not all have the same number of cells."""


def collect(
    path: Path,
    header: Header,
    rows: Iterable[Row],
    width: int,
    *,
    spaced: bool = False,
    ragged: bool = False,
) -> RawTable:
    """Gather the rows of data into columns."""
    advice = ". Put quotes around any text that holds a space" if spaced else ""
    if header.misfit:
        raise _Misfit(
            f"{path}, line {header.misfit.line}: cannot match {shown(header.misfit.text.strip())} "
            f"with the {width} columns below it{advice}. If it is a title, begin it with #"
        )
    width = len(header.labels) or width
    needed = 0 if ragged else len(filled(header.labels)) or width
    blocks, numbers, chunk = [], [], []
    disabled: list[int] = []
    footer: list[Row] = []
    for row in rows:
        cells = row.cells
        if row.comment:
            if len(cells) == width and 2 * sum(is_number(c.strip()) for c in cells) >= width:
                disabled.append(row.line)
            continue
        if footer or len(cells) != width:
            if numbers and _is_prose(row, spaced) and not (ragged and len(cells[0]) < 25):
                footer.append(row)
                continue
            row = footer[0] if footer else row
            if footer or len(cells) < needed or len(filled(cells)) > width:
                raise _Misfit(
                    f"{path}, line {row.line}: the table has {needed or width} columns, but "
                    f"{shown(row.text.strip())} has {len(filled(row.cells))}{advice}"
                )
            cells = (cells + [""] * width)[:width]
        numbers.append(row.line)
        chunk.append(cells)
        if len(chunk) == _CHUNK:
            check_size(path, rows=len(numbers), columns=width)
            blocks.append(_transposed(chunk))
            chunk = []
    if not numbers:
        raise InputError(f"{path} has no rows of numbers")
    blocks += [_transposed(chunk)] if chunk else []
    if disabled:
        note(f"{path}: left out {listed('line', disabled)}, commented out")
    if footer:
        where = listed("line", [row.line for row in footer])
        note(f"{path}: left out the text below the table, {where}: {shown(footer[0].text.strip())}")

    labels, units = header.labels + [""] * width, header.units + [""] * width
    columns = []
    for index in range(width):
        column = np.concatenate([block[index] for block in blocks])
        if labels[index] or (column != "").any():
            columns.append(RawColumn(labels[index], column, units[index]))
    source = describe(header.remarks)
    return RawTable(path, columns, np.array(numbers), source=source, remarks=header.remarks)


def _transposed(chunk: list[list[str]]) -> list[np.ndarray]:
    columns = zip(*chunk, strict=True)
    return [np.array(list(map(str.strip, column)), dtype=TEXT) for column in columns]


def _is_prose(row: Row, spaced: bool) -> bool:
    words = row.text.split()
    one_cell = spaced or len(filled(row.cells)) == 1
    return one_cell and 3 * sum(map(looks_numeric, words)) < len(words)
