"""The populations of the H₂ levels that absorb Lyα, and the destruction that they cause."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.style import GREY, LABELS, PAGE_WIDTH, panels


def draw(table: Any) -> Figure:
    """Draw both against temperature."""
    figure, (left, right) = panels(1, 2, (PAGE_WIDTH, 3.1))
    table = table[(table["temperature"] >= 300) & (table["temperature"] <= 1e4)]
    temperature = table["temperature"]
    levels = [name for name in table.colnames if name.startswith("population_")]
    for index, name in enumerate(levels):
        v, J = name.removeprefix("population_v").split("_J")
        line = ("-", "--", "-.")[index % 3]
        left.loglog(temperature, table[name], line, label=f"$v = {v}$, $J = {J}$")
    right.loglog(temperature, table["level_sum"], label="Sum over the levels")
    right.loglog(temperature, table["nebrin2025_fit"], "--", c=GREY, label="Fit of Nebrin+2025")
    left.set_ylabel("Share of the molecules, in LTE")
    right.set_ylabel(r"$p_\mathrm{d,H_2}\ /\ (n_\mathrm{H_2}/n_\mathrm{HI})$")
    for axes in (left, right):
        axes.set(xlabel=LABELS["temperature"], xmargin=0)
        axes.set_xticks([300, 1000, 3000, 1e4], ["300", "1000", "3000", "10000"])
        axes.legend(loc="lower right", ncols=1 + len(levels) // 12)
    return figure
