"""LaTeX: the plain text of a cell, and the rows of a table."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

OPENING = re.compile(r"[^%]*?\\begin\{(?:tabular[x*]?|(?:split)?deluxetable\*?|longtable)\}")

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"  # braces, nested up to three deep
_SYMBOLS = {
    "pm": "±", "times": "×", "cdot": "×", "sim": "~", "approx": "~", "simeq": "~",
    "le": "<", "leq": "<", "lesssim": "<", "la": "<", "lt": "<", "textless": "<",
    "ge": ">", "geq": ">", "gtrsim": ">", "ga": ">", "gt": ">", "textgreater": ">",
    "odot": "sun", "star": "*", "ast": "*", "dagger": "†", "ddagger": "‡", "AA": "Å",
    "nodata": "--", "dots": "--", "ldots": "--", "cdots": "--", "mu": "u", "pi": "π",
    "prime": "'", "farcs": "″.", "farcm": "′.",
}  # fmt: skip
_STYLE = re.compile(
    r"\\(?:math(?:rm|it|bf|sf)|text(?:rm|it|bf|sc|tt)?|rm|it|bf|sc|mbox|emph|ensuremath"
    r"|left|right|ph[nds]|small|footnotesize|scriptsize)(?![a-zA-Z])\s*"
    rf"|\\(?:tablenotemark|tnote|footnote|h?phantom){_GROUP}|\\!|\$"
)
_STRUCTURE = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|tableline|addlinespace|centering|(?:start|end)data"
    r"|end(?:first)?head|end(?:last)?foot|tablehead|(?:no)?colnumbers)\b(?:\[\w*\])?"
    rf"|\\(?:c(?:mid)?(?:line|rule)(?:\(\w*\))?|noalign|sidehead|cutinhead|label|vspace\*?){_GROUP}"
    rf"|\\(?:begin|end)\{{[\w*]+\}}(?:\[[\w!]*\]|{_GROUP})*"
)
# Keys and addresses may hold a bare & or %, as in 2001A&A...371..497M.
_KEYS = re.compile(r"\\(?:\w*cite\w*|href|url|ref)\*?(?:\[[^\]]*\])*\{[^{}]*\}")
_ROW_END = re.compile(r"\\\\\*?(?:\[[-\w. ]*\])?|\\tabularnewline")
_SPANNING = re.compile(rf"\\multicolumn\{{(\d{{1,3}})\}}{_GROUP}")
_WRAPPER = re.compile(rf"\\colhead|\\multirow{_GROUP}{_GROUP}|\\text(?:bf|it|tt|sc|rm)(?=\{{)")


def plain(text: str) -> str:
    r"""Drop markup and unify look-alike characters. Exponents keep their caret, and braces stay.

    >>> plain(r"$\lesssim 3\times10^{5}$"), plain("cm⁻²")
    ('< 3×10^{5}', 'cm^-2')
    """
    if "\\" in text or "$" in text:
        text = re.sub(r"\\[,;: ]", " ", _STYLE.sub("", text))
        text = re.sub(r"\\([a-zA-Z]+)", lambda match: _SYMBOLS.get(match[1], match[1]), text)
        text = text.replace("\\", "").replace("{,}", ",")
    if not text.isascii():
        text = text.replace("Ų", "Å²")  # the bytes of Å² in Windows-1252 happen to be UTF-8 too
        text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", lambda match: "^" + match[0], text)
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return text.strip()


_LOOK_ALIKES = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "≤": "<", "≲": "<", "≥": ">", "≳": ">", "≈": "~"}
    | {"∼": "~", "·": "×", "⋅": "×", "☉": "sun", "⊙": "sun", "μ": "u", "⋆": "*", "’": "'"}
    | {"\u200b": "", "\ufeff": "", "′": "'", "”": '"'}
)


def caption_and_notes(lines: Sequence[str], first: int, last: int) -> list[str]:
    """The sentences around the table between these lines, as far as its float reaches."""
    edge = r"\\(?:begin|end)\{(?:deluxe|sideways|long)?table\*?\}"
    edges = [index for index, line in enumerate(lines) if re.search(edge, line)]
    start = max((i for i in edges if first - 40 < i <= first), default=max(0, first - 5))
    end = min((i for i in edges if last <= i < last + 40), default=last + 5)
    text = " ".join(line for line in lines[start : end + 1] if "&" not in _KEYS.sub("", line))
    return list(map(plain, re.split(r"(?<=\.)\s|\n", _STRUCTURE.sub("\n", text))))


def latex_records(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Give each row with its first line. One with fewer ampersands than usual runs on."""
    rows = (line for line in lines if "&" in line and "\\\\" in line)
    counts = Counter(_KEYS.sub("", row).count("&") for row in rows)
    pending, first, ampersands = "", 0, max(counts, key=counts.__getitem__, default=0)
    for number, line in enumerate(lines, 1):
        if line.lstrip().startswith(("#", "%")):
            yield number, _ROW_END.sub("", line)
            continue
        line = _KEYS.sub(lambda keys: re.sub(r"(?<!\\)([&%])", r"\\\1", keys[0]), line)
        line = re.split(r"(?<!\\)%", line)[0] if "%" in line else line
        # A rule, or the edge of the data, also ends a row whose \\ was left off.
        for index, piece in enumerate(_ROW_END.split(_STRUCTURE.sub(r"\\\\", line))):
            if index and pending:
                yield first, pending
                pending = ""
            if piece.strip("{} \t"):
                first = first if pending else number
                pending += " " + piece
        runs_on = ampersands and (0 < pending.count("&") < ampersands or line.rstrip()[-1:] == "&")
        if pending and not runs_on:
            yield first, pending
            pending = ""
    if pending:
        yield first, pending


def latex_cells(row: str) -> list[str]:
    r"""Split a row at its ampersands, and undo what only LaTeX needed.

    >>> latex_cells(r"\textbf{A\_1} & \multicolumn{2}{c}{R \& D} & $<3$")
    ['A_1', 'R & D', '', '$<3$']
    """
    cells = []
    for cell in re.split(r"(?<!\\)&", row):
        span = 1
        if "\\" in cell:
            if match := _SPANNING.search(cell):
                span, cell = int(match[1]), _SPANNING.sub("", cell)
            cell = re.sub(r"\\([&_%#])", r"\1", _WRAPPER.sub("", cell))
        cells += [_unbraced(cell.strip()), *[""] * (span - 1)]
    return cells


def _unbraced(cell: str) -> str:
    # The braces of \tablehead{...} open in its first cell and close in its last.
    if surplus := cell.count("{") - cell.count("}"):
        cell = (cell.removeprefix("{") if surplus > 0 else cell.removesuffix("}")).strip()
    while cell.startswith("{") and re.fullmatch(_GROUP, cell):
        cell = cell[1:-1].strip()
    return cell
