"""Units, frames and the formats of the databases."""

import json

import pytest
from numpy.testing import assert_allclose

from atomic.errors import InputError, ValidityWarning
from lyafeedback.reading.cross_sections import read_cross_section

# Masses in u, and factors, from CODATA.
H, HE, ELECTRON = 1.007825, 4.002603, 5.485799e-4
BOHR_AREA = 2.800285e-17


@pytest.mark.parametrize(
    ("unit", "electronvolts"),
    [
        ("keV", 1e3), ("meV", 1e-3), ("MeV", 1e6), ("EV", 1), ("K", 8.617333e-5),
        ("cm-1", 1.239842e-4), ("cm⁻¹", 1.239842e-4), ("1/cm", 1.239842e-4),
        ("cm^{-1}", 1.239842e-4), ("Hartree", 27.211386), ("E_h", 27.211386), ("Ry", 13.605693),
        ("J", 6.241509e18), ("erg", 6.241509e11), ("THz", 4.135668e-3),
        ("eV/u", H / 2), ("keV/amu", 500 * H), ("eV.u-1", H / 2),
    ],
)  # fmt: skip
def test_energy_units(saved, unit, electronvolts):
    rows = f"{1 / electronvolts} 1e-16\n{2 / electronvolts} 1e-16\n"
    given = read_cross_section(saved(rows), "H", energy_unit=unit, area_unit="cm2")
    stated = read_cross_section(saved(f"E [{unit}]  sigma [cm2]\n{rows}"), "H")
    assert_allclose([given.energy, stated.energy], [[1, 2], [1, 2]], rtol=1e-6)


@pytest.mark.parametrize(
    ("unit", "square_centimetres"),
    [
        ("cm²", 1), ("cm**2", 1), ("m2", 1e4), ("Å²", 1e-16), ("A^2", 1e-16), ("angstrom2", 1e-16),
        ("a0^2", BOHR_AREA), ("a₀²", BOHR_AREA), ("a_0^2", BOHR_AREA), ("a02", BOHR_AREA),
        ("bohr2", BOHR_AREA), ("πa₀²", 8.797355e-17), ("pi a0^2", 8.797355e-17),
        ("pi*a0**2", 8.797355e-17), ("pia02", 8.797355e-17), (r"$\pi a_0^2$", 8.797355e-17),
        ("1e-16 cm2", 1e-16), ("10⁻²⁰ m²", 1e-16), ("x10^-16 cm2", 1e-16), ("Mb", 1e-18),
        ("1.0E-16 CM2", 1e-16),
    ],
)  # fmt: skip
def test_area_units(saved, unit, square_centimetres):
    rows = f"1 {1e-15 / square_centimetres}\n2 0\n"
    given = read_cross_section(saved(rows), "H", energy_unit="eV", area_unit=unit)
    stated = read_cross_section(saved(f"E (eV)  sigma ({unit})\n{rows}"), "H")
    assert_allclose([given.area, stated.area], [[1e-15, 0], [1e-15, 0]], rtol=1e-6)


@pytest.mark.parametrize(
    ("heading", "partner", "frame", "energy"),
    [
        ("E [eV]", "He", None, 1),
        ("E [eV]", "He", "center-of-mass", 1),
        ("E [eV]", "He", "laboratory", H / (H + HE)),
        ("E [eV]", "He", "laboratory_2s_beam", HE / (H + HE)),
        ("E [eV]", "He", "per_nucleon", H * HE / (H + HE)),
        ("E [eV]", "e", "laboratory", H / (H + ELECTRON)),
        ("E [eV/u]", "He", "laboratory", H * HE / (H + HE)),
        ("E_lab [eV]", "H", None, 0.5),
        ("E (eV, lab)", "H", None, 0.5),
        ("Energy (eV) lab", "H", None, 0.5),
        ("Projectile lab energy [eV]", "H", None, 0.5),
        ("E_lab_eV", "He", "laboratory_2s_beam", HE / (H + HE)),
        ("E_cm [eV]", "He", None, 1),
        # 1 u at 1 km/s has 5.18213 meV.
        ("v [km/s]", "He", None, 5.18213e-3 * H * HE / (H + HE)),
    ],
)
def test_frames(saved, heading, partner, frame, energy):
    path = saved(f"{heading};sigma [cm2]\n1;1e-16\n10;2e-16\n")
    assert read_cross_section(path, partner, frame=frame).energy[0] == pytest.approx(energy, 1e-5)


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("E;sigma", {}, "energy_unit and area_unit in the config, or --energy-unit and --area"),
        ("E;sigma [cm2]", {}, "give energy_unit in the config or --energy-unit"),
        ("E_cm;sigma [cm2]", {}, "states no unit"),
        ("E [eV];sigma", {}, "give area_unit in the config or --area-unit"),
        ("E [eV];sigma (a.u.)", {}, "unknown or ambiguous.*--area-unit"),
        ("E [MEV];sigma [cm2]", {}, "unknown or ambiguous"),
        ("E [eV];k [cm3/s]", {"area_unit": "cm2"}, "needs a unit like cm2"),
        ("E;sigma [cm2]", {"energy_unit": "cm"}, "energy_unit must be a unit like eV"),
        ("v;sigma [cm2]", {"energy_unit": "eV"}, "is a speed"),
        ("v [km/s];sigma [cm2]", {"frame": "laboratory"}, "no frame applies"),
        ("E [eV/u];sigma [cm2]", {"frame": "centre_of_mass"}, "per nucleon"),
        ("E_cm [eV];sigma [cm2]", {"frame": "laboratory"}, "in the frame centre_of_mass"),
        ("E_lab [eV];sigma [cm2]", {}, "laboratory, laboratory_2s_beam, .*--frame"),
        ("E [eV];sigma [cm2]", {"frame": "moving"}, "frame must be one of"),
        ("sigma [cm2];x", {}, "cannot tell which column is energy"),
    ],
)
def test_units_and_frames_are_never_guessed(saved, header, options, message):
    with pytest.raises(InputError, match=message):
        read_cross_section(saved(f"{header}\n1;1e-16\n2;2e-16\n"), "He", **options)


def test_an_option_explains_an_ambiguous_unit(saved):
    path = saved("E (a.u.),sigma (au)\n1,1\n2,2\n")
    table = read_cross_section(path, "H", energy_unit="hartree", area_unit="a0^2")
    assert_allclose([table.energy[0], table.area[0]], [27.211386, BOHR_AREA], rtol=1e-6)


def test_an_implausible_magnitude_warns(saved):
    with pytest.warns(
        ValidityWarning, match="lines 1 and 2: cross_section is 30 cm2, which is implaus"
    ):
        read_cross_section(saved("1 30\n2 40\n"), "H", energy_unit="eV", area_unit="cm2")


def test_more_than_two_bare_columns_must_be_named(saved):
    path = saved("0 -15 -16\n1 -14 -17\n")
    options = {"energy_unit": "eV", "area_unit": "cm2", "log10": ["energy", "cross_section"]}
    with pytest.raises(InputError, match=r"3 columns and no header.*--column energy="):
        read_cross_section(path, "H", **options)
    table = read_cross_section(path, "H", columns={"energy": 1, "cross_section": "3"}, **options)
    assert_allclose([table.energy, table.area], [[1, 10], [1e-16, 1e-17]])


LXCAT = """LXCat, www.lxcat.net
The table starts and ends with a line of dashes, such as
------------
xxxxxxxxxxxxxxxx
DATABASE:         Example database
xxxxxxxxxxxxxxxx
EXCITATION
H(2s) -> H(2p)
 0.0  3.0
SPECIES: e / H(2s)
PROCESS: E + H(2s) -> E + H(2p), Excitation
-----------------------------
 1.0\t2.0e-18
 2.0\t1.0e-18
-----------------------------

SPECIES: H^+ / H
PROCESS: H+ + H -> , Backscat
COLUMNS: Energy (eV) | Cross section (m2)
-----------------------------
 3.0\t4.0e-19
 5.0\t3.0e-19
-----------------------------
xxxxxxxxxxxxxxxx
"""


def test_a_full_lxcat_download(saved):
    path = saved(LXCAT)
    with pytest.raises(InputError, match=r"(?s)--block N.*1  E \+ H.*2  H\+ \+ H -> , Backscat"):
        read_cross_section(path, "e")
    electrons = read_cross_section(path, "e", block=1)
    assert_allclose(electrons.energy[0], H / (H + ELECTRON), rtol=1e-6)
    assert "Example database" in electrons.source
    ions = read_cross_section(path, "p", block="backscat")
    assert_allclose([ions.energy, ions.area], [[3, 5], [4e-15, 3e-15]])
    with pytest.warns(ValidityWarning, match="for electron impact, but the partner given is H"):
        read_cross_section(path, "H", block=1)


@pytest.mark.parametrize(
    ("content", "block", "message"),
    [
        (LXCAT, 3, "block 3 does not single one out"),
        (LXCAT.replace("1.0e-18", "1.0e-l8"), 1, "line 14, .* is not a number"),
        (LXCAT[: LXCAT.index(" 5.0")], 2, "not closed"),
    ],
)
def test_lxcat_faults(saved, content, block, message):
    with pytest.raises(InputError, match=message):
        read_cross_section(saved(content), "e", block=block)


def collisiondb(**about):
    columns = [{"name": "E", "units": "eV"}, {"name": "sigma", "units": "cm2"}]
    header = json.dumps({"reaction": "He + H 2s → He + H 2p", "columns": columns} | about, indent=1)
    return f"{header}\n{'-' * 72}\n1.0 1.4e-18:5e-19,8e-19\n2.0 1.5e-18:1e-19,2e-19\n"


def test_collisiondb_frames(saved):
    table = read_cross_section(saved(collisiondb(frame="com")), "He")
    assert_allclose([table.energy, table.area], [[1, 2], [1.4e-18, 1.5e-18]])
    for about in ({}, {"frame": "target"}):
        with pytest.raises(InputError, match="leaves the frame of its energies open"):
            read_cross_section(saved(collisiondb(**about)), "He")


def test_collisiondb_missing_point(saved):
    with pytest.warns(ValidityWarning, match=r"left out line \d+, marked with \*"):
        table = read_cross_section(saved(collisiondb(frame="com") + "3.0 *\n"), "He")
    assert table.energy.tolist() == [1, 2]
