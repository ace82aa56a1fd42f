"""Each partner's share of the 2s → 2p rate."""

from typing import Any

from matplotlib.figure import Figure

from lyafeedback.plotting.style import (
    LABELS,
    PAGE_WIDTH,
    PARTNER_COLOURS,
    PARTNER_LABELS,
    add_legend,
    panels,
    power_of_ten,
)


def draw(table: Any) -> Figure:
    """Draw one panel for each state of the gas."""
    figure, grid = panels(2, 2, (PAGE_WIDTH, 4.8), sharex=True, sharey=True)
    states = table.group_by(["molecular_fraction", "ionised_fraction"]).groups
    for axes, state in zip(grid.flat, states, strict=True):
        for partner, label in PARTNER_LABELS.items():
            line = "--" if partner in ("p", "e") else "-"
            share = 100 * state[partner]
            axes.loglog(state["temperature"], share, line, c=PARTNER_COLOURS[partner], label=label)
        molecular, ionised = (power_of_ten(state[0][name]) for name in states.keys.colnames)
        axes.set(
            title=rf"{LABELS['molecular_fraction']} $= {molecular}$, "
            rf"$n_\mathrm{{HII}}/n_\mathrm{{H}} = {ionised}$",
            xlabel=LABELS["temperature"],
            ylabel=r"Share of the $2s \to 2p$ rate (%)",
            ylim=(2e-3, 150),
            xmargin=0,
        )
        axes.label_outer()
    add_legend(figure, axes.lines, "upper")
    return figure
