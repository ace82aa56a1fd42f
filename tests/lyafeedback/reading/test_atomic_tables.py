from importlib.metadata import distribution

import pytest
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.reading.atomic_tables import (
    read_dust_opacity,
    read_h2_levels,
    read_h2_lines,
    read_raman,
    read_rate_table,
)


@pytest.mark.parametrize(
    ("read", "content", "options", "expected"),
    [
        (
            read_rate_table,
            "T (eV),k (m3/s)\n2,3e-15\n1,1e-15\n",
            {},
            {"temperature": ([11604.518, 23209.036], "K"), "rate": ([1e-9, 3e-9], "cm3 / s")},
        ),
        (
            read_rate_table,
            "T k\n1 -9\n2 -8\n",
            {"units": {"temperature": "K", "rate": "cm3 s-1"}, "log10": ["temperature", "rate"]},
            {"temperature": ([10, 100], "K"), "rate": ([1e-9, 1e-8], "cm3 / s")},
        ),
        (
            read_rate_table,
            "temperature [K],H [cm3/s],He [cm3/s]\n10,1e-9,3e-9\n20,2e-9,4e-9\n",
            {"partner": "He"},
            {"temperature": ([10, 20], "K"), "rate": ([3e-9, 4e-9], "cm3 / s")},
        ),
        (
            read_h2_levels,
            "J v E(K)\n0 1 1438.7769\n2 0 143.87769\n",
            {},
            {"v": ([0, 1], "None"), "J": ([2, 0], "None"), "energy": ([100, 1000], "1 / cm")},
        ),
        (
            read_h2_lines,
            "v,J,oscillator_strength,line\n2,6,0.04164,R\n2,6,0.04164,P\n",
            {},
            {"v": ([2, 2], "None"), "J": ([6, 6], "None"), "weight": ([0.1, 0.1], "None")},
        ),
        (
            read_dust_opacity,
            "lambda [micron],kappa_abs [m2/kg]\n0.2,3000\n0.1,7000\n",
            {},
            {"wavelength": ([1000, 2000], "Angstrom"), "kappa_abs": ([7e4, 3e4], "cm2 / g")},
        ),
        (
            read_raman,
            "wavelength (nm),sigma (m2)\n121.567,2e-29\n",
            {},
            {"wavelength": ([1215.67], "Angstrom"), "cross_section": ([2e-25], "cm2")},
        ),
    ],
)
def test_tables_come_sorted_and_in_our_units(saved, read, content, options, expected):
    table = read(saved("# Source: a test\n" + content), **options)
    assert table.colnames == list(expected)
    assert table.meta["source"] == "a test"
    for name, (values, unit) in expected.items():
        assert_allclose(table[name], values, rtol=1e-7)
        assert str(table[name].unit) == unit


def test_cloudy_markers_are_not_levels(saved):
    path = saved(
        "2 4 29 // magic number\n#V J Energy [cm-1]\n0 0 0\n0 1 118.5\n*****\n1 2 3 refs\n"
    )
    assert read_h2_levels(path)["J"].tolist() == [0, 1]


@pytest.mark.filterwarnings("ignore:.*repeated rows")
def test_draines_table_as_it_is():
    path = distribution("dust_extinction").locate_file("dust_extinction/data")
    table = read_dust_opacity(path / "kext_albedo_WD_MW_3.1_60_D03.dat")
    assert_allclose(list(table[0]), [1, 27.64])
    assert_allclose(list(table[-1]), [1e8, 6.553e-3])


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (read_rate_table, "temperature,rate\n10,1e-9\n20,2e-9\n", "--unit temperature=K"),
        (read_rate_table, "T [K],k [cm3/s]\n0,1e-9\n20,2e-9\n", "line 2, .*above 0"),
        (read_h2_levels, "0 0 0\n0 1 118\n", "--unit energy=cm-1"),
        (read_h2_levels, "v J E[eV]\n0 0 0\n0 0.5 1\n", "line 3, .*not a whole number"),
        (read_h2_levels, "v J E[eV]\n0 1 0\n0 1 1\n", "lines 2 and 3: .*the same v and J"),
        (read_h2_levels, "v J E[eV]\n0 0 -4.5\n", "line 2, .*is negative"),
        (read_h2_lines, "2 6 0.082\n", "cannot tell which column is weight"),
        (read_dust_opacity, "lambda [um],K_ext [cm2/g]\n0.1,1e5\n", "which column is kappa_abs"),
        (read_raman, "wavelength [A],sigma\n1215,1e-25\n", "--unit cross_section=cm2"),
    ],
)
def test_faults(saved, read, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


def test_an_opacity_per_gram_of_gas_is_implausible(saved):
    with pytest.warns(ValidityWarning, match="kappa_abs nearest to Lyα is 400 cm2/g"):
        read_dust_opacity(saved("wavelength [A],kappa_abs [cm2/g]\n1215,400\n"))
