"""What every figure gets once it is drawn: panel letters, a layout and a footnote."""

import re
import textwrap
from string import ascii_lowercase

import matplotlib
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from lyafeedback.plotting.notation import typeset

# Axes with this label belong to their neighbour, and so get no letter of their own.
PART_OF_A_PANEL = "<part of a panel>"

# The footnote's font is fixed, since its lines are broken by counting letters and since few other
# fonts have the symbols of astronomy.
_FOOTNOTE = {
    "fontsize": 6,
    "fontfamily": "DejaVu Sans",
    "math_fontfamily": "dejavusans",
    "usetex": False,
    "color": "0.4",
    "va": "baseline",
}
_LETTERS_PER_INCH = 21
# The spaces at which a line must not break: those around an equals sign, and before a unit.
_UNBROKEN = re.compile(r" (?==)|(?<==) | (?=(?:K|pc|km/s)\b|cm⁻|[MZ]☉)")
_LINE_HEIGHT, _MARGIN = 0.115, 0.06  # inches


def letter_panels(figure: Figure) -> None:
    """Start each panel's title with (a), (b) and so on, if there are several panels."""
    panels = [
        axes
        for axes in figure.axes
        if axes.axison and axes.get_label() not in ("<colorbar>", PART_OF_A_PANEL)
    ]
    for index, axes in enumerate(panels if len(panels) > 1 else []):
        repeats, place = divmod(index, len(ascii_lowercase))
        text = f"({ascii_lowercase[place] * (repeats + 1)}) {axes.get_title()}"
        axes.title.set(text=text.strip(), x=0, ha="left")


def lay_out(figure: Figure) -> None:
    """Lay the figure out once. While it has a layout engine, each saving draws it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    matplotlib.rcParams.update({"figure.constrained_layout.use": False, "figure.autolayout": False})
    figure.set_layout_engine(None)


def page_with_footnote(figure: Figure, text: str | None) -> Bbox:
    """Write the text below the figure, and return the page that holds both, in inches."""
    width, height = figure.get_size_inches()
    joined = _UNBROKEN.sub("\N{NO-BREAK SPACE}", text or "")
    lines = textwrap.wrap(joined, int((width - 2 * _MARGIN) * _LETTERS_PER_INCH))
    for number, line in enumerate(lines, 1):
        place = _MARGIN / width, -number * _LINE_HEIGHT / height
        figure.text(*place, typeset(line), _FOOTNOTE)
    for legend in figure.legends:  # they would otherwise follow the edge of the longer page
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    return Bbox([[0, -(_MARGIN + _LINE_HEIGHT * len(lines)) if lines else 0], [width, height]])
