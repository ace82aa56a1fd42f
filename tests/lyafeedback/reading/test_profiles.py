import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from atomic.errors import InputError
from cloudmodel import transfer
from cloudmodel.gas.profile import Profile
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.cross_sections import read_cross_section
from lyafeedback.reading.profiles import read_profile

SHELL = """radius [kpc],density_HI,temperature,emissivity [erg/s/cm3],redshift,zone
0,0.01,1e4,3e-20,6,a
0.009,0.01,1e4,1e-20,6,a
0.009,1e3,100,0,6,b
0.010,1e3,100,0,6,b
"""


def test_a_table_makes_a_profile(saved):
    table, fields = read_profile(saved(SHELL))
    profile = Profile(**fields)
    assert profile.radius.tolist() == pytest.approx([0, 9, 9, 10])
    assert (profile.emissivity.tolist(), profile.redshift) == ([3e-20, 1e-20, 0, 0], 6)
    assert table["zone"].tolist() == ["a", "a", "b", "b"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.010", "0.008", "line 5, .*radius must ascend"),
        ("0.010,1e3", "0.010,-1", "line 5, column 'density_HI': '-1' is negative"),
        ("1e-20,6", "1e-20,7", "line 3, .*one number for the whole profile"),
        ("radius", "shell", "cannot tell which column is radius"),
        ("[kpc]", "[arcsec]", "is an angle"),
        ("temperature", "temprature", "misspelt temperature"),
    ],
)
def test_a_fault_names_its_line(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read_profile(saved(SHELL.replace(old, new)))


IN_ORDER = {"columns": {"radius": 2, "density_HI": 3}}
AS_HI = {"columns": {"density_HI": "rho"}}


# Each M_F is release 2's, for a plain CSV of the same gas.
@pytest.mark.parametrize(
    ("name", "options", "note", "remedy", "multiplier"),
    [
        ("comment_lengths_kpc.dat", {}, "'lengths in kpc'", {"units": {"radius": "kpc"}}, 175),
        (
            "profile_vrad.dat",
            {},
            "velocity = 0; not used: v_rad",
            {"columns": {"velocity": 4}},
            512,
        ),
        ("profile_mass_density.dat", AS_HI, "like g/cm3", {"units": {"density_HI": "g/cm3"}}, 1291),
        ("profile_radius_cm.dat", {}, "look like cm", {"units": {"radius": "cm"}}, 261),
        ("thousands_point.tsv", {}, "If it parts thousands", {"decimal": ","}, 1338),
        ("profile_zone_edges.dat", {}, "", {"columns": {"radius": "r_outer"}}, 2124),
        ("profile_zone_edges.dat", {}, "", {}, 2124),
        ("profile_two_blocks.dat", {}, "above the table, lines 1, 3 and 5", {}, 536),
        ("profile_end_line.dat", IN_ORDER, "line 5: 'end of list'", {}, 536),
        ("profile_descending.csv", {}, "", {}, 536),
        ("profile_fused_minus.dat", {}, "", {}, 519),
    ],
)
def test_files_that_were_misread_or_refused(cases, noting, name, options, note, remedy, multiplier):
    notes = noting(read_profile, cases / name, **options)[1]
    assert note in notes if note else not notes
    (_, fields), _ = noting(read_profile, cases / name, **options, **remedy)
    solved = transfer.solve(Profile(**{"temperature": 100} | fields))
    assert solved.force_multiplier == pytest.approx(multiplier, rel=0.01)


ZONES = {"radius": [1, 2, 2, 4, 4, 8], "density_HI": [30, 30, 20, 20, 10, 10]}


@pytest.mark.parametrize(
    ("header", "rows", "options"),
    [
        ("r_in r_out", "1 2, 2 4, 4 8", {}),
        ("r_min[kpc] r_max", ".001 .002, .002 .004, .004 .008", {}),
        ("r_in r_out", ".001 .002, .002 .004, .004 .008", {"units": {"radius": "kpc"}}),
        ("radius r_left r_right", "1.4 1 2, 2.8 2 4, 5.7 4 8", {}),
        ("r_in r_out", ".001 .002, .002 .004, .004 .008", {"units": {"radius_inner": "kpc"}}),
        ("r_outer dr", "2 1, 4 2, 8 4", {"columns": {"radius": "r_outer"}}),
        ("radius dr", "1.5 1, 3 2, 6 4", {}),
        ("radius dr", "2 1, 4 2, 8 4", {}),
        ("radius dr", "1 1, 2 2, 4 4", {}),
        ("r_inner width", "1 1, 2 2, 4 4", {}),
        ("r_outer width", "2 1, 4 2, 8 4", {}),
        ("radius r_inner", "2 1, 4 2, 8 4", {}),
        ("radius r_outer", "1.5 2, 3 4, 6 8", {}),
        ("r_outer", "2, 4, 8", {"inner_radius": 1}),
        ("depth dr", "0.5 1, 2 2, 5 4", {"inner_radius": 1}),
        ("a b", "1 2, 2 4, 4 8", {"columns": {"radius_inner": "a", "radius_outer": "b"}}),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_zones_however_they_are_written(saved, header, rows, options, order):
    lines = [f"{row} {n}" for row, n in zip(rows.split(", "), (30, 20, 10), strict=True)]
    fields = read_profile(saved("\n".join([f"{header} n_HI", *lines[::order]])), **options)[1]
    assert_allclose([fields[name] for name in ZONES], list(ZONES.values()))


@pytest.mark.parametrize("name", ["radius", "r_edges"])
@pytest.mark.parametrize("order", [1, -1])
def test_an_array_of_edges_is_one_longer(tmp_path, name, order):
    edges = {name: np.array([1e-3, 2e-3, 4e-3, 8e-3])[::order], f"{name}_unit": "kpc"}
    np.savez(path := tmp_path / "zones.npz", **edges, density_HI=[30, 20, 10][::order])
    fields = read_profile(path)[1]
    assert_allclose([fields[name] for name in ZONES], list(ZONES.values()))


def test_thin_zones_keep_their_columns_though_their_radii_are_rounded(saved):
    fields = read_profile(saved("radius dr n_HI\n10.00 1e-4 1e7\n10.00 3e-4 1e6\n"))[1]
    assert np.trapezoid(fields["density_HI"], fields["radius"]) == pytest.approx(1300)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("r_in r_out n_HI\n1 2 5\n3 4 5\n", {}, "line 3, .*does not begin where"),
        ("radius dr n_HI\n1 0.1 5\n2 0.1 5\n", {}, "line 3, .*--column width=none"),
        ("r_outer n_HI\n1 5\n2 5\n", {}, "where the zones are.*--inner-radius"),
        ("depth n_HI\n1 5\n2 5\n", {}, "give --inner-radius"),
        ("radius n_HI\n1 5\n2 5\n", {"inner_radius": 0.5}, "inner_radius is for depths"),
        ("radius n_HI\n1 5\n2 5\n", {"neutral_fraction": 1}, "leave out neutral_fraction"),
        ("radius rho\n1 1e-21\n2 1e-21\n", {}, "'rho' is a total density, and needs a neutral"),
        ("radius n_H x_HI x_HII\n1 5 1 0\n2 5 0.6 0.6\n", {}, "line 3, .*less than the sum"),
        ("radius density x_HI\n1 5 1\n2 5 1\n", {}, "'density' looks like a misspelt"),
        ("radius n_HI\n1 5\n2 5\n\nradius n_HI\n1 6\n2 6\n", {}, "line 5"),
        ("radius n_HI\n1 5\n2 5\n# later\n1 6\n2 6\n", {}, "line 5, .*out of order"),
    ],
)
def test_what_is_unclear_is_refused(saved, noting, content, options, message):
    with pytest.raises(InputError, match=message):
        noting(read_profile, saved(content), **options)


def test_a_column_or_a_time_is_not_taken_for_a_density_or_a_temperature(saved, noting):
    assert list(noting(read_profile, saved("r N_HI t\n1 1e20 5\n2 2e20 5\n"))[0][1]) == ["radius"]


# 100 nuclei of hydrogen in a cm³ weigh 100 × 1.6735e-24 g, and are 0.753 of the mass.
@pytest.mark.parametrize(
    ("header", "cells", "options", "expected"),
    [
        ("n_H x_HI", "100 0.25", {}, (25, 75, 0, 0)),
        ("n_H x_HII", "100 0.75", {}, (25, 75, 0, 0)),
        ("n_H x_HI H2/H", "100 0.25 0.25", {}, (25, 25, 25, 0)),
        ("n_H", "100", {"neutral_fraction": 0.25}, (25, 75, 0, 0)),
        ("rho log(x_HI)", "2.2224e-22 -1", {}, (10, 90, 0, 0.82)),
        ("density[kg/m3] neutral_fraction", "2.2224e-19 1", {}, (100, 0, 0, 8.2)),
        ("density_HI[g/cm3] density_H2[g/cm3]", "1.6735e-22 1.6735e-22", {}, (100, 0, 50, 0)),
    ],
)
def test_a_total_density_with_its_fractions(saved, header, cells, options, expected):
    fields = read_profile(saved(f"radius {header}\n1 {cells}\n2 {cells}\n"), **options)[1]
    found = [fields.get(f"density_{name}", [0])[0] for name in ("HI", "HII", "H2", "HeI")]
    assert_allclose(found, expected, rtol=1e-3, atol=1e-9)


OVERVIEW = """#depth\tTe\tHtot\thden\t2H_2/H\tHI\tHII
1.00000e+15\t8.0e+03\t1e-20\t1.0e+02\t1e-19\t1.0e-03\t9.99e-01
3.08568e+18\t5.0e+03\t1e-20\t1.0e+02\t1e-19\t5.0e-01\t5.00e-01
3.08568e+18\t2.0e+03\t1e-20\t1.0e+02\t1e-19\t8.0e-01\t2.00e-01
3.08568e+18\t1.0e+03\t1e-20\t1.0e+02\t2e-01\t8.0e-01\t0.00e+00
"""


def test_cloudys_overview_takes_its_inner_radius_from_an_option_or_the_file_beside_it(
    saved, noting
):
    path = saved(OVERVIEW, "run.ovr")
    given = noting(read_profile, path, inner_radius=2)[0][1]
    rows = ["1\t6.17236e18\t1e15\t2e15", *["2\t9.25704e18\t3.08568e18\t1e12"] * 3]
    saved("\n".join(["#NZONE\tradius\tdepth\tdr", *rows]), "run.rad")
    for fields in given, noting(read_profile, path)[0][1]:
        gas = Profile(**fields)
        assert_allclose(gas.radius, [2.000324, 3, 3], rtol=1e-5)
        assert_allclose([gas.density_HI, gas.temperature], [[0.1, 50, 80], [8e3, 5e3, 1e3]])
        assert_allclose([gas.density_HII[0], gas.density_H2[-1]], [99.9, 10])
    saved("\n".join(["#NZONE\tradius\tdepth\tdr", *rows[:2]]), "run.rad")
    with pytest.raises(InputError, match=r"run\.rad is of another run"):
        read_profile(path)


@pytest.mark.parametrize("start", ["", "continue "])
def test_cloudys_density_law(saved, noting, start):
    path = saved(f"dlaw table radius\n{start}18.48935 1\n{start}19.48935 2\nend of dlaw\n")
    fields = noting(read_profile, path, neutral_fraction=1)[0][1]
    assert_allclose([fields["radius"], fields["density_HI"]], [[1, 10], [10, 100]], rtol=1e-4)


TABLE = "radius density_HI velocity\n1.0 800.0 -5.0\n2.0 500.0 -9.0\n3.0 100.0 -9.5\n"


@pytest.mark.parametrize(
    "content",
    [
        f"3\n{TABLE}",
        f"Run 7\nzones time step\n3 1.5e6 200\n\n{TABLE}",
        f"1.0 2.0\n3.0 4.0\n# {TABLE}",
        f"{TABLE}time = 3.5\n",
        f"{TABLE}\nSummary of the run\nsteps 200\n7 1.5\n",
        f"{TABLE}END\n",
        f"model redshift time\n7 3 1.5\n\n{TABLE}",
        f"{TABLE}\nlevel share a b\n" + "1 2 3 4\n" * 9,
        f"{TABLE}\nmass time\n5 7\n".replace(" ", ","),
        "# Column 1: r (pc)\n# Column 2: n_HI\n# Column 3: velocity\n" + TABLE.partition("\n")[2],
        "radius density_HI velocity\n1.00E+008.00E+02-5.00E+00\n2.00D+005.00D+02-9.00D+00\n"
        "3.00E+001.00E+02-9.50E+00\n",
        "radius density_HI velocity\n 1.00 800.00-5.00\n 2.00 500.00-9.00\n 3.00 100.00-9.50\n",
        "radius density_HI velocity\n 1.000+0 8.000+2-5.000+0\n 2.000+0 5.000+2-9.000+0\n"
        " 3.000+0 1.000+2-9.500+0\n",
    ],
)
def test_text_around_the_table_and_fields_that_touch(saved, noting, content):
    fields = noting(read_profile, saved(content))[0][1]
    expected = [[1, 2, 3], [800, 500, 100], [-5, -9, -9.5]]
    assert_allclose([fields[name] for name in ("radius", "density_HI", "velocity")], expected)


def test_a_damaged_last_row_is_no_text(saved):
    with pytest.raises(InputError, match=r"line 5, .*'four' is not a number"):
        read_profile(saved(f"{TABLE}four 100.0 -9.5\n"))


def test_exponents_without_a_letter(cases, saved, noting):
    table = read_cross_section(cases / "xs_endf_numbers.dat", "H")
    assert (table.energy.tolist(), table.area.tolist()) == ([1e-4, 0.1, 10], [3e-15, 8e-15, 4e-15])
    # In a catalogue, or with nothing to show the convention, such a cell is a range.
    path = saved("mass radius age\n1e5 2 1.500-3\n1e5 2 1.25-2.50\n1e5 2 4\n")
    table, notes = noting(read_clusters, path)
    assert table["age"].tolist() == [None, None, 4] and re.search("line 2, .*line 3", notes)
    with pytest.raises(InputError, match=r"'1\.5-3' is not a number"):
        read_profile(saved("radius density_HI\n1 1.5-3\n2 4\n"))


def test_a_codes_own_name_for_the_radius_needs_its_unit(saved, noting):
    path = saved("logR logT\n0.5 3.7\n0.4 3.8\n")
    assert "'logR' states no unit, and is read in pc" in noting(read_profile, path)[1]
    assert read_profile(path, units={"radius": "kpc"})[1]["radius"][0] == pytest.approx(10**3.4)


def test_a_depth_that_is_given_for_the_radius_is_named(saved, noting):
    notes = noting(read_profile, saved("depth n_HI\n1 5\n2 5\n"), columns={"radius": "depth"})[1]
    assert "'depth' is taken as the distance from the centre" in notes
