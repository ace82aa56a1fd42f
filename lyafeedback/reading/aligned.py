"""Tables set out with spaces, where a heading or a name may itself hold a space."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from lyafeedback.reading.cells import is_number
from lyafeedback.reading.headings import Vocabulary
from lyafeedback.reading.raw import TEXT, RawColumn
from lyafeedback.reading.splitting import GAPS, SPACES, Row, cut, uncommented
from lyafeedback.reading.units import is_usual_unit

Span = tuple[int, int]

_WORD = re.compile(
    r'"[^"]*"|\[[^\[\]]*\](?=\[)|(?:\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)|\$[^$]*\$|\S)+'
)
_NOTES_HEADING = re.compile(r"(?<=\s)(?:comment|note|remark)s?(?=\s*$)", re.IGNORECASE)


def words(text: str) -> list[str]:
    """Split at spaces, but not within brackets or quotes."""
    return [word.strip('"') for word in _WORD.findall(text[:20_000])]


def heading_splits(text: str, width: int, vocabulary: Vocabulary) -> Iterator[list[str]]:
    """The ways to cut a line into headings, the likeliest first."""
    grouped: list[str] = []
    for word in words(text):
        goes_on = grouped and re.search(r"(?:/| in|^log(?:10)?|^lg)$", grouped[-1], re.IGNORECASE)
        if goes_on or (grouped and (word.startswith(("(", "[", "/")) or word == "in")):
            word = f"{grouped.pop()} {word}"
        grouped.append(word)
    for mark in ",;|":
        if re.search(rf"{re.escape(mark)}\s", text) or (mark in text and len(grouped) != width):
            yield [cell.strip() for cell in cut(text, mark)]
    yield cut(text, GAPS)
    yield grouped
    for index in reversed(range(len(grouped) - 1) if len(grouped) <= 2 * width + 2 else ()):
        pair = " ".join(grouped[index : index + 2])  # "cross section", "E eV"
        if vocabulary.knows(pair):
            grouped[index : index + 2] = [pair]
    yield grouped
    if len(grouped) == 2 * width and all(map(is_usual_unit, grouped[1::2])):
        yield [f"{name} [{unit}]" for name, unit in zip(grouped[::2], grouped[1::2], strict=True)]
    if not re.search(r"[\[(]", text):
        yield cut(text, SPACES)


def find_spans(lines: Sequence[str], header: str | None) -> list[Span]:
    """The stretches between the places where every line has a space; none if not aligned."""
    width = max(map(len, lines))
    padded = sum("  " in line for line in lines)
    if width > 4000 or 2 * padded <= len(lines) or any("\t" in line for line in lines):
        return []
    used = np.zeros(width, dtype=bool)
    for start in range(0, len(lines), 5000):
        block = np.array(lines[start : start + 5000], dtype=f"U{width}")
        used |= (block.view(np.uint32).reshape(-1, width) > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(used, prepend=False, append=False)).tolist()
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    cells = {line[start:end].strip() for start, end in spans for line in lines}
    if any(" " in cell and all(map(is_number, cell.split())) for cell in cells):
        return []  # two columns have run together
    # Make one column of "NGC" and "104", where a single heading stands over both.
    headed = {best for _, _, best in _places(header, spans)} if header else set(range(len(spans)))
    joined = spans[:1]
    for index, (start, end) in enumerate(spans[1:], start=1):
        before = lines[0][slice(*joined[-1])].strip()
        is_name = before and not is_number(before) and start - joined[-1][1] == 1
        if is_name and not {index - 1, index} <= headed:
            start = joined.pop()[0]
        joined.append((start, end))
    return joined


def _places(text: str, spans: Sequence[Span]) -> Iterator[tuple[str, list[int], int]]:
    """Each word, the spans that it overlaps, and the span that it belongs to best."""
    for match in _WORD.finditer(text[:20_000]):
        overlaps = [min(end, match.end()) - max(start, match.start()) for start, end in spans]
        touched = [index for index, overlap in enumerate(overlaps) if overlap > 0]
        yield match[0], touched, overlaps.index(max(overlaps))


def over_spans(text: str, spans: Sequence[Span], matters: Callable[[str], bool]) -> list[str]:
    """The words above each span; none if a word that `matters` is not clearly above one."""
    cells = [""] * len(spans)
    for word, touched, best in _places(text, spans):
        if matters(word) and len(touched) != 1:
            return []
        cells[best] = f"{cells[best]} {word}".strip()
    return cells


def split_off_notes(
    lines: Sequence[str], data: Sequence[Row], known: Vocabulary
) -> tuple[list[str], RawColumn] | None:
    """The lines without a last column of free text, headed "comment" or the like; and its cells."""
    above = range(max(0, data[0].line - 4), data[0].line - 1)
    matches = ((index, _NOTES_HEADING.search(lines[index])) for index in above)
    index, match = next((pair for pair in matches if pair[1]), (0, None))
    if not match:
        return None
    kept, notes = list(lines), np.full(len(lines), "", dtype=TEXT)
    kept[index], width = lines[index][: match.start()], min(len(row.text.split()) for row in data)
    for names in heading_splits(uncommented(kept[index]) or kept[index], width, known):
        width = len(names) if known.count(names) and len(names) > 1 else width
    for row in (row for row in data if len(row.text.split()) > width):
        *cells, note = row.text.split(maxsplit=width)
        # A name with a space, such as "NGC 104", shifts the cells and pushes a number into the
        # note.
        if is_number(note.split()[0]) and not all(map(is_number, cells)):
            return None
        kept[row.line - 1], notes[row.line - 1] = row.text[: -len(note)], note.strip()
    return kept, RawColumn(match[0], notes)
