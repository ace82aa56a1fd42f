"""Read a catalogue of star clusters."""

from collections import Counter
from typing import Unpack

import numpy as np
from astropy.table import MaskedColumn, Table

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats, Usual
from cloudmodel.feedback import surface_density
from cloudmodel.gas import usual
from lyafeedback.reading.columns import ASSUMED, Reading
from lyafeedback.reading.error_columns import absent_companions, companions, find_companions
from lyafeedback.reading.extra_columns import as_given, fixed_width
from lyafeedback.reading.headings import Wanted, simplified
from lyafeedback.reading.measurements import Measurement, read_measurement
from lyafeedback.reading.metallicity import METALLICITY, find_metallicity, read_metallicity
from lyafeedback.reading.options import PathLike, ReadOptions, how_to_map
from lyafeedback.reading.raw import note

_MASSES = ("M", "M*", "stellar mass", "mass*", "M_cl", "cluster mass")
_RADII = ("r_eff", "r_e", "effective radius", "half-light radius", "r_hl", "radius_eff")
_OTHER_RADII = "r(ad|adius)?((eff|half)[a-z]*|h[lmp]?|50)$|half(light|mass)|effrad"
_QUANTITIES = (
    Wanted("mass", "solMass", _MASSES, rivals="m(ass)?(stellar|stars|cluster)$"),
    Wanted("radius", "pc", _RADII, vague=True, rivals=_OTHER_RADII),
    Wanted("sigma", "solMass/pc2", ("sigma_published", "surface density", "sigma*", "sigma_eff")),
    Wanted("age", "Myr"),
)
_LABELS = (
    Wanted("name", None, ("id", "cluster", "cluster name", "cluster id", "object", "clump id")),
    Wanted("host", None, ("galaxy", "host galaxy")),
    Wanted("source", None, ("reference", "ref")),
)
_WANTED = [*_LABELS, *(w for q in _QUANTITIES for w in (q, *companions(q)))]
_WANTED += [Wanted("redshift", "", ("z", "z_spec")), METALLICITY, *companions(METALLICITY)]
# A catalogue may hold failed fits, so these ranges are for its median.
_USUAL = {
    "mass": Usual(30, 1e11, usual.MASS.units, often_logarithmic=True),
    "radius": Usual(0.01, 1e4, usual.RADIUS.units),
    "sigma": Usual(0.1, 1e8),
    "age": Usual(0, 2e4, (("yr", 1e-6),)),
}
_SIGMA_TOLERANCE = 4  # authors' definitions of the surface density differ by factors of 2


def read_clusters(path: PathLike, *, carry: bool = False, **options: Unpack[ReadOptions]) -> Table:
    """Return one row for each distinct row of a catalogue.

    The columns are ``name``, ``host``, ``source`` and ``redshift``, and for each of ``mass`` (M☉),
    ``radius`` (pc, effective), ``sigma`` (M☉/pc², as published), ``age`` (Myr) and ``metallicity``
    (Z/Z☉) the value, the linear errors ``_err_up`` and ``_err_down``, and ``_limit`` ("<", ">" or
    ""). Unknown numbers are masked. With ``carry`` the file's other columns follow, and
    ``meta["carried"]`` names them.

    >>> path = getfixture("tmp_path") / "clusters.csv"
    >>> _ = path.write_text("name,log mass,radius\\n007,6 ± 1,<2\\n")
    >>> row = read_clusters(path)[0]
    >>> print(row["name"], row["mass"], row["mass_err_down"], row["radius_limit"], row["age"])
    007 1000000.0 900000.0 < --
    """
    reading = Reading(path, _WANTED, options)
    _find_columns(reading)
    table, found = reading.table, reading.found
    if "name" in found:
        _leave_out_repeats(reading)
    unknown, blank = np.full(len(table.lines), np.nan), np.full(len(table.lines), "")
    catalogue = Table()
    for key in (label.key for label in _LABELS):
        catalogue[key] = fixed_width(table, found[key]) if key in found else blank
    if (nameless := np.asarray(catalogue["name"]) == "").any():
        numbers = np.arange(1, len(blank) + 1).astype(f"U{len(str(len(blank)))}")
        catalogue["name"] = np.where(nameless, np.strings.add("row ", numbers), catalogue["name"])
    catalogue["redshift"] = _masked(_redshifts(reading) if "redshift" in found else unknown)
    ours = "Zsun" * any(column.label == "birth_dust_to_gas" for column in table.columns)
    metallicity = read_metallicity(reading, default=ours) if "metallicity" in found else None

    values: dict[str, Floats] = {}
    for quantity in _QUANTITIES:
        key, unit = quantity.key, quantity.unit
        measurement = absent = Measurement(unknown, unknown, unknown, blank)
        if key in found:
            measurement = read_measurement(reading, key, unit if _is_ours(reading, key) else None)
            if key == "sigma" and not _is_surface_density(reading, measurement.value, values):
                measurement = absent
        values[key] = measurement.value
        for ending, numbers in zip(("", "_err_up", "_err_down"), measurement, strict=False):
            catalogue[key + ending] = _masked(numbers, unit)
        catalogue[f"{key}_limit"] = measurement.limit
    *bars, limit = metallicity or absent
    for ending, numbers in zip(("", "_err_up", "_err_down"), bars, strict=True):
        catalogue[f"metallicity{ending}"] = _masked(numbers)
    catalogue["metallicity_limit"] = limit
    quantities = [*values, "metallicity"]
    lacking = [
        name for key in quantities if key in found for name in absent_companions(reading, key)
    ]
    catalogue.meta = reading.finish(dict.fromkeys([*lacking, "age", "metallicity", "redshift"]))
    _note_doubts(reading, values)
    for column in reading.unused if carry else ():
        name = column.label or f"col{table.columns.index(column) + 1}"
        while name in catalogue.colnames:
            name += "_input"
        catalogue[name] = as_given(table, column)
        catalogue.meta.setdefault("carried", []).append(name)
    return catalogue


def _find_columns(reading: Reading) -> None:
    found = reading.found
    find_metallicity(reading)
    reading.find(*(wanted.key for wanted in (*_QUANTITIES, *_LABELS)))
    if {"z", "Z"} <= (labels := {c.label for c in reading.unused}) and "redshift" not in labels:
        reading.find("redshift", by="z".__eq__)
    reading.find("redshift")
    # In other catalogues "Z" is a metallicity, "z" a height and "sigma" a velocity dispersion.
    if "redshift" in found.keys() - reading.mapped.keys():
        name, column = reading.heading("redshift").name, found["redshift"]
        has_axes = {"x", "y"} <= {simplified(other.label) for other in reading.unused}
        if name == "Z" or (name == "z" and has_axes) or reading.is_other_kind("redshift", column):
            title = reading.at(found.pop("redshift"))
            note(f"{title} is not taken for redshift. Only if it is one, {how_to_map('redshift')}")
    if "sigma" in found and "sigma" not in reading.mapped:
        is_bare = not (reading.heading("sigma").unit or _is_ours(reading, "sigma"))
        if reading.is_other_kind("sigma", found["sigma"]):
            note(f"{reading.at(found.pop('sigma'))} is not taken for sigma: it has another unit")
        elif is_bare and "sigma" not in reading.units and {"mass", "radius"} <= found.keys():
            note(f"{reading.at(found.pop('sigma'))} is not taken for sigma, which is M/(2πR²)")
    if "sigma" not in found:
        reading.require("mass", "radius")
    for quantity in (*_QUANTITIES, METALLICITY):
        find_companions(reading, quantity.key)
    reading.check_nothing_ignored()
    reading.table.lenient = True
    for key, column in found.items():
        column.vital = key.startswith(("mass", "radius", "sigma"))


def _is_ours(reading: Reading, key: str) -> bool:
    """Only under our own names do bare numbers have a unit."""
    return reading.wanted[key].name_in(reading.found[key].label) in (key, f"{key}published")


def _is_surface_density(reading: Reading, sigma: Floats, values: dict[str, Floats]) -> bool:
    """Hold each Σ★ against M/2πR². The column may be a dispersion, or the host galaxy's."""
    known = ~np.isnan(sigma + values["mass"] + values["radius"])
    ratio = np.ones(len(sigma))
    ratio[known] = sigma[known] / surface_density(values["mass"][known], values["radius"][known])
    if not (far := np.abs(np.log(ratio)) > np.log(_SIGMA_TOLERANCE)).any():
        return True
    doubt = (
        f"{reading.at(reading.found['sigma'])} is far from the surface density in {far.sum()} of "
        f"{known.sum()} rows ({reading.table.name_rows(far, 50)}), in the first "
        f"{ratio[far][0]:.2g} times M/(2πR²)."
    )
    fix = f"To use M/(2πR²), {how_to_map('sigma', 'none')}"
    is_ours = reading.wanted["sigma"].name_in(reading.found["sigma"].label) == "sigmapublished"
    is_rare = far.sum() <= max(1, known.sum() / 10) < known.sum()
    if is_rare or "sigma" in reading.mapped or is_ours:
        note(f"{doubt} It is used as it stands. {fix}")
        return True
    if reading.measured["sigma"].remark != ASSUMED:
        raise InputError(f"{doubt} Is it the clusters' own, and are all three units right? {fix}")
    note(f"{doubt} It is not used. To say so, {how_to_map('sigma', 'none')}")
    for key in [key for key in reading.found if key.startswith("sigma")]:
        del reading.found[key]
    return False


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


def _redshifts(reading: Reading) -> Floats:
    measured = reading.measure("redshift", "")
    values = measured.to("")
    # Nearby galaxies approach, so a little below 0 is real; -1 and -99 stand for no value.
    values = np.where(np.isin(values, (-1, -9, -99, -999)), np.nan, values)
    odd = (values < -0.01) | np.isinf(values)
    values[reading.table.discard(odd, measured.column, "{} is no redshift")] = np.nan
    return values


def _masked(values: Floats, unit: str | None = None) -> MaskedColumn:
    return MaskedColumn(values, mask=np.isnan(values), unit=unit)


def _note_doubts(reading: Reading, values: dict[str, Floats]) -> None:
    known = {key: ~np.isnan(column) for key, column in values.items()}
    lacking = ~(known["radius"] & (known["mass"] | known["sigma"]))
    if lacking.any():
        note(
            f"{reading.path}: {lacking.sum()} of {len(lacking)} rows lack a radius, or both a mass "
            f"and a surface density, and get no verdict ({reading.table.name_rows(lacking)})"
        )
    for key in (key for key in values if known[key].any()):
        field = Field(key, str(reading.wanted[key].unit), usual=_USUAL[key])
        median = np.nanmedian(values[key], keepdims=True)
        reading.note_if_implausible(field, median, f"the median {key}")
