import pytest
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.reading.clusters import read_clusters

# Many of these files have columns to spare. test_three_rules.py tests the warning of those.
pytestmark = pytest.mark.filterwarnings("ignore:.*; not used")


def bar(row, key):
    return [row[key], row[f"{key}_err_up"], row[f"{key}_err_down"]]


def test_the_shipped_catalogue(root):
    table = read_clusters(root / "data" / "clusters.ecsv")
    assert len(table) == 16
    assert list(table[0]["name", "host", "source", "redshift"]) == [
        "A.1", "Cosmic Gems", "Adamo+2024", 9.625,
    ]  # fmt: skip
    assert bar(table[0], "sigma") == [1.92e5, 1.6e5, 1.44e5]
    assert table["radius_limit"].tolist() == ["", "", "<", "", ""] + ["<"] * 10 + [""]
    assert table["sigma"].mask.tolist() == [False] * 5 + [True] * 11
    assert table["age"].tolist() == [None] * 15 + [3]
    assert [str(table[key].unit) for key in ("mass", "radius_err_up", "sigma", "age")] == [
        "solMass", "pc", "solMass / pc2", "Myr",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("3 ± 1", [3, 1, 1]),
        ("3+/-1", [3, 1, 1]),
        (r"3$\pm$1", [3, 1, 1]),
        ("3$^{+2}_{-1}$", [3, 2, 1]),
        ("$3_{-1}^{+2}$", [3, 2, 1]),
        ("${3}^{+2}_{-1}$", [3, 2, 1]),
        ("3 +2 -1", [3, 2, 1]),
        ("3+2/-1", [3, 2, 1]),
        ("3 (+2, -1)", [3, 2, 1]),
        ("3 -1 +2", [3, 2, 1]),
        ("3,0 ± 0,5", [3, 0.5, 0.5]),
        (r"$(3\pm1)\times10^{1}$", [30, 10, 10]),
        (r"$3^{+2}_{-1}\times 10^1$", [30, 20, 10]),
        ("(3 ± 1)e1", [30, 10, 10]),
    ],
)
def test_errors_in_a_cell(saved, cell, expected):
    assert bar(read_clusters(saved(f"mass;radius\n1e6;{cell}\n"))[0], "radius") == expected


@pytest.mark.parametrize(
    ("cell", "limit"), [("<3", "<"), ("> 3", ">"), ("≤3", "<"), ("$>$3", ">"), ("~3", "")]
)
def test_limits_in_a_cell(saved, cell, limit):
    row = read_clusters(saved(f"name mass radius\nA 1e6 {cell}\n"))[0]
    assert (row["radius"], row["radius_limit"]) == (3, limit)


@pytest.mark.parametrize(
    ("header", "cells", "options", "expected"),
    [
        ("mass,mass_err", "1e6,1e5", {}, [1e6, 1e5, 1e5]),
        ("mass,mass_err_hi,mass_err_lo", "1e6,2e5,-1e5", {}, [1e6, 2e5, 1e5]),
        ("mass,mass_err+,mass_err-", "1e6,2e5,1e5", {}, [1e6, 2e5, 1e5]),
        ("mass,mass_min,mass_max", "1e6,9e5,12e5", {}, [1e6, 2e5, 1e5]),
        ("M [1e6 Msun],M_err", "1,0.1", {}, [1e6, 1e5, 1e5]),
        ("mass,mass_err [dex]", "1e6,1", {}, [1e6, 9e6, 9e5]),
        ("log_mass,log_mass_err", "6,1", {}, [1e6, 9e6, 9e5]),
        ("log(M/Msun),e_logM", "6,1", {}, [1e6, 9e6, 9e5]),
        ("mass,mass_err", "6,1", {"log10": ["mass"]}, [1e6, 9e6, 9e5]),
        ("log mass,mass_err [Msun]", "6,1e5", {}, [1e6, 1e5, 1e5]),
        ("log mass,mass_min,mass_max", "6,5,7", {}, [1e6, 9e6, 9e5]),
        (
            "X,dX",
            "6,1",
            {"columns": {"mass": "X"}, "units": {"mass": "log(solMass)"}},
            [1e6, 9e6, 9e5],
        ),
    ],
)
def test_errors_in_columns(saved, header, cells, options, expected):
    row = read_clusters(saved(f"radius,{header}\n2,{cells}\n"), **options)[0]
    assert_allclose(bar(row, "mass"), expected)


def test_names_stay_text(saved):
    table = read_clusters(saved("name,mass,radius\n007,1e6,1\n1e3,1e6,1\nNA,1e6,1\n,1e6,1\n"))
    assert table["name"].tolist() == ["007", "1e3", "NA", "row 4"]


@pytest.mark.parametrize("name", ["#1", "%x", "!a", "//b", "---", "=1+1", "<b>", "$"])
def test_a_name_that_looks_like_something_else(saved, name):
    table = read_clusters(saved(f"name,mass,radius\n{name},1e6,1\nB,2e6,1\n{name},3e6,1\n"))
    assert table["name"].tolist() == [name, "B", name]


def test_rows_without_data_are_kept_and_counted(saved):
    path = saved("name,mass,radius\nA,,\nB,1e6,2\nC,--,3\nD,1e6,nan\n")
    with pytest.warns(ValidityWarning, match=r"3 of 4 rows lack .*\(lines 2, 4 and 5\)"):
        table = read_clusters(path)
    assert table["mass"].tolist() == [None, 1e6, None, 1e6]


@pytest.mark.parametrize("row", ["A,,", "A,tbd,tbd"])
def test_a_first_row_without_numbers_or_header_is_not_lost_in_silence(saved, row):
    columns, units = {"name": 1, "mass": 2, "radius": 3}, {"mass": "Msun", "radius": "pc"}
    with pytest.warns(ValidityWarning, match="line 1"):
        read_clusters(saved(f"{row}\nB,1e5,3\nC,1e5,3\n"), columns=columns, units=units)


def test_a_repeated_row_counts_once(saved):
    with pytest.warns(ValidityWarning, match="left out line 4, the same as an earlier row"):
        table = read_clusters(saved("name,mass,radius\nA,1e6,1\nA,2e6,1\nA,1e6,1\n"))
    assert table["mass"].tolist() == [1e6, 2e6]


def test_latex_rows_with_and_without_their_ends(saved):
    text = (
        "name & mass & radius \\\\\n\\multicolumn{3}{c}{Arc} \\\\\nA & 1e6 & 2\nB & 1e6 & 3 \\\\\n"
    )
    assert read_clusters(saved(text))["radius"].tolist() == [2, 3]


def test_aligned_names_with_spaces(saved):
    table = read_clusters(
        saved("name       mass  radius\nNGC 104   7.8e5     3.5\nNGC 288   1.2e5     7.0\n")
    )
    assert (table["name"][1], table["mass"][1], table["radius"][1]) == ("NGC 288", 1.2e5, 7)


def test_thousands_separators_that_the_table_makes_clear(saved):
    own = read_clusters(saved("mass;radius\n25.000,5;1.5\n1.250;2.5\n"))
    assert own["mass"].tolist() == [25000.5, 1250]
    for text in ("2,450,000;520,000;1.5", "2.450.000;520.000;1,5", "2 450 000;520 000;1,5"):
        row = read_clusters(saved(f"mass;mass_err;radius\n{text}\n"))[0]
        assert (row["mass"], row["mass_err_up"], row["radius"]) == (2450000, 520000, 1.5)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("sigma [km/s]", "5", "not taken for sigma"),
        ("sigma", "5", "times M/.*--column sigma=none"),
        ("Z", "0.02", "not taken for redshift"),
        ("age", "-99", "placeholder"),
        ("age", "1e7", "median age is 1e.07 Myr, which is implausible"),
        ("mass_min", "2e6", "wrong side"),
        ("mass_err1", "1e5", "_err.*; not used: mass_err1 "),
        ("err", "0.1", "_err.*; not used: err "),
        ("raduis_err", "0.1", "_err.*; not used: raduis_err "),
    ],
)
def test_doubts_are_noted(saved, header, cells, message):
    with pytest.warns(ValidityWarning, match=message):
        read_clusters(saved(f"mass,radius,{header}\n1e6,2,{cells}\n"))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("M,radius\n1e6,2\n", {}, r"units: \{mass: solMass\} in the config or --unit mass=solMass"),
        ("X,radius\n1e6,2\n", {}, r"columns: \{mass: NAME\} in the config or --column mass=NAME"),
        ("X,radius\n1e6,2\n", {"columns": {"mass": "X"}}, "states no unit"),
        ("mass,radius\n1e6,2\n", {"columns": {"radius": "mass", "mass": 2}}, "states no unit"),
        ("mass,radius [arcsec]\n1e6,2\n", {}, "radius needs a unit like pc"),
        ("mass,radius\n-5,2\n", {}, "line 2, column 'mass': '-5' is negative"),
        ("mass,radius\n1e6,2-3\n", {}, "line 2, column 'radius': '2-3' is not a number"),
        ("mass,radius\n1e6,2\n", {"log10": ["mass"]}, "too large to be a logarithm"),
        ("mass,radius,radius_err\n1e6,2,-1\n", {}, "negative error"),
        ("log mass,radius,mass_err\n6,2,1e5\n", {}, "too large an error in dex"),
        ("log mass,radius,mass_err [Msun]\n6,2,0.2\n", {}, "dex or linear"),
        ("mass,radius,radius_limit\n1e6,2,1\n", {}, "is not <, > or empty"),
        ("mass,radius,radius_is_upper_limit\n1e6,>2,yes\n", {}, "upper and as a lower"),
    ],
)
def test_faults(saved, content, options, message):
    with pytest.raises(InputError, match=message):
        read_clusters(saved(content), **options)
