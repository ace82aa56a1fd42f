"""Tidy the text that simulation codes print: fields that touch, and blocks around the table."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from lyafeedback.reading.cells import is_number
from lyafeedback.reading.header import HEAD
from lyafeedback.reading.headings import Vocabulary, simplified
from lyafeedback.reading.raw import listed, note
from lyafeedback.reading.splitting import uncommented

# One of Fortran's fields ends, and the next begins at once: after an exponent, or else at a minus
# sign between decimals. The latter counts only in a line of numbers, since names have hyphens too.
_AFTER_EXPONENT = re.compile(r"([\d.][eEdD][-+]\d{2,3})(?=[-+]\d?\.\d|\d\.\d)")
_AFTER_DECIMALS = re.compile(r"(\.\d{2,}(?:[-+]\d{1,2})?)(?=-\d*\.\d\d)")
_ONLY_NUMBERS = re.compile(r"[-+.\deEdD\s]+")
_MAY_TOUCH = re.compile(r"[-+](?:(?<=\d.)\d*|(?<=[eEdD].)\d{3,})\.")


def parted(lines: Sequence[str]) -> list[str] | None:
    """Return the lines with a space between numbers that touch, or None if none do.

    >>> parted(["2.00E+00 8.00E+02-5.00E+001.00E+02"])
    ['2.00E+00 8.00E+02 -5.00E+00 1.00E+02']
    """
    if not _MAY_TOUCH.search("\n".join(lines)):
        return None
    apart = [_AFTER_EXPONENT.sub(r"\1 ", line) for line in lines]
    apart = [_AFTER_DECIMALS.sub(r"\1 ", x) if _ONLY_NUMBERS.fullmatch(x) else x for x in apart]
    return None if apart == lines else apart


def without_other_blocks(path: Path, lines: Sequence[str], known: Vocabulary) -> Sequence[str]:
    """Leave out blocks of numbers above and below the table. Their words become comments.

    The table's header is the first line with the most headings that the reader knows.
    """
    top = list(map(_cells, lines[:HEAD]))
    data = {index for index in range(len(top)) if _is_data(lines[index])}
    heads = (i for i in range(len(top)) if i not in data and {i + 1, i + 2, i + 3} & data)
    names = {index: set(map(simplified, filter(known.knows, top[index]))) for index in heads}
    header = max(names, key=lambda index: len(names[index]), default=0)
    first = min((index for index in data if index > header), default=0)
    if len(names.get(header, ())) < 2 or len(top[header]) < len(top[first]):
        return lines
    # Rows above that share a heading with the table are a part of it, and must not be lost.
    is_own = any(names[i] & names[header] for i in names if i < header and i + 1 in data)
    start = 0 if is_own else max((index + 1 for index in data if index < header), default=0)
    end = _block_below(lines, first, len(top[first]))
    tidied = list(lines)
    for side, block in ("above", range(start)), ("below", range(end, len(lines))):
        if numbers := [index + 1 for index in block if _is_data(lines[index])]:
            note(f"{path}: left out the numbers {side} the table, {listed('line', numbers)}")
        for index in block:
            text = uncommented(lines[index]) or lines[index]
            tidied[index] = f"# {text}" if text.strip() and not _is_data(text) else ""
    return tidied


def _block_below(lines: Sequence[str], first: int, width: int) -> int:
    """Where a blank line is followed by a table of another width, with a header of its own."""
    blank = next((i for i in range(first, len(lines)) if not lines[i].strip()), len(lines))
    rest = [line for line in lines[blank:] if line.strip()]
    has_header = any(
        not _is_data(above) and _is_data(row) and len(_cells(above)) == len(_cells(row)) > 1
        for above, row in pairwise(rest[:4])
    )
    is_other = has_header and not any(len(_cells(x)) == width and _is_data(x) for x in rest)
    return blank if is_other else len(lines)


def _cells(line: str) -> list[str]:
    return [cell for cell in re.split(r"[\s,;|]+", (uncommented(line) or line)[:5000]) if cell]


def _is_data(line: str) -> bool:
    cells = _cells(line)[:50]
    return uncommented(line) is None and 2 * sum(map(is_number, cells)) > len(cells)
