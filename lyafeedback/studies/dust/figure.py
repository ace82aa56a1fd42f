"""The absorption opacity of the dust models."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.style import COLOURS, GREY, distinct, panels, rows

_UNIT = 1e4  # cm²/g


def draw(table: Any) -> Figure:
    """Draw each model's curve, the paper's values at Lyα, and the value in use."""
    figure, axes = panels(1, 1, (5, 3.6))
    models = distinct(rows(table, kind="curve")["model"])
    for model, colour in zip(models, COLOURS, strict=True):
        curve = rows(table, model=model, kind="curve")
        line = "--" if model.startswith("MW") else "-"
        axes.plot(curve["wavelength"], curve["kappa_abs"] / _UNIT, line, color=colour, label=model)
    printed, used = rows(table, kind="nebrin2025"), rows(table, kind="in use")
    axes.axvline(used["wavelength"][0], color=GREY, linewidth=0.6, zorder=0)
    for points, style in (
        (printed, {"marker": "_", "label": r"At Ly$\alpha$, in Nebrin+2025"}),
        (used, {"marker": "o", "fillstyle": "none", "label": r"At Ly$\alpha$, in use"}),
    ):
        axes.plot(points["wavelength"], points["kappa_abs"] / _UNIT, "k", ls="", ms=8, **style)
    axes.set(
        xlabel="Wavelength (Å)",
        ylabel=r"$\kappa_\mathrm{abs}$ ($10^4$ cm$^2$ per g of dust)",
        xmargin=0,
    )
    axes.set_ylim(bottom=0)
    axes.legend(loc="upper right", ncols=2)
    return figure
