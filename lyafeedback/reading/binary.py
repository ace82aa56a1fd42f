"""Formats that a library opens: FITS, VOTable, Parquet and xlsx."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from lyafeedback.reading.attributes import as_text, take_attributes
from lyafeedback.reading.cells import is_number
from lyafeedback.reading.header import HEAD, Layout
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.options import Choice
from lyafeedback.reading.raw import TEXT, RawColumn, RawTable, check_size, choose_table, describe
from lyafeedback.reading.splitting import Row, filled, uncommented

# A formula that a script wrote has no stored result. One whose result is empty has the type "str".
_UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


@contextmanager
def reading_as(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into one message."""
    try:
        with warnings.catch_warnings():
            # Libraries warn about conformance and odd units; we judge the units that we use.
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", message=".*truncated.*")
            yield
    except (InputError, MemoryError):
        raise
    except ImportError as error:
        raise InputError(f"to read {path}, pip install 'lyafeedback[{kind.lower()}]'") from error
    except Exception as error:
        cause = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
        raise InputError(f"{path} is not a sound {kind} file: {cause}") from error


def cds_unit(unit: str) -> str:
    """In the convention of CDS and VizieR, square brackets mean a logarithm."""
    return f"log({unit[1:-1]})" if re.fullmatch(r"\[.*\]", unit) else unit


def read_fits(path: Path, data: bytes, sheet: Choice, known: Vocabulary) -> RawTable:
    from astropy.io import fits

    with reading_as(path, "FITS"), fits.open(io.BytesIO(data), lazy_load_hdus=False) as hdus:
        found = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
        candidates = [(hdu.name, known.count(hdu.columns.names)) for hdu in found]
        hdu = found[choose_table(path, candidates, sheet)]
        check_size(path, rows=hdu.header["NAXIS2"], columns=len(hdu.columns))
        units = {column.name: column.unit for column in hdu.columns}
        return from_astropy(path, Table.read(hdu, unit_parse_strict="silent"), units)


def read_votable(path: Path, data: bytes, sheet: Choice, known: Vocabulary) -> RawTable:
    from astropy.io import votable

    if re.search(rb"<STREAM[^>]*\shref\s*=", data):
        raise InputError(f"{path} only points to its data. Save the VOTable with the rows in it")
    check_size(path, rows=max([data.count(b"<TR>"), *map(int, re.findall(rb'nrows="(\d+)', data))]))
    with reading_as(path, "VOTable"):
        # These warnings mean that a cell is not a number. astropy would mask it and go on.
        for kind in (votable.exceptions.W30, votable.exceptions.W31, votable.exceptions.W51):
            warnings.simplefilter("error", kind)
        document = votable.parse(io.BytesIO(data), verify="warn", filename=path.name)
        found = list(document.iter_tables())
        candidates = [(t.name or "", known.count(f.name for f in t.fields)) for t in found]
        element = found[choose_table(path, candidates, sheet)]
        table = from_astropy(path, element.to_table(use_names_over_ids=True))
    table.source = table.source or describe([element.description or ""])
    table.remarks.append(element.description or "")
    return table


def read_parquet(path: Path, data: bytes, sheet: Choice, known: Vocabulary) -> RawTable:
    choose_table(path, [("", 0)], sheet)
    with reading_as(path, "Parquet"):
        from pyarrow import parquet

        file = parquet.ParquetFile(io.BytesIO(data))
        check_size(path, rows=file.metadata.num_rows, columns=file.metadata.num_columns)
        about = {as_text(key): value for key, value in (file.schema_arrow.metadata or {}).items()}
        if "table_meta_yaml" in about:
            records = Table.read(io.BytesIO(data), format="parquet")
        else:  # astropy's reader is for its own files, and would turn others' nulls into numbers
            records = Table.from_pandas(file.read().to_pandas(ignore_metadata=True))
        table = from_astropy(path, records)
        about |= json.loads(about.get("PANDAS_ATTRS", "{}"))
        if votable := about.get("IVOA.VOTable-Parquet.content"):
            fields = ElementTree.fromstring(votable).iterfind(".//{*}FIELD")
            about["units"] = {field.get("name"): field.get("unit") for field in fields}
        own = {
            field.name: {as_text(key): value for key, value in (field.metadata or {}).items()}
            for field in file.schema_arrow
        }
        take_attributes(table, own, [(path.name, about)])
        return table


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
            # In a sheet, only a row with a single cell can be a comment. "#1" beside others is a
            # name.
            remark = uncommented(text) if sum(map(bool, cells)) == 1 else None
            yield Row(number, cells, text) if remark is None else Row(number, cells, remark, "# ")


def from_astropy(path: Path, table: Table, units: Mapping[str, Any] | None = None) -> RawTable:
    if not len(table):
        raise InputError(f"{path} has no rows of numbers")
    raw = RawTable(path, [], np.arange(1, len(table) + 1), line_word="row")
    for name, column in table.columns.items():
        column = column[:, 0] if column.shape[1:] == (1,) else column
        if getattr(column, "dtype", np.dtype(object)).kind in "iufb" and column.ndim == 1:
            values = np.asarray(column).astype(column.dtype.newbyteorder("="))
            cells: np.ndarray = np.ma.array(values, mask=np.ma.getmask(column))
        else:
            items = column.tolist() if hasattr(column, "tolist") else column
            cells = np.array([as_text(item) for item in items], dtype=TEXT)
        unit = as_text((units or {}).get(name) or getattr(column, "unit", None))
        raw.columns.append(RawColumn(name, cells, cds_unit(unit)))
        raw.remarks += [f"{name}: {column.info.description}"] if column.info.description else []
    take_meta(raw, table.meta)
    return raw


def take_meta(table: RawTable, meta: Mapping[str, Any]) -> None:
    entries = {str(key).lower(): value for key, value in meta.items()}
    remarks = map(str, said if isinstance(said := entries.get("comments"), list) else [])
    table.source = str(entries.get("source") or "") or describe(remarks)
    table.frame = str(entries.get("frame") or "")
    take_attributes(table, {}, [(table.path.name, entries)])
