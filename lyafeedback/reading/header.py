"""Find the header and the row of units among the titles and comments above the data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from atomic.errors import InputError
from lyafeedback.reading.aligned import Span, heading_splits, over_spans, words
from lyafeedback.reading.cells import is_missing, is_number, looks_numeric
from lyafeedback.reading.headings import Vocabulary, read_heading
from lyafeedback.reading.raw import note, shown
from lyafeedback.reading.splitting import GAPS, SPACES, Row, cut
from lyafeedback.reading.units import is_unit, is_usual_unit, split_log

_CAPTION = re.compile(r"(?:table|tab\.|figure|fig\.?|version)(?: .*)?|[a-z].*[:=]", re.IGNORECASE)
_PREFIX = re.compile(r"^\s*+(?:columns?|fields?|units?)\s*[:=]", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:col(?:umn|\.)?\s*)?\(?(\d+)\s*[).:=-]*\s+(\S.*)", re.IGNORECASE)


@dataclass
class Header:
    """What stands above the data. `start` is the index of the first row of data."""

    start: int
    labels: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    row: Row | None = None  # the line of names
    misfit: Row | None = None  # a line of names that does not match the columns
    width: int = 0  # cells in a row
    needed: int = 0  # cells that a row must have: text at its end may be left off
    text_first: bool = False  # whether rows begin with a name

    def __post_init__(self) -> None:
        self.width = self.needed = len(self.labels)


def filled(cells: Sequence[str]) -> list[str]:
    """The cells, trimmed, without the empty ones at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


class HeaderSearch:
    """Reads the first rows of a table. A row that may be data is always left as data."""

    def __init__(
        self,
        path: Path,
        head: Sequence[Row],
        vocabulary: Vocabulary,
        *,
        spaced: bool,
        spans: Sequence[Span] = (),
    ) -> None:
        self.path, self.vocabulary, self.spaced, self.spans = path, vocabulary, spaced, spans
        self.head = [row._replace(cells=[cell.strip() for cell in row.cells]) for row in head]
        self.width, self.numeric = self._profile()

    def _profile(self) -> tuple[int, set[int]]:
        """The usual width of a row of data, and the places where it has numbers."""
        by_width: dict[int, list[list[int]]] = {}
        for row in [row for row in self.head if not row.comment][-30:]:
            if places := [index for index, cell in enumerate(row.cells) if is_number(cell)]:
                by_width.setdefault(len(row.cells), []).append(places)
        if not by_width:
            raise InputError(f"{self.path} has no rows of numbers near its top")
        width = max(by_width, key=lambda w: (sum(len(p) ** 2 / w for p in by_width[w]), w))
        counts = Counter(index for places in by_width[width] for index in places)
        return width, {index for index, n in counts.items() if 2 * n >= max(counts.values())}

    def find(self) -> Header:
        full = next((i for i, row in enumerate(self.head) if self._is_full(row)), len(self.head))
        first = next((i for i, row in enumerate(self.head[:full]) if self._may_be_data(row)), full)
        found = self._named_header(full, comment=False) or self._last_line_of_words(first)
        commented = self._named_header(first, comment=True)
        # A title with as many words as there are columns yields to a header in the comments.
        if commented and not (found and self.vocabulary.count(found[1])):
            found = commented
        header = self._below(*found) if found else self._without_names(first)
        header.width = len(header.labels) or self.width
        header.needed = len(filled(header.labels)) or self.width
        body = [row for row in self.head[header.start :] if not row.comment]
        if not self.spaced and any(len(row.cells) >= header.needed for row in body):
            header.needed = min(header.needed, max(self.numeric) + 1)
        header.text_first = 0 not in self.numeric
        return header

    def _is_full(self, row: Row) -> bool:
        cells = row.cells
        return (
            not row.comment
            and len(cells) > max(self.numeric)
            and (len(cells) == self.width or not self.spaced)
            and all(is_number(cells[index]) for index in self.numeric)
            and self._may_be_data(row)
        )

    def _may_be_data(self, row: Row) -> bool:
        cells = filled(row.cells)
        if row.comment or not cells or self._is_filler(row):
            return False
        if 0 in self.numeric and _CAPTION.fullmatch(cells[0]):
            return False
        numeric = sum(map(looks_numeric, cells))
        expected = len(self.numeric) * max(1, len(cells) / self.width)
        if len(cells) == 1 and len(pieces := re.split(r"[\s,;]+", cells[0])) > 1:
            return 2 * sum(map(looks_numeric, pieces)) > len(pieces)  # another delimiter
        return numeric > 0 and 2 * numeric >= min(expected, len(cells)) and not self._units(row)

    def _is_filler(self, row: Row) -> bool:
        """Whether a row only numbers the columns, or has dashes for their units."""
        cells = filled(row.cells)
        numbering = [f"({n + 1})" for n in range(len(cells))]
        return (len(cells) > 1 and cells == numbering) or set(cells) <= {"", "-", "--"}

    def _names(self, row: Row) -> list[str] | None:
        """The row as a heading for each column, if it can be that."""
        text = _PREFIX.sub(lambda match: " " * len(match[0]), row.text, count=1)
        if not self.spaced and not row.comment:
            ways = [row.cells]
        else:
            ways = [] if self.spaced or text != row.text else [row.cells]
            if self.spans:
                ways.append(over_spans(text, self.spans, self.vocabulary.knows) or [])
            ways += map(list, heading_splits(text, self.width, self.vocabulary))
        fitting = []
        for cells in ways:
            names = filled(cells)
            exact = len(names) == self.width or (len(cells) == self.width and not self.spaced)
            # A delimited header stands even if the rows have more or fewer cells: they are wrong.
            known = not (self.spaced or row.comment) and len(names) > 1
            fits = exact or (known and self.vocabulary.count(names))
            if fits and names and 2 * sum(map(looks_numeric, names)) < len(names):
                fitting.append(cells)
        return max(fitting, key=self.vocabulary.count, default=None)

    def _named_header(self, end: int, *, comment: bool) -> tuple[int, list[str]] | None:
        """The row with the most headings that the reader knows."""
        best, most = None, 0.0
        for index in range(max(0, end - 100), end):
            row = self.head[index]
            if bool(row.comment) != comment or not (names := self._names(row)):
                continue
            score = self.vocabulary.count(names) + self._count_units(names) / 2
            # "# cross-section data" above two columns is no header.
            is_clear = self._count_units(names) or (names == row.cells and not self.spaced)
            is_clear = is_clear or self.vocabulary.asked_for.intersection(names)
            if comment and score < min(2, self.width) and not is_clear:
                continue
            if score >= max(most, 1) and not (best and self._units(row)):
                best, most = (index, names), score
        return best

    def _count_units(self, names: Sequence[str]) -> int:
        return sum(bool(read_heading(name, ()).unit) for name in names)

    def _last_line_of_words(self, end: int) -> tuple[int, list[str]] | None:
        for index in reversed(range(max(0, end - 4), end)):
            row = self.head[index]
            names = None if row.comment or self._units(row) else self._names(row)
            if names and all(not is_missing("".join(names[i : i + 1])) for i in self.numeric):
                return index, names
        return None

    def _units(self, row: Row) -> list[str] | None:
        """The row as a unit for each column, if it is a row of units."""
        text = _PREFIX.sub(lambda match: " " * len(match[0]), row.text, count=1)
        cells = row.cells
        if self.spaced or (row.comment and (len(cells) == 1 or text != row.text)):
            ways = ([c.strip() for c in cut(text, ",")], cut(text, GAPS), words(text))
            cells = next((way for way in ways if len(way) == self.width), ways[-1])
        stated = [cell for cell in cells if not is_missing(cell)]
        units = [cell for cell in stated if _is_unit_cell(cell)]
        if not units or any(map(_is_plain_number, stated)) or 2 * len(units) < len(stated):
            return None
        if self.vocabulary.count(stated) == len(stated) > 1 and not all(map(is_usual_unit, stated)):
            return None  # "T k" are names
        if len(cells) == self.width or not self.spaced:
            # A cluster called "K", with nothing measured, is no row of units.
            is_over_numbers = any(cells[i] in units for i in self.numeric if i < len(cells))
            return cells if is_over_numbers else None
        if self.spans and (placed := over_spans(text, self.spans, lambda _: False)):
            return placed
        if len(cells) == len(self.numeric):
            unit_at = dict(zip(sorted(self.numeric), cells, strict=True))
            return [unit_at.get(index, "") for index in range(self.width)]
        return [*cells, *[_UNPLACED] * (self.width + 1)]

    def _below(self, index: int, labels: list[str]) -> Header:
        header = Header(index + 1, labels, row=self.head[index])
        header.remarks = [_remark(row) for row in self.head[:index]]
        for position, row in enumerate(self.head[index + 1 :], start=index + 1):
            if not header.units and (units := self._units(row)):
                self._take_units(header, row, units)
            elif row.comment:
                continue
            elif not (self._is_filler(row) or self._continues(header, row)):
                break
            header.start = position + 1
        if not header.units and index and (units := self._units(self.head[index - 1])):
            stated = [unit for unit in units if not is_missing(unit)]
            if len(stated) > 1 and all(map(_is_unit_cell, stated)):
                self._take_units(header, self.head[index - 1], units)
        return header

    def _continues(self, header: Header, row: Row) -> bool:
        """Join a second line of names to the first, as "Cross" and "section"."""
        names = self._names(row)
        if not names or len(names) != len(header.labels) or any(map(looks_numeric, names)):
            return False
        joined = [f"{a} {b}".strip() for a, b in zip(header.labels, names, strict=True)]
        if self.vocabulary.count(joined) <= self.vocabulary.count(header.labels):
            return False
        header.labels = joined
        return True

    def _take_units(self, header: Header, row: Row, units: list[str]) -> None:
        if _UNPLACED in units:
            header.misfit = row
            return
        header.units = ["" if is_missing(unit) else unit for unit in units]

    def _without_names(self, first: int) -> Header:
        # Rows above the first with numbers are data too, if they are names with empty cells.
        while first and self._is_name_alone(self.head[first - 1]):
            first -= 1
        header = Header(first, self._listed_in_comments(first))
        header.remarks = [_remark(row) for row in self.head[:first]]
        for row in self.head[max(0, first - 100) : first]:
            names = cut(row.text, SPACES)
            if not row.comment and 2 * self.vocabulary.count(names) > len(names) > 1:
                header.misfit = row
            elif not row.comment and self._may_be_more_than_a_title(row, names):
                note(f"{self.path}, line {row.line}: took {shown(_remark(row))} for a title")
        if (
            first
            and not header.labels
            and (units := self._units(self.head[first - 1]))
            and _UNPLACED not in units
        ):
            self._take_units(header, self.head[first - 1], units)
        return header

    def _may_be_more_than_a_title(self, row: Row, names: Sequence[str]) -> bool:
        if not self.spaced and 0 not in self.numeric and len(row.cells) == self.width:
            return True
        return any(map(is_number, names)) and not _CAPTION.match(names[0])

    def _is_name_alone(self, row: Row) -> bool:
        cells = filled(row.cells)
        is_row = not row.comment and len(cells) == self.width and not self._is_filler(row)
        return is_row and all(is_missing(cells[index]) for index in self.numeric)

    def _listed_in_comments(self, first: int) -> list[str]:
        """Headings given one a line: numbered, or in order after "columns:"."""
        remarks = [row.text.strip() for row in self.head[:first] if row.text.strip()]
        numbered = {int(m[1]): m[2] for m in map(_NUMBERED.fullmatch, remarks) if m}
        if sorted(numbered) == list(range(1, self.width + 1)):
            return [numbered[number] for number in sorted(numbered)]
        for index, remark in enumerate(remarks):
            if _PREFIX.fullmatch(remark) and len(remarks) - index - 1 == self.width:
                return remarks[index + 1 :]
        return []


_UNPLACED = "\0"  # marks a row of units that cannot be matched with the columns


def _remark(row: Row) -> str:
    return " ".join(filled(row.cells)) if not row.text else row.text.strip(' \t,;"')


def _is_plain_number(cell: str) -> bool:
    """A number, and not a scaled unit such as "1e-16 cm2" or the "1" of a pure number."""
    scaled = re.match(r"(?:1(?:\.0*)?[eE][-+]?\d+|10\^\S+)\s*[^\W\d]", cell) and is_unit(cell)
    return is_number(cell) and not scaled


def _is_unit_cell(cell: str) -> bool:
    unit, log = split_log(cell)
    if re.fullmatch(r"\[.*\]", cell) or (log and (not unit or is_unit(unit))):
        return True
    if not any(map(str.isalpha, unit)):
        return False
    if len(unit) == 1:  # most letters are some unit
        return unit in "Kkmgs" or cell != unit
    return is_unit(unit) or unit.lower() in ("a.u.", "mag", "deg")
