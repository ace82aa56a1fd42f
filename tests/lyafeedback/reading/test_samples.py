"""Other people's files, against values read off them."""

import re

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.cli import main
from lyafeedback.reading.atomic_tables import read_h2_levels, read_h2_lines, read_rate_table
from lyafeedback.reading.clouds import read_clouds
from lyafeedback.reading.clusters import read_clusters
from lyafeedback.reading.cross_sections import read_cross_section
from lyafeedback.reading.profiles import read_profile

# Many of these files have columns to spare. test_three_rules.py tests the warning of those.
pytestmark = pytest.mark.filterwarnings("ignore:.*; not used")

# Centre-of-mass energy over the file's, from the masses in u.
ELECTRON = 1.007825 / (1.007825 + 5.485799e-4)
PER_NUCLEON = 1.007825 * 1.007276 / (1.007825 + 1.007276)


@pytest.mark.parametrize(
    ("name", "partner", "options", "rows", "energies", "areas"),
    [
        ("collisiondb_102737", "p", {}, 10, [4e3 * PER_NUCLEON, 1e5 * PER_NUCLEON],
         [1.96e-18, 1.248e-16]),
        ("mccc_e_H2_a0sq", "e", {}, 18, [1.25 * ELECTRON, 1e3 * ELECTRON],
         [4.56205 * 2.800285e-17, 1.96127 * 2.800285e-17]),
        ("lxcat_headerless_O2", "e", {"block": 1}, 61, [0.12 * ELECTRON, 1e3 * ELECTRON],
         [4.02e-16, 2.08e-16]),
        ("lxcat_headerless_O2", "e", {"block": 10}, 5, [15 * ELECTRON, 50 * ELECTRON],
         [6.87e-17, 2.764e-17]),
        ("plain_Hp_H_m2", "p", {"energy_unit": "eV", "area_unit": "m2"}, 28, [0.2, 6.3e5],
         [4.7e-15, 1.35e-21]),
        ("plain_e_H_1s2p_A2", "e", {"energy_unit": "eV", "area_unit": "Å²"}, 60, [11, 3000],
         [1.5876e-17, 5.214e-18]),
    ],
)  # fmt: skip
def test_cross_sections(outside, name, partner, options, rows, energies, areas):
    table = read_cross_section(outside / "samples" / f"xs_{name}.txt", partner, **options)
    assert len(table.energy) == rows
    assert_allclose([table.energy[[1, -1]], table.area[[1, -1]]], [energies, areas], rtol=1e-6)


def test_every_lxcat_block_is_listed_and_read(outside):
    path = outside / "samples" / "xs_lxcat_headerless_O2.txt"
    with pytest.raises(InputError, match=r"(?s)holds 14 cross-sections.*  11  .*Attachment"):
        read_cross_section(path, "e")
    rows = sum(len(read_cross_section(path, "e", block=n).energy) for n in range(1, 15))
    lines = [line.split() for line in path.read_text().splitlines()]
    assert rows == sum(len(words) == 2 and words[0][0].isdigit() for words in lines)


def test_the_published_hydrogen_table(outside):
    path = outside / "hh_cross_2s2p_tot.dat"
    with pytest.warns(ValidityWarning, match="repeated rows") as notes:
        table = read_cross_section(path, "H", energy_unit="eV", area_unit="cm2")
    assert (len(notes), len(table.energy)) == (1, 1516 - 7)
    assert_allclose([table.energy[0], table.area[-1]], [5.14e-6, 2.834484e-15], rtol=1e-6)


def test_cloudy_levels(outside):
    table = read_h2_levels(outside / "h2_levels_komasa2011.dat")
    levels = {(v, J): energy for v, J, energy in table}
    assert (len(levels), levels[0, 1], levels[3, 27]) == (302, 118.4869, 36098.2765)
    assert "Komasa" in table.meta["source"]


def bar(row, key):
    return [row[key], row[f"{key}_err_up"], row[f"{key}_err_down"]]


def test_globular_clusters(outside):
    columns = {"radius": "rh,l", "mass_err": "DM"}
    table = read_clusters(outside / "samples" / "cat_baumgardt2018.txt", columns=columns)
    assert len(table) == 113
    assert list(table[0]["name", "mass", "mass_err_up", "radius"]) == [
        "NGC 104",
        7.79e5,
        4710,
        3.57,
    ]
    assert list(table[9]["name", "mass", "radius"]) == ["Pyxis", 4.49e4, 18.09]
    assert list(table[-1]["name", "mass", "radius"]) == ["NGC 7492", 3.07e4, 7.51]


def test_young_clusters(outside):
    with pytest.warns(ValidityWarning) as notes:
        table = read_clusters(outside / "samples" / "cat_brown21_legus_reduced.txt")
    assert (len(table), table["mass"].mask.sum()) == (7242, 1)
    assert any("1 of 7242 rows" in str(note.message) for note in notes)
    first = table[0]
    assert_allclose(bar(first, "mass"), [9086, 13160 - 9086, 9086 - 7120])
    assert_allclose(bar(first, "radius"), [5.188, 0.416, 0.413])
    assert_allclose(bar(first, "sigma"), [10**1.73, 10**1.88 - 10**1.73, 10**1.73 - 10**1.58])
    assert_allclose(bar(first, "age"), [10**1.7, 100 - 10**1.7, 10**1.7 - 10**1.6])
    assert table["mass_err_down"].mask[85 - 23]  # line 85 has the range "0.0 0.0"
    assert list(table[-1]["mass", "radius"]) == [4147, 3.021]


def test_lensed_clumps(outside):
    path = outside / "samples" / "cat_claeyssens23_tableA2.txt"
    with pytest.warns(ValidityWarning) as notes:
        table = read_clusters(path, columns={"host": "Image ID"})
    assert "3 of 223 rows" in str(notes[-1].message)  # two lack a mass; one radius is "<0"
    first = table[0]
    assert list(first["host", "name", "redshift"]) == ["S1.1", "C1.1", 1.449]
    assert_allclose(bar(first, "mass"), [10**7.7, 10**7.8 - 10**7.7, 0])
    assert (bar(first, "radius"), bar(first, "age")) == ([108, 32, 30], [11, 1, 1])
    assert list(table[-1]["radius", "radius_limit"]) == [32, "<"]
    assert (table["radius_limit"] == "<").sum() == 37


def test_the_local_volume_database(outside):
    table = read_clusters(
        outside / "samples" / "cat_lvdb_gc_harris.csv",
        columns={"mass": "mass_stellar", "radius": "rhalf_sph_physical"},
        units={"mass": "solMass", "radius": "pc", "age": "Gyr", "metallicity": "Fe/H"},
        log10=["mass"],
        carry=True,
    )
    assert (len(table), table["age"].count(), table["metallicity"].count()) == (155, 111, 154)
    (row,) = table[table["name"] == "NGC 104"]
    assert_allclose(list(row["mass", "radius", "metallicity"]), [10**5.96, 4.04, 10**-0.8])
    assert_allclose(bar(table[0], "age"), [7220, 930, 1110])
    assert (row["key"], row["distance"]) == ("ngc_0104", 4.52)


def test_a_compilation_with_the_hosts_surface_density(outside, noting):
    path, units = outside / "samples" / "cat_grudic_compilation.dat", {"radius": "pc", "age": "yr"}
    table, notes = noting(read_clusters, path, units=units)
    assert (len(table), table["sigma"].count()) == (8239, 0)
    assert_allclose(list(table[1]["mass", "radius", "age"]), [478630.092322638, 1.67, 100])
    assert_allclose(list(table[-1]["mass", "radius", "age"]), [4147, 3.021054947187945, 90])
    assert table["mass"].min() > 1  # failed fits left 1e-99
    assert re.search("no radius_err.*; not used: .*error_logReff", notes)
    assert "could be meant" not in notes
    with pytest.raises(InputError, match="'SigmaStar' is far from the surface density"):
        noting(read_clusters, path, units=units | {"sigma": "solMass/pc2"})
    assert "median age" in noting(read_clusters, path, units={"radius": "pc"})[1]


def ends(row, key):
    value, up, down = bar(row, key)
    return [value - down, value, value + up]


def test_viziers_votable(outside):
    with pytest.warns(ValidityWarning, match="row 5, column 'e_logReff': '149.35' is too large"):
        table = read_clusters(outside / "samples" / "cat_ryon2015_m83.vot")
    first = table[0]
    assert (len(table), first["name"], table["radius_err_up"].mask[4]) == (478, "10016", True)
    assert_allclose(ends(first, "mass"), [10**4.37, 10**4.56, 10**4.60], rtol=1e-5)
    assert_allclose(ends(first, "radius"), [10**0.84, 10**0.99, 10**1.14], rtol=1e-5)
    assert_allclose(ends(first, "age"), [10**2.2, 10**3.1, 10**3.1], rtol=1e-5)


def test_viziers_fits(outside):
    path = outside / "samples" / "cat_ryon2017_ngc628.fits"
    table = read_clusters(path, columns={"radius": "logReffc"})
    first = table[0]
    assert (len(table), first["name"]) == (320, "196-c")
    assert_allclose(ends(first, "mass"), [10**2.97, 10**3.92, 10**4.14], rtol=1e-5)
    assert_allclose(ends(first, "radius"), [10**0.43, 10**0.56, 10**0.66], rtol=1e-5)
    assert_allclose(ends(first, "age"), [10**0.84, 10**1.95, 10**2.30], rtol=1e-5)


def test_levels_under_a_comment_sign_and_a_tab(outside):
    with pytest.warns(ValidityWarning, match="commented out"):
        table = read_h2_levels(outside / "samples" / "h2_levels_hash_tab.dat")
    levels = {(v, J): energy for v, J, energy in table}
    assert (len(levels), levels[0, 0], levels[0, 1], levels[14, 3]) == (301, 0, 118.5, 36067.92)


def test_a_list_of_lines_with_both_levels(outside):
    table = read_h2_lines(outside / "h2" / "h2_lines_near_lya.csv")
    (row,) = table[table["wavelength"] == 1209.688]
    assert len(table) == 1212
    assert_allclose(list(row), [2, 17, 0.008522 / 0.4164, 1209.688, 9.938e8, 0.0415])


def test_cloudys_rates_are_named(outside):
    with pytest.raises(InputError, match="is a Cloudy table of collision rates"):
        read_rate_table(outside / "h2" / "coll_rates_He_ORNL.dat")


PARSEC = 3.085678e18


def test_errors_named_sup_and_inf(outside, noting):
    path = outside / "samples" / "cat_gatto2021_smc.csv"
    options = {"columns": {"radius": "rh_king"}, "units": {"radius": "pc"}}
    notes = noting(read_clusters, path, **options)[1]
    assert "not used: Mass_sup, Mass_inf, rh_err_king" in notes and "--log10 mass" in notes
    errors = {"mass_err_up": "Mass_sup", "mass_err_down": "Mass_inf", "radius_err": "rh_err_king"}
    options["columns"] |= errors
    table, _ = noting(read_clusters, path, log10=["mass"], **options)
    assert (len(table), table["name"][0]) == (170, "B10")
    assert_allclose(np.log10(ends(table[0], "mass")), [2.4484, 3.0272, 3.4210], atol=1e-4)
    assert_allclose(bar(table[0], "radius"), [0.7032, 0.3481, 0.3481], atol=1e-4)


def test_a_simulations_cells_in_si(outside):
    path = outside / "samples" / "cells_cmacionize.hdf5"
    columns = {"density_H": "NumberDensity", "neutral_fraction": "NeutralFractionH"}
    table, fields = read_clouds(path, columns=columns)
    assert len(table) == 4096
    assert_allclose([fields["density_HI"][0], fields["temperature"][0]], [100, 8000])
    assert_allclose(fields["density_HI"] + fields["density_HII"], 100)


def test_cloudys_overview_takes_one_command(outside, tmp_path):
    path = outside / "samples" / "profile_cloudy.ovr"
    fields = read_profile(path)[1]
    assert_allclose(fields["radius"][[0, -1]] * PARSEC, [3.00004e18, 8.97019e18], rtol=1e-5)
    assert_allclose(fields["density_HI"][[0, -1]], [1.4332e-2, 96.908])
    assert_allclose(fields["temperature"][[0, -1]], [7155, 979.06])
    result = CliRunner().invoke(main, ["profile", str(path), "-o", str(tmp_path / "force.csv")])
    # Release 2 gave this for the same gas as a Profile.
    assert float(result.stdout.splitlines()[1].split(",")[0]) == pytest.approx(40.7, rel=0.01)


def test_cloudys_zones(outside):
    path = outside / "samples" / "profile_cloudy.rad"
    radius = read_profile(path, units={"radius": "cm"})[1]["radius"]
    assert len(radius) == 2 * 190
    assert_allclose(radius[[0, -1]] * PARSEC, [3e18, 8.97022e18], rtol=1e-5)


def test_a_density_law_for_cloudy(outside, noting):
    path = outside / "samples" / "profile_trinity.txt"
    fields = noting(read_profile, path, neutral_fraction=1)[0][1]
    assert len(fields["radius"]) == 100
    assert_allclose(np.log10(fields["radius"][[0, -1]] * PARSEC), [19.318665, 19.931717])
    assert_allclose(np.log10(fields["density_HI"][[0, -1]]), [0.7884, 3.1861])
