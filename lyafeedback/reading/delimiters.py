"""Work out what separates the cells of a table of text."""

import csv
from collections.abc import Sequence
from itertools import chain

from lyafeedback.reading.cells import is_number
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.splitting import SPACES, TABS, cut, is_rule, uncommented

_CANDIDATES = "&|;\t,"  # where two fit alike, the rarer is the likelier to be meant


def choose_delimiter(first_lines: Sequence[str], vocabulary: Vocabulary) -> str:
    """The delimiter that finds numbers in the most lines, and then the most known headings.

    >>> choose_delimiter(["1,5;2,5"], Vocabulary([])), choose_delimiter(["1,5 2,5"], Vocabulary([]))
    (';', 'white space')
    """
    first_lines = [line[: csv.field_size_limit()] for line in first_lines if not is_rule(line)]
    lines = [line for line in first_lines if uncommented(line) is None]
    numbered = [line for line in lines if any(map(str.isdigit, line))][-40:]
    scores = {
        delimiter: _score(first_lines, numbered, delimiter, vocabulary) for delimiter in _CANDIDATES
    }
    best = max(scores, key=scores.__getitem__)
    with_numbers, headings, _ = scores[best]
    if not with_numbers:
        return SPACES
    if best == "\t" and headings:
        return _kind_of_tabs(lines)
    if not headings:
        spaced = [row for line in numbered if len(row := cut(line, SPACES)) > 1]
        if 2 * with_numbers < sum(any(map(is_number, row)) for row in spaced):
            return SPACES
        # In "1,5 2,5" the commas are decimal marks.
        decimal = [row for row in spaced if all(is_number(cell) for cell in row if "," in cell)]
        if best == "," and sum("," in "".join(row) for row in decimal) >= with_numbers:
            return SPACES
    return _kind_of_tabs(lines) if best == "\t" else best


def _score(
    lines: Sequence[str], numbered: Sequence[str], delimiter: str, vocabulary: Vocabulary
) -> tuple[int, int, int]:
    """The rows with a number, the known headings above them, and the numbers in all."""
    rows = [cut(line, delimiter) for line in numbered if delimiter in line]
    counts = [sum(is_number(cell.strip()) for cell in row) for row in rows]
    widths = {len(row) for row, count in zip(rows, counts, strict=True) if count}
    if not widths:
        return 0, 0, 0
    others = (cut(uncommented(line) or line, delimiter) for line in lines if delimiter in line)
    headings = [vocabulary.count(row) for row in others if len(row) in widths]
    return sum(map(bool, counts)), max(headings, default=0), sum(counts)


def _kind_of_tabs(lines: Sequence[str]) -> str:
    """Tell tab-separated values, which may have empty cells, from tabs that only align."""
    rows = [[cell.strip() for cell in cut(line, "\t")] for line in lines]
    for cell in chain.from_iterable(rows):
        words = cell.split()
        if len(words) > 1 and all(map(is_number, words)) and not is_number(cell):
            return SPACES
    filled = [{index for index, cell in enumerate(row) if cell} for row in rows]
    filled = [indices for indices in filled if len(indices) > 1] or filled
    return "\t" if len(set().union(*filled)) == max(map(len, filled)) else TABS
