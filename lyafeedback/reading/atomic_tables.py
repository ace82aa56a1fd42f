"""Read a user's rate coefficients, H₂ levels and lines, dust opacity and Raman cross-section."""

import re
from collections.abc import Sequence
from typing import Any, Unpack

import astropy.units as u
import numpy as np
from astropy.table import Table
from numpy.typing import NDArray

from atomic.constants import LYA_OSCILLATOR_STRENGTH, LYA_WAVELENGTH
from atomic.errors import InputError
from atomic.plumbing.quantities import TEMPERATURE, Field, Floats
from lyafeedback.reading.columns import PathLike, Reading
from lyafeedback.reading.curves import distinct_rows, find_curve
from lyafeedback.reading.headings import Wanted, read_heading
from lyafeedback.reading.options import ReadOptions, how_to_map
from lyafeedback.reading.raw import note
from lyafeedback.reading.units import parse_unit

_TEMPERATURE = Wanted("temperature", "K", ("T", "temp", "Te", "Tgas", "kT"), ("eV", "deg_C"))
_RATE_NAMES = ("k", "k(T)", "q", "rate coefficient", "rate constant", "sigma v")
_LOWER = ("l", "lo", "low", "lower")
_V = Wanted("v", "", ("nu", "vib", *(f"v {end}" for end in _LOWER)))
_J = Wanted("J", "", ("rot", *(f"J {end}" for end in _LOWER)))
_LEVEL = Wanted("energy", "cm-1", ("E", "term value", "level", "E(v,J)"), ("eV", "K", "Hz"))
_WEIGHT = Wanted("weight", "")
_STRENGTH = Wanted("oscillator_strength", "", ("f", "f_lu", "f_osc", "f value"))
_WAVELENGTH = Wanted(
    "wavelength", "Angstrom", ("lambda", "wave", "lam", "wl"), ("eV", "cm-1", "Hz")
)
_IN_ANGSTROM = Field("wavelength", "Angstrom", exclusive_minimum=True)
_DECAY = Wanted("decay_rate", "1/s", ("A_tot", "A_total"))
_REEMITTED = Wanted("reemitted", "", ("p_return",))
_KAPPA = Wanted("kappa_abs", "cm2/g", ("K_abs", "absorption opacity"))
_RAMAN = Wanted("cross_section", "cm2", ("sigma", "sigma_raman", "raman", "cs", "xs"))


def read_rate_table(
    path: PathLike, *, partner: str | None = None, **options: Unpack[ReadOptions]
) -> Table:
    """Read ``temperature`` (K) and ``rate`` (cm³/s).

    A column named after the ``partner``, as in the workflow's own table, serves as the rate.

    >>> path = getfixture("tmp_path") / "rates.csv"
    >>> _ = path.write_text("T [K],k [m3/s]\\n100,3e-15\\n10,1e-15\\n")
    >>> [f"{rate:.0e}" for rate in read_rate_table(path)["rate"]]
    ['1e-09', '3e-09']
    """
    rate = Wanted("rate", "cm3/s", _RATE_NAMES + ((partner,) if partner else ()))
    reading = Reading(path, [_TEMPERATURE, rate], options)
    find_curve(reading, "temperature", "rate")
    temperatures = _values(reading, TEMPERATURE, u.temperature() + u.temperature_energy())
    rates = _values(reading, Field("rate", "cm3/s"))
    rows = distinct_rows(reading, {"temperature": temperatures}, rates, curve=True)
    reading.note_if_implausible("largest rate", rates.max(), "cm3/s", (1e-16, 1e-1))
    reading.note_if_implausible("highest temperature", temperatures.max(), "K", (10, 1e10))
    return _table(reading, rows, temperature=temperatures, rate=rates)


def read_h2_levels(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``v``, ``J`` and ``energy`` (cm⁻¹ above the lowest level), sorted by v and J."""
    reading = Reading(path, [_V, _J, _LEVEL], options)
    find_curve(reading, "v", "J", "energy")
    v, J = _quantum_numbers(reading)
    energies = _values(reading, Field("energy", "cm-1"), u.spectral(), through_energy=True)
    rows = distinct_rows(reading, {"v": v, "J": J}, energies)
    reading.note_if_implausible("highest level", energies.max(), "cm-1", (100, 5e4))
    return _table(reading, rows, v=v.astype(int), J=J.astype(int), energy=energies)


def read_h2_lines(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read each line's lower level ``v``, ``J`` and its ``weight``, f/f_Lyα.

    A column ``oscillator_strength`` may stand for the weight. Where the file has them, the table
    also has ``wavelength`` (Å), the upper level's ``decay_rate`` (1/s) and the share ``reemitted``.
    """
    reading = Reading(path, [_V, _J, _WEIGHT, _STRENGTH, _WAVELENGTH, _DECAY, _REEMITTED], options)
    found = reading.found
    if {"weight", "oscillator_strength"} <= found.keys():
        raise InputError("columns: give either weight or oscillator_strength, not both")
    for key in ("weight", "oscillator_strength"):
        if not {"weight", "oscillator_strength"} & found.keys():
            reading.find(key)
    key = "oscillator_strength" if "oscillator_strength" in found else "weight"
    reading.require(key)  # no order of columns says which of the two the numbers are
    for level in (_V, _J):  # beside a name for the lower level, a bare v is the upper
        lower = {c.label for c in reading.unused if level.name_in(c.label)[1:] in _LOWER}
        reading.find(level.key, by={label for label in lower if level.rank(label)}.__contains__)
    reading.find("wavelength", "decay_rate", "reemitted")
    find_curve(reading, "v", "J", key, by_order=False)
    for column in reading.unused if "wavelength" not in {*found, *reading.mapped} else ():
        unit = column.unit or read_heading(column.label, ["nm"]).unit
        if re.search("wav|lam|λ|freq", column.label, re.IGNORECASE) or parse_unit(unit, ["nm"]):
            yes, no = (how_to_map("wavelength", name) for name in (column.label, "none"))
            raise InputError(f"{reading.at(column)} may place the lines. If so, {yes}. Else {no}")
    v, J = _quantum_numbers(reading)
    weights = _values(reading, Field(key)) / (1 if key == "weight" else LYA_OSCILLATOR_STRENGTH)
    reading.note_if_implausible("largest weight", weights.max(), "f_Lyα", (0, 3))
    lines = {"v": v, "J": J, "weight": weights}
    for field in (_IN_ANGSTROM, Field("decay_rate", "1/s"), Field("reemitted", maximum=1)):
        if field.name in found:
            measured = reading.complete(field.name, field.unit)
            lines[field.name] = reading.within(
                field, measured, measured.to(field.unit, u.spectral())
            )
    if "wavelength" in found:
        median = float(np.median(lines["wavelength"]))
        reading.note_if_implausible("median wavelength", median, "Angstrom", (700, 2000))
    elif len(v) > 10 and "wavelength" not in reading.mapped:
        note(f"{reading.path} has no wavelengths, so all its {len(v)} lines count as at Lyα")
    # Rows that differ in any column, such as the upper level, are different lines.
    others = {
        f"column {index}": np.unique(column.text(), return_inverse=True)[1].astype(float)
        for index, column in enumerate(reading.unused)
    }
    rows = distinct_rows(reading, lines | others, weights)
    return _table(reading, rows, **lines | {"v": v.astype(int), "J": J.astype(int)})


def read_dust_opacity(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``wavelength`` (Å) and ``kappa_abs`` (cm² per gram of dust)."""
    return _spectrum(path, _KAPPA, (1e3, 1e7), options)


def read_raman(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``wavelength`` (Å) and ``cross_section`` (cm² per H₂ molecule)."""
    return _spectrum(path, _RAMAN, (1e-28, 1e-20), options)


def _spectrum(
    path: PathLike, wanted: Wanted, usual: Sequence[float], options: ReadOptions
) -> Table:
    reading = Reading(path, [_WAVELENGTH, wanted], options)
    # Extinction and scattering have the unit of absorption.
    if wanted is _KAPPA and any(column.label for column in reading.table.columns):
        reading.find(wanted.key)
        reading.require(wanted.key)
    find_curve(reading, "wavelength", wanted.key)
    wavelengths = _values(reading, _IN_ANGSTROM, u.spectral())
    values = _values(reading, Field(wanted.key, wanted.unit or ""))
    rows = distinct_rows(reading, {"wavelength": wavelengths}, values)
    nearest = values[np.abs(np.log(wavelengths / LYA_WAVELENGTH)).argmin()]
    reading.note_if_implausible(f"{wanted.key} nearest to Lyα", nearest, str(wanted.unit), usual)
    return _table(reading, rows, wavelength=wavelengths, **{wanted.key: values})


def _values(
    reading: Reading, field: Field, equivalencies: Any = (), *, through_energy: bool = False
) -> Floats:
    measured = reading.complete(field.name, None if field.unit else "")
    if through_energy and measured.unit.is_equivalent("K"):
        values = u.eV.to(field.unit, measured.to("eV", u.temperature_energy()), equivalencies)
    else:
        values = measured.to(field.unit, equivalencies)
    return reading.within(field, measured, values)


def _quantum_numbers(reading: Reading) -> tuple[Floats, Floats]:
    v, J = (_values(reading, Field(key, maximum=1000)) for key in ("v", "J"))
    for key, values in (("v", v), ("J", J)):
        reading.table.refuse(values % 1 != 0, reading.found[key], "{} is not a whole number")
    return v, J


def _table(reading: Reading, rows: NDArray[np.intp], **columns: np.ndarray) -> Table:
    return Table(
        {key: values[rows] for key, values in columns.items()},
        units={key: unit for key in columns if (unit := reading.wanted[key].unit)},
        meta=reading.finish(),
    )
