"""Text that a format cannot hold, or that a spreadsheet would run."""

import csv
import io

import astropy.units as u
import pytest
from astropy.table import Column, MaskedColumn, Table
from openpyxl import load_workbook

from atomic.errors import InputError, ValidityWarning
from lyafeedback.jobs.writing import write_csv, write_table


@pytest.mark.filterwarnings("ignore:It is strongly recommended")
def test_fits_escapes_what_is_not_ascii(tmp_path):
    table = Table({"Σ": [1.0], "\\u03a3": [2.0], "name": ["ω Cen"]}, meta={"source": "Müller"})
    with pytest.warns(ValidityWarning, match="column 'Σ', 'name': text that FITS cannot hold"):
        write_table(table, tmp_path / "t.fits")
    again = Table.read(tmp_path / "t.fits")
    assert dict(again[0]) == {"\\u03a3_": 1, "\\u03a3": 2, "name": "\\u03c9 Cen"}
    assert table.colnames[0] == "Σ" and table["name"][0] == "ω Cen"


@pytest.mark.parametrize("unit", ["2.5 pc", "dex(pc)", "furlong"])
def test_a_unit_that_fits_lacks_goes_into_the_name(tmp_path, unit):
    table = Table({"x": Column([1.0], unit=u.Unit(unit, parse_strict="silent")), "y": [2] * u.pc})
    write_table(table, tmp_path / "t.fits")
    again = Table.read(tmp_path / "t.fits")
    assert (again.colnames, again["y"].unit) == ([f"x [{unit}]", "y"], u.pc)
    assert (table.colnames, str(table["x"].unit)) == (["x", "y"], unit)


@pytest.mark.parametrize("ending", ["xlsx", "vot"])
def test_control_characters_are_escaped_in_xml(tmp_path, ending):
    table = Table({"a\x07": Column(["b\x0b", "Σ"], description="\x01")}, meta={"source": "\x02"})
    with pytest.warns(ValidityWarning, match="backslash escapes"):
        write_table(table, path := tmp_path / f"t.{ending}")
    if ending == "xlsx":
        cells = [cell.value for cell in load_workbook(path).active["A"]]
    else:
        again = Table.read(path, format="votable", use_names_over_ids=True)
        cells = [*again.colnames, *again.columns[0]]
    assert cells == ["a\\x07", "b\\x0b", "Σ"]


def test_formulas_are_guarded_in_headings_and_cells(tmp_path):
    table, stream = Table({"=1+1": ["@x", "-5", "a\r=2"], "-": [-1, 2, 3]}), io.StringIO(newline="")
    with pytest.warns(ValidityWarning, match="apostrophe"):
        write_table(table, tmp_path / "t.csv")
    write_csv(table, stream)
    assert stream.getvalue().startswith("=1+1,-\n@x,-1")  # a pipe keeps it as it is
    assert list(csv.reader(io.StringIO((tmp_path / "t.csv").read_text()))) == [
        ["'=1+1", "-"], ["'@x", "-1"], ["-5", "2"], ["a\n=2", "3"],
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "columns", "message"),
    [
        ("t.fits", {"x" * 69: [1]}, "too long for FITS"),
        ("t.xlsx", {"x": MaskedColumn(["y" * 40_000])}, "too long for xlsx"),
        ("t.csv", {"x": ["\udc80"]}, "not valid text"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, columns, message):
    with pytest.raises(InputError, match=message):
        write_table(Table(columns), tmp_path / name)
    assert not list(tmp_path.iterdir())
