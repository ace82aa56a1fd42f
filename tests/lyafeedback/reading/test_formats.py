"""ECSV, FITS, VOTable, CDS, xlsx and LaTeX, and the size limits."""

import gzip
import zipfile

import pytest
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.jobs.writing import write_table
from lyafeedback.reading import raw
from lyafeedback.reading.clouds import read_clouds
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.cross_sections import read_cross_section


def catalogue():
    return Table(
        {
            "name": ["007", "$x$ <b>", "=1+1"],
            "mass": MaskedColumn([1.5, 2, 3], unit="1e6 solMass"),
            "radius": MaskedColumn([0.001, 0.002, 0.004], unit="kpc"),
            "age": MaskedColumn([1, 2, 3], mask=[False, True, False], unit="Gyr"),
        }
    )


@pytest.mark.parametrize(
    "how",
    [
        {"format": "ascii.ecsv"},
        {"format": "ascii.ecsv", "delimiter": ","},
        {"format": "ascii.ecsv", "serialize_method": "data_mask"},
        {"format": "fits"},
        {"format": "votable"},
        {"format": "votable", "tabledata_format": "binary2"},
        {"format": "ascii.mrt"},
        {"format": "ascii.latex"},
        {"format": "ascii.aastex"},
    ],
    ids=str,
)
def test_what_astropy_writes_is_read_whatever_the_file_is_called(tmp_path, how):
    table = catalogue()
    if how["format"] == "fits":  # FITS has no scaled solar masses
        table["mass"] = table["mass"].to("solMass")
    table.write(tmp_path / "data", **how)
    read = read_clusters(tmp_path / "data")
    assert read["name"].tolist() == ["007", "$x$ <b>", "=1+1"]
    assert_allclose([read["mass"], read["radius"]], [[1.5e6, 2e6, 3e6], [1, 2, 4]])
    assert read["age"].tolist() == [1000, None, 3000]


@pytest.mark.filterwarnings("ignore:.*apostrophe")
@pytest.mark.parametrize("ending", ["csv", "tsv", "ecsv", "fits", "vot", "xlsx"])
def test_our_own_outputs_are_read_back(tmp_path, root, saved, ending):
    clusters = read_clusters(root / "data" / "clusters.ecsv")
    clusters["name"][:3] = ["=1+1", "007", "#2"]
    for name in "metallicity", "metallicity_err_up", "metallicity_err_down":
        clusters[name].mask = True  # their scale is known only in a whole table of limits
    clouds = saved("id,log column_HI,temperature,velocity [m/s]\n007,22,100,500\n")
    for table, read in ((clusters, read_clusters), (read_clouds(clouds)[0], read_echo)):
        write_table(table, tmp_path / f"again.{ending}")
        again = read(tmp_path / f"again.{ending}")
        assert [again[c].tolist() for c in table.colnames] == [c.tolist() for c in table.itercols()]


def read_echo(path):
    return read_clouds(path)[0]


ECSV = """# %ECSV 1.0
# ---
# datatype:
# - {name: energy, unit: eV, datatype: float64}
# - {name: cross_section, unit: m2, datatype: float64}
# meta: {source: Our own run, frame: laboratory}
energy   cross_section
1.0      1e-19
2.0      2e-19
"""


def test_ecsv_brings_its_source_and_frame(saved):
    table = read_cross_section(saved(ECSV, encoding="utf-16"), "H")
    assert_allclose([table.energy, table.area], [[0.5, 1], [1e-15, 2e-15]])
    assert table.source == "Our own run"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ECSV + "3.0 oops\n", "line 10, column 'cross_section': 'oops' is not a number"),
        (ECSV.replace("energy   c", "E c"), "line 7: the names differ"),
        (ECSV.replace("datatype:\n", "datatype: [\n"), "not a sound ECSV file"),
        (b"SIMPLE  =  T", "not a sound FITS file"),
        (b"<VOTABLE><RESOURCE><TABLE>", "not a sound VOTable file"),
        (b"PK\x03\x04 cut short", "not a sound xlsx file"),
        (b'<VOTABLE><STREAM href="rows.fits"/></VOTABLE>', "only points to its data"),
    ],
)
def test_damaged_files(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_cross_section(saved(content), "H")


def test_text_in_a_votable_number_is_not_taken_for_an_empty_cell(saved):
    fields = '<FIELD name="mass" datatype="double"/><FIELD name="radius" datatype="double"/>'
    rows = "<TR><TD>1e6</TD><TD>1</TD></TR><TR><TD>1e6</TD><TD>2,5</TD></TR>"
    table = f"<TABLE>{fields}<DATA><TABLEDATA>{rows}</TABLEDATA></DATA></TABLE>"
    with pytest.raises(InputError, match="2,5"):
        read_clusters(saved(f'<VOTABLE version="1.4"><RESOURCE>{table}</RESOURCE></VOTABLE>'))


def test_fits_with_several_tables(tmp_path):
    hdus = [fits.PrimaryHDU()]
    for name, temperature in (("COLD", 10.0), ("WARM", 8000.0)):
        table = Table({"column_HI": [1e22], "temperature": [temperature]})
        hdus.append(fits.BinTableHDU(table, name=name))
    fits.HDUList(hdus).writeto(path := tmp_path / "clouds.fits.gz")
    with pytest.raises(InputError, match="--sheet N: 1 COLD, 2 WARM"):
        read_clouds(path)
    assert [read_clouds(path, sheet=s)[1]["temperature"][0] for s in (1, "warm")] == [10, 8000]


CDS_HEADER = f"""Byte-by-byte Description of file: table1.dat
{"-" * 80}
   Bytes Format Units   Label     Explanations
{"-" * 80}
   1-  7  A7    ---     Name      Cluster name
   9- 11  F3.1  [Msun]  logM      Mass
  13- 15  F3.1  [Msun] e_logM     Lower error
  17- 19  F3.1  [Msun] E_logM     Upper error
      21  A1    ---    l_Reff     Limit flag
  23- 25  F3.1  pc      Reff      ? Effective radius
{"-" * 80}
"""
CDS_ROWS = "NGC 104 6.0 1.0 2.0 < 3.5\nPal 5   4.0 0.0 1.0   9.0\n"


@pytest.mark.parametrize("with_readme", [False, True])
def test_cds_logarithms_errors_and_limits(saved, with_readme):
    if with_readme:
        saved(CDS_HEADER, "ReadMe")
    table = read_clusters(saved(CDS_ROWS if with_readme else CDS_HEADER + CDS_ROWS, "table1.dat"))
    assert table["name"].tolist() == ["NGC 104", "Pal 5"]
    masses = [table[name] for name in ("mass", "mass_err_down", "mass_err_up")]
    assert_allclose(masses, [[1e6, 1e4], [9e5, 0], [9.9e7, 9e4]])
    assert table["radius_limit"].tolist() == ["<", ""]


def test_a_workbook_as_people_lay_it_out(workbook):
    rows = [["My clusters"], [], [None, "Name", "Mass", "Radius", "Age"]]
    rows += [[None, None, "Msun", "pc", "Myr"], [None, "#1", 1e6, "<2"], [], [None, 7, "2e6", 3, 5]]
    table = read_clusters(workbook(Notes=[["Made in", 2024]], Data=rows))
    assert table["name"].tolist() == ["#1", "7"]
    assert table["mass"].tolist() == [1e6, 2e6]
    assert table["age"].tolist() == [None, 5]


def test_a_workbook_with_two_tables_and_a_fault(workbook):
    header = ["column_HI", "temperature"]
    path = workbook(A=[header, [1e22, 10]], B=[header, [1e22, 10], [1e22, "#DIV/0!"]])
    with pytest.raises(InputError, match="--sheet N: 1 A, 2 B"):
        read_clouds(path)
    with pytest.raises(InputError, match="row 3, column 'temperature': '#DIV/0!' is not a number"):
        read_clouds(path, sheet="B")


def test_a_formula_that_was_never_computed_is_not_an_empty_cell(workbook):
    path = workbook(A=[["name", "mass", "radius", "age"], ["a", 1e6, 1, 5], ["b", 1e6, 1, "=2*D2"]])
    with pytest.raises(InputError, match=r"row 3, column 'age': '=2\*D2' is not a number"):
        read_clusters(path)


def test_a_note_below_a_sheet(workbook):
    rows = [["column_HI", "temperature"], [1e22, 10], [], ["From run B"]]
    with pytest.warns(ValidityWarning, match="text below the table, row 4"):
        assert read_clouds(workbook(A=rows))[1]["temperature"].tolist() == [10]


DELUXETABLE = r"""\begin{deluxetable*}{lcc}
\tablecaption{Clusters at $z = 6$ \label{tab:1}}
\tablehead{
\colhead{ID} & \colhead{$M_\star$} &
\colhead{$R_{\rm eff}$\tablenotemark{a}} \\
\colhead{} & \colhead{($10^6\,M_\odot$)} & \colhead{(pc)}
}
\colnumbers
\startdata
\cutinhead{First arc}
A\_1 & $2.5^{+0.5}_{-1.0}$ & $\lesssim 1$ \\[2pt]
B & 4 & 3$^{\dagger}$ \\ C & 5 & 6
\enddata
\tablecomments{Errors are 68\% intervals & so on.}
\end{deluxetable*}
"""


def test_deluxetable(saved):
    table = read_clusters(saved(DELUXETABLE))
    assert table["name"].tolist() == ["A_1", "B", "C"]
    assert_allclose([table["mass"], table["radius"]], [[2.5e6, 4e6, 5e6], [1, 3, 6]])
    assert (table["mass_err_down"][0], table["radius_limit"][0]) == (pytest.approx(1e6), "<")


def test_a_paper_with_two_tables(saved):
    path = saved("Text.\n" + DELUXETABLE + DELUXETABLE.replace("& 4 &", "& four &"))
    with pytest.raises(InputError, match=r"holds 2 tables.*2 \(line 17\)"):
        read_clusters(path)
    with pytest.warns(ValidityWarning, match="line 28") as notes:
        assert read_clusters(path, sheet=2)["mass"].mask.tolist() == [False, True, False]
    assert "'four' is not a number" in str(notes[0].message)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(raw.MAX_BYTES + 1)
    with pytest.raises(InputError, match="too large: it has more than 1,073,741,824 bytes"):
        read_clouds(path)


def test_packed_files_count_as_unpacked(saved, workbook, monkeypatch):
    monkeypatch.setattr(raw, "MAX_BYTES", 100_000)
    with zipfile.ZipFile(book := workbook(A=[[1, 2]]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", " " * 200_000)
    for path in (book, saved(gzip.compress(b"1 2\n" * 50_000))):
        with pytest.raises(InputError, match="too large"):
            read_clouds(path)


def test_too_many_lines_or_columns(saved):
    for content, what in (("1\n" * (raw.MAX_ROWS + 1), "lines"), ("1," * 3000, "columns")):
        with pytest.raises(InputError, match=f"too large: .* {what}"):
            read_clouds(saved(content))
