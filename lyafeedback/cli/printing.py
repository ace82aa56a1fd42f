"""Print plain columns, for a reader or for a pipe. Nothing here needs astropy."""

import csv
import shutil
import sys
from collections.abc import Iterator, Mapping
from typing import Any

import click
import numpy as np

_MOST_ROWS = 60
_GAP = "  "


def print_csv(columns: Mapping[str, Any]) -> None:
    """Print the bare names and values. Missing values are empty."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*(values.tolist() for values in columns.values()), strict=True))


def show(
    columns: Mapping[str, Any], units: Mapping[str, str], keys: int = 1, is_extract: bool = False
) -> None:
    """Print what all rows share once, and the rest in blocks that fit the terminal.

    Each block starts with the first ``keys`` of those columns, by which the rows are known.
    """
    count = len(next(iter(columns.values())))
    half = _MOST_ROWS // 2
    rows = np.r_[:half, count - half : count] if count > _MOST_ROWS else np.arange(count)
    shared, varying = {}, []
    for name, values in columns.items():
        cells, unit = [_cell(value) for value in values[rows].tolist()], units.get(name, "")
        if len(set(cells)) == 1 and (count == len(rows) or len(set(values.tolist())) == 1):
            shared[name] = f"{cells[0]} {unit}".rstrip()
        else:
            gap = ["..."] * (count > len(rows))
            varying.append([name, unit, *cells[:half], *gap, *cells[half:]])
    width = max(map(len, shared), default=0)
    parts = ["\n".join(f"{name:<{width}}{_GAP}{text}" for name, text in shared.items() if text)]
    click.echo("\n\n".join(filter(None, [*parts, *_blocks(varying, keys)])))
    if is_extract or count > len(rows):
        click.echo("This is an extract. A pipe or -o FILE gets the whole table.", err=True)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.5g}"
    return "--" if value is None else " ".join(str(value).split())


def _blocks(columns: list[list[str]], keys: int) -> Iterator[str]:
    room = shutil.get_terminal_size().columns
    padded = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in columns]
    block, waiting = padded[:keys], padded[keys:]
    while block:
        used = len(_GAP.join(cells[0] for cells in block + waiting[:1]))
        if waiting and (len(block) == keys or used <= room):
            block.append(waiting.pop(0))
        else:
            lines = (_GAP.join(cells).rstrip() for cells in zip(*block, strict=True))
            yield "\n".join(filter(None, lines))
            block = padded[:keys] if waiting else []
