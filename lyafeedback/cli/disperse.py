"""lyafeedback disperse"""

from pathlib import Path
from typing import Any

import click

from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from lyafeedback.cli import options
from lyafeedback.cli.cloud import dust_option, light_option


@click.command(short_help="The share of a cloud that becomes stars before they disperse it.")
@click.argument("table", type=options.INPUT_FILE, required=False)
@options.field_options(STAR_FORMING_FIELDS)
@click.option("--within", metavar="X", help="Add the efficiency to leave in X Myr, or 'free-fall'.")
@click.option("--explain", is_flag=True, help="Say which force leads, and what limits M_F.")
@options.method_option("table", "transfer")
@options.atomic_data_option
@dust_option
@options.population_option
@light_option
@click.option("--ionising-rate", type=float, metavar="X", help="Photons per second and solar mass.")
@options.reading_options
@options.output_option
@options.plot_options(
    "Draw one cloud's shell against time, or several clouds' efficiency: .png, .pdf, .svg."
)
@click.option("--efficiency", type=float, metavar="X", help="With --plot: the stars' share.")
def disperse(table: Path | None, output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Find the star-formation efficiency of one cloud, of a sweep, or of each row of a TABLE.

    The stars' HII region drives a shell by its pressure, by direct radiation and by Lyman-alpha.
    The efficiency is the share of stars at which these balance gravity at the cloud's edge.

    Give --mass, --radius and --metallicity. Unless given, the gas is smooth and at 100 K, the HII
    region is at 1e4 K and keeps its dust, and the shell has no holes. Values may be lists or
    sweeps, as in `lyafeedback cloud`.

    \b
    Examples:
      lyafeedback disperse --mass 1e6 --radius 10 --metallicity 0.01 --explain
      lyafeedback disperse --mass 1e4:1e8:21 --radius 10 --metallicity 1e-4,0.01 --plot f.png
    """
    from lyafeedback.cli.disperse_table import run_disperse

    run_disperse(table, output, plot, flags)
