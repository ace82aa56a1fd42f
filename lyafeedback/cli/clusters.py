"""lyafeedback clusters"""

from pathlib import Path
from typing import Any

import click

from lyafeedback.cli import options
from lyafeedback.cli.cloud import dust_option, light_option

_SHOWN = (
    "name",
    "sigma_star_limit",
    "sigma_star",
    "sigma_star_min",
    "verdict",
    "efficiency",
    "force_multiplier",
    "sigma_star_min_without_lya",
)


@click.command(short_help="The limits and the plot for a catalogue of clusters.")
@click.argument("table", type=options.INPUT_FILE)
@options.reading_options
@options.method_option("table", "transfer", "series", "fit")
@options.atomic_data_option
@dust_option
@options.population_option
@light_option
@options.output_option
@options.plot_option
@click.option("--plot-metallicity", type=options.OUTPUT_FILE, help="Draw against metallicity too.")
@options.cloud_fields
def clusters(
    table: Path, output: Path | None, plot: Path | None, plot_metallicity: Path | None, **flags: Any
) -> None:
    """Hold a catalogue of clusters against the Lyman-alpha limit, and plot it.

    TABLE needs a radius, and a mass or a surface density (sigma). Each cluster is judged by the
    model of `lyafeedback disperse`, at its own radius, metallicity and redshift.

    Any flag from --column-HI on, or the method series or fit, sets the limit as the paper does
    instead: by the M_F of one turbulent cloud of 1e22 cm-2, whose fields those flags change.
    """
    from lyafeedback.cli.output import check_output, deliver, plot_path, record
    from lyafeedback.cli.transfer import flag_data, flag_fields
    from lyafeedback.config.files import DEFAULTS, read_config
    from lyafeedback.plotting.style import figure_ending, render
    from lyafeedback.studies.birth import judges_by_one_cloud
    from lyafeedback.studies.cluster_metallicity.figure import draw as draw_metallicity
    from lyafeedback.studies.cluster_metallicity.table import tabulate as tabulate_metallicity
    from lyafeedback.studies.clusters.figure import draw
    from lyafeedback.studies.clusters.limits import limits_table
    from lyafeedback.studies.clusters.summary import assumed_values_caveat
    from lyafeedback.studies.clusters.table import tabulate

    check_output(output, table)
    plot = plot_path(plot, output, "clusters")
    if plot_metallicity:
        figure_ending(plot_metallicity)
    data, fields = flag_data(flags), flag_fields(flags)
    defaults = read_config(DEFAULTS)
    entry = {"file": str(table), **options.given(flags, options.READING_OPTIONS)}
    settings = {
        "atomic_data": flags["atomic_data"],
        "method": flags["method"],
        "stars": defaults["stars"] | options.given(flags, ("population", "light_to_mass")),
        "dispersal": {"cloud": defaults["dispersal"]["cloud"]},
        "clusters": {
            "catalogues": {table.stem: entry},
            "birth_cloud": fields or None,
            "unknown": defaults["clusters"]["unknown"],
            "multipliers": defaults["clusters"]["multipliers"],
            "ranges": {},
        },
    }
    if flags["dust"]:
        settings["dust"] = {"model": flags["dust"]}
    limits = limits_table(settings, data, fixed=fields)
    record(limits, settings, table)
    deliver(limits, output, shown=_SHOWN)
    render(draw, tabulate(settings, data, limits), [plot])
    if plot_metallicity:
        render(draw_metallicity, tabulate_metallicity(settings, data, limits), [plot_metallicity])
    multipliers = limits["force_multiplier"]
    span = " to ".join(dict.fromkeys(f"{m:.4g}" for m in (multipliers.min(), multipliers.max())))
    drawn = " and ".join(str(path) for path in (plot, plot_metallicity) if path)
    cloud = (
        "The birth cloud has" if judges_by_one_cloud(settings) else "At the limit, the shells have"
    )
    click.echo(f"{cloud} M_F = {span}.{assumed_values_caveat(limits)} Drew {drawn}", err=True)
