"""Nothing is ignored in silence, an assumed unit is held against the file's words, and values
that no gas has are named. The files in tests/data/reading have made-up values."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from astropy.table import Table
from click.testing import CliRunner
from numpy.testing import assert_allclose

from atomic.errors import InputError
from lyafeedback.cli import main
from lyafeedback.reading.atomic_tables import read_h2_lines
from lyafeedback.reading.clouds import read_clouds, read_star_forming_clouds
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.profiles import read_profile

h5py = pytest.importorskip("h5py")
CLOUDS = {"column_HI": [1e21, 1e22], "temperature": [100.0, 100.0]}


@pytest.fixture
def hdf5(tmp_path):
    """Write datasets, and the attributes of datasets and groups, each under its path."""

    def save(datasets, attributes):
        with h5py.File(path := tmp_path / "snapshot.h5", "w") as file:
            file.update(datasets)
            for name, said in attributes.items():
                (file[name] if name in file else file.create_group(name)).attrs.update(said)
        return path

    return save


def assert_fields(found, expected):
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        assert_allclose(found[name], values, rtol=1e-4, err_msg=name)


# ---- 1. Nothing is ignored in silence


def test_errors_under_other_names_are_named_and_can_be_attached(cases, noting):
    path = cases / "errors_sup_inf.csv"
    assert "no mass_err; not used: mass_sup, mass_inf" in noting(read_clusters, path)[1]
    row = read_clusters(path, columns={"mass_err_up": "mass_sup", "mass_err_down": "mass_inf"})[0]
    assert list(row["mass", "mass_err_up", "mass_err_down"]) == [4000, 4000, 2000]


@pytest.mark.parametrize(
    ("read", "content", "line"),
    [
        (
            read_star_forming_clouds,
            "mass,radius,T\n1e6,10,30\n",
            "temperature = 100.*; not used: T ",
        ),
        (read_h2_lines, "v,J,f,wavelength,A\n2,5,0.03,1216,1e9\n", "no decay_rate.*; not used: A"),
        (read_clusters, "mass,radius,radius_flag\n1e5,2 ± 1,<\n", "no radius_limit.*radius_flag"),
    ],
)
def test_every_kind_of_table_names_its_defaults(saved, noting, read, content, line):
    assert re.search(line, noting(read, saved(content))[1])


def test_the_line_stays_short_and_leads_with_the_likely_columns(saved, noting):
    names = [*(f"band{n}" for n in range(200)), "mass_84"]
    path = saved(f"mass,radius,{','.join(names)}\n1e5,2{',1' * len(names)}\n")
    line = noting(read_clusters, path)[1].removeprefix(str(path))
    assert line.startswith(": no mass_err; not used: mass_84, band") and "and 193 more" in line
    assert len(line) < 300


def test_text_our_own_results_and_fields_given_elsewhere_need_no_word(saved, noting):
    read_clouds(saved("id,kind,temperature,force_multiplier,a_tau\n7,cold,10,5,1e6\n"))
    path = saved("temperature,v\n10,5\n")
    assert "velocity" not in noting(read_clouds, path, given=["velocity"])[1]


@pytest.mark.parametrize(
    ("name", "extra", "note"),
    [
        ("h5_column_vector.h5", {"dust_to_gas": 1}, ""),
        ("h5_extra_vector.h5", {}, "not used: time"),
        ("cells.npz", {}, ""),
        ("h5_units_capital.h5", {"velocity": [0.5, 0.9]}, ""),
        ("h5_units_group.h5", {"density_HI": 1e6}, ""),
    ],
)
def test_arrays_of_other_shapes_and_units(cases, noting, name, extra, note):
    (_, fields), notes = noting(read_clouds, cases / name)
    assert_fields(fields, CLOUDS | extra)
    assert note in notes if note else not notes


def test_a_field_of_the_wrong_shape_is_refused_and_a_single_number_serves_all(hdf5, noting):
    path = hdf5(CLOUDS | {"velocity": np.ones((2, 3)), "mach": 3.0}, {"Header": {"Redshift": 6.0}})
    with pytest.raises(InputError, match=r"'velocity' has the shape \(2, 3\).*velocity=none"):
        read_clouds(path)
    (_, fields), notes = noting(read_clouds, path, columns={"velocity": "none"})
    assert_fields(fields, CLOUDS | {"mach": [3, 3]})
    assert re.search("redshift = 0.*; not used: Redshift", notes)


# ---- 2. An assumed unit is checked against the file's own words


def test_a_captions_factor_is_quoted_with_the_option_that_applies_it(cases, noting):
    path = cases / "caption_mass_scale.tex"
    notes = noting(read_clusters, path)[1]
    assert "says 'Masses are in units of 10^6 M_sun.'" in notes
    unit = re.search("--unit 'mass=(.*)'", notes)[1]
    assert_allclose(read_clusters(path, units={"mass": unit})["mass"], [1.2e8, 3.5e8])


def test_a_caption_of_many_lines(saved, noting):
    caption = "\\caption{The masses\nare in\n$10^{5}$~M$_\\odot$.\n" + "More words.\n" * 9 + "}\n"
    rows = "\\begin{tabular}{cc}\nmass & radius \\\\\n120 & 2\n\\end{tabular}\n"
    path = saved(f"\\begin{{table}}\n{caption}{rows}\\end{{table}}\n")
    assert "mass=100000 solMass" in noting(read_clusters, path)[1]


def test_a_row_of_units_with_a_factor(cases):
    assert_allclose(read_clusters(cases / "unit_row_factor.tex")["mass"], [7.5e6, 1.2e6])


PROFILE = "radius density_HI temperature velocity\n1 10 100 5\n2 10 100 5\n"


@pytest.mark.parametrize(
    ("remark", "advice"),
    [
        ("distances are given in kiloparsecs", "radius=kpc"),
        ("units: kpc and K", "radius=kpc"),
        ("r [AU]", "radius=AU"),
        ("temperature in K and lengths in Mpc", "radius=Mpc"),
        ("unit_length = 3.086e20 cm", "radius=3.086e+20 cm"),
        ("speeds in m s^-1", "velocity=m / s"),
        ("number densities per m^3", "density_HI=1 / m3"),
        ("densities [m-3]", "density_HI=1 / m3"),
        ("T in units of 10^4 K", "temperature=10000 K"),
        ("SI units throughout", "density_HI=1e-06 / cm3"),
        ("all quantities in code units", "radius=UNIT"),
        ("radii in solar radii", "radius=solRad"),
        ("kpc cm^-3 K", "radius=kpc"),
        ("r is normalised to the core's", "radius=UNIT"),
        ("UnitLength_in_cm = 3.086e21", "radius=UNIT"),
        ("comoving coordinates", "radius=UNIT"),
        ("velocities have been divided by 100", "velocity=UNIT"),
        ("density_HI (x10^3)", "density_HI=UNIT"),
        ("the densities are logarithms", "--log10 density_HI"),
    ],
)
@pytest.mark.parametrize("layout", ["# {}\n{}", "{1}# {0}\n"])
def test_a_comment_that_speaks_of_another_unit_is_quoted(saved, noting, layout, remark, advice):
    notes = noting(read_profile, saved(layout.format(remark, PROFILE)))[1]
    assert re.search(f"says '.*', but .*{re.escape(advice)}", notes)


@pytest.mark.parametrize(
    "remark",
    [
        "a cloud at 50 kpc, with T = 1e4 K and 3x10^5 cells",
        "lengths in pc, speeds in km s^-1, densities in cm^-3",
        "radius in pc; the distance to it is in kpc",
        "made in May by M. Smith's code, in a box",
        "masses in 10^6 Msun",
    ],
)
def test_other_comments_are_harmless(saved, remark):
    assert read_profile(saved(f"# {remark}\n{PROFILE}"))[1]["radius"].tolist() == [1, 2]


GADGET = {"UnitLength_in_cm": 3.0857e21, "UnitMass_in_g": 2e43, "UnitVelocity_in_cm_per_s": 100.0}
SWIFT = {
    "Conversion factor to CGS (not including cosmological corrections)": [1e3],
    "Conversion factor to physical CGS (including cosmological corrections)": [100.0],
    "a-scale exponent": [1.0],
}


@pytest.mark.parametrize(
    "attributes",
    [
        {"gas/velocity": {"UNIT": np.bytes_(b"m s**-1")}},
        {"gas/velocity": {"units": "SI"}},
        {"gas/velocity": {"to_cgs": 100.0, "a_scaling": 0.0, "velocity_scaling": 1.0}},
        {"gas/velocity": {"units": "code_velocity", "CGSConversionFactor": 100.0}},
        {"gas/velocity": {"unitSI": 1.0}},
        {"gas/velocity": SWIFT},
        {"Header": GADGET | {"HubbleParam": 1.0}},
        {"gas": {"velocity_units": "m/s"}},
        {"/": {"units": json.dumps({"velocity": "m/s"})}},
        {"/": {"unit_system": "mks"}},
    ],
)
def test_the_conventions_of_hdf5(hdf5, attributes):
    path = hdf5({"gas/velocity": [500.0, 900], "gas/temperature": [100.0, 100]}, attributes)
    assert_fields(read_clouds(path)[1], {"velocity": [0.5, 0.9], "temperature": 100})


@pytest.mark.parametrize(
    ("attributes", "quoted"),
    [
        ({"velocity": {"to_cgs": 1e5, "a_scaling": 0.5}}, "a_scaling = 0.5"),
        ({"velocity": {"scale_factor": 0.01}}, "scale_factor = 0.01"),
        ({"velocity": {"Description": "in m/s"}}, "in m/s"),
        ({"Header": GADGET | {"HubbleParam": 0.7}}, "HubbleParam = 0.7"),
        ({"velocity": {"dimension": "cm/s"}}, "cm/s"),
        ({"code_units": {"speed": 2e5}}, "speed = 200000"),
        ({"/": {"unit_v": 6.5e3}}, "unit_v = 6500"),
        ({"/": {"comment": "everything in cgs"}}, "everything in cgs"),
    ],
)
def test_an_attribute_that_is_not_applied_is_quoted(hdf5, noting, attributes, quoted):
    path = hdf5({"velocity": [5.0, 9], "temperature": [100.0, 100]}, attributes)
    assert re.search(f"says '.*{quoted}', but velocity", noting(read_clouds, path)[1])


def test_base_units_that_do_not_suffice_are_refused(hdf5):
    path = hdf5({"velocity": [5.0, 9]}, {"Units": {"Unit length in cgs (U_L)": 100.0}})
    with pytest.raises(InputError, match="units of /Units, which lack one for velocity"):
        read_clouds(path)


@pytest.mark.parametrize("place", ["field", "pandas", "votable", "npz", "compound"])
def test_units_beside_the_columns(tmp_path, hdf5, place):
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    path, columns = tmp_path / "clouds.npz", {"velocity": [500.0, 900]}
    if place == "pandas":
        frame = pd.DataFrame(columns)
        frame.attrs["units"] = {"velocity": "m/s"}
        frame.to_parquet(path)
    elif place == "npz":
        np.savez_compressed(path, **columns, velocity_unit="m/s")
    elif place == "compound":
        path = hdf5({"cells": Table(columns).as_array()}, {"cells": {"units": ["m/s"]}})
    else:
        votable = '<VOTABLE><FIELD name="velocity" unit="m/s"/></VOTABLE>'
        field = arrow.field("velocity", "f8", metadata={"Unit": "m/s"} if place == "field" else {})
        about = {"IVOA.VOTable-Parquet.content": votable} if place == "votable" else {}
        parquet.write_table(arrow.table(columns, arrow.schema([field], about)), path)
    assert_allclose(read_clouds(path)[1]["velocity"], [0.5, 0.9])


@pytest.mark.parametrize("ending", ["fits", "ecsv"])
def test_the_comments_of_a_header_are_read_too(tmp_path, noting, ending):
    Table({"velocity": [5.0]}, meta={"comments": ["In m/s"]}).write(
        path := tmp_path / f"a.{ending}"
    )
    assert "velocity=m / s" in noting(read_clouds, path)[1]


# ---- 3. Each field has a plausible range


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("density_H2\n0\n3e-21\n", "line 3: density_H2 is 3e-21 cm-3.* look like g/cm3"),
        ("velocity\n10\n-2e5\n", "line 3: velocity is -2e.05 km/s.* look like cm/s"),
        ("temperature\n2\n4\n", "lines 2 and 3: temperature is 2 K.*--log10 temperature"),
        ("mass,radius\n2e39,10\n", "mass is 2e.39 solMass.* look like g\\."),
        ("cavity_column\n21.5\n", "look like logarithms"),
    ],
)
def test_values_that_no_gas_has(saved, noting, content, message):
    assert re.search(message, noting(read_clouds, saved(content), by_mass=True)[1])


def test_the_command_says_it_once(saved):
    path = saved("column_HI,temperature,density_HI\n1e22,100,1e-21\n")
    result = CliRunner().invoke(main, ["cloud", str(path), "--method", "fit"])
    assert (result.exit_code, result.stderr.count("implausible")) == (0, 1)


# ---- Layouts and messages


def test_remarks_after_a_second_tab_do_not_shift_the_columns(cases, noting):
    row = noting(read_clusters, cases / "hash_tab_remarks.tsv")[0][0]
    assert list(row["mass", "radius", "age"]) == [3e5, 2, 10]


def test_a_sign_that_may_or_may_not_head_a_column_is_named(saved, noting):
    path = saved("#\tmass\tradius\thost\n1.1\t2e5\t3\tSunrise\n")
    table, notes = noting(read_clusters, path)
    assert table["mass"][0] == 2e5 and "took # for the first column's heading" in notes


def test_the_message_names_the_column_that_is_missing(cases):
    with pytest.raises(InputError, match=r"which column is radius.* 3 'core_pc'"):
        read_clusters(cases / "comment_header_log_mass.dat")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("float64}", "float64", "header is damaged at lines? 4.*expected ',' or '}'"),
        ("# datatype:", "# columns:", "header is damaged: it needs a list `datatype`"),
    ],
)
def test_a_damaged_ecsv_header(saved, old, new, message):
    text = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: mach, datatype: float64}\n"
    text += "# schema: astropy-2.0\nmach\n1\n"
    with pytest.raises(InputError, match=message):
        read_clouds(saved(text.replace(old, new)))
