"""Excel workbooks, read row by row."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from typing import Any

from atomic.errors import InputError
from lyafeedback.reading.astronomy_formats import reading_as
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.choosing import Candidate, choose_table
from lyafeedback.reading.header import filled
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.raw import RawTable, check_size
from lyafeedback.reading.splitting import Row, uncommented
from lyafeedback.reading.text_tables import read_grid

# A script that writes a formula leaves no result; Excel's empty result is marked as text.
_UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_xlsx(path: Path, data: bytes, sheet: str | int | None, known: Vocabulary) -> RawTable:
    from openpyxl import load_workbook

    with reading_as(path, "xlsx"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(path, size=sum(member.file_size for member in archive.infolist()))
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError(f"{path} is a zip archive or an ODS file, not an xlsx workbook")
            parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            uncomputed = any(_UNCOMPUTED.search(archive.read(name)) for name in parts)
        books = [
            load_workbook(io.BytesIO(data), read_only=True, data_only=results)
            for results in ((True, False) if uncomputed else (True,))
        ]
    with ExitStack() as stack:
        sheets = list(
            zip(*(stack.enter_context(closing(b)).worksheets for b in books), strict=True)
        )
        candidates = []
        for views in sheets:
            page = views[0]
            top = [row.cells for row in islice(_rows(path, views), 100)]
            has_numbers = any(is_number(cell) for cells in top for cell in cells)
            visible = page.sheet_state == "visible"
            known_headings = max(map(known.count, top), default=0)
            candidates.append(Candidate(page.title, known_headings, has_numbers and visible))
        views = sheets[choose_table(path, candidates, sheet)]
        return read_grid(path, _rows(path, views), known, ragged=True)


def _rows(path: Path, views: tuple[Any, ...]) -> Iterator[Row]:
    """The rows of a sheet, from a view of its results and perhaps one of its formulas."""
    for view in views:
        view.reset_dimensions()  # some programs state a wrong size, which would cut rows off
    rows = enumerate(zip(*(view.iter_rows(values_only=True) for view in views), strict=True), 1)
    while True:
        with reading_as(path, "xlsx"):
            batch = list(islice(rows, 200))
        if not batch:
            return
        for number, (values, *formulas) in batch:
            check_size(path, rows=number)
            if formulas:
                values = [f if v is None else v for v, f in zip(values, formulas[0], strict=True)]
            if not (cells := filled(["" if value is None else str(value) for value in values])):
                continue
            text = "  ".join(cells).strip()
            # "#1" with cells beside it is a name: a sheet has no comment lines but whole remarks.
            remark = uncommented(text) if sum(map(bool, cells)) == 1 else None
            yield Row(
                number, cells, text if remark is None else remark, "" if remark is None else "# "
            )
