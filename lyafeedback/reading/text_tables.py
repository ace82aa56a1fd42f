"""Tables in plain text, whose layout has to be made out."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from atomic.errors import InputError
from lyafeedback.reading.aligned import find_spans, split_off_notes
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.code_output import parted, without_other_blocks
from lyafeedback.reading.header import HEAD, Layout
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.latex import latex_records
from lyafeedback.reading.raw import RawTable
from lyafeedback.reading.rows_to_columns import Misfit
from lyafeedback.reading.splitting import GAPS, SPACES, TABS, Row, choose_delimiter, split_rows


def read_text(path: Path, lines: Sequence[str], known: Vocabulary) -> RawTable:
    """Read lines whose delimiter and header are not known."""
    if apart := parted(lines):
        with suppress(InputError):  # they may be ranges, such as 1.25-2.50
            return _read(path, apart, known)
    return _read(path, lines, known)


def _read(path: Path, lines: Sequence[str], known: Vocabulary) -> RawTable:
    lines = without_other_blocks(path, lines, known)
    hint = re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0])  # Excel's own
    delimiter = hint[1] if hint else choose_delimiter(lines, HEAD, known)
    if delimiter in (SPACES, TABS):
        return _read_spaced(path, lines, delimiter, known)
    if delimiter == "&":
        rows = split_rows(path, latex_records(lines), "&")
        # Lines such as \caption{...} are LaTeX, but no rows.
        rows = (r._replace(comment="\\") if re.match(r"\s*\\[^&]*$", r.text) else r for r in rows)
    else:
        rows = split_rows(path, islice(enumerate(lines, 1), bool(hint), None), delimiter)
    table = Layout(path, rows, known).read()
    table.semicolons = delimiter == ";"
    return table


def _read_spaced(path: Path, lines: Sequence[str], delimiter: str, known: Vocabulary) -> RawTable:
    """Cut at all white space; failing that before a last note, at wide gaps, or by alignment."""

    def split(delimiter: str) -> Iterator[Row]:
        return split_rows(path, enumerate(lines, 1), delimiter)

    layout = Layout(path, split(delimiter), known, spans=())
    try:
        return layout.read()
    except Misfit as misfit:
        failure, header = misfit, layout.header
    if not (first := next((row.line for row in layout.head[header.start :] if not row.comment), 0)):
        raise failure
    data = [row for row in split(SPACES) if row.line >= first and not row.comment]
    while data[1:] and data[-1].cells[0].endswith(":"):  # "Notes: ..." is not aligned
        data.pop()
    if parts := split_off_notes(lines, data, known):
        table = _read_spaced(path, parts[0], delimiter, known)
        parts[1].cells = parts[1].cells[table.lines - 1]
        table.columns.append(parts[1])
        return table
    above = header.row or header.misfit
    spans = find_spans([row.text for row in data], above.text if above else None)
    aligned = (
        r._replace(cells=[r.text[a:b] for a, b in spans]) if first <= r.line <= data[-1].line else r
        for r in split(SPACES)
    )
    for rows, its_spans in [(split(GAPS), []), (aligned, spans)][: 2 if spans else 1]:
        with suppress(InputError):
            table = Layout(path, rows, known, its_spans).read()
            # Accept this way of cutting only if it keeps all rows and headings, and joins no
            # numbers.
            cells = (c.split() for column in table.columns for c in column.cells[:HEAD].tolist())
            is_joined = any(len(words) > 1 and all(map(is_number, words)) for words in cells)
            is_whole = len(table.lines) == len(data) and (table.columns[-1].label or not above)
            if is_whole and len(table.columns) > 1 and not is_joined:
                return table
    raise failure
