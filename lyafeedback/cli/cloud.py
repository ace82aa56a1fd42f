"""lyafeedback cloud"""

from pathlib import Path
from typing import Any

import click

from lyafeedback.cli import options

dust_option = click.option(
    "--dust",
    metavar="MODEL",
    help="The dust: astrodust (default), MW3.1, MW4.0, MW5.5, LMC or SMC.",
)
light_option = click.option(
    "--light-to-mass",
    type=float,
    metavar="X",
    help="L_bol/M of the stars in solar units, for direct pressure. Pop II has 800, Pop III none.",
)


@click.command(short_help="The force multiplier of a cloud, or of a table of them.")
@click.argument("table", type=options.INPUT_FILE, required=False)
@click.option("--mass", metavar="X", help="Mass of the gas, in solar masses; needs --radius.")
@click.option("--radius", metavar="X", help="Outer radius of the gas, in pc.")
@click.option(
    "--metallicity", metavar="X", help="Z/Zsun, which is taken for the dust-to-gas ratio."
)
@click.option("--molecular-fraction", metavar="X", help="With --mass: n(H2)/n_H, at most 0.5.")
@click.option("--ionised-fraction", metavar="X", help="With --mass: n(HII)/n_H.")
@click.option("--explain", is_flag=True, help="Say what each effect costs, and give a range.")
@options.cloud_fields
@options.method_option("table", "transfer", "series", "fit", "montecarlo")
@options.atomic_data_option
@dust_option
@options.population_option
@light_option
@options.transfer_options
@options.reading_options
@options.output_option
@options.plot_options("Draw a sweep or a TABLE: .png, .pdf, .svg.")
def cloud(table: Path | None, output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Compute the force multiplier of one cloud, of a sweep, or of each row of a TABLE.

    Give --mass, --radius and --metallicity (the temperature is then 100 K unless given), or else
    --column-HI and --temperature. driving is 0.4 and the other fields 0 unless given. With a TABLE,
    a flag sets a field for all rows. A value may carry a unit: '3000 m/s'.

    A value may also be a list, 10,100,1e4, or a sweep, FROM:TO:COUNT. Its steps are logarithmic,
    unless it reaches 0 or ends in :lin. Several give every combination.

    \b
    Examples:
      lyafeedback cloud --mass 1e6 --radius 10 --metallicity 0.01 --explain
      lyafeedback cloud --column-HI 1e18:1e24:25 --temperature 100,1e4 --plot sweep.png
    """
    from lyafeedback.cli.cloud_inputs import read_inputs
    from lyafeedback.cli.cloud_table import cloud_results, deliver_results

    if output is not None:
        from lyafeedback.cli.output import check_output

        check_output(output, table)
    inputs = read_inputs(table, flags)
    if plot is not None:
        from lyafeedback.cli.cloud_plot import check_plot, draw_results

        check_plot(plot, inputs)
    results, explanation = cloud_results(inputs, flags)
    deliver_results(inputs, results, explanation, flags, output)
    if inputs.by_mass and not inputs.cloud.cavity_column.all():
        click.echo(
            "This is starless gas, without an HII region, so M_F is an upper bound. For a real "
            "cluster, use `lyafeedback disperse`.",
            err=True,
        )
    if plot is not None:
        draw_results(inputs, results, flags["method"], plot)
        click.echo(f"Drew {plot}", err=True)
