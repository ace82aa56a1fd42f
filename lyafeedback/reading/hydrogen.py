"""The densities of each species, from a code's total density and its fractions."""

from collections.abc import Collection, Mapping

import numpy as np

from atomic.constants import HYDROGEN_MASS, HYDROGEN_MASS_FRACTION
from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.gas import usual
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.gas.from_mass import HELIUM_PER_HYDROGEN, MASS_FIELDS
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.headings import read_heading
from lyafeedback.reading.options import how_to_map
from lyafeedback.reading.raw import note
from lyafeedback.reading.units import parse_unit

TOTAL_FIELDS = {
    "density_H": Field("density_H", "cm-3", usual=usual.density(1)),  # of all hydrogen nuclei
    "mass_density": Field("mass_density", "g/cm3", usual=usual.MASS_DENSITY),
    "neutral_fraction": Field("neutral_fraction", maximum=1),
    "ionised_fraction": MASS_FIELDS["ionised_fraction"],
    "molecular_fraction": MASS_FIELDS["molecular_fraction"],
}
_TOTALS = ("density_H", "mass_density")
_KINDS = [TOTAL_FIELDS[key].unit for key in _TOTALS]
_FRACTIONS = {
    "density_HI": "neutral_fraction",
    "density_HII": "ionised_fraction",
    "density_H2": "molecular_fraction",
}
_ROUNDING = 0.01  # by which a file's fractions may miss a sum of 1


def find_total(reading: Reading, given: Collection[str]) -> None:
    """Look for a total density and its fractions, unless there is a density of HI."""
    found = reading.found
    for key in _TOTALS:
        if {*found, *given}.isdisjoint(("density_HI", *_TOTALS)):
            reading.find(key)
            # A plain "density" may count particles or their mass, and only its unit tells which.
            plain = (c for c in reading.unused if reading.wanted[key].name_in(c.label) == "density")
            units = {c.label: c.unit or read_heading(c.label, _KINDS).unit for c in plain}
            fitting = [k for k, unit in units.items() if parse_unit(unit, [TOTAL_FIELDS[key].unit])]
            reading.find(key, by=fitting.__contains__)
    if found.keys() & _TOTALS:
        reading.find(*(key for name, key in _FRACTIONS.items() if name not in {*found, *given}))


def split_total(
    reading: Reading, values: Mapping[str, Floats], given: Collection[str]
) -> dict[str, Floats]:
    """Return the fields with the densities of HI, HII and H₂ in place of a total and fractions.

    Hydrogen that is not accounted for is ionised, or else neutral, so that its dust is kept. Of a
    mass density, 0.753 is hydrogen and the rest helium, which is ionised where the hydrogen is.
    """
    totals = [key for key in _TOTALS if key in values]
    if not totals:
        if "neutral_fraction" in values:
            reading.require("density_H")
        return dict(values)
    if totals[1:]:
        raise InputError("columns: give either density_H or mass_density, not both")
    column, total = reading.found[totals[0]], values[totals[0]]
    if "mass_density" in values:
        total = total * HYDROGEN_MASS_FRACTION / HYDROGEN_MASS
    parts = {name: total * values[key] for name, key in _FRACTIONS.items() if key in values}
    if twice := parts.keys() & values.keys():
        raise InputError(f"columns: give either {min(twice)} or {_FRACTIONS[min(twice)]}, not both")
    parts |= {name: values[name] for name in _FRACTIONS if name in values}
    if not parts.keys() & {"density_HI", "density_HII"}:
        raise InputError(
            f"{reading.at(column)} is a total density, and needs a neutral fraction: "
            f"{how_to_map('neutral_fraction')}. For a profile, --neutral-fraction X will do. "
            f"If it is HI alone, {how_to_map('density_HI', column.label or 'N')}"
        )
    rest = total - sum(part * (1 + name.endswith("H2")) for name, part in parts.items())
    reading.table.refuse(rest < -_ROUNDING * total, column, "{} is less than the sum of its parts")
    if lacking := {"density_HI", "density_HII"} - {*parts, *given}:
        parts[name := lacking.pop()] = np.maximum(rest, 0)
        reading.measured[totals[0]].remark += f", whose rest is {name}"
    elif (missed := rest > _ROUNDING * total).any():
        where = f"{reading.path}, {reading.table.name_rows(missed)}"
        note(f"{where}: the fractions add up to less than 1, and the rest is left out")
    if "mass_density" in values and "density_HeI" not in {*values, *given}:
        parts["density_HeI"] = HELIUM_PER_HYDROGEN * np.maximum(
            total - parts.get("density_HII", 0), 0
        )
    # A mere trace of a species has no effect, and would be taken for a density in g/cm³.
    parts = {
        k: v * (v.max() >= FIELDS[k].usual.lowest or k == "density_HI") for k, v in parts.items()
    }
    return parts | {name: value for name, value in values.items() if name not in TOTAL_FIELDS}
