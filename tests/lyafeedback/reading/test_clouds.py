import numpy as np
import pytest
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.reading.clouds import read_clouds

# Many of these files have columns to spare. test_three_rules.py tests the warning of those.
pytestmark = pytest.mark.filterwarnings("ignore:.*; not used")


def test_every_column_is_carried_along_in_order(saved):
    path = saved(
        "id,Temperature,note,count,x,COLUMN_HI,temperature_err\n"
        '007,100,"cold, ""dense""\n# core",1,0.5,1e22,3\n1.10,8000,,,2,2e20,4\n'
    )
    table, fields = read_clouds(path)
    assert {name: table[name].tolist() for name in table.colnames} == {
        "id": ["007", "1.10"],
        "temperature": [100, 8000],
        "note": ['cold, "dense"\n# core', ""],
        "count": [1, None],
        "x": [0.5, 2],
        "column_HI": [1e22, 2e20],
        "temperature_err": [3, 4],
    }
    assert table.colnames[:3] == ["id", "temperature", "note"]
    assert {key: v.tolist() for key, v in fields.items()} == {
        "column_HI": [1e22, 2e20],
        "temperature": [100, 8000],
    }


@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("column_HI [m-2]", "1e26", "column_HI", 1e22),
        ("column_HI (10^21 cm^-2)", "3", "column_HI", 3e21),
        ("log10(column_HI)", "22", "column_HI", 1e22),
        ("log_column_HI", "22", "column_HI", 1e22),
        ("column_HI_log", "22", "column_HI", 1e22),
        ("Column HII", "1e18", "column_HII", 1e18),
        ("temperature (°C)", "-173.15", "temperature", 100),
        ("temperature_eV", "1", "temperature", 11604.518),
        ("temperature", "100 K", "temperature", 100),
        ("velocity_cm_s", "-1e5", "velocity", -1),
        ("velocity", "2000 m/s", "velocity", 2),
        ("dust_to_gas [solar]", "0.1", "dust_to_gas", 0.1),
        ("dust-to-gas [%]", "10", "dust_to_gas", 0.1),
        ("dust_to_gas (%)", "10", "dust_to_gas", 0.1),
    ],
)
def test_stated_units_are_converted_and_echoed_as_converted(saved, heading, cell, field, value):
    table, fields = read_clouds(saved(f"id,{heading}\na,{cell}\n"))
    assert_allclose([fields[field], table[field]], [[value], [value]], rtol=1e-7)


def test_one_column_and_one_row(saved):
    assert read_clouds(saved("temperature\n10\n"))[1]["temperature"].tolist() == [10]
    assert read_clouds(saved("temperature\n10.5\n20\n"))[1]["temperature"].tolist() == [10.5, 20]


def test_mapped_columns_keep_their_names(saved):
    path = saved("NH Tk temperature\n22 0.1 5\n")
    options = {"columns": {"column_HI": "nh", "temperature": 2}, "units": {"temperature": "kK"}}
    table, fields = read_clouds(path, log10=["column_HI"], **options)
    assert table.colnames == ["NH", "Tk", "temperature_unused"]
    assert_allclose([fields["column_HI"], fields["temperature"]], [[1e22], [100]])


@pytest.mark.parametrize(
    "content",
    [
        "name temperature\ncore A  10\nshell  20\n",
        '"name" "temperature"\n"core A" 10\nshell 20\n',
        "name\ttemperature\ncore A\t10\nshell\t20\n",
        "# name,temperature\ncore A,10\nshell,20\n",
    ],
)
def test_text_with_spaces(saved, content):
    table, fields = read_clouds(saved(content))
    assert table["name"].tolist() == ["core A", "shell"]
    assert fields["temperature"].tolist() == [10, 20]


@pytest.mark.parametrize(
    "content",
    [
        "temperature mach notes\n10 1 very cold\n20 2\n",
        "temperature,mach,notes\n10,1,very cold\n20,2,\n",
        "temperature\tmach\tnotes\n10\t1\tvery cold\n20\t2\n",
    ],
)
def test_free_text_at_the_end_of_a_line(saved, content):
    assert read_clouds(saved(content))[0]["notes"].tolist() == ["very cold", ""]


@pytest.mark.parametrize("note", ["see 1 2 3 4 5", "a;1;2", "R & 5", "x|1", "a\t1"])
def test_a_note_does_not_change_the_delimiter(saved, note):
    table, fields = read_clouds(saved(f"temperature,mach,note\n10,1,{note}\n20,2,{note}\n"))
    assert (table["note"][1], fields["mach"][1]) == (note, 2)


@pytest.mark.parametrize("heading", ["dust_to_gass", "veloctiy", "column_H1", "redshfit", "mahc"])
def test_a_misspelt_field_is_refused(saved, heading):
    with pytest.raises(InputError, match=f"looks like a misspelt .*--column \\w+={heading}"):
        read_clouds(saved(f"temperature,{heading}\n10,1\n"))


def test_a_look_alike_can_be_declared_harmless(saved):
    table, fields = read_clouds(saved("temperature,match\n10,1\n"), columns={"mach": "none"})
    assert (table.colnames, list(fields)) == (["temperature", "match"], ["temperature"])


@pytest.mark.parametrize(
    ("heading", "field"),
    [("N_HI", "velocity"), ("dust", "dust_to_gas"), ("mach_number", "mach"), ("v_kms", "velocity")],
)
def test_another_name_for_a_field_is_noted(saved, heading, field):
    with pytest.warns(ValidityWarning, match=f": {field} = 0.*; not used: {heading} "):
        assert list(read_clouds(saved(f"temperature,{heading}\n10,1\n"))[1]) == ["temperature"]


def test_a_comment_that_gives_another_unit_is_noted(saved):
    with pytest.warns(ValidityWarning, match="but velocity is read in km / s"):
        read_clouds(saved("# velocity in m/s\ntemperature,velocity\n10,1\n"))


def test_an_unmarked_logarithm_is_noted(saved):
    with pytest.warns(ValidityWarning, match="line 2: column_HI is .*--log10 column_HI"):
        read_clouds(saved("column_HI\n22\n"))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("temperature,source_size\n10,0\n10,2\n", {}, "line 3, .*source_size must be from 0 to 1"),
        ("temperature,mach\n10,0\n0,0\n", {}, "line 3, .*temperature must be finite and above 0"),
        ("temperature,mach\n10,0\n10,\n", {}, "line 3, column 'mach': mach has no value"),
        ("temperature,mach\n10,0\n100k,0\n", {}, "line 3, .*'100k' is not a number"),
        ("temperature,mach\nwarm,low\n10,0\n", {}, "line 2, .*'warm' is not a number"),
        ("temperature,mach\nn/a,n/a\n10,0\n", {}, "line 2, .*has no value"),
        ("velocity,mach\n1 m/s,0\n1,0\n", {}, "line 3, .*has no unit, though other cells do"),
        ("velocity,mach\n1 m/s,0\n1 km/s,0\n", {}, "line 3, .*as the cells above"),
        ("velocity [K]\n1\n", {}, "velocity needs a unit like km/s"),
        ("velocity [furlongs]\n1\n", {}, "unknown or ambiguous"),
        ("temperature,Temperature\n1,2\n", {}, "could each be temperature"),
        ("temperature,mach\n10,5,1\n", {}, "line 2: the table has 2 columns"),
        ("name temperature mach\nNGC 104 10 1\nNGC 288 20 2\n", {}, "line 1: .*quotes"),
        ("1e22 100\n", {}, "none of the columns.*no header"),
        ("column_HI\n1e22\n", {"log10": ["column_HI"]}, "too large to be a logarithm"),
        ("temperature\n10\n", {"units": {"velocity": "m/s"}}, "no such column"),
    ],
)
def test_faults_name_the_line_and_the_field(saved, content, options, message):
    with pytest.raises(InputError, match=message):
        read_clouds(saved(content), **options)


def test_a_long_table_keeps_every_row_and_line_number(saved):
    temperatures = np.arange(1, 10_001)
    content = "id,temperature\n\n" + "".join(f"c{t},{t}\n" for t in temperatures)
    assert (read_clouds(saved(content))[1]["temperature"] == temperatures).all()
    with pytest.raises(InputError, match="line 10003"):
        read_clouds(saved(content + "last,-1\n"))
