"""Pick one table from a file that holds several."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from atomic.errors import InputError
from lyafeedback.reading.options import how_to_give


class Candidate(NamedTuple):
    name: str
    known_headings: int
    has_numbers: bool = True


def choose_table(path: Path, tables: Sequence[Candidate], sheet: str | int | None) -> int:
    """The index of the table that was asked for, or of the only one that can be meant."""
    if not tables:
        raise InputError(f"{path} holds no table")
    if sheet is None:
        chosen = [index for index, table in enumerate(tables) if table.has_numbers]
        chosen = [index for index in chosen if tables[index].known_headings > 1] or chosen
        problem = f"holds {len(tables)} tables"
        if not chosen:
            raise InputError(f"{path} has no rows of numbers")
    else:
        names = [table.name.lower() for table in tables]
        chosen = [index for index, name in enumerate(names) if name == str(sheet).lower()]
        chosen = chosen or [index for index in range(len(tables)) if str(index + 1) == str(sheet)]
        problem = f"has no single table {sheet!r}"
    if len(chosen) == 1:
        return chosen[0]
    choices = ", ".join(f"{number} {table.name}".strip() for number, table in enumerate(tables, 1))
    raise InputError(f"{path} {problem}. To pick one, {how_to_give('sheet', 'N')}: {choices}")
