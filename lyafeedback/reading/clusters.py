"""Read a catalogue of star clusters."""

import re
from collections import Counter
from difflib import get_close_matches
from typing import Unpack

import numpy as np
from astropy.table import MaskedColumn, Table

from atomic.plumbing.quantities import Floats
from cloudmodel.feedback import surface_density
from lyafeedback.reading.columns import PathLike, Reading
from lyafeedback.reading.curves import note_if_implausible
from lyafeedback.reading.headings import Wanted, simplified
from lyafeedback.reading.measurements import (
    Measurement,
    companions,
    find_companions,
    read_measurement,
)
from lyafeedback.reading.options import ReadOptions, how_to_map
from lyafeedback.reading.raw import fixed_width, note

__all__ = ["read_clusters"]

_QUANTITIES = (
    Wanted("mass", "solMass", ("M", "M*", "stellar mass", "mass*", "M_cl", "cluster mass")),
    Wanted(
        "radius",
        "pc",
        ("r_eff", "r_e", "effective radius", "half-light radius", "r_hl", "radius_eff"),
    ),
    Wanted("sigma", "solMass/pc2", ("sigma_published", "surface density", "sigma*", "sigma_eff")),
    Wanted("age", "Myr"),
)
_LABELS = (
    Wanted("name", None, ("id", "cluster", "cluster name", "cluster id", "object", "clump id")),
    Wanted("host", None, ("galaxy", "host galaxy")),
    Wanted("source", None, ("reference", "ref")),
)
_REDSHIFT = Wanted("redshift", "", ("z", "z_spec"))
_WANTED = [*_QUANTITIES, *(c for q in _QUANTITIES for c in companions(q)), *_LABELS, _REDSHIFT]
_USUAL_MEDIAN = {"mass": (30, 1e11), "radius": (0.01, 1e4), "sigma": (0.1, 1e8), "age": (0, 2e4)}
_SIGMA_TOLERANCE = 30  # published surface densities follow definitions that differ by far less


def read_clusters(path: PathLike, **options: Unpack[ReadOptions]) -> Table:
    """Return one row for each distinct row of a catalogue.

    The columns are ``name``, ``host``, ``source`` and ``redshift``, and for each of ``mass`` (M☉),
    ``radius`` (pc, effective), ``sigma`` (M☉/pc², as published) and ``age`` (Myr) the value, the
    linear errors ``_err_up`` and ``_err_down``, and ``_limit`` ("<", ">" or ""). Numbers that the
    catalogue lacks are masked.

    >>> path = getfixture("tmp_path") / "clusters.csv"
    >>> _ = path.write_text("name,log mass,radius\\n007,6 ± 1,<2\\n")
    >>> row = read_clusters(path)[0]
    >>> print(row["name"], row["mass"], row["mass_err_down"], row["radius_limit"], row["age"])
    007 1000000.0 900000.0 < --
    """
    reading = Reading(path, _WANTED, options)
    _find_columns(reading)
    if "name" in reading.found:
        _leave_out_repeats(reading)
    rows = len(reading.table.lines)
    unknown = np.full(rows, np.nan)
    catalogue = Table(meta={"source": reading.source})
    for label in _LABELS:
        column = reading.found.get(label.key)
        catalogue[label.key] = fixed_width(reading.table, column) if column else np.full(rows, "")
    catalogue["name"] = _with_every_name(np.asarray(catalogue["name"]))
    catalogue["redshift"] = _masked(_redshifts(reading) if "redshift" in reading.found else unknown)

    values = {}
    for quantity in _QUANTITIES:
        key, unit = quantity.key, quantity.unit
        measurement = Measurement(unknown, unknown, unknown, np.full(rows, ""))
        if key in reading.found:
            own = quantity.name_in(reading.found[key].label) in (key, f"{key}published")
            measurement = read_measurement(reading, key, unit if own else None)
        values[key] = measurement.value
        catalogue[key] = _masked(measurement.value, unit)
        catalogue[f"{key}_err_up"] = _masked(measurement.err_up, unit)
        catalogue[f"{key}_err_down"] = _masked(measurement.err_down, unit)
        catalogue[f"{key}_limit"] = measurement.limit
    _note_doubts(reading, values)
    return catalogue


def _find_columns(reading: Reading) -> None:
    reading.find(*(wanted.key for wanted in (*_QUANTITIES, *_LABELS, _REDSHIFT)))
    found = reading.found
    # In other catalogues "sigma" is a velocity dispersion, "z" a height and "Z" a metallicity.
    for key in {"sigma", "redshift"} & found.keys() - reading.mapped.keys():
        names = {simplified(column.label) for column in reading.table.columns}
        name, unit, _ = reading.heading(key)
        is_other = name == "Z" or (name == "z" and {"x", "y"} <= names)
        if is_other or (unit and reading.wanted[key].is_other_kind(unit)):
            title = reading.table.title(found.pop(key))
            note(f"{reading.path}: {title} is not taken for {key}. If it is, {how_to_map(key)}")
    if "sigma" not in found:
        reading.require("mass", "radius")
    for quantity in _QUANTITIES:
        find_companions(reading, quantity.key)
    reading.check_nothing_ignored()
    for column in reading.unused:
        if owner := _quantity_of_error(reading, column.label):
            note(
                f"{reading.path}: {reading.table.title(column)} is not used. If it is an error "
                f"or a limit of {owner}, {how_to_map(f'{owner}_err_up')}, or the like"
            )


def _quantity_of_error(reading: Reading, label: str) -> str | None:
    """The quantity whose errors or limits a heading seems to announce."""
    if not re.search(r"err|unc|lim|[+±]", label, re.IGNORECASE):
        return None
    words = re.findall(r"[^\W_]+", label.lower())
    for key in (quantity.key for quantity in _QUANTITIES if quantity.key in reading.found):
        name = re.escape(reading.heading(key).name)
        if name and re.search(rf"(?<![^\W_]){name}(?![^\W_])", label):
            return key
        if get_close_matches(key, words, cutoff=0.8):
            return key
    return "mass" if words in ([], ["err"], ["error"]) else None


def _leave_out_repeats(reading: Reading) -> None:
    """A named row that equals an earlier one in every cell is the same cluster again."""
    names = reading.found["name"].text().tolist()
    counts = Counter(names)
    rows = [row for row, name in enumerate(names) if name and counts[name] > 1]
    cells = zip(*(column.text()[rows].tolist() for column in reading.table.columns), strict=True)
    first: dict[tuple[str, ...], int] = {}
    repeats = np.zeros(len(names), dtype=bool)
    for row, content in zip(rows, cells, strict=True):
        repeats[row] = first.setdefault(content, row) != row
    reading.table.leave_out(repeats, "the same as an earlier row")


def _with_every_name(names: np.ndarray) -> np.ndarray:
    if (names != "").all():
        return names
    numbers = np.arange(1, len(names) + 1).astype(f"U{len(str(len(names)))}")
    return np.where(names == "", np.strings.add("row ", numbers), names)


def _redshifts(reading: Reading) -> Floats:
    measured = reading.measure("redshift", "")
    values = measured.to("")
    # Nearby galaxies approach, so a little below 0 is real; -1 and -99 stand for no value.
    values = np.where(np.isin(values, (-1, -9, -99, -999)), np.nan, values)
    bad = (values < -0.01) | np.isinf(values)
    reading.table.refuse(bad, measured.column, "{} is not a redshift")
    return values


def _masked(values: Floats, unit: str | None = None) -> MaskedColumn:
    return MaskedColumn(values, mask=np.isnan(values), unit=unit)


def _note_doubts(reading: Reading, values: dict[str, Floats]) -> None:
    table = reading.table
    known = {key: ~np.isnan(column) for key, column in values.items()}
    lacking = ~(known["radius"] & (known["mass"] | known["sigma"]))
    if lacking.any():
        note(
            f"{table.path}: {lacking.sum()} of {len(lacking)} rows lack a radius, or both a mass "
            f"and a surface density, and are kept with the gaps masked ({table.name_rows(lacking)})"
        )
    for key, usual in _USUAL_MEDIAN.items():
        if known[key].any():
            median = float(np.median(values[key][known[key]]))
            unit = str(reading.wanted[key].unit)
            note_if_implausible(reading, f"median {key}", median, unit, usual)
    if (both := known["mass"] & known["radius"] & known["sigma"]).any():
        with np.errstate(all="ignore"):
            derived = surface_density(values["mass"][both], values["radius"][both])
            ratio = float(np.median(values["sigma"][both] / derived))
        if not 1 / _SIGMA_TOLERANCE < ratio < _SIGMA_TOLERANCE:
            note(
                f"{table.path}: {table.title(reading.found['sigma'])} is {ratio:.2g} times "
                f"M/(2πR²). If it is no surface density, {how_to_map('sigma', 'none')}"
            )
