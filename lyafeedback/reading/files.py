"""Open a table in any format. The content tells the format; the file's name does not matter."""

import re
from pathlib import Path

from atomic.errors import InputError
from lyafeedback.reading import astronomy_formats, databases
from lyafeedback.reading.choosing import Candidate, choose_table
from lyafeedback.reading.decoding import decode_lines, read_bytes
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.latex import OPENING
from lyafeedback.reading.options import ReadOptions
from lyafeedback.reading.raw import RawTable
from lyafeedback.reading.spreadsheets import read_xlsx
from lyafeedback.reading.text_tables import read_text

_CDS_HEADER = "byte-by-byte description"
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an old Excel (.xls) or a password-protected file",
    b"%PDF": "a PDF file",
    b"\x89HDF": "an HDF5 file",
    b"PAR1": "a Parquet file",
    b"\x93NUMPY": "a NumPy file",
    b"<!DOCTYPE html": "a web page",
    b"<html": "a web page",
}


def open_table(
    path: Path, known: Vocabulary, options: ReadOptions, block: int | str | None = None
) -> RawTable:
    """Read the cells of a file. `known` holds the headings by which its header is found."""
    data = read_bytes(path)
    given = {"block": block, **{key: options.get(key) for key in ("sheet", "encoding")}}

    def allow(kind: str, *applicable: str) -> None:
        for option, value in given.items():
            if value is not None and option not in applicable:
                raise InputError(f"{path} is {kind}, to which the option {option} does not apply")

    for start, kind in _UNSUPPORTED.items():
        if data[:100].lstrip().lower().startswith(start.lower()):
            raise InputError(f"{path} is {kind}. Save the table as CSV, ECSV, FITS or xlsx")
    sheet = options.get("sheet")
    if data.startswith(b"PK\x03\x04"):
        allow("a workbook", "sheet")
        return read_xlsx(path, data, sheet, known)
    if data.startswith(b"SIMPLE  ="):
        allow("a FITS file", "sheet")
        return astronomy_formats.read_fits(path, data, sheet, known)
    if b"<VOTABLE" in data[:5000].replace(b"\0", b""):
        allow("a VOTable", "sheet")
        return astronomy_formats.read_votable(path, data, sheet, known)

    lines = decode_lines(path, data, options.get("encoding"))
    del data
    first = next(line.strip() for line in lines if line.strip())
    if databases.is_lxcat(lines):
        allow("an LXCat file", "block", "encoding")
        return databases.read_lxcat(path, lines, block)
    if openings := [i for i, line in enumerate(lines) if "\\begin" in line and _opens(line)]:
        allow("a LaTeX file", "sheet", "encoding")
        return read_text(path, _one_latex_table(path, lines, openings, sheet), known)
    allow("a single table of text", "encoding")
    if re.match(r"#\s*%ECSV", first):
        return astronomy_formats.read_ecsv(path, lines)
    if re.match(r'\{\s*("|$)', first):
        return databases.read_collisiondb(path, lines)
    if any(line.lower().startswith(_CDS_HEADER) for line in lines[:500]):
        return astronomy_formats.read_cds(path, lines, None)
    if readme := _readme_for(path):
        return astronomy_formats.read_cds(path, lines, readme)
    table = read_text(path, databases.without_cloudy_markers(lines), known)
    databases.mark_mccc(table)
    if any("VizieR Astronomical Server" in remark for remark in table.remarks):
        for column in table.columns:
            column.unit = astronomy_formats.cds_unit(column.unit)
    return table


def _opens(line: str) -> bool:
    return bool(OPENING.search(line.partition("%")[0]))


def _one_latex_table(
    path: Path, lines: list[str], openings: list[int], sheet: str | int | None
) -> list[str]:
    """The lines of one table, with those above it blanked so that line numbers hold."""
    candidates = [Candidate(f"(line {index + 1})", 0) for index in openings]
    first = openings[choose_table(path, candidates, sheet)]
    closing = re.compile(r"\\enddata|" + OPENING.pattern.replace("begin", "end"))
    last = next((i for i in range(first, len(lines)) if closing.search(lines[i])), len(lines))
    return [""] * first + lines[first : last + 1]


def _readme_for(path: Path) -> Path | None:
    """The ReadMe beside a VizieR data file, if it describes that file."""
    readme = path.with_name("ReadMe")
    if not readme.is_file():
        return None
    for line in read_bytes(readme).decode("latin-1").splitlines():
        if line.lower().startswith(_CDS_HEADER):
            patterns = line.partition(":")[2].replace(",", " ").split()
            if any(Path(path.name.removesuffix(".gz")).match(each) for each in patterns):
                return readme
    return None
