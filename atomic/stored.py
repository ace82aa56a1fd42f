"""Read the tables that the workflow stores."""

from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table

from atomic.errors import InputError
from atomic.h2.line_table import lines_in
from atomic.h2.lines import H2Lines
from atomic.partners import PARTNERS

# Raise this when a stored table changes its meaning, and teach read_stored the older form.
# Version 2 lists the H₂ lines in the header of h2_lines.ecsv. Version 1 has only their p_d in LTE.
FORMAT_VERSION = 2

STORED_TABLES = ("rates", "h2_lines", "dust", "raman")


def read_stored(path: str | Path, columns: tuple[str, ...] = ()) -> Table:
    """Read one of our ECSV tables, and check its format version and that it has these columns."""
    try:
        table = Table.read(path, format="ascii.ecsv", encoding="utf-8")
    except FileNotFoundError:
        raise InputError(f"{path} is missing; `lyafeedback run` writes it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is not a readable ECSV table: {error}") from None
    version = table.meta.get("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}: upgrade lyafeedback"
        )
    for name in columns:
        if name not in table.colnames:
            raise InputError(f"{path} has no column {name}")
    return table


def stored_files(folder: Path) -> dict[str, Path]:
    """Return the paths of the atomic tables in a results folder, or in its ``atomic`` folder."""
    if not (folder / "rates.ecsv").exists() and (folder / "atomic").is_dir():
        folder = folder / "atomic"
    return {name: folder / f"{name}.ecsv" for name in STORED_TABLES}


def stored_tables(folder: Path) -> dict[str, Any]:
    """Return the fields of an AtomicData from a results folder."""
    files = stored_files(folder)
    rates = read_stored(files["rates"], ("temperature", *PARTNERS))
    lines = read_stored(files["h2_lines"], ("temperature", "line_destruction"))
    if not np.array_equal(rates["temperature"], lines["temperature"]):
        raise InputError(f"{folder}: rates.ecsv and h2_lines.ecsv differ in their temperatures")
    return {
        "temperature": rates["temperature"],
        "rates": {partner: rates[partner] for partner in PARTNERS},
        "h2_line_destruction": lines["line_destruction"],
        "h2_lines": _listed_lines(lines, files["h2_lines"]),
        "dust_cross_section": _single_cross_section(files["dust"]),
        "raman_cross_section": _single_cross_section(files["raman"]),
    }


def _listed_lines(table: Table, path: Path) -> H2Lines | None:
    try:
        return lines_in(table)
    except KeyError as error:
        raise InputError(f"{path} lists H2 lines, but lacks {error.args[0]}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} has a damaged list of H2 lines: {error}") from None


def _single_cross_section(path: Path) -> Any:
    table = read_stored(path, ("cross_section",))
    if len(table) != 1:
        raise InputError(f"{path} must have one row, not {len(table)}")
    return table["cross_section"].quantity[0]
