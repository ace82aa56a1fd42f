"""The radial tables of Cloudy: its saved zones, and its density law."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Floats
from lyafeedback.reading.columns import Reading
from lyafeedback.reading.headings import Wanted

# The headings of `save overview` and `save hydrogen conditions`, in lower case, with their units.
_SAVED = {
    "depth": ("depth", "cm"),
    "te": ("temperature", "K"),
    "hden": ("density_H", "cm-3"),
    "hi": ("neutral_fraction", ""),
    "hii": ("ionised_fraction", ""),
    "2h_2/h": ("molecular_fraction", "0.5"),
}
_DENSITY_LAW = re.compile(r"(?i)dlaw\s+table\s*(radius|depth)?")


def name_columns(reading: Reading, given: Collection[str]) -> bool:
    """If the table is one of Cloudy's, find the columns that the user has not, and say so."""
    table = reading.table
    by_label = {column.label.lower(): column for column in table.columns}
    # The law's first line may have been taken for a title or, by its three words, for a header.
    law = next(
        filter(None, map(_DENSITY_LAW.fullmatch, [*table.remarks, " ".join(by_label)])), None
    )
    if law and len(table.columns) in (2, 3):  # its rows may begin with "continue"
        for column in table.columns:
            column.label = ""
        lengths, densities = table.columns[-2:]
        named = {
            (law[1] or "depth").lower(): (lengths, "log(cm)"),
            "density_H": (densities, "log(cm-3)"),
        }
    elif {"depth", "hden"} <= by_label.keys():
        named = {key: (by_label[k], unit) for k, (key, unit) in _SAVED.items() if k in by_label}
    else:
        return False
    settled = {*reading.mapped, *given}
    for key, (column, unit) in named.items():
        column.unit = column.unit or unit
        is_needed = "density_HI" not in settled or key in ("radius", "depth", "temperature")
        if is_needed and key not in settled and column in reading.unused:
            reading.found[key] = column
    return True


def inner_radius_beside(path: Path, depth: Floats) -> tuple[float, str]:
    """Return the inner radius in pc, from the file of `save radius` that has the table's name."""
    twins = (path.with_suffix(ending) for ending in (".rad", ".radius", ".r"))
    if twin := next((twin for twin in twins if twin.is_file()), None):
        saved = Reading(twin, [Wanted("radius", "cm"), Wanted("depth", "cm")], {})
        saved.find("radius", "depth")
        saved.require("radius", "depth")
        radii, depths = (saved.complete(key, "cm").to("pc") for key in ("radius", "depth"))
        if len(depths) == len(depth) and np.allclose(depths, depth, rtol=1e-3, atol=0):
            return max(0.0, float(radii[0] - depths[0])), f" from {twin.name}"
    raise InputError(
        f"{path} has depths, which need the cloud's inner radius: give --inner-radius, such as "
        "'3e18 cm'. "
        + (f"{twin} is of another run" if twin else f"Or save Cloudy's radius as {path.stem}.rad")
    )
