"""Columns that could be taken for something else, and cells that cannot be read."""

import re

import pytest
from numpy.testing import assert_allclose

from atomic.errors import InputError
from lyafeedback.reading.atomic_tables import read_h2_levels, read_h2_lines
from lyafeedback.reading.clouds import read_clouds
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.cross_sections import read_cross_section

# Many of these files have columns to spare. test_three_rules.py tests the warning of those.
pytestmark = pytest.mark.filterwarnings("ignore:.*; not used")


@pytest.mark.parametrize(
    ("remark", "heading", "cell"),
    [
        *(("", f"radius {unit}", "0.4") for unit in ("('')", "(″)", "[']", "[mas]", "(px)", "(°)")),
        ("", r"$R_{\rm eff}$ ($^{\prime\prime}$)", "0.4"),
        ("", r"radius (\arcsec)", "0.4"),
        ("", "radius (arcseconds)", "0.4"),
        ("", "radius", "0.4 arcsec"),
        ("", "radius", '0.4"'),
        ("", "radius\n,arcsec", "0.4"),
        ("", 'radius\n,(")', "0.4"),
        ("# Sizes are in arcsec\n", "radius", "0.4"),
        ("# All radii in arcminutes; masses in Msun\n", "radius", "0.4"),
        ("# radius: half-light radius [arcsec]\n", "radius", "0.4"),
        ("# Reff = size along the major axis, in arcsec\n", "Reff", "0.4"),
        ('# radius (")\n', "radius", "0.4"),
    ],
)  # fmt: skip
def test_angles(saved, remark, heading, cell):
    with pytest.raises(InputError, match="an angle"):
        read_clusters(saved(f"{remark}mass,{heading}\n1e5,{cell}\n"))


@pytest.mark.parametrize(
    "content",
    [
        'mass radius\nMsun "\n1e5 0.4\n',
        "mass,radius\n1e5,0.4\n# Radii are in arcsec.\n",
        "\\caption{Sizes in arcsec}\n\\begin{tabular}{cc}\n"
        "mass & radius \\\\\n1e5 & 0.4\n\\end{tabular}",
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: mass, datatype: float64}\n"
        "# - {name: radius, datatype: float64, description: 'in arcsec'}\nmass radius\n1e5 0.4\n",
    ],
)
def test_an_angle_in_a_note_a_caption_or_a_description(saved, content):
    with pytest.raises(InputError, match="an angle"):
        read_clusters(saved(content))


@pytest.mark.parametrize("name", ["R_as", "re_mas", "rh_arcmin", "ReffArcsec", "r_pix", "rh''"])
def test_an_angle_in_a_chosen_name(saved, name):
    with pytest.raises(InputError, match="an angle"):
        read_clusters(saved(f"mass,{name}\n1e5,2\n"), columns={"radius": 2}, units={"radius": "pc"})


@pytest.mark.parametrize(
    "start",
    [
        "# Masses within a radius of 0.2 arcsec\nmass,radius,x",
        "# radius converted from arcsec to pc\nmass,radius,x",
        "# RA in deg, radius in pc\nmass,radius,x",
        "# radius in pc, RA in deg\nmass,radius,x",
        "mass,radius [pc],Reff [arcsec]",
        "mass,Reff [pc],radius [arcsec]",
    ],
)
def test_an_angle_elsewhere_is_harmless(saved, start):
    assert read_clusters(saved(f"{start}\n1e5,2,0.1\n"))["radius"].tolist() == [2]


@pytest.mark.parametrize(
    "pair",
    [
        "mass_em,mass_ep", "mass_minus,mass_plus", "mass-,mass+", "e_mass,E_mass",
        "e_mass_lc,E_Mass", "mass_errm,mass_errp", "mass_lower_err,mass_upper_err",
        "err_mass_neg,err_mass_pos",
    ],
)  # fmt: skip
def test_two_sides_of_an_error(saved, pair):
    row = read_clusters(saved(f"mass,radius,{pair}\n1e5,2,100,300\n"))[0]
    assert (row["mass_err_down"], row["mass_err_up"]) == (100, 300)


@pytest.mark.parametrize(
    "heading",
    [
        "mass_lo", "mass_hi", "mass_16", "mass_p84", "mass_upper", "mass_ul", "sig_mass", "mass_e",
        "mass_std", "dM", "delta_radius", "u_radius", "error_logRadius", "radius_sigma", "eReff",
        "lower_mass", "mass_err2",
    ],
)  # fmt: skip
def test_an_unused_error_or_bound_is_named(saved, noting, heading):
    path = saved(f"mass,radius,{heading}\n1e5,2,0.1\n")
    table, notes = noting(read_clusters, path)
    assert re.search(f"no (mass|radius)_err.*; not used: {heading} ", notes)
    assert table["mass_err_up"].mask.all() and table["radius_err_up"].mask.all()


@pytest.mark.parametrize("heading", ["mass_HI", "M_V", "mem", "radius_tidal", "e_RA", "mu", "RhoT"])
def test_other_quantities_are_left_alone(saved, noting, heading):
    table, _ = noting(read_clusters, saved(f"M [Msun],radius,{heading}\n1e5,2,0.1\n"))
    assert heading not in table.meta["reading"]


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("r_half", "3", "'radius' is taken for radius, but 'r_half' could be meant"),
        ("M* [Msun]", "3e4", r"'mass' is taken for mass, but 'M* [Msun]' could be meant"),
        ("E_mass", "1e3", "used on both sides"),
        ("mass_minus,mass_plus", "9e4,2e5", "lies above the value"),
    ],
)
def test_what_else_could_be_meant_is_said(saved, noting, header, cells, message):
    path = saved(f"mass,radius,{header}\n1e5,2,{cells}\n1.1e5,2,{cells}\n")
    assert message in noting(read_clusters, path)[1]


def test_companions_of_a_name_with_a_unit_or_of_no_name(saved, noting):
    path = saved("mass,,r_eff_pc,r_eff_pc_e-,r_eff_pc_e+\n5e4,4e3,3,0.5,0.7\n")
    table, notes = noting(read_clusters, path)
    assert (table["radius_err_down"][0], table["radius_err_up"][0]) == (0.5, 0.7)
    assert re.search("no mass_err.*; not used: column 2 ", notes)


def test_an_error_named_as_a_logarithm_is_in_dex(saved):
    path = saved("mass,radius,err_logR\n1e5,2,1\n")
    assert read_clusters(path, columns={"radius_err": "err_logR"})["radius_err_up"][0] == 18


def test_one_stray_surface_density_is_named_and_kept(saved, noting):
    # M/2πR² is 1000 in each row.
    path = saved("mass,radius,sigma\n6283,1,900\n6283,1,2000\n6283,1,10\n")
    table, notes = noting(read_clusters, path)
    assert table["sigma"].tolist() == [900, 2000, 10]
    assert "1 of 3 rows (line 4)" in notes


@pytest.mark.parametrize("key", ["mass", "radius", "radius_err", "age", "redshift"])
@pytest.mark.parametrize("cell", ["tbd", "1-5", "-3", "2 kg/s", "#REF!", "1.2.3"])
def test_one_odd_cell_is_unknown(saved, noting, key, cell):
    good = {
        "name": "A",
        "mass": "1e5",
        "radius": "2",
        "radius_err": "1",
        "age": "5",
        "redshift": "3",
    }
    rows = [good.keys(), good.values(), (good | {key: cell, "name": "B"}).values()]
    table, notes = noting(read_clusters, saved("".join(",".join(row) + "\n" for row in rows)))
    assert f"line 3, column '{key}'" in notes
    assert table[key.replace("_err", "_err_up")].tolist() == [float(good[key]), None]


def test_an_odd_limit_leaves_its_value_in_doubt(saved, noting):
    table, notes = noting(read_clusters, saved("mass,radius,l_radius\n1e5,2,<\n1e5,3,:\n"))
    assert (table["radius"].tolist(), "line 3" in notes) == ([2, None], True)


@pytest.mark.parametrize(
    ("heading", "cell", "options"),
    [
        ("[Fe/H]", "-1", {}), ("FeH", "-1", {}), ("__Fe_H_", "-1", {}), ("[M/H]", "-1", {}),
        ("Z/Zsun", "0.1", {}), ("Z [Z☉]", "0.1", {}), ("log(Z/Zsun)", "-1", {}),
        (r"$Z/Z_\odot$", "0.1", {}), ("metallicity [solar]", "0.1", {}),
        ("metallicity [Fe/H]", "-1", {}), ("metallicity", "-1", {"log10": ["metallicity"]}),
        ("metallicity", "0.1", {"units": {"metallicity": "Zsun"}}),
        ("metallicity", "-1", {"units": {"metallicity": "[Fe/H]"}}),
        ("Z", "0.002", {"columns": {"metallicity": "Z"}, "units": {"metallicity": "Z/0.02"}}),
    ],
)  # fmt: skip
def test_a_metallicity_whose_scale_is_stated(saved, heading, cell, options):
    row = read_clusters(saved(f"mass,radius,z,{heading}\n1e5,2,6,{cell}\n"), **options)[0]
    assert_allclose([row["metallicity"], row["redshift"]], [0.1, 6])


@pytest.mark.parametrize("heading", ["metallicity", "log metallicity"])
def test_a_metallicitys_scale_is_not_guessed(saved, noting, heading):
    table, notes = noting(read_clusters, saved(f"mass,radius,{heading}\n1e5,2,-1.5\n"))
    assert table["metallicity"].mask.all() and "its scale is open" in notes


def test_two_metallicities(saved, noting):
    table, notes = noting(read_clusters, saved("mass,radius,FeH,Z/Zsun\n1e5,2,-1,0.3\n"))
    assert table["metallicity"].mask.all() and "none of ['FeH', 'Z/Zsun'] is used" in notes
    table, _ = noting(read_clusters, saved("mass,radius,metallicity,FeH\n1e5,2,5,-1\n"))
    assert table["metallicity"][0] == pytest.approx(0.1)


def test_a_scale_may_not_contradict_the_heading(saved):
    with pytest.raises(InputError, match="cannot be in 'Zsun'"):
        read_clusters(saved("mass,radius,[Fe/H]\n1e5,2,0.1\n"), units={"metallicity": "Zsun"})


def test_other_columns_are_carried_on_request(saved):
    path = saved("name,mass,radius,run,age_limit_note,host\nA,1e5,2,007,x,H\n")
    table = read_clusters(path, columns={"host": "none"}, carry=True)
    assert table.meta["carried"] == ["run", "age_limit_note", "host_input"]
    assert list(table[0]["run", "host_input"]) == ["007", "H"]
    assert "run" not in read_clusters(path).colnames


def test_clouds_by_mass(saved):
    table, fields = read_clouds(saved("mass,radius [kpc],[Fe/H]\n1e6,0.01,-2\n"), by_mass=True)
    assert_allclose(
        [fields[key] for key in ("mass", "radius", "metallicity")], [[1e6], [10], [0.01]]
    )
    assert table.colnames == ["mass", "radius", "[Fe/H]"]
    assert list(read_clouds(saved("column_HI,mass\n1e22,5\n"), by_mass=True)[1]) == ["column_HI"]
    with pytest.raises(InputError, match=r"line 2, .*'-2' is no metallicity as Z/Zsun \(assumed"):
        read_clouds(saved("mass,radius,metallicity\n1e6,10,-2\n"), by_mass=True)


def test_ionised_cells_are_not_told_to_be_logarithms(saved, noting):
    (_, fields), notes = noting(read_clouds, saved("column_HI\n0\n22\n1e20\n"))
    assert fields["column_HI"].tolist() == [0, 22, 1e20]
    assert "line 3" in notes and "--log10" not in notes


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("#\tmass\tradius\tnotes\n1\t2e5\t3\t\n2\t5e4\t2\t\n", "row 1"),
        ("#\tmass\tradius\nK1\t2e5\t3\nK2\t5e4\t2\n", "row 1"),
        ("#\tname\tmass\tradius\nK1\t2e5\t3\t\nK2\t5e4\t2\t\n", "K1"),
        ("#\tname\tmass\tradius\n#\t\tMsun\tpc\nK1\t2e5\t3\t\nK2\t5e4\t2\t\n", "K1"),
        ("#\tname\tmass\tradius\n#\t\tMsun\tpc\nK1\t2e5\t3\nK2\t5e4\t2\n", "K1"),
        ("#\tname\tmass\tradius\t\nK1\t2e5\t3\t\t\nK2\t5e4\t2\t\t\n", "K1"),
        ("%\tname\tmass\tradius\nK1\t2e5\t3\t\nK2\t5e4\t2\n", "K1"),
        ("#\tmass\tradius\tage\n2e5\t3\t\t\n5e4\t2\t7\t\n", "row 1"),
        ("#\tmass\tradius\tage\n2e5\t3\t9\t// old\n5e4\t2\t7\t// new\n", "row 1"),
    ],
)
def test_a_comment_sign_before_a_tab(saved, content, names):
    table = read_clusters(saved(content))
    assert (table["name"][0], *table["mass"], *table["radius"]) == (names, 2e5, 5e4, 3, 2)


@pytest.mark.parametrize("rows", ["\t200000\t3\t5\t\n50000\t2\t7\t", ",2e5,3,5,\n5e4,2,7,"])
def test_a_comment_sign_that_may_head_a_column(saved, rows):
    header = rows[0].join(["#", "mass", "radius", "age"])
    with pytest.raises(InputError, match="does # head the first column"):
        read_clusters(saved(f"{header}\n{rows[1:]}\n"))


@pytest.mark.parametrize("header", ["v',J',v'',J''", "v′,J′,v″,J″", "v,J,v_l,J_l", "vu,Ju,v,J"])
def test_the_lower_level(saved, noting, header):
    row = noting(read_h2_lines, saved(f"{header},f\n1,4,2,5,0.03\n"))[0][0]
    assert (row["v"], row["J"]) == (2, 5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("v',J',f\n1,4,0.03\n", "cannot tell which column is v"),
        ("v,J,f,wave_vac\n2,5,0.03,1050\n", "'wave_vac' may place the lines"),
        ("v,J,f,x [nm]\n2,5,0.03,105\n", "may place the lines"),
        ("v,J,f,reemitted\n2,5,0.03,1.5\n", "line 2, .*reemitted must be from 0 to 1"),
    ],
)
def test_lines_are_not_guessed_at(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_h2_lines(saved(content))


def test_wavelengths_in_other_units(saved, noting):
    assert read_h2_lines(saved("v,J,f,lambda [nm]\n2,5,0.03,121.6\n"))[0][3] == pytest.approx(1216)
    assert "implausible" in noting(read_h2_lines, saved("v,J,f,wavelength\n2,5,0.03,121.6\n"))[1]


def test_levels_of_an_upper_state_may_have_primes(saved):
    assert list(read_h2_levels(saved("J',v',E [cm-1]\n1,0,118\n"))[0]) == [0, 1, 118]


def test_a_whole_number_in_parentheses_alone_is_no_power(saved):
    with pytest.raises(InputError, match=r"'2.0\(3\)' is not a number"):
        read_cross_section(saved("E [eV],sigma [A2]\n1,2.0(3)\n2,2.5(4)\n"), "H")
