"""ECSV, CDS, IPAC and VizieR's text: formats whose header declares the columns."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from astropy.io import ascii
from astropy.table.meta import YamlParseError, get_header_from_yaml

from lyafeedback.reading.binary import cds_unit, from_astropy, reading_as, take_meta
from lyafeedback.reading.cells import parse_cell
from lyafeedback.reading.decoding import read_bytes
from lyafeedback.reading.raw import RawTable, describe, listed
from lyafeedback.reading.rows_to_columns import Header, collect
from lyafeedback.reading.splitting import Row, split_rows

_CDS = re.compile(r"^byte-by-byte description[^:\n]*:?(.*)", re.IGNORECASE | re.MULTILINE)
# Keywords, up to four lines between bars, and then rows with digits and no bars at all.
_IPAC = re.compile(r"(?:\\.*\n|\s*\n)*+(?:\|.*\| *\n){1,4}+[^|\n]*\d[^|]*+\Z")
_VIZIER_COLUMN = re.compile(r"#?\s+(\S+)\s+(?:\((.*?)\)\s+)?\([A-Za-z]\d[\d.]*\)")


def read_if_marked(path: Path, lines: Sequence[str]) -> RawTable | None:
    top, readme = "\n".join(lines[:2000]), path.with_name("ReadMe")
    if re.match(r"\s*#\s*%ECSV", top):
        return _read_ecsv(path, lines)
    if _CDS.search(top):
        return _by_astropy(path, lines, "CDS", ascii.Cds())
    if _IPAC.match(top):
        return _by_astropy(path, lines, "IPAC", ascii.Ipac())
    if "#---Details of Columns:" in top:
        return _read_vizier(path, lines)
    described = _CDS.findall(read_bytes(readme).decode("latin-1")) if readme.is_file() else []
    name = re.sub(r"\.(gz|bz2|xz)$", "", path.name)
    if any(Path(name).match(each) for each in " ".join(described).replace(",", " ").split()):
        reader = ascii.Cds(readme=str(readme))
        reader.data.table_name = name
        return _by_astropy(path, lines, "CDS", reader)
    return None


def _by_astropy(path: Path, lines: Sequence[str], kind: str, reader: ascii.BaseReader) -> RawTable:
    """The cells stay text, so that an odd one is judged as in any other table."""
    numbers = [number for number, line in enumerate(lines, 1) if line.strip()]
    reader.outputter.converters = {"*": [(np.array, ascii.AllType)]}
    with reading_as(path, kind):
        table = from_astropy(path, reader.read([lines[number - 1] for number in numbers]))
    table.lines, table.line_word = np.array(numbers[-len(table.lines) :]), "line"
    for column, declared in zip(table.columns, reader.header.cols, strict=True):
        column.datatype = "string" if declared.type is ascii.StrType else "number"
        null = f"?={getattr(declared, 'null', '')} {getattr(declared, 'description', '')}"
        for number in re.findall(r"\?=(-?\d+\.?\d*)", null):  # "?=99" covers 99.00 too
            is_null = [(parse_cell(cell) or [None])[0] == float(number) for cell in column.cells]
            column.cells[is_null] = ""
    about = [line.partition(":")[2] for line in lines[:5] if re.match("Title:|Authors:", line)]
    table.source = describe(about) or table.source
    return table


def _read_ecsv(path: Path, lines: Sequence[str]) -> RawTable:
    """astropy reads the header; the rows are read as any others, so faults have line numbers."""
    start = next((i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "#")), 0)
    with reading_as(path, "ECSV"):
        about = _ecsv_header(lines[:start])
        declared = {str(column["name"]): column for column in about["datatype"]}
        meta = dict(about.get("meta") or {})
        body = ((number, line.strip()) for number, line in enumerate(lines[start:], start + 1))
        rows = split_rows(path, body, about.get("delimiter", " "), ecsv=True)
        if [name.strip() for name in next(rows, Row(0, [])).cells] != list(declared):
            raise ValueError(f"line {start + 1}: the names differ from the header's")
    text_first = about["datatype"][0].get("datatype") == "string"
    table = collect(path, Header(list(declared), text_first=text_first), rows)
    by_name = {column.label: column for column in table.columns}
    for name, column in by_name.items():
        column.unit = str(declared[name].get("unit") or "")
        table.remarks.append(f"{name}: {declared[name].get('description', '')}")
        column.datatype = str(declared[name].get("datatype", ""))
        if mask := by_name.get(f"{name}.mask"):  # astropy's serialize_method="data_mask"
            column.cells[mask.cells == "True"] = ""
            table.columns.remove(mask)
    take_meta(table, meta)
    return table


def _ecsv_header(lines: Sequence[str]) -> dict[str, Any]:
    numbered = [(n, line.strip()[1:]) for n, line in enumerate(lines, 1)]
    numbers, yaml = zip(*(pair for pair in numbered if pair[1][:1] not in ("", "#")), strict=True)
    try:
        about = get_header_from_yaml(line.removeprefix(" ") for line in yaml[1:])
    except YamlParseError as error:  # it says nothing, but its cause does
        cause = error.__cause__
        marks = (getattr(cause, name, None) for name in ("context_mark", "problem_mark"))
        places = sorted({numbers[min(m.line + 1, len(numbers) - 1)] for m in marks if m})
        problem = getattr(cause, "problem", None) or cause
        where = f" at {listed('line', places)}" if places else ""
        raise ValueError(f"its header is damaged{where}: {problem}") from error
    columns = about.get("datatype") if isinstance(about, dict) else None
    if not (
        isinstance(columns, list) and all(isinstance(c, dict) and "name" in c for c in columns)
    ):
        raise ValueError(
            "its header is damaged: it needs a list `datatype` with each column's name"
        )
    return dict(about)


def _read_vizier(path: Path, lines: Sequence[str]) -> RawTable | None:
    """The names are listed above a wrapped header, whose rules show where the columns end."""
    rules = [i for i, line in enumerate(lines[:2000]) if re.fullmatch(r"#? ?-+( +-+)+\s*", line)]
    named = [m for line in lines[: rules[0] if rules else 0] if (m := _VIZIER_COLUMN.match(line))]
    if len(rules) < 2 or not named:
        return None
    ends = [0, *(dashes.end() for dashes in re.finditer("-+", lines[rules[1]].removeprefix("# ")))]
    rows = list(split_rows(path, enumerate(lines[rules[1] :], rules[1] + 1), " "))
    texts = [row.text for row in rows if not row.comment]
    if not any(text[end : end + 1].strip() for text in texts for end in ends[1:]):
        rows = [row._replace(cells=[row.text[a:b] for a, b in pairwise(ends)]) for row in rows]
    titles = [line.partition(":")[2] for line in lines[: rules[0]] if line.startswith("#Title:")]
    header = Header([m[1] for m in named], [cds_unit(m[2] or "") for m in named], titles)
    return collect(path, header, (row for row in rows if not row.comment))
