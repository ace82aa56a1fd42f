"""Read a user's rate coefficients, H₂ levels and lines, dust opacity and Raman cross-section."""

import re
from dataclasses import replace
from typing import Unpack

import numpy as np
from astropy.table import Table

from atomic.constants import LYA_OSCILLATOR_STRENGTH, LYA_WAVELENGTH
from atomic.errors import InputError
from atomic.plumbing.quantities import TEMPERATURE, Field, Usual
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.curves import as_table, distinct_rows, find_curve, quantum_numbers
from lyafeedback.reading.headings import Wanted, read_heading
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_map
from lyafeedback.reading.raw import note
from lyafeedback.reading.units import parse_unit

_TEMPERATURE = Wanted("temperature", "K", ("T", "temp", "Te", "Tgas", "kT"), ("eV", "deg_C"))
_RATE_NAMES = ("k", "k(T)", "q", "rate coefficient", "rate constant", "sigma v")
_LOWER = {key: [key + end for end in ("l", "lo", "low", "lower")] for key in ("v", "J")}
_LEVELS = [Wanted("v", "", ("nu", "vib", *_LOWER["v"])), Wanted("J", "", ("rot", *_LOWER["J"]))]
_ENERGY = Wanted("energy", "cm-1", ("E", "term value", "level", "E(v,J)"), ("eV", "K", "Hz"))
_STRENGTH = Wanted("oscillator_strength", "", ("f", "f_lu", "f_osc", "f value"))
_WAVES = Wanted("wavelength", "Angstrom", ("lambda", "wave", "lam", "wl"), ("eV", "cm-1", "Hz"))
_WAVELENGTH = Field("wavelength", "Angstrom", exclusive_minimum=True)
_DECAY = Wanted("decay_rate", "1/s", ("A_tot", "A_total"))
_LINES = [Wanted("weight", ""), _STRENGTH, _WAVES, _DECAY, Wanted("reemitted", "", ("p_return",))]
_KAPPA = Wanted("kappa_abs", "cm2/g", ("K_abs", "absorption opacity"))
_RAMAN = Wanted("cross_section", "cm2", ("sigma", "sigma_raman", "raman", "cs", "xs"))


def read_rate_table(
    path: PathLike, *, partner: str | None = None, **options: Unpack[ReadOptions]
) -> Table:
    """Read ``temperature`` (K) and ``rate`` (cm³/s), which may be named after the ``partner``."""
    rate = Wanted("rate", "cm3/s", _RATE_NAMES + ((partner,) if partner else ()))
    reading = Reading(path, [_TEMPERATURE, rate], options)
    find_curve(reading, "temperature", "rate")
    temperatures = reading.values(replace(TEMPERATURE, usual=Usual(10, 1e10)))
    rates = reading.values(Field("rate", "cm3/s", usual=Usual(1e-16, 0.1)))
    rows = distinct_rows(reading, {"temperature": temperatures}, rates, curve=True)
    return as_table(reading, {"temperature": temperatures, "rate": rates})[rows]


def read_h2_levels(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``v``, ``J`` and ``energy`` (cm⁻¹ above the lowest level), sorted by v and J."""
    reading = Reading(path, [*_LEVELS, _ENERGY], options)
    # A table of levels may be of an upper state, and then heads these v' and J'.
    for key in ("v", "J"):
        reading.find(key)
        reading.find(key, by=Wanted(f"{key}'").rank)
    find_curve(reading, "v", "J", "energy")
    levels = quantum_numbers(reading, ["v", "J"])
    energies = reading.values(Field("energy", "cm-1", usual=Usual(100, 5e4)))
    rows = distinct_rows(reading, levels, energies)
    return as_table(reading, levels | {"energy": energies})[rows]


def read_h2_lines(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read each line's lower level ``v``, ``J`` and its ``weight``, f/f_Lyα.

    A column ``oscillator_strength`` may stand for the weight. Where the file has them, the table
    also has ``wavelength`` (Å), the upper level's ``decay_rate`` (1/s) and the share ``reemitted``.
    """
    reading = Reading(path, _LEVELS + _LINES, options)
    found = reading.found
    if {"weight", _STRENGTH.key} <= found.keys():
        raise InputError("columns: give either weight or oscillator_strength, not both")
    if _STRENGTH.key not in found:
        reading.find("weight")
    if "weight" not in found:
        reading.find(_STRENGTH.key)
    key = _STRENGTH.key if _STRENGTH.key in found else "weight"
    # The column needs a name, since its position cannot tell a weight from an oscillator strength.
    reading.require(key)
    # Look for names such as v_l first: beside one of those, a bare v is the upper level's.
    for level, names in _LOWER.items():
        reading.find(level, by=Wanted(names[0], "", tuple(names)).rank)
    reading.find("wavelength", "decay_rate", "reemitted")
    find_curve(reading, "v", "J", key, by_order=False)
    for column in reading.unused if "wavelength" not in {*found, *reading.mapped} else ():
        unit = column.unit or read_heading(column.label, ["nm"]).unit
        if re.search("wav|lam|λ|freq", column.label, re.IGNORECASE) or parse_unit(unit, ["nm"]):
            yes, no = (how_to_map("wavelength", name) for name in (column.label, "none"))
            raise InputError(f"{reading.at(column)} may place the lines. If so, {yes}. Else {no}")
    lya = 1 if key == "weight" else LYA_OSCILLATOR_STRENGTH
    weights = reading.values(Field(key, usual=Usual(0, 3 * lya))) / lya
    lines: dict[str, np.ndarray] = quantum_numbers(reading, ["v", "J"]) | {"weight": weights}
    near_lya = replace(_WAVELENGTH, usual=Usual(700, 2000, (("nm", 10),)))
    optional = (near_lya, Field("decay_rate", "1/s"), Field("reemitted", maximum=1))
    lines |= {f.name: reading.values(f, assume=True) for f in optional if f.name in found}
    if len(weights) > 10 and "wavelength" not in {*found, *reading.mapped}:
        note(f"{reading.path} has no wavelengths, so all its {len(weights)} lines count as at Lyα")
    # Rows that differ in any column, such as the upper level, are different lines.
    others = (np.unique(column.text(), return_inverse=True)[1] for column in reading.unused)
    rows = distinct_rows(reading, lines | {f"other {i}": c for i, c in enumerate(others)}, weights)
    return as_table(reading, lines, optional=[field.name for field in optional])[rows]


def read_dust_opacity(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``wavelength`` (Å) and ``kappa_abs`` (cm² per gram of dust)."""
    reading = Reading(path, [_WAVES, _KAPPA], options)
    if any(column.label for column in reading.table.columns):
        reading.find("kappa_abs")
        # The column needs a name, since extinction and scattering have the same unit as absorption.
        reading.require("kappa_abs")
    return _spectrum(reading, Field("kappa_abs", "cm2/g"), Usual(1e3, 1e7))


def read_raman(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``wavelength`` (Å) and ``cross_section`` (cm² per H₂ molecule)."""
    reading = Reading(path, [_WAVES, _RAMAN], options)
    return _spectrum(reading, Field("cross_section", "cm2"), Usual(1e-28, 1e-20))


def _spectrum(reading: Reading, field: Field, at_lya: Usual) -> Table:
    find_curve(reading, "wavelength", field.name)
    wavelengths, values = reading.values(_WAVELENGTH), reading.values(field)
    rows = distinct_rows(reading, {"wavelength": wavelengths}, values)
    nearest = values[[np.abs(np.log(wavelengths / LYA_WAVELENGTH)).argmin()]]
    reading.note_if_implausible(
        replace(field, usual=at_lya), nearest, f"{field.name} nearest to Lyα"
    )
    return as_table(reading, {"wavelength": wavelengths, field.name: values})[rows]
