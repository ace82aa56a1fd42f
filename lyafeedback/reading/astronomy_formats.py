"""ECSV, CDS, FITS and VOTable, through astropy."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from lyafeedback.reading.choosing import Candidate, choose_table
from lyafeedback.reading.collecting import collect
from lyafeedback.reading.header import Header
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.raw import TEXT, RawColumn, RawTable, check_size, describe
from lyafeedback.reading.splitting import Row, split_rows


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
    except Exception as error:
        cause = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
        raise InputError(f"{path} is not a sound {kind} file: {cause}") from error


def cds_unit(unit: str) -> str:
    """In the convention of CDS and VizieR, square brackets mean a logarithm."""
    return f"log({unit[1:-1]})" if re.fullmatch(r"\[.*\]", unit) else unit


def read_ecsv(path: Path, lines: Sequence[str]) -> RawTable:
    """astropy reads the header; the rows are read as any others, so faults have line numbers."""
    from astropy.table.meta import get_header_from_yaml

    start = next((i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "#")), 0)
    with reading_as(path, "ECSV"):
        yaml = [line.strip()[1:] for line in lines[:start] if line.strip()[1:2] not in ("", "#")]
        about = get_header_from_yaml(re.sub(r"^ ", "", line) for line in yaml[1:])
        declared = {str(column["name"]): column for column in about["datatype"]}
        meta = dict(about.get("meta") or {})
    delimiter = about.get("delimiter", " ")
    body = ((number, line.strip()) for number, line in enumerate(lines[start:], start + 1))
    rows = split_rows(path, body, delimiter, ecsv=True)
    names = next(rows, Row(0, [])).cells
    if [name.strip() for name in names] != list(declared):
        raise InputError(f"{path}, line {start + 1}: the names differ from the ECSV header's")
    header = Header(0, list(declared))
    header.text_first = about["datatype"][0].get("datatype") == "string"
    table = collect(path, header, rows)
    for column in table.columns:
        column.unit = str(declared[column.label].get("unit") or "")
        column.datatype = str(declared[column.label].get("datatype", ""))
    by_name = {column.label: column for column in table.columns}
    for name, column in by_name.items():
        if mask := by_name.get(f"{name}.mask"):  # astropy's serialize_method="data_mask"
            column.cells[mask.cells == "True"] = ""
            table.columns.remove(mask)
    _take_meta(table, meta)
    return table


def read_cds(path: Path, lines: Sequence[str], readme: Path | None) -> RawTable:
    """Read a machine-readable table, or a VizieR data file that a ReadMe describes."""
    from astropy.io import ascii

    kept = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    lines = [line for _, line in kept]
    with reading_as(path, "CDS"):
        if readme:
            reader = ascii.get_reader(ascii.Cds, readme=str(readme))
            reader.data.table_name = path.name.removesuffix(".gz")
            table = reader.read(list(lines))
        else:
            table = ascii.read(list(lines), format="cds", guess=False)
    raw = _from_astropy(path, table)
    raw.lines = np.array([number for number, _ in kept[len(kept) - len(table) :]])
    raw.line_word = "line"
    about = [line.partition(":")[2] for line in lines[:5] if re.match("Title:|Authors:", line)]
    raw.source = describe(about)
    return raw


def read_fits(path: Path, data: bytes, sheet: str | int | None, known: Vocabulary) -> RawTable:
    from astropy.io import fits

    with reading_as(path, "FITS"), fits.open(io.BytesIO(data), lazy_load_hdus=False) as hdus:
        found = [hdu for hdu in hdus if isinstance(hdu, fits.BinTableHDU | fits.TableHDU)]
        candidates = [Candidate(hdu.name, known.count(hdu.columns.names)) for hdu in found]
        hdu = found[choose_table(path, candidates, sheet)]
        check_size(path, rows=hdu.header["NAXIS2"], columns=len(hdu.columns))
        units = {column.name: column.unit or "" for column in hdu.columns}
        return _from_astropy(path, Table.read(hdu, unit_parse_strict="silent"), units)


def read_votable(path: Path, data: bytes, sheet: str | int | None, known: Vocabulary) -> RawTable:
    from astropy.io import votable

    if re.search(rb"<STREAM[^>]*\shref\s*=", data):
        raise InputError(f"{path} only points to its data. Save the VOTable with the rows in it")
    check_size(path, rows=max([data.count(b"<TR>"), *map(int, re.findall(rb'nrows="(\d+)', data))]))
    with reading_as(path, "VOTable"):
        # These say that a cell is no number, which astropy would then mask.
        for kind in (votable.exceptions.W30, votable.exceptions.W31, votable.exceptions.W51):
            warnings.simplefilter("error", kind)
        document = votable.parse(io.BytesIO(data), verify="warn", filename=path.name)
        found = list(document.iter_tables())
        candidates = [
            Candidate(each.name or "", known.count(field.name for field in each.fields))
            for each in found
        ]
        element = found[choose_table(path, candidates, sheet)]
        table = _from_astropy(path, element.to_table(use_names_over_ids=True))
    table.source = table.source or describe([element.description or ""])
    return table


def _from_astropy(path: Path, table: Table, units: Mapping[str, str] | None = None) -> RawTable:
    if not len(table):
        raise InputError(f"{path} has no rows of numbers")
    columns = []
    for name, column in table.columns.items():
        unit = (units or {}).get(name) or str(getattr(column, "unit", None) or "")
        columns.append(RawColumn(name, _cells(column), cds_unit(unit)))
    raw = RawTable(path, columns, np.arange(1, len(table) + 1), line_word="row")
    _take_meta(raw, table.meta)
    return raw


def _cells(column: Any) -> np.ndarray:
    if getattr(column, "dtype", np.dtype(object)).kind in "iufb" and column.ndim == 1:
        values = np.asarray(column)
        values = values.astype(values.dtype.newbyteorder("="))
        return np.ma.array(values, mask=np.ma.getmask(column))
    items = column.tolist() if hasattr(column, "tolist") else list(column)
    return np.array([_as_text(item) for item in items], dtype=TEXT)


def _as_text(item: object) -> str:
    if isinstance(item, bytes):
        item = item.decode("utf-8", "replace")
    return "" if item is None else str(item).strip()


def _take_meta(table: RawTable, meta: Mapping[str, Any]) -> None:
    entries = {str(key).lower(): value for key, value in meta.items()}
    remarks = entries.get("comments")
    table.source = str(entries.get("source") or "") or describe(
        map(str, remarks if isinstance(remarks, list) else [])
    )
    table.frame = str(entries.get("frame") or "")
