"""The transfer solver beside the paper's theory."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lyafeedback.plotting.style import (
    BLUE,
    GREEN,
    LABELS,
    PAGE_WIDTH,
    VERMILION,
    add_legend,
    distinct,
    panels,
    power_of_ten,
    rows,
)

_METHODS = {"transfer": ("Transfer solver", "-"), "series": ("The paper's diffusion theory", "--")}


def draw(table: Any) -> Figure:
    """Draw M_F against the column in cold and in warm gas, and against the speed of a shell."""
    figure, (*static, moving) = panels(1, 3, (PAGE_WIDTH, 3.1), sharey=True)
    for axes, panel in zip(static, ("cold", "warm"), strict=True):
        _against_column(axes, rows(table, panel=panel))
    _against_speed(moving, rows(table, panel="moving"))
    static[0].set_ylabel(LABELS["force_multiplier"])
    for axes in figure.axes:
        axes.set_xmargin(0)
        axes.legend(loc="lower center" if axes is moving else "lower right")
    handles = [Line2D([], [], color="black", ls=ls, label=name) for name, ls in _METHODS.values()]
    add_legend(figure, handles, "upper")
    return figure


def _against_column(axes: Any, table: Any) -> None:
    for dust, colour in zip(distinct(table["dust_to_gas"]), (BLUE, VERMILION), strict=True):
        curve = rows(table, dust_to_gas=dust)
        for method in _METHODS:
            _curve(axes, curve, "column_HI", method, colour, rf"$D/D_\odot = {dust:g}$")
    title = f"Static sphere, ${power_of_ten(table['temperature'][0])}$ K"
    axes.set(xlabel=LABELS["column_HI"], title=title)


def _against_speed(axes: Any, table: Any) -> None:
    sphere, shell = (rows(table, cavity=cavity) for cavity in distinct(table["cavity"]))
    for method in _METHODS:
        _curve(axes, sphere, "velocity", method, BLUE, "Full sphere")
    _curve(
        axes, shell, "velocity", "transfer", GREEN, rf"Shell outside ${shell['cavity'][0]:g}\,R$"
    )
    gas = table[0]
    axes.set(
        xlabel="Speed of expansion (km s$^{-1}$)",
        title=f"${power_of_ten(gas['column_HI'])}$ cm$^{{-2}}$, {gas['temperature']:g} K",
    )


def _curve(axes: Any, table: Any, x: str, method: str, colour: str, label: str) -> None:
    style = {"color": colour, "linestyle": _METHODS[method][1]}
    axes.loglog(table[x], table[method], label=label if method == "transfer" else None, **style)
