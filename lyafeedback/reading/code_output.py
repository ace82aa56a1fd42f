"""Tidy the text that simulation codes print: fields that touch, and blocks above the table."""

import re
from collections.abc import Sequence
from pathlib import Path

from lyafeedback.reading.cells import is_number
from lyafeedback.reading.header import HEAD
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.raw import listed, note
from lyafeedback.reading.splitting import uncommented

_ONLY_NUMBERS = re.compile(r"[-+.\deEdD\s]+")
# Where one of Fortran's fields ends and the next begins at once: after an exponent, or else at the
# minus sign of a number with decimals. ENDF's 1.000-4 has none in its exponent.
_JOINT = re.compile(
    r"([\d.][eEdD][-+]\d{2,3}(?=[-+]\d?\.\d|\d\.\d)|\.\d{2,}(?:[-+]\d{1,2})?(?=-\d*\.\d\d))"
)


def parted(lines: Sequence[str]) -> list[str] | None:
    """Return the lines with a space between numbers that touch, or None if none do.

    >>> parted(["2.00E+00 8.00E+02-5.00E+001.00E+02"])
    ['2.00E+00 8.00E+02 -5.00E+00 1.00E+02']
    """
    if not re.search(r"[-+](?:(?<=\d.)\d*|(?<=[eEdD].)\d{3,})\.", "\n".join(lines)):
        return None
    apart = [_JOINT.sub(r"\1 ", line) if _ONLY_NUMBERS.fullmatch(line) else line for line in lines]
    return None if apart == lines else apart


def without_block_above(path: Path, lines: Sequence[str], known: Vocabulary) -> Sequence[str]:
    """Leave out any rows of numbers above the table's header. The words there become comments.

    The header is the first line with the most headings that the reader knows.
    """
    rows = [(uncommented(line) or line)[:5000] for line in lines[:HEAD]]
    cells = [[cell for cell in re.split(r"[\s,;|]+", row) if cell] for row in rows]
    data = [i for i, row in enumerate(cells) if _is_data(row) and uncommented(lines[i]) is None]
    heads = (i for i in range(len(cells)) if i not in data and {i + 1, i + 2, i + 3} & set(data))
    counts = {index: known.count(cells[index]) for index in heads}
    header = max(counts, key=counts.__getitem__, default=0)
    if counts.get(header, 0) < 2 or not (above := [index for index in data if index < header]):
        return lines
    # Rows of the same width under known headings may be the table itself, and must not be lost.
    width = len(cells[next(index for index in data if index > header)])
    is_table = any(counts.get(i - 1) and len(cells[i]) == width for i in above)
    if is_table or len(cells[header]) < width:
        return lines
    note(f"{path}: left out the numbers above the table, {listed('line', [i + 1 for i in above])}")
    kept = ("" if i in above or not cells[i] else f"# {rows[i]}" for i in range(above[-1] + 1))
    return [*kept, *lines[above[-1] + 1 :]]


def _is_data(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_number, cells[:50])) > len(cells[:50])
