"""Open a table in any format. The content tells the format; the file's name does not matter."""

import re
from pathlib import Path

from atomic.errors import InputError
from lyafeedback.reading import arrays, astronomy_text, binary, databases
from lyafeedback.reading.decoding import decode_lines, read_bytes
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.latex import OPENING, caption_and_notes
from lyafeedback.reading.options import Choice, PathLike, ReadOptions
from lyafeedback.reading.raw import RawTable, choose_table
from lyafeedback.reading.text_tables import read_text

# How each format begins. These name their own encoding, and may hold several tables.
_BINARY = {
    "npz": (rb"(?s)PK\x03\x04.{,200}?\.npy", arrays.read_npz),
    "xlsx": (rb"PK\x03\x04", binary.read_xlsx),
    "FITS": (rb"SIMPLE  =", binary.read_fits),
    "HDF5": (rb"\x89HDF", arrays.read_hdf5),
    "Parquet": (rb"PAR1[\0-\x1f]", binary.read_parquet),
    "VOTable": (rb"(?s).*?<VOTABLE", binary.read_votable),
}
_NOT_READ = {
    "an old Excel (.xls) or a password-protected file": rb"\xd0\xcf\x11\xe0",
    "a PDF file": rb"%PDF",
    "a NumPy file": rb"\x93NUMPY",
    "a web page": rb"<!DOCTYPE html|<html",
    "a LAMDA molecular data file": rb"(?:[!#].*\n)*! ?MOLECULE\b(?s:.*)! ?(?:MOL|NUMBER OF)",
    # A version number; then a reference, or temperatures and two levels before the rates.
    "a Cloudy table of collision rates": rb"\d{6,8}[ \t\r]*(?:[/#].*)?\n(?:\s*#.*\n)*?"
    rb"(?:#.*>>refer.*coll|[-+.\de \t\r]+\n(?:#.*\n)*\s*(?:\d+\s+){4}[\d.]+e-)",
}


def open_table(name: PathLike, known: Vocabulary, options: ReadOptions, block: Choice) -> RawTable:
    """Read the cells of a file. `known` holds the headings by which its header is found."""
    data, sheet = read_bytes(path := Path(name)), options.get("sheet")
    given = {"block": block, "sheet": sheet, "encoding": options.get("encoding")}

    def allow(kind: str, *applicable: str) -> None:
        for option in (o for o in given if given[o] is not None and o not in applicable):
            raise InputError(f"{path} is {kind}, to which the option {option} does not apply")

    start = data[:5000].replace(b"\0", b"").removeprefix(b"\xef\xbb\xbf").lstrip()
    for kind in (kind for kind, mark in _NOT_READ.items() if re.match(mark, start, re.IGNORECASE)):
        raise InputError(f"{path} is {kind}, which is not read here. Save the table as CSV")
    for kind, (mark, read) in _BINARY.items():
        if re.match(mark, start):
            allow(f"in the format {kind}", "sheet")
            return read(path, data, sheet, known)

    lines = decode_lines(path, data, options.get("encoding"))
    del data
    if databases.is_lxcat(lines):
        allow("an LXCat file", "block", "encoding")
        return databases.read_lxcat(path, lines, block)
    openings = [i for i, line in enumerate(lines) if "\\begin" in line and OPENING.match(line)]
    if openings:
        allow("a LaTeX file", "sheet", "encoding")
        first = openings[choose_table(path, [(f"(line {i + 1})", 0) for i in openings], sheet)]
        closing = re.compile(r".*\\enddata|" + OPENING.pattern.replace("begin", "end"))
        last = next((i for i in range(first, len(lines)) if closing.match(lines[i])), len(lines))
        # Blank lines stand in for the text above, so that messages have the right line numbers.
        table = read_text(path, [""] * first + lines[first : last + 1], known)
        table.remarks += caption_and_notes(lines, first, last)
        return table
    allow("a single table of text", "encoding")
    if re.match(r'\{\s*("|$)', next(line.strip() for line in lines if line.strip())):
        return databases.read_collisiondb(path, lines)
    if marked := astronomy_text.read_if_marked(path, lines):
        return marked
    table = read_text(path, databases.without_cloudy_markers(lines), known)
    about = "\n".join(table.remarks)
    if re.search(r"MCCC calculations of electron|mccc-db\.org", about):
        table.frame, table.projectile = "laboratory", "e"
    for column in table.columns if "VizieR Astronomical Server" in about else ():
        column.unit = binary.cds_unit(column.unit)
    return table
