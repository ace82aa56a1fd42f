"""Send a command's table to a file, a pipe or a terminal."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from astropy.table import Table

from atomic.dataset import BUILTIN_SETS
from atomic.errors import InputError
from atomic.plumbing.fingerprint import file_digest
from atomic.stored import read_stored, stored_files
from lyafeedback.cli.printing import show
from lyafeedback.jobs.provenance import stamp
from lyafeedback.jobs.writing import table_ending, write_csv, write_table


def check_output(output: Path | None, source: Path | None = None) -> None:
    """Refuse an output that we could not write, or that is the input, before the work is done."""
    if output is not None:
        table_ending(output)
        if source is not None and output.exists() and output.samefile(source):
            raise InputError(f"{output} is the input; write to another file")


def plot_path(plot: Path | None, output: Path | None, command: str) -> Path:
    """Return where a command draws."""
    from lyafeedback.plotting.style import figure_ending

    path = plot or (output or Path(command)).with_suffix(".png")
    figure_ending(path)
    return path


def record(table: Table, settings: Mapping[str, Any], source: Path | None = None) -> None:
    """Stamp the table with the flags, and the hashes of the files that were read."""
    files = [source] if source else []
    sources = []
    if (name := settings.get("atomic_data", "default")) not in BUILTIN_SETS:
        stored = list(stored_files(Path(name)).values())
        files += stored
        sources = [text for path in stored for text in read_stored(path).meta.get("sources", [])]
    stamp(table, settings, {str(path): file_digest(path) for path in files}, sources)


def deliver(
    table: Table,
    output: Path | None,
    *,
    piped: Sequence[str] | None = None,
    shown: Sequence[str] | None = None,
) -> None:
    """Write the table, or print it: the columns ``piped`` as CSV, or ``shown`` for a reader."""
    if output is not None:
        write_table(table, output)
    elif sys.stdout.isatty():
        show_table(table, shown or table.colnames)
    else:
        write_csv(table[list(piped or table.colnames)], sys.stdout)


def show_table(table: Table, names: Sequence[str]) -> None:
    """Print these columns for a reader."""
    units = {name: str(table[name].unit or "").replace(" / ", "/") for name in names}
    show({name: table[name] for name in names}, units, is_extract=len(names) < len(table.colnames))
