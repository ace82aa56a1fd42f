"""IPAC, VizieR's text, HDF5, Parquet, and formats that are only named."""

import bz2
import lzma
import sys

import pandas as pd
import pytest
from astropy.table import MaskedColumn, Table
from numpy.testing import assert_allclose

from atomic.errors import InputError
from lyafeedback.reading.atomic_tables import read_rate_table
from lyafeedback.reading.clouds import read_clouds
from lyafeedback.reading.clusters import read_clusters

# Many of these files have columns to spare. test_three_rules.py tests the warning of those.
pytestmark = pytest.mark.filterwarnings("ignore:.*; not used")

LIBRARIES = {"hdf5": "h5py", "parquet": "pyarrow", "ascii.ipac": "astropy"}


@pytest.mark.parametrize("kind", LIBRARIES)
def test_clouds_that_astropy_wrote(tmp_path, kind):
    pytest.importorskip(LIBRARIES[kind])
    clouds = Table({"id": ["a b", "007"], "column_HI": [1e26, 2e24]}, units={"column_HI": "m-2"})
    clouds["count"] = MaskedColumn([1, 2], mask=[False, True])
    how = {"path": "run/clouds", "serialize_meta": True} if kind == "hdf5" else {}
    clouds.write(tmp_path / "data", format=kind, **how)
    table, fields = read_clouds(tmp_path / "data")
    assert_allclose(fields["column_HI"], [1e22, 2e20])
    assert (table["id"].tolist(), table["count"].tolist()) == (["a b", "007"], [1, None])


def test_a_group_of_datasets(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(path := tmp_path / "snapshot.h5", "w") as file:
        file["Header/box"] = [1.0, 1, 1]
        for name, temperature in (("cold", 10.0), ("warm", 8000.0)):
            file[f"{name}/temperature"] = [temperature] * 2
            file[f"{name}/column_HI"] = [1e26, 2e24]
            file[f"{name}/column_HI"].attrs["units"] = "m**-2"
            file[f"{name}/position"] = [[0, 0, 0], [1, 1, 1]]
    with pytest.raises(InputError, match="--sheet N: 1 Header, 2 cold, 3 warm"):
        read_clouds(path)
    fields = read_clouds(path, sheet="warm")[1]
    assert_allclose([fields["column_HI"], fields["temperature"]], [[1e22, 2e20], [8000, 8000]])


def test_parquet_from_pandas_keeps_its_gaps(tmp_path):
    pytest.importorskip("pyarrow")
    columns = {"name": ["A", None], "mass": pd.array([5000, None]), "radius": [2.0, 3]}
    pd.DataFrame(columns).to_parquet(path := tmp_path / "clusters.parquet")
    with pytest.warns(UserWarning, match="1 of 2 rows lack"):
        table = read_clusters(path)
    assert (table["name"].tolist(), table["mass"].tolist()) == (["A", "row 2"], [5000, None])


@pytest.mark.parametrize(("kind", "start"), [("hdf5", b"\x89HDF\r\n"), ("parquet", b"PAR1\x15")])
def test_a_missing_library_or_a_damaged_file(saved, monkeypatch, kind, start):
    pytest.importorskip(LIBRARIES[kind])
    with pytest.raises(InputError, match="is not a sound"):
        read_clouds(saved(start))
    monkeypatch.setitem(sys.modules, LIBRARIES[kind], None)
    with pytest.raises(InputError, match=rf"pip install 'lyafeedback\[{kind}\]'"):
        read_clouds(saved(start))


def test_ipac_with_keywords_nulls_and_an_odd_cell(saved, noting):
    path = saved(
        "\\fixlen = T\n\\ A comment\n"
        "|   name |  mass |radius|\n|   char | double|double|\n"
        "|        |solMass|   kpc|\n|   null |    -1 |  null|\n"
        "  NGC 104    2e5   0.003\n  Pal 5       -1   0.002\n  Pal 6      2e5   1-2\n"
    )
    table, notes = noting(read_clusters, path)
    assert table["name", "mass", "radius"][0].as_void().tolist() == ("NGC 104", 2e5, 3)
    assert (table["mass"].mask[1], table["radius"].mask[2]) == (True, True)
    assert "line 9, column 'radius'" in notes and "negative" not in notes


def test_rows_between_bars_are_not_ipac(saved):
    path = saved("| mass | radius |\n| Msun | pc |\n--------\n| 2e5 | 3 |\n")
    assert read_clusters(path)["radius"].tolist() == [3]


@pytest.mark.parametrize("sign", ["", "#"])
def test_viziers_text_with_gaps(saved, sign):
    rule = (sign + "-------")[:7] + " ----- ----\n"
    path = saved(
        f"#Title: Invented\n#---Details of Columns:\n{sign}    Name  (a7)  Its name [ucd=meta.id]\n"
        f"{sign}    Age (Myr)  (F5.1)  ? Age\n{sign}    logM ([Msun])  (F4.2)  Mass (1)\n"
        f"{sign}    Reff (pc)  (F3.1)  Size\n"
        f"{rule[:-1]} ---\n{sign}        Age   logM\n{sign}Name    (Myr) ([M\n{rule[:-1]} ---\n"
        f"NGC 104       5.00 3.5\nPal 5    12.0 4.00 9.0\n{rule[:-1]} ---\n#END#\n"
    )
    table = read_clusters(path)
    assert table["name", "mass", "radius", "age"][1].as_void().tolist() == ("Pal 5", 1e4, 9, 12)
    assert table["age"].mask[0]


@pytest.mark.parametrize("null", ["?=99", "*[1/50]?=99.0", "?=99.00 "])
def test_a_cds_null_is_a_number(saved, noting, null):
    rule = "-" * 80
    path = saved(
        f"Byte-by-byte Description of file: t.dat\n{rule}\n Bytes Format Units Label Explanations\n"
        f"{rule}\n 1- 3 F3.1 [Msun] logM Mass\n 5- 9 F5.2 pc Reff {null} Size\n{rule}\n"
        "5.0  9.90\n5.0 99.00\n"
    )
    assert noting(read_clusters, path)[0]["radius"].tolist() == [9.9, None]


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_other_packings(saved, pack):
    assert read_clouds(saved(pack(b"temperature\n10\n")))[1]["temperature"].tolist() == [10]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (
            "!MOLECULE\nXY\n!MOLECULAR WEIGHT\n2.0\n!NUMBER OF ENERGY LEVELS\n2\n1 0.0 1.0\n",
            "LAMDA",
        ),
        (
            "110416\n#\n# >>refer H2 collision Nobody\n10 20 30\n0 2 0 0 1e-13 2e-13 3e-13\n",
            "Cloudy",
        ),
        ("110416 // magic number\n10 20 30\n0 2 0 0 1e-13 2e-13 3e-13\n", "Cloudy"),
        ("110416\n10 20 30\n0 2 0 0 1e-13 2e-13 3e-13\n", "Cloudy"),
    ],
)
def test_a_format_that_is_not_read_is_named(saved, content, name):
    with pytest.raises(InputError, match=f"is a {name} .*not read"):
        read_rate_table(saved(content))
