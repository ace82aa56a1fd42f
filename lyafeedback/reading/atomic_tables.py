"""Read a user's rate coefficients, H₂ levels and lines, dust opacity and Raman cross-section."""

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
from lyafeedback.reading.curves import distinct_rows, note_if_implausible, require_two_rows
from lyafeedback.reading.headings import Wanted
from lyafeedback.reading.options import ReadOptions

__all__ = ["read_dust_opacity", "read_h2_levels", "read_h2_lines", "read_raman", "read_rate_table"]

_TEMPERATURE = Wanted("temperature", "K", ("T", "temp", "Te", "Tgas", "kT"), ("eV", "deg_C"))
_RATE_NAMES = ("k", "k(T)", "q", "rate coefficient", "rate constant", "sigma v")
_V = Wanted("v", "", ("nu", "vib", "v_low", "v_lower", "vl"))
_J = Wanted("J", "", ("rot", "J_low", "J_lower", "Jl"))
_LEVEL = Wanted("energy", "cm-1", ("E", "term value", "level", "E(v,J)"), ("eV", "K", "Hz"))
_WEIGHT = Wanted("weight", "")
_STRENGTH = Wanted("oscillator_strength", "", ("f", "f_lu", "f_osc", "f value"))
_WAVELENGTH = Wanted(
    "wavelength", "Angstrom", ("lambda", "wave", "lam", "wl"), ("eV", "cm-1", "Hz")
)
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
    reading.find_or_count("temperature", "rate")
    temperatures = _values(reading, TEMPERATURE, u.temperature() + u.temperature_energy())
    rates = _values(reading, Field("rate", "cm3/s"))
    rows = distinct_rows(reading, {"temperature": temperatures}, rates)
    require_two_rows(reading, rows)
    note_if_implausible(reading, "largest rate", rates.max(), "cm3/s", (1e-16, 1e-1))
    note_if_implausible(reading, "highest temperature", temperatures.max(), "K", (10, 1e10))
    return _table(reading, rows, temperature=temperatures, rate=rates)


def read_h2_levels(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read ``v``, ``J`` and ``energy`` (cm⁻¹ above the lowest level), sorted by v and J."""
    reading = Reading(path, [_V, _J, _LEVEL], options)
    reading.find_or_count("v", "J", "energy")
    v, J = _quantum_numbers(reading)
    energies = _values(reading, Field("energy", "cm-1"), u.spectral(), through_energy=True)
    rows = distinct_rows(reading, {"v": v, "J": J}, energies)
    note_if_implausible(reading, "highest level", energies.max(), "cm-1", (100, 5e4))
    return _table(reading, rows, v=v.astype(int), J=J.astype(int), energy=energies)


def read_h2_lines(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Read each line's lower level ``v``, ``J`` and its ``weight``, f/f_Lyα.

    A column ``oscillator_strength`` may stand for the weight. Lines may share a lower level.
    """
    reading = Reading(path, [_V, _J, _WEIGHT, _STRENGTH], options)
    if {"weight", "oscillator_strength"} <= reading.found.keys():
        raise InputError("columns: give either weight or oscillator_strength, not both")
    if "oscillator_strength" not in reading.found:
        reading.find("weight")
    if "weight" not in reading.found:
        reading.find("oscillator_strength")
    key = "oscillator_strength" if "oscillator_strength" in reading.found else "weight"
    reading.require(key)  # no order of columns says which of the two the numbers are
    reading.find_or_count("v", "J", key)
    reading.check_nothing_ignored()
    v, J = _quantum_numbers(reading)
    weights = _values(reading, Field(key))
    if key == "oscillator_strength":
        weights = weights / LYA_OSCILLATOR_STRENGTH
    # Rows that differ in any column, such as the wavelength, are different lines.
    others = {
        f"column {index}": np.unique(column.text(), return_inverse=True)[1].astype(float)
        for index, column in enumerate(reading.unused)
    }
    rows = distinct_rows(reading, {"v": v, "J": J, "weight": weights, **others}, weights)
    note_if_implausible(reading, "largest weight", weights.max(), "f_Lyα", (0, 3))
    return _table(reading, rows, v=v.astype(int), J=J.astype(int), weight=weights)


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
    if wanted is _KAPPA and any(column.label for column in reading.table.columns):
        reading.find(wanted.key)
        reading.require(wanted.key)  # extinction and scattering have the same unit
    reading.find_or_count("wavelength", wanted.key)
    field = Field("wavelength", "Angstrom", exclusive_minimum=True)
    wavelengths = _values(reading, field, u.spectral())
    values = _values(reading, Field(wanted.key, wanted.unit or ""))
    rows = distinct_rows(reading, {"wavelength": wavelengths}, values)
    nearest = values[np.abs(np.log(wavelengths / LYA_WAVELENGTH)).argmin()]
    note_if_implausible(reading, f"{wanted.key} nearest to Lyα", nearest, str(wanted.unit), usual)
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
        meta={"source": reading.source},
    )
