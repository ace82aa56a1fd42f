"""lyafeedback clusters"""

from pathlib import Path
from typing import Any

import click

from lyafeedback.cli import options

_SHOWN = (
    "name",
    "sigma_star_limit",
    "sigma_star",
    "sigma_star_min",
    "max_force_multiplier",
    "verdict",
)


@click.command(short_help="The limits and the plot for a catalogue of clusters.")
@click.argument("table", type=options.INPUT_FILE)
@options.reading_options
@options.method_option("table", "series", "fit")
@options.atomic_data_option
@options.population_option
@options.output_option
@options.plot_option
@options.cloud_fields
def clusters(table: Path, output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Hold a catalogue of clusters against the Lyman-alpha limit, and plot it.

    TABLE needs a radius, and a mass or a surface density (sigma). The birth cloud is that of the
    default config (see `lyafeedback init`); the flags from --column-HI on change its fields.
    """
    from atomic.dataset import load_atomic_data
    from lyafeedback.cli.output import check_output, deliver, plot_path, record
    from lyafeedback.cli.transfer import flag_fields
    from lyafeedback.config.files import DEFAULTS, read_config
    from lyafeedback.plotting.style import render
    from lyafeedback.studies.clusters.figure import draw
    from lyafeedback.studies.clusters.limits import limits_table
    from lyafeedback.studies.clusters.table import tabulate

    check_output(output, table)
    plot = plot_path(plot, output, "clusters")
    defaults = read_config(DEFAULTS)
    entry = {"file": str(table), **options.given(flags, options.READING_OPTIONS)}
    settings = {
        "atomic_data": flags["atomic_data"],
        "method": flags["method"],
        "stars": defaults["stars"] | {"population": flags["population"]},
        "clusters": {
            "catalogues": {table.stem: entry},
            "birth_cloud": defaults["clusters"]["birth_cloud"] | flag_fields(flags),
            "multipliers": defaults["clusters"]["multipliers"],
            "ranges": {},
        },
    }
    limits = limits_table(settings, load_atomic_data(flags["atomic_data"]))
    record(limits, settings, table)
    deliver(limits, output, shown=_SHOWN)
    render(draw, tabulate(settings, limits), [plot])
    click.echo(
        f"The birth cloud has M_F = {limits['force_multiplier'][0]:.4g}. Drew {plot}", err=True
    )
