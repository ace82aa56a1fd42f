"""Excel workbooks, read row by row."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from lyafeedback.reading.binary import reading_as
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.header import HEAD, Layout
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.options import Choice
from lyafeedback.reading.raw import RawTable, check_size, choose_table
from lyafeedback.reading.splitting import Row, filled, uncommented

# A script that writes a formula leaves no result; Excel's empty result is marked as text.
_UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_xlsx(path: Path, data: bytes, sheet: Choice, known: Vocabulary) -> RawTable:
    from openpyxl import load_workbook

    with reading_as(path, "xlsx"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(path, size=sum(member.file_size for member in archive.infolist()))
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"{path} is a zip archive or an ODS file, not an xlsx workbook")
        parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        uncomputed = any(_UNCOMPUTED.search(archive.read(name)) for name in parts)
        wishes = (True, False) if uncomputed else (True,)
        books = [load_workbook(io.BytesIO(data), read_only=True, data_only=w) for w in wishes]
    sheets, candidates = list(zip(*(book.worksheets for book in books), strict=True)), []
    for views in sheets:
        top = [row.cells for row in islice(_rows(path, views), 100)]
        is_open = views[0].sheet_state == "visible" and any(map(is_number, chain(*top)))
        candidates.append((views[0].title, max(map(known.count, top)) if is_open else -1))
    rows = _rows(path, sheets[choose_table(path, candidates, sheet)])
    head = list(islice(rows, HEAD))
    widest = max((len(row.cells) for row in head), default=0)
    padded = (row._replace(cells=row.cells + [""] * (widest - len(row.cells))) for row in head)
    return Layout(path, chain(padded, rows), known).read("row")


def _rows(path: Path, views: tuple[Any, ...]) -> Iterator[Row]:
    """The rows of a sheet, from a view of its results and perhaps one of its formulas."""
    for view in views:
        view.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    rows = enumerate(zip(*(view.iter_rows(values_only=True) for view in views), strict=True), 1)

    def batch() -> list[Any]:
        with reading_as(path, "xlsx"):
            return list(islice(rows, 200))

    for number, (values, *formulas) in chain.from_iterable(iter(batch, [])):
        check_size(path, rows=number)
        if formulas:
            values = [f if v is None else v for v, f in zip(values, formulas[0], strict=True)]
        if cells := filled(["" if value is None else str(value) for value in values]):
            text = "  ".join(cells).strip()
            # "#1" with cells beside it is a name: a sheet has no comment lines but whole remarks.
            remark = uncommented(text) if sum(map(bool, cells)) == 1 else None
            yield Row(number, cells, text) if remark is None else Row(number, cells, remark, "# ")
