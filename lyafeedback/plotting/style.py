"""The look of all figures, and how they are saved."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from atomic.errors import InputError
from atomic.partners import DECLARED
from lyafeedback.jobs.files import atomic_path
from lyafeedback.plotting.appearance import current_appearance
from lyafeedback.plotting.finishing import lay_out, letter_panels, page_with_footnote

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
    "efficiency": r"Efficiency $f_\bigstar$",
    "force_multiplier": r"$M_\mathrm{F}$",
    "mass": r"$M$ ($M_\odot$)",
    "metallicity": r"$Z/Z_\odot$",
    "molecular_fraction": r"$n_\mathrm{H_2}/n_\mathrm{H}$",
    "radius": "$R$ (pc)",
    "sigma_cloud": r"$\Sigma_\mathrm{cloud}$ ($M_\odot$ pc$^{-2}$)",
    "sigma_star": r"$\Sigma_\bigstar$ ($M_\odot$ pc$^{-2}$)",
    "temperature": r"$T$ (K)",
    "P": r"$\mathcal{P}$",
    "x1": r"$\tilde{x}_1$",
    "gamma1": r"$|\tilde{\gamma}_1|$",
    "epsilon1": r"$\tilde{\epsilon}_1$",
}

# A journal's column and page, in inches.
COLUMN_WIDTH, PAGE_WIDTH = 3.3, 7.2
# A figure has room for its lettering down to this share of the page, or of the column if it is
# narrower than a page. Below that, these settings shrink with it.
_SQUEEZE = 0.9
_SHRINKING: Any = (
    "font.size",
    "axes.labelpad",
    "axes.linewidth",
    "axes.titlepad",
    "lines.linewidth",
    *(f"{axis}tick.{part}" for axis in "xy" for part in ("major.pad", "major.size", "minor.size")),
)

# All lettering is relative to font.size, so that one setting changes it.
_SETTINGS: Any = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.titlesize": "medium",
    "figure.titlesize": "medium",
    "font.size": 8,
    "legend.columnspacing": 1.2,
    "legend.frameon": False,
    "legend.labelspacing": 0.35,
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
    """Draw a table with the current ``Appearance`` laid over our style, and save it atomically."""
    appearance = current_appearance()
    footnote = getattr(table, "meta", {}).get("assumes") if appearance.footnote else None
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        appearance.apply()
        _adapt_users_settings()
        figure = draw(table)
        letter_panels(figure)
        lay_out(figure)
        page = page_with_footnote(figure, footnote)
        for path in paths:
            with atomic_path(path) as scratch:
                figure.savefig(scratch, metadata=_METADATA[figure_ending(path)], bbox_inches=page)


def _adapt_users_settings() -> None:
    """Make whatever a matplotlibrc or a style has set work with our figures."""
    settings = matplotlib.rcParams
    if settings["text.usetex"]:
        settings["text.usetex"] = False
        warnings.warn(
            "the matplotlib setting text.usetex is left off, since the labels are not LaTeX. For "
            "its look, set font.family to serif and mathtext.fontset to cm",
            stacklevel=2,
        )
    # Matplotlib takes a letter that the user's font lacks from the next font in the list.
    settings["font.family"] = [*settings["font.family"], "DejaVu Sans"]
    settings["axes.titlelocation"] = "center"  # where `letter_panels` looks for a title
    # Text has to be measured at the resolution that it is saved in.
    if settings["savefig.dpi"] != "figure":
        settings["figure.dpi"] = settings["savefig.dpi"]


def new_figure(size: tuple[float, float]) -> Figure:
    """Return a figure of this size in inches, or of the same shape at the width that is asked for.

    The lettering keeps its size for as long as there is room, and then shrinks with the figure.
    """
    usual_width, usual_height = size
    width = current_appearance().width or usual_width
    narrowest = _SQUEEZE * (usual_width if usual_width >= PAGE_WIDTH else COLUMN_WIDTH)
    if width < narrowest:
        for name in _SHRINKING:
            matplotlib.rcParams[name] *= width / narrowest
    return Figure(figsize=(width, usual_height * width / usual_width), layout="constrained")


def panels(
    rows: int, columns: int, size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    """Return a figure and its axes. ``size`` leaves out the legend that ``add_legend`` adds."""
    figure = new_figure(size)
    return figure, figure.subplots(rows, columns, **options)


def add_legend(figure: Figure, handles: Sequence[Any], side: str = "lower") -> None:
    """Add a legend at the "lower" or "upper" side, in as few rows as fit, and make room for it."""
    place: Any = f"outside {side} center"
    size = "small" if figure.get_figwidth() < 1.25 * COLUMN_WIDTH else None
    for row_count in range(1, len(handles) + 1):
        columns = -(-len(handles) // row_count)
        legend = figure.legend(handles=handles, loc=place, ncols=columns, fontsize=size)
        box = legend.get_window_extent()
        if box.width < 0.98 * figure.bbox.width or columns == 1:
            figure.set_figheight(figure.get_figheight() + box.height / figure.dpi)
            return
        legend.remove()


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
