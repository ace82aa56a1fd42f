"""Tables in plain text, or in any grid of cells, whose layout has to be made out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from atomic.errors import InputError
from lyafeedback.reading.aligned import Span, find_spans, join_name_spans, split_off_notes
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.collecting import Misfit, collect
from lyafeedback.reading.delimiters import choose_delimiter
from lyafeedback.reading.header import Header, HeaderSearch
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.latex import latex_records
from lyafeedback.reading.raw import TEXT, RawColumn, RawTable, check_size
from lyafeedback.reading.splitting import GAPS, SPACES, TABS, Row, split_rows, uncommented

_HEAD = 300  # rows, besides comments, from which the layout is made out


def read_text(path: Path, lines: Sequence[str], vocabulary: Vocabulary) -> RawTable:
    """Read lines whose delimiter and header are not known."""
    if declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0]):  # Excel's own hint
        rows = split_rows(path, islice(enumerate(lines, 1), 1, None), declared[1])
        return read_grid(path, rows, vocabulary)
    ordinary = (line for line in lines if line.strip() and uncommented(line) is None)
    sample = list(islice(ordinary, _HEAD))
    remarks = [line for line in lines[:_HEAD] if uncommented(line) is not None]
    delimiter = choose_delimiter(remarks + sample, vocabulary)
    if delimiter == "&":
        counts = [line.count("&") for line in sample if "&" in line and "\\\\" in line]
        records = latex_records(enumerate(lines, 1), max(counts, key=counts.count, default=0))
        return read_grid(path, _without_markup(split_rows(path, records, "&")), vocabulary)
    if delimiter in (SPACES, TABS):
        return _read_spaced(path, lines, delimiter, vocabulary)
    table = read_grid(path, split_rows(path, enumerate(lines, 1), delimiter), vocabulary)
    table.semicolons = delimiter == ";"
    return table


def _without_markup(rows: Iterable[Row]) -> Iterator[Row]:
    r"""Make comments of the lines, such as \caption{...}, that are LaTeX but no row."""
    for row in rows:
        markup = "&" not in row.text and row.text.lstrip().startswith("\\")
        yield row._replace(comment="\\") if markup else row


def _first_rows(rows: Iterator[Row]) -> list[Row]:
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
    head = _first_rows(rows)
    widest = max((len(row.cells) for row in head if not row.comment), default=0)
    check_size(path, columns=widest)
    if ragged:
        head = [row._replace(cells=row.cells + [""] * (widest - len(row.cells))) for row in head]
    header = HeaderSearch(path, head, vocabulary, spaced=False).find()
    header.needed = 0 if ragged else header.needed
    body = chain(head[header.start :], rows)
    return collect(path, header, body, word="row" if ragged else "line")


def _read_spaced(
    path: Path, lines: Sequence[str], delimiter: str, vocabulary: Vocabulary
) -> RawTable:
    """Cut at all white space; failing that at wide gaps; failing that by alignment."""

    def attempt(rows: Iterator[Row], spans: Sequence[Span] = ()) -> tuple[Header, list[Row]]:
        head = _first_rows(rows)
        check_size(path, columns=max((len(r.cells) for r in head if not r.comment), default=0))
        search = HeaderSearch(path, head, vocabulary, spaced=True, spans=spans)
        return search.find(), head

    def finish(rows: Iterator[Row], spans: Sequence[Span] = ()) -> RawTable:
        header, head = attempt(rows, spans)
        return collect(path, header, chain(head[header.start :], rows), spaced=True)

    def split(delimiter: str) -> Iterator[Row]:
        return split_rows(path, enumerate(lines, 1), delimiter)

    try:
        return finish(split(delimiter))
    except Misfit as misfit:
        failure = misfit
    header, head = attempt(split(delimiter))
    first = next((row.line for row in head[header.start :] if not row.comment), 0)
    if not first:
        raise failure
    if parts := split_off_notes(lines, first, vocabulary):
        table = _read_spaced(path, parts.lines, delimiter, vocabulary)
        notes = [parts.notes.get(line, "") for line in table.lines.tolist()]
        table.columns.append(RawColumn(parts.heading, np.array(notes, dtype=TEXT)))
        return table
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
