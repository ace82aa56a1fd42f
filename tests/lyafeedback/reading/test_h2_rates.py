import pytest

from atomic import InputError
from atomic.h2 import DEPARTURES
from atomic.h2.line_table import builtin_departures
from lyafeedback.reading.h2_rates import read_h2_collisions, read_h2_decays, read_h2_populations

RATES = [(0, 2, 0, 0, 100, 6e-14), (0, 2, 0, 0, 1000, 2e-12)]
MARK = "2 4 29 // magic number\n"


@pytest.fixture
def read(tmp_path):
    def read(reader, text, **options):
        (tmp_path / "table.dat").write_text(text)
        return [tuple(row) for row in reader(tmp_path / "table.dat", **options)]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "110416\n# Cloudy\n1.0E+002\t1.0E+003\n#v'\tj'\tv\tj\n0\t2\t0\t0\t6E-014\t2E-012\n",
        "Rates of 2015\n\nT = 100 to 1000 K\n100., 1000.\n v j v' j' k\n 0 2 0 0 0.6D-13 .2D-11\n",
        "1000 100\n0 2 0 0 2e-12 6e-14\n",
        "vu,Ju,vl,Jl,T [K],k [m3/s]\n0,2,0,0,1000,2e-18\n0,2,0,0,100,6e-20\n",
        "T[K] rate[cm3/s] v_lower J_lower v_upper J_upper\n100 6e-14 0 0 0 2\n1000 2e-12 0 0 0 2\n",
    ],
)
def test_layouts_of_collision_rates(read, text):
    assert read(read_h2_collisions, text) == [pytest.approx(row, abs=0) for row in RATES]


@pytest.mark.parametrize(
    "text",
    [
        f"{MARK}#EU VU JU EL VL JL A\n0 1 2 0 0 2 3e-7\n#\n0 1 2 0 0 2 2e-9\n\n{MARK}",
        "v_upper,J_upper,v_lower,J_lower,A [1/s]\n1,2,0,2,3e-7\n1,2,0,2,2e-9\n",
    ],
)
def test_both_decays_of_a_transition_are_kept(read, text):
    assert sorted(read(read_h2_decays, text)) == [(1, 2, 0, 2, 2e-9), (1, 2, 0, 2, 3e-7)]


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (
            read_h2_collisions,
            "100 1000\n0 2 0 0 1e-13 1e-12\n0 3 0 1 1e-13\n",
            "line 3: the table has 6 columns",
        ),
        (
            read_h2_collisions,
            "100 1000\n0 2 0 0 1e-13 x\n0 3 0 1 1e-13 0\n",
            "line 2, .*not a number",
        ),
        (read_h2_collisions, "100 1000\n0 2 0 0 1e-13 nan\n", "line 2, .*has no value"),
        (read_h2_collisions, "100 1000\n0 2 0 0 -13 -12\n", "line 2, .*is negative"),
        (read_h2_collisions, "100 1000\n0 2 0 0 0.3 2.5\n", "line 2, .*out of range"),
        (read_h2_collisions, "100 1000\n0 2.5 0 0 0 0\n", "line 2, .*not a whole number"),
        (read_h2_collisions, "-100 100\n0 2 0 0 0 0\n", "'-100' is negative"),
        (
            read_h2_collisions,
            "100 1000\n0 2 0 0 0 0\n0 2 0 0 0 1e-12\n",
            "lines 2 and 3: two different values",
        ),
        (read_h2_collisions, "vu,Ju,vl,Jl,T [K],k\n0,2,0,0,100,1e-12\n", "states no unit"),
        (read_h2_decays, f"{MARK}1 0 0 0 0 1 9.32E+06\n", "line 2, .*not a decay within"),
        (read_h2_collisions, "vu,Ju,vl,Jl,T [K],k [cm3/s]\n,2,0,0,9,0\n0,2,0,0,99,0\n", "no value"),
        (read_h2_decays, MARK, "no rows"),
        (read_h2_populations, "v,J,T [K]\n2,5,100\n", "no column thin.*run h2_populations"),
    ],
)
def test_bad_files(read, reader, text, message):
    with pytest.raises(InputError, match=message):
        read(reader, text)


def test_an_option_is_not_ignored(read):
    with pytest.raises(InputError, match="option units does not apply"):
        read(read_h2_collisions, "100 1000\n0 2 0 0 0 0\n", units={"rate": "m3/s"})


def test_populations_read_as_they_were_written():
    found, written = read_h2_populations(DEPARTURES), builtin_departures()
    assert all(found[name].tolist() == written[name].tolist() for name in found.colnames)
