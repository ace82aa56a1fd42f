"""One cross-section, saved in the ways that people save it, and damaged in the ways they do."""

import gzip

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.reading.cross_sections import read_cross_section

UNITS = {"energy_unit": "eV", "area_unit": "cm2"}
SPACED = "0.5 1.5e-16\n2 2.5e-16\n1250 4e-16\n"
COMMAS = SPACED.replace(" ", ",")
TABBED = SPACED.replace(" ", "\t")
CLEAN = "energy [eV],cross_section [cm2]\n" + COMMAS


def check(path, **options):
    table = read_cross_section(path, "H", **options)
    assert_allclose(table.energy, [0.5, 2, 1250], rtol=1e-12)
    assert_allclose(table.area, [1.5e-16, 2.5e-16, 4e-16], rtol=1e-12)


WITH_UNITS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "capitals": CLEAN.upper(),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n\n,\n  \n"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "offset": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'E (eV),CS (cm2)\n"0,5","1,5e-16"\n2,"2,5e-16"\n1250,4e-16\n',
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Cross-sections for H(2s) + H, 2024\n\n" + CLEAN,
    "padded title": "Energy scan,\nYear,2024\nRows,3\n,\n" + CLEAN,
    "row of units": "Energy,Cross section\neV,cm^2\n" + COMMAS,
    "row of bracketed units": "Energy  Cross section\n(eV) (cm^2)\n-----  -----\n" + SPACED,
    "scaled unit in a row": "E,sigma\neV,1e-16 cm2\n0.5,1.5\n2,2.5\n1250,4\n",
    "scaled unit": "E (eV) sigma (10^-16 cm^2)\n0.5 1.5\n2 2.5\n1250 4\n",
    "units alone": "eV cm2\n" + SPACED,
    "units in a comment": "# units: eV, cm2\n" + SPACED,
    "commented header and units": "# E sigma\n# [eV] [cm2]\n" + SPACED,
    "commented header above commas": "# Energy (eV)   CS (cm2)\n" + COMMAS,
    "commented header with commas": "# E [eV], sigma [cm2]\n" + SPACED,
    "numbered comments": "# Column 1: energy (eV)\n# Column 2: cross section (cm2)\n" + SPACED,
    "words with single spaces": "Energy (eV) Cross section (cm2)\n" + SPACED,
    "slashes": "E / eV   σ / cm²\n" + SPACED,
    "tight slashes": "E/eV sigma/cm2\n" + SPACED,
    "suffixes": "energy_eV,sigma_cm2\n" + COMMAS,
    "in": "energy in eV,cross section in cm2\n" + COMMAS,
    "words after the unit": "E [eV],sigma (cm2) total\n" + COMMAS,
    "two lines of names": "Collision,Cross\nenergy,section\neV,cm2\n" + COMMAS,
    "units in cells": "0.5 eV,1.5e-16 cm2\n2 eV,2.5e-16 cm2\n1250 eV,4e-16 cm2\n",
    "swapped": "sigma [cm2],E [eV]\n1.5e-16,0.5\n2.5e-16,2\n4e-16,1250\n",
    "index column": "\tE [eV]\tsigma [cm2]\n0\t0.5\t1.5e-16\n1\t2\t2.5e-16\n2\t1250\t4e-16\n",
    "empty tabbed cells": "E [eV]\tn\tsigma [cm2]\n0.5\t\t1.5e-16\n2\t1\t2.5e-16\n1250\t\t4e-16\n",
    "aligning tabs": "E [eV]\tsigma [cm2]\n" + SPACED.replace(" ", "\t\t"),
    "markdown": "| E (eV) | σ (cm2) |\n|---|---|\n|0.5|1.5e-16|\n|2|2.5e-16|\n|1250|4e-16|\n",
    "logarithms": "E [eV],log sigma [cm2]\n0.5,-15.823908740944319\n2,-15.602059991327963\n"
    "1250,-15.397940008672037\n",
    "latex": "$E$ (eV) & $\\sigma$ (cm$^2$) \\\\ \\hline\n0.5 & $1.5\\times10^{-16}$ \\\\\n"
    "2 & $2.5 \\times 10^{-16}$ \\\\ % checked\n1250 &\n $4\\cdot10^{-16}$ \\\\\n\\hline\n",
}
WITHOUT_UNITS = {
    "spaces": SPACED,
    "commas": COMMAS,
    "comma and space": SPACED.replace(" ", ", "),
    "tabs": TABBED,
    "tabs and spaces": "0.5 1.5e-16\n2\t\t2.5e-16\t\n1250\t4e-16",
    "decimal commas and spaces": SPACED.replace(".", ","),
    "decimal commas and tabs": TABBED.replace(".", ","),
    "fortran": "5.0D-01 1.5D-016\n2.d0 2.5d-16\n1.25D+03 4.D-16\n",
    "descending": "1250 4e-16\n2 2.5e-16\n0.5 1.5e-16\n",
    "title": "Energy and cross-section for H(2s)\n" + SPACED,
    "units in prose": "# Energy in eV, cross-section in cm2\n#\n# Made in 2024\n" + SPACED,
    "long blanks": " " * 200_000 + "Title\n" + SPACED,
    "caption": "Table 1\n" + SPACED,
    "two-word comment": "# cross-section data\n" + SPACED,
    "other comment signs": "! a\n% b\n// c\n" + SPACED.replace("\n", " # ok\n"),
    "minus signs": SPACED.replace("-", "−"),
    "errors": "0.5 1.5e-16 ± 1e-17\n2 2.5e-16 +/- 1e-17\n1250 4e-16±1e-17\n",
    "dos end": SPACED + "\x1a",
    "empty row of units": "E,sigma\n-,-\n" + COMMAS,
}


@pytest.mark.parametrize("name", WITH_UNITS)
def test_a_file_with_units_needs_no_option(saved, name):
    check(saved(WITH_UNITS[name]))


@pytest.mark.parametrize("name", WITHOUT_UNITS)
def test_bare_columns_keep_their_first_row(saved, name):
    check(saved(WITHOUT_UNITS[name]), **UNITS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(saved, encoding):
    check(saved(WITH_UNITS["slashes"], encoding=encoding))
    check(saved(SPACED, encoding=encoding), **UNITS)


def test_a_code_page_is_noted_unless_it_is_given(saved):
    path = saved("Müller\nE (eV);CS (Å²)\n0,5;1,5\n2;2,5\n1250;4\n", encoding="cp1252")
    with pytest.warns(ValidityWarning, match="Windows-1252: line 1 .*--encoding"):
        check(path)
    check(path, encoding="cp1252")
    check(saved(path.read_bytes()[7:]))  # without the title, these bytes are valid UTF-8


def test_a_stray_byte_does_not_spoil_the_rest_of_utf8(saved):
    path = saved("# Müller\n".encode("cp1252") + WITH_UNITS["slashes"].encode())
    with pytest.warns(ValidityWarning, match="not UTF-8"):
        check(path)


def test_gzip(saved):
    check(saved(gzip.compress(CLEAN.encode(), mtime=0), "table.csv.gz"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SPACED + "2 2.5e-16\n", r"repeated rows once \(line 4\)"),
        (SPACED + "Computed with the old code\n", "text below the table, line 4"),
        (COMMAS + "Total,1252.5\n", "text below the table, line 4"),
        (SPACED + "# 7 1e-16\n", "left out line 4, commented out"),
        ("Results of 2023 for hydrogen\n" + SPACED, "line 1: took .* for a title"),
        ("# Energies in keV.\n" + SPACED, "says 'Energies in keV.', but energy is read in eV"),
        ("E sigma\n# cross sections are in m^2 here\n" + SPACED, "cross_section is read in cm2"),
        ("abc def\n" + SPACED, "took the heading 'abc' for energy"),
    ],
)
def test_no_line_is_left_out_in_silence(saved, content, message):
    with pytest.warns(ValidityWarning, match=message):
        check(saved(content), **UNITS)


@pytest.mark.parametrize("header", ["", "E sigma\n", "My data\nE sigma\n", "# E sigma\n"])
@pytest.mark.parametrize(
    "row",
    [
        "O.1 1e-16", "0.1 le-16", "abc 1e-16", "0.1 abc", "0.1", "0.1 1e-16 oops", "0.1;1e-16",
        "0.: 1e-16",
        "0.1 nan", "nan nan", "#VALUE! 1e-16", "0.1 ********", "0.l 1e-l6", "0.11e-16", "1_0 1e-16",
    ],
)  # fmt: skip
def test_a_damaged_first_row_is_not_taken_for_a_title(saved, header, row):
    line = header.count("\n") + 1
    with pytest.raises(InputError, match=rf"table.txt, line {line}\b"):
        read_cross_section(saved(f"{header}{row}\n{SPACED}"), "H", **UNITS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "2,3e-16\n", "lines 3 and 5: two different values at the same energy"),
        (CLEAN + "7,-3e-16\n", "line 5, column 'cross_section .*'-3e-16' is negative"),
        (CLEAN + "-7,3e-16\n", "line 5, column 'energy .*'-7' is negative"),
        (CLEAN + "7,tbd\n", "line 5, .*'tbd' is not a number"),
        (CLEAN + "7,\n", "line 5, .*cross_section has no value"),
        (CLEAN + "7,1e999\n", "line 5, .*out of range"),
        (CLEAN + "7,<1e-16\n", "line 5, .*is a limit"),
        (CLEAN + "7\n", "line 5: the table has 2 columns"),
        (CLEAN + "7,5,1e-16\n", "line 5: the table has 2 columns"),
        (CLEAN + "see below\n7,1e-16\n", "line 5: the table has 2 columns"),
        (CLEAN + '"7,1e-16\n8,1e-16\n', "line 5: a quotation mark is not closed"),
        (CLEAN + "7,1e\0-16\n", "line 5: a NUL byte"),
        (CLEAN + '"7,5",1e-16\n', "line 5, .*with the decimal mark '.'"),
        (CLEAN + '"1,234",1e-16\n', "line 5, .*two ways.*--decimal"),
        ("E [eV],sigma [cm2]\n0,5,1,5e-16\n2,5,2,5e-16\n", "line 2: the table has 2 columns"),
        (CLEAN.replace("energy", "ln E"), "natural logarithms"),
        ("E [eV];sigma [A2]\n8.000;1\n100;2\n", "line 2, .*two ways"),
        ("E [eV],sigma [cm2]\n1,1e-16\n", "only one distinct row"),
        ("E [eV],sigma [cm2]\n", "no rows of numbers"),
        (" \n\n", "is empty"),
        ("%PDF-1.4\n", "a PDF file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-12], "cannot read"),
    ],
)
def test_a_fault_is_named_with_its_line(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_cross_section(saved(content), "H")


def test_a_missing_file_or_a_folder(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_cross_section(path, "H")


def test_the_decimal_option_settles_an_ambiguous_file(saved):
    path = saved("E [eV];sigma [A2]\n1,250;2\n2,500;3\n")
    with pytest.raises(InputError, match=r"line 2, .*two ways"):
        read_cross_section(path, "H")
    assert read_cross_section(path, "H", decimal=",").energy.tolist() == [1.25, 2.5]
    assert read_cross_section(path, "H", decimal=".").energy.tolist() == [1250, 2500]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"block": 1}, "option block does not apply"),
        ({"sheet": 1}, "option sheet does not apply"),
        ({"decimal": ","}, "line 2, .*decimal mark ','"),
        ({"encoding": "cp1252"}, "marked as utf-8"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"energy_unit": "keV"}, "is in 'eV', but the unit given is 'keV'"),
        ({"columns": {"mass": 1}}, "'mass' is not one of energy, cross_section"),
        ({"columns": {"energy": 3}}, "has no column 3"),
        ({"columns": {"energy": 1, "cross_section": 1}}, "given for both"),
    ],
)
def test_no_option_is_ignored(saved, options, message):
    with pytest.raises(InputError, match=message):
        read_cross_section(saved(CLEAN, encoding="utf-8-sig"), "H", **options)


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    name=st.sampled_from(sorted(WITH_UNITS)),
    place=st.integers(0, 200),
    length=st.integers(0, 3),
    junk=st.text(' \t\n,;&|"#\\{}$[]()^_-+.e1x±', max_size=3),
)
@pytest.mark.filterwarnings("ignore::atomic.errors.ValidityWarning")
def test_a_mangled_file_gives_a_curve_or_a_message(saved, name, place, length, junk):
    text = WITH_UNITS[name]
    place %= len(text)
    try:
        table = read_cross_section(saved(text[:place] + junk + text[place + length :]), "H")
    except InputError as error:
        assert "table.txt" in str(error)
    else:
        assert (table.energy[1:] > table.energy[:-1]).all()
