"""Excel workbooks, read row by row."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import closing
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

__all__ = ["read_xlsx"]


def read_xlsx(path: Path, data: bytes, sheet: str | int | None, known: Vocabulary) -> RawTable:
    from openpyxl import load_workbook

    with reading_as(path, "xlsx"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(path, size=sum(member.file_size for member in archive.infolist()))
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError(f"{path} is a zip archive or an ODS file, not an xlsx workbook")
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    with closing(book):
        candidates = []
        for page in book.worksheets:
            page.reset_dimensions()  # some programs state a wrong size, which would cut rows off
            top = [row.cells for row in islice(_rows(path, page), 100)]
            has_numbers = any(is_number(cell) for cells in top for cell in cells)
            visible = page.sheet_state == "visible"
            known_headings = max(map(known.count, top), default=0)
            candidates.append(Candidate(page.title, known_headings, has_numbers and visible))
        page = book.worksheets[choose_table(path, candidates, sheet)]
        table = read_grid(path, _rows(path, page), known, ragged=True)
    table.line_word = "row"
    return table


def _rows(path: Path, page: Any) -> Iterator[Row]:
    rows = enumerate(page.iter_rows(values_only=True), 1)
    while True:
        with reading_as(path, "xlsx"):
            batch = list(islice(rows, 200))
        if not batch:
            return
        for number, values in batch:
            if not (cells := filled(["" if value is None else str(value) for value in values])):
                continue
            text = "  ".join(cells).strip()
            # "#1" with cells beside it is a name: a sheet has no comment lines but whole remarks.
            remark = uncommented(text) if sum(map(bool, cells)) == 1 else None
            yield Row(number, cells, text if remark is None else remark, remark is not None)
