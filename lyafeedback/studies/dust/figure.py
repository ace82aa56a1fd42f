"""The absorption opacity of the dust models."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.style import COLOURS, GREY, PAGE_WIDTH, distinct, panels, rows

_UNIT = 1e4  # cm²/g
_AT_LYA = {
    "default": {"marker": "o", "markersize": 3, "label": "From the curve"},
    "nebrin2025": {"marker": "s", "markersize": 7, "fillstyle": "none", "label": "In Nebrin+2025"},
}


def draw(table: Any) -> Figure:
    """Draw each model's curve, and beside them the values at Lyα: ours and the paper's."""
    figure, (curves, at_lya) = panels(1, 2, (PAGE_WIDTH, 3.4), sharey=True, width_ratios=(5, 3))
    models = distinct(rows(table, kind="curve")["model"])
    for model, colour in zip(models, COLOURS, strict=True):
        curve = rows(table, model=model, kind="curve")
        line = "--" if model.startswith("MW") else "-"
        curves.plot(curve["wavelength"], curve["kappa_abs"] / _UNIT, line, c=colour, label=model)
    (used,) = rows(table, kind="in use")
    curves.axvline(used["wavelength"], color=GREY, linewidth=0.6, zorder=0, label=r"Ly$\alpha$")
    curves.set(
        xlabel="Wavelength (Å)",
        ylabel=r"$\kappa_\mathrm{abs}$ ($10^4$ cm$^2$ per g of dust)",
        xmargin=0,
    )
    curves.legend(loc="upper right", ncols=2)
    for kind, style in _AT_LYA.items():
        points = rows(table, kind=kind)
        at_lya.plot(points["model"].tolist(), points["kappa_abs"] / _UNIT, "k", ls="", **style)
    at_lya.axhline(used["kappa_abs"] / _UNIT, color=GREY, ls=":", lw=1, label="In use")
    at_lya.set(title=r"At Ly$\alpha$", xmargin=0.1, ylim=(0, None))
    at_lya.tick_params(axis="x", labelrotation=45)
    at_lya.legend(loc="upper right")
    return figure
