"""lyafeedback spectrum"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from atomic.errors import InputError
from cloudmodel.gas.cloud import Cloud
from lyafeedback.cli import options

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from cloudmodel.gas.cube import Cube
    from cloudmodel.gas.profile import Profile
    from cloudmodel.montecarlo import Result
    from cloudmodel.results import Spectrum

observed_option = click.option(
    "--observed",
    is_flag=True,
    help="The spectrum in the frame of the cloud's centre, as a distant observer at rest sees it.",
)


@click.command(short_help="The emergent spectrum of a cloud.")
@options.cloud_fields
@options.method_option("transfer", "series", "montecarlo")
@observed_option
@options.atomic_data_option
@options.transfer_options
@options.output_option
@options.plot_option
def spectrum(output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Write and plot the emergent spectrum of one cloud.

    The column `photons` is the escaping fraction per unit x, in the frame of the gas at the cloud's
    edge unless --observed.

    \b
    Example:
      lyafeedback spectrum --column-HI 1e21 --temperature 1e4 --velocity 20 -o spectrum.ecsv
    """
    from lyafeedback.cli.output import check_output, deliver, plot_path, record
    from lyafeedback.cli.transfer import flag_fields, require_fields, solver_options
    from lyafeedback.plotting.style import render

    check_output(output)
    plot = plot_path(plot, output, "spectrum")
    fields, keywords = flag_fields(flags), solver_options(flags["method"], flags)
    require_fields(fields)
    emergent = _emergent(Cloud(**fields), flags, keywords)
    table = emergent.to_table()
    record(table, options.given(flags, flags))
    deliver(table, output)
    render(lambda _: _draw(emergent, flags["observed"]), table, [plot])
    click.echo(f"Drew {plot}", err=True)


def draw_in_frame(emergent: "Spectrum", axes: "Axes", observed: bool) -> None:
    """Draw a spectrum, and say above its velocity axis in which frame it is."""
    title = "As observed" if observed else "In the frame of the gas at the edge"
    emergent.plot(axes).set_title(title, y=1, pad=32)


def simulated(
    gas: "Cloud | Profile | Cube", atomic_data: str, keywords: dict[str, Any]
) -> "Result":
    """Say how long Monte Carlo will take, and run it."""
    from cloudmodel.montecarlo import estimate_seconds, simulate
    from lyafeedback.cli.transfer import announce_cost

    announce_cost(estimate_seconds(gas, atomic_data, **keywords))
    return simulate(gas, atomic_data, progress=True, **keywords)


def _emergent(cloud: Cloud, flags: dict[str, Any], keywords: dict[str, Any]) -> "Spectrum":
    data, observed = flags["atomic_data"], flags["observed"]
    if flags["method"] == "montecarlo":
        result = simulated(cloud, data, keywords)
        return result.observed_spectrum if observed else result.spectrum
    if flags["method"] == "transfer":
        from cloudmodel import transfer

        return transfer.spectrum(cloud, data, observed=observed, **keywords)
    if observed:
        raise InputError("--observed needs --method transfer or montecarlo")
    from cloudmodel import series

    return series.spectrum(cloud, data, **keywords)


def _draw(emergent: "Spectrum", observed: bool) -> "Figure":
    from lyafeedback.plotting.style import panels

    figure, axes = panels(1, 1, (4.8, 3.6))
    draw_in_frame(emergent, axes, observed)
    return figure
