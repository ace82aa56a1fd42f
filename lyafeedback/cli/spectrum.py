"""lyafeedback spectrum"""

from pathlib import Path
from typing import Any

import click

from lyafeedback.cli import options


@click.command(short_help="The emergent spectrum of a cloud.")
@options.cloud_fields
@options.method_option("series", "montecarlo")
@options.atomic_data_option
@options.transfer_options
@options.output_option
@options.plot_option
def spectrum(output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Write and plot the emergent spectrum of one cloud.

    The column `photons` is the escaping fraction per unit x, in the frame of the cloud's edge.

    \b
    Example:
      lyafeedback spectrum --column-HI 1e21 --temperature 1e4 --velocity 20 -o spectrum.ecsv
    """
    from astropy.table import Table

    from cloudmodel.cloud import Cloud
    from lyafeedback.cli.output import check_output, deliver, plot_path, record
    from lyafeedback.cli.transfer import flag_fields, require_fields, solver_options
    from lyafeedback.plotting.style import render
    from lyafeedback.studies.spectra.figure import draw_one

    check_output(output)
    plot = plot_path(plot, output, "spectrum")
    fields, keywords = flag_fields(flags), solver_options(flags["method"], flags)
    require_fields(fields)
    emergent = _emergent(flags["method"], Cloud(**fields), flags["atomic_data"], **keywords)
    table = Table(vars(emergent), units={"velocity": "km/s"})
    record(table, options.given(flags, flags))
    deliver(table, output)
    render(draw_one, table, [plot])
    click.echo(f"Drew {plot}", err=True)


def _emergent(method: str, *arguments: Any, **keywords: Any) -> Any:
    if method == "series":
        import cloudmodel.series

        return cloudmodel.series.spectrum(*arguments, **keywords)
    from cloudmodel.montecarlo import estimate_seconds, simulate
    from lyafeedback.cli.transfer import announce_cost

    announce_cost(estimate_seconds(*arguments, **keywords))
    return simulate(*arguments, progress=True, **keywords).spectrum
