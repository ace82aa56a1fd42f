"""The look of all figures, and how they are saved."""

import textwrap
from collections.abc import Callable, Iterable
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.transforms import Bbox

from atomic.errors import InputError
from atomic.partners import DECLARED
from lyafeedback.jobs.files import atomic_path

# Okabe & Ito's colours, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#666666"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)

PARTNER_LABELS = {name: partner.label for name, partner in DECLARED.items()}
PARTNER_COLOURS = dict(zip(PARTNER_LABELS, cycle(COLOURS)))

LABELS = {
    "column_HI": r"$N_\mathrm{HI}$ (cm$^{-2}$)",
    "density": r"$n_\mathrm{H}$ (cm$^{-3}$)",
    "destruction_probability": r"$p_\mathrm{d}$",
    "efficiency": r"Efficiency $f_\star$",
    "force_multiplier": r"$M_\mathrm{F}$",
    "metallicity": r"$Z/Z_\odot$",
    "molecular_fraction": r"$n_\mathrm{H_2}/n_\mathrm{H}$",
    "sigma_cloud": r"$\Sigma_\mathrm{cloud}$ ($M_\odot$ pc$^{-2}$)",
    "temperature": r"$T$ (K)",
    "P": r"$\mathcal{P}$",
    "x1": r"$\tilde{x}_1$",
    "gamma1": r"$|\tilde{\gamma}_1|$",
    "epsilon1": r"$\tilde{\epsilon}_1$",
}

# A journal's column and page, in inches.
COLUMN_WIDTH, PAGE_WIDTH = 3.5, 7.2
_FOOTNOTE_LETTERS_PER_INCH = 21

_SETTINGS: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.titlesize": 8.5,
    "figure.constrained_layout.use": True,
    "font.size": 8,
    "legend.fontsize": 7.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "savefig.dpi": 200,
    "svg.hashsalt": "lyafeedback",
    "xtick.direction": "in",
    "xtick.top": True,
    "ytick.direction": "in",
    "ytick.right": True,
}
# Without a date, two runs give identical files.
_METADATA: dict[str, Any] = {".png": None, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def figure_ending(path: str | Path) -> str:
    """Return the path's ending, if it names a format that we draw."""
    ending = Path(path).suffix.lower()
    if ending not in _METADATA:
        raise InputError(f"cannot draw {path}: the ending must be one of {' '.join(_METADATA)}")
    return ending


def render(draw: Callable[..., Figure], table: Any, paths: Iterable[str | Path]) -> None:
    """Draw a table in our style, whatever the user's matplotlibrc says, and save it atomically."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        figure = draw(table)
        _lay_out(figure)
        page = _with_footnote(figure, getattr(table, "meta", {}).get("assumes"))
        for path in paths:
            with atomic_path(path) as scratch:
                figure.savefig(scratch, metadata=_METADATA[figure_ending(path)], bbox_inches=page)


def _lay_out(figure: Figure) -> None:
    """Lay the figure out once. While it has a layout engine, each saving draws it twice."""
    figure.set_dpi(_SETTINGS["savefig.dpi"])
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    matplotlib.rcParams["figure.constrained_layout.use"] = False
    figure.set_layout_engine(None)


def _with_footnote(figure: Figure, text: str | None) -> Bbox | None:
    """Write the text below the figure, and return the page that holds both, in inches."""
    if not text:
        return None
    width, height = figure.get_size_inches()
    lines = textwrap.wrap(text, int(width * _FOOTNOTE_LETTERS_PER_INCH))
    style: Any = {"fontsize": 6, "color": GREY, "va": "top", "parse_math": False}
    figure.text(0.08 / width, -0.02 / height, "\n".join(lines), **style)
    for legend in figure.legends:  # or they would follow the page's edge
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    return Bbox([[0, -0.07 - 0.1 * len(lines)], [width, height]])


def panels(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    """Return a figure and its axes."""
    figure = Figure(figsize=size)
    return figure, figure.subplots(rows, columns, **options)


def plain_text(text: Any) -> str:
    """Escape a user's text, so that matplotlib does not read it as mathematics."""
    return str(text).replace("$", r"\$")


def power_of_ten(value: float) -> str:
    """Return 1e-3 as 10⁻³, 2e5 as 2×10⁵ and 0.25 as it is, for use inside mathematics."""
    if value == 0 or 0.01 <= abs(value) < 1e4:
        return f"{value:.4g}"
    mantissa, exponent = f"{value:.2e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\times"
    return rf"{factor}10^{{{int(exponent)}}}"


def rows(table: Any, /, **wanted: Any) -> Any:
    """Return the rows in which the named columns have these values."""
    for name, value in wanted.items():
        table = table[table[name] == value]
    return table


def distinct(column: Any) -> list[Any]:
    """Return a column's values, once each, in the order in which they come."""
    return list(dict.fromkeys(column.tolist()))
