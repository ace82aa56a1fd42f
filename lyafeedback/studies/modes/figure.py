"""One mode's F(z), and its D and integrals."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.style import PAGE_WIDTH, distinct, panels, rows

_SYMBOLS = {
    "recoil": r"\tilde{x}",
    "velocity": r"\tilde{\gamma}",
    "absorption": r"\tilde{\epsilon}",
}
_INTEGRALS = {
    "D": r"$\mathcal{D}$",
    "I0": r"$\int\mathcal{F}\,dz$",
    "I2": r"$\int z^2\mathcal{F}\,dz$",
}
_LINES = ("-", "--", "-.", ":")


def draw(table: Any) -> Figure:
    """Draw one column for each effect."""
    figure, grid = panels(2, 3, (PAGE_WIDTH, 4.8))
    for (top, bottom), (effect, symbol) in zip(grid.T, _SYMBOLS.items(), strict=True):
        shapes = rows(table, effect=effect, quantity="F")
        for strength, line in zip(distinct(shapes["strength"]), _LINES, strict=True):
            curve = rows(shapes, strength=strength)
            top.plot(curve["z"], curve["value"], line, label=f"${symbol} = {strength:g}$")
        top.set(title=effect.capitalize(), xlabel="$z$", xmargin=0)
        top.set_ylim(0, 1.45 * shapes["value"].max())
        top.legend(loc="upper center", ncols=2, columnspacing=1)
        for (name, label), line in zip(_INTEGRALS.items(), _LINES, strict=False):
            curve = rows(table, effect=effect, quantity=name)
            bottom.loglog(curve["strength"], curve["value"], line, color="black", label=label)
        bottom.set(xlabel=f"${symbol}$", xmargin=0)
        bottom.minorticks_off()
    grid[0, 0].set_ylabel(r"$\mathcal{F}(z)$")
    grid[1, 0].set_ylabel(r"$\mathcal{D}$ and the integrals")
    grid[1, 0].legend(loc="upper left")
    return figure
