"""Find the header and the row of units among the titles and comments above the data."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from atomic.errors import InputError
from lyafeedback.reading.aligned import Span, heading_splits, over_spans, words
from lyafeedback.reading.cells import is_missing, is_number, looks_numeric
from lyafeedback.reading.headings import Vocabulary, read_heading
from lyafeedback.reading.latex import plain
from lyafeedback.reading.raw import RawTable, check_size, note, shown
from lyafeedback.reading.rows_to_columns import Header, collect
from lyafeedback.reading.splitting import GAPS, SPACES, Row, cut, filled
from lyafeedback.reading.units import ANGLE, is_unit, is_usual_unit, split_log

HEAD = 300  # rows, besides comments, from which the layout is made out
_CAPTION = re.compile(r"(?:table|tab\.|figure|fig\.?|version)(?: .*)?|[a-z].*[:=]", re.IGNORECASE)
_PREFIX = re.compile(r"^\s*+(?:columns?|fields?|units?)\s*[:=]", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:col(?:umn|\.)?\s*)?\(?(\d+)\s*[).:=-]*\s+(\S.*)", re.IGNORECASE)
_UNPLACED = ["\0"]  # a row of units that cannot be matched with the columns


class Layout:
    """Reads the first rows of a table. A row that may be data is always left as data."""

    def __init__(
        self,
        path: Path,
        rows: Iterator[Row],
        known: Vocabulary,
        spans: Sequence[Span] | None = None,
    ) -> None:
        """There are `spans`, if only an empty list of them, where spaces part the cells."""
        self.path, self.rest, self.known, self.spans = path, rows, known, spans
        self.spaced, self.head, count = spans is not None, list[Row](), 0
        while count < HEAD and (row := next(rows, None)):
            check_size(path, columns=0 if row.comment else len(row.cells))
            self.head.append(row._replace(cells=[cell.strip() for cell in row.cells]))
            count += not row.comment
        # The usual width of a row of data, and the places where it has numbers.
        by_width: dict[int, list[list[int]]] = {}
        for row in [row for row in self.head if not row.comment][-30:]:
            if places := [index for index, cell in enumerate(row.cells) if is_number(cell)]:
                by_width.setdefault(len(row.cells), []).append(places)
        if not by_width:
            raise InputError(f"{self.path} has no rows of numbers near its top")
        self.width = max(by_width, key=lambda w: (sum(len(p) ** 2 / w for p in by_width[w]), w))
        counts = Counter(index for places in by_width[self.width] for index in places)
        self.numeric = {index for index, n in counts.items() if 2 * n >= max(counts.values())}

    def _drop_comment_signs(self) -> None:
        """Decide whether the "#" of "#<tab>mass" marks a comment, or heads a column of its own.

        It heads one if the rows have a cell more than there are names, or if they are numbered.
        """
        signed = [r for r in self.head if r.comment and r.cells[1:] and not r.cells[0]]
        names = max((len(filled(r.cells)) for r in signed if self.known.count(r.cells)), default=0)
        rows = (row.cells for row in self.head if not row.comment)
        body = [filled(cells) for cells in rows if any(map(is_number, cells))]
        firsts = [cells[0] for cells in body]
        is_count = firsts in ([str(n + start) for n in range(len(body))] for start in (0, 1))
        if self.spaced or is_count or not names:
            return
        is_tabbed = any("\t" in row.text for row in signed)
        are_names = all(map(str.isdigit, firsts)) and len({*firsts}) == len(firsts)
        if long := [c for c in body if len(c) - c[-1].startswith(("//", "#")) >= names]:
            # The extra cell may instead be a remark at the row's end, often set off by a second
            # tab.
            if 0 not in self.numeric or not is_tabbed or any(is_number(c[-1]) for c in long):
                return
            if are_names or any(cells[-2] for cells in long):
                note(f"{self.path}: took # for the first column's heading. If it is not, remove it")
                return
        elif names == self.width and 0 in self.numeric and are_names == is_tabbed:
            raise InputError(f"{self.path}: does # head the first column? Rename or remove it")
        for row in signed if is_tabbed else ():
            row.cells[:] = row.cells[1:] + [""] * (len(row.cells) == self.width)

    def read(self, word: str = "line") -> RawTable:
        self._drop_comment_signs()
        full = next((i for i, row in enumerate(self.head) if self._is_full(row)), len(self.head))
        first = next((i for i, row in enumerate(self.head[:full]) if self._may_be_data(row)), full)
        found = self._named_header(full, comment=False) or self._last_line_of_words(first)
        commented = self._named_header(first, comment=True)
        # A title may have as many words as there are columns. Prefer a header in the comments to
        # it.
        if commented and not (found and self.known.count(found[1])):
            found = commented
        self.header = header = self._below(*found) if found else self._without_names(first)
        header.needed = len(filled(header.labels)) or self.width
        header.text_first = 0 not in self.numeric
        body = [row for row in self.head[header.start :] if not row.comment]
        if not self.spaced and any(len(row.cells) >= header.needed for row in body):
            header.needed = min(header.needed, max(self.numeric) + 1)
        rows = chain(self.head[header.start :], self.rest)
        return collect(self.path, header, rows, spaced=self.spaced, word=word)

    def _is_full(self, row: Row) -> bool:
        fits = len(row.cells) == self.width if self.spaced else len(row.cells) > max(self.numeric)
        has_numbers = fits and all(is_number(row.cells[index]) for index in self.numeric)
        return has_numbers and self._may_be_data(row)

    def _may_be_data(self, row: Row) -> bool:
        cells = filled(row.cells)
        is_caption = cells and 0 in self.numeric and _CAPTION.fullmatch(cells[0])
        is_count = self.spaced and len(cells) == 1 < self.width and cells[0].isdigit()  # of rows
        if row.comment or is_caption or is_count or self._is_filler(row):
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
        text = _PREFIX.sub(lambda match: " " * len(match[0]), row.text)
        ways = [] if self.spaced or (row.comment and text != row.text) else [row.cells]
        if self.spaced or row.comment:
            if self.spans:
                ways.append(over_spans(text, self.spans, self.known.knows))
            ways += map(list, heading_splits(text, self.width, self.known))
        fitting = []
        for cells in ways:
            names = filled(cells)
            exact = len(names) == self.width or (len(cells) == self.width and not self.spaced)
            # Trust a header with delimiters even if the rows have another width, and refuse those
            # rows.
            is_delimited = not (self.spaced or row.comment) and len(names) > 1
            fits = exact or (is_delimited and self.known.count(names))
            if fits and names and 2 * sum(map(looks_numeric, names)) < len(names):
                fitting.append(cells)
        return max(fitting, key=self.known.count, default=None)

    def _named_header(self, end: int, *, comment: bool) -> tuple[int, list[str]] | None:
        """The row with the most headings that the reader knows."""
        best, most, is_listed = None, 0.0, self._listed_in_comments(end)
        for index in range(max(0, end - 100), end):
            row = self.head[index]
            if is_listed and _NUMBERED.fullmatch(row.text.strip()):
                continue  # "Column 3: T (K)" names one column, not three
            if bool(row.comment) != comment or not (names := self._names(row)):
                continue
            units = sum(bool(read_heading(name, ()).unit) for name in names)
            score = self.known.count(names) + units / 2
            # "# cross-section data" above two columns is no header.
            is_clear = units or (names == row.cells and not self.spaced)
            is_clear = is_clear or 2 * sum("_" in name for name in names) >= len(names) > 2
            is_clear = is_clear or not self.known.asked_for.isdisjoint(names)
            if comment and score < min(2, self.width) and not is_clear:
                continue
            if score >= max(most, 1) and not (best and self._units(row)):
                best, most = (index, names), score
        return best

    def _last_line_of_words(self, end: int) -> tuple[int, list[str]] | None:
        for index in reversed(range(max(0, end - 4), end)):
            row = self.head[index]
            names = None if row.comment or self._units(row) else self._names(row)
            if names and all(not is_missing("".join(names[i : i + 1])) for i in self.numeric):
                return index, names
        return None

    def _units(self, row: Row) -> list[str] | None:
        """The row as a unit for each column, if it is a row of units."""
        text = _PREFIX.sub(lambda match: " " * len(match[0]), row.text)
        # A quotation mark that stands alone means arcseconds.
        cells, text = row.cells, re.sub(r'(?<!\S)"(?!\S)', "″", text)
        if self.spaced or (row.comment and (len(cells) == 1 or text != row.text)):
            ways = ([c.strip() for c in cut(text, ",")], cut(text, GAPS), words(text))
            cells = next((way for way in ways if len(way) == self.width), ways[-1])
        cells = ["" if is_missing(cell) else cell for cell in cells]
        stated = list(filter(None, cells))
        units = [] if any(map(_is_plain_number, stated)) else list(filter(_is_unit_cell, stated))
        if not units or 2 * len(units) < len(stated):
            return None
        if self.known.count(stated) == len(stated) > 1 and not all(map(is_usual_unit, stated)):
            # In a header such as "T k", the letters are names and not tesla and kelvin.
            return None
        if len(cells) == self.width or not self.spaced:
            # A cluster called "K", with nothing measured, is no row of units.
            is_over_numbers = any(cells[i] in units for i in self.numeric if i < len(cells))
            return cells if is_over_numbers else None
        if self.spans and (placed := over_spans(text, self.spans, lambda _: False)):
            return ["" if is_missing(cell) else cell for cell in placed]
        if len(cells) == len(self.numeric):
            unit_at = dict(zip(sorted(self.numeric), cells, strict=True))
            return [unit_at.get(index, "") for index in range(self.width)]
        return _UNPLACED

    def _below(self, index: int, labels: list[str]) -> Header:
        remarks = list(map(_remark, self.head[:index]))
        header = Header(labels, [], remarks, index + 1, self.head[index])
        for position, row in enumerate(self.head[index + 1 :], start=index + 1):
            if not header.units and (units := self._units(row)):
                header.units, header.misfit = units, row if units is _UNPLACED else None
            elif row.comment:
                continue
            elif not (self._is_filler(row) or self._continues(header, row)):
                break
            header.start = position + 1
        if not header.units and index and (units := self._units(self.head[index - 1])):
            stated = [unit for unit in units if unit]
            header.units = units if len(stated) > 1 and all(map(_is_unit_cell, stated)) else []
        return header

    def _continues(self, header: Header, row: Row) -> bool:
        """Join a second line of names to the first, as "Cross" and "section"."""
        names = self._names(row) or []
        joined = [f"{a} {b}".strip() for a, b in zip(header.labels, names, strict=False)]
        fits = len(names) == len(header.labels) and not any(map(looks_numeric, names))
        if fits and self.known.count(joined) > self.known.count(header.labels):
            header.labels = joined
        return header.labels is joined

    def _without_names(self, first: int) -> Header:
        # Rows above the first with numbers are data too, if they are names with empty cells.
        while first and not (row := self.head[first - 1]).comment and not self._is_filler(row):
            cells = filled(row.cells)
            if len(cells) != self.width or not all(is_missing(cells[i]) for i in self.numeric):
                break
            first -= 1
        labels, remarks = self._listed_in_comments(first), list(map(_remark, self.head[:first]))
        header = Header(labels or [""] * self.width, [], remarks, first)
        for row in (row for row in self.head[max(0, first - 100) : first] if not row.comment):
            names = cut(row.text, SPACES)
            has_number = any(map(is_number, names)) and not _CAPTION.match(names[0])
            fits = not self.spaced and 0 not in self.numeric and len(row.cells) == self.width
            if 2 * self.known.count(names) > len(names) > 1:
                header.misfit = row
            elif has_number or fits:
                note(f"{self.path}, line {row.line}: took {shown(_remark(row))} for a title")
        if first and not labels and (units := self._units(self.head[first - 1])) is not _UNPLACED:
            header.units = units or []
        return header

    def _listed_in_comments(self, first: int) -> list[str]:
        """Headings given one a line: numbered, or in order after "columns:"."""
        remarks = [row.text.strip() for row in self.head[:first] if row.text.strip()]
        numbered = {int(m[1]): m[2] for m in map(_NUMBERED.fullmatch, remarks) if m}
        if sorted(numbered) == list(range(1, self.width + 1)):
            return [numbered[number] for number in sorted(numbered)]
        is_listed = len(remarks) > self.width and _PREFIX.fullmatch(remarks[-self.width - 1])
        return remarks[-self.width :] if is_listed else []


def _remark(row: Row) -> str:
    return row.text.strip(' \t,;"')


def _is_plain_number(cell: str) -> bool:
    """A number, and not a scaled unit such as "1e-16 cm2" or the "1" of a pure number."""
    power = r"(?:1(?:\.0*)?[eE][-+]?\d+|10\^\S+?)\s*[^\W\d]"
    scaled = re.match(power, plain(cell)) and is_unit(cell)
    return is_number(cell) and not scaled


def _is_unit_cell(cell: str) -> bool:
    unit, log = split_log(cell)
    if re.fullmatch(r"\[.*\]", cell) or ANGLE.fullmatch(unit) or (log and is_unit(unit)):
        return True
    # Nearly every letter is the symbol of some unit, so accept only the common ones.
    if len(unit) == 1:
        return unit.isalpha() and (unit in "Kkmgs" or cell != unit)
    return any(map(str.isalpha, unit)) and (is_unit(unit) or unit.lower() in ("a.u.", "mag"))
