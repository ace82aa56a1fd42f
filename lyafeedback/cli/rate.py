"""lyafeedback rate"""

from pathlib import Path
from typing import Any

import click

from atomic.partners import PARTNERS
from lyafeedback.cli import options

_DEFAULT_TEMPERATURES = "1,3,10,30,100,300,1e3,3e3,1e4,3e4,1e5"
_ENDS = click.Choice(["constant", "power_law", "zero"])
_ENDS_HELP = "The cross-section {} the table's energies; constant by default."


@click.command(short_help="Maxwellian rates from a cross-section.")
@click.argument("file", type=options.INPUT_FILE)
@click.option("--partner", required=True, type=click.Choice(PARTNERS))
@click.option("--energy-unit", help="Such as eV, K, cm-1, hartree, eV/u or km/s.")
@click.option("--area-unit", help="Such as cm2, m2, Angstrom2, a0^2 or 'pi a0^2'.")
@click.option(
    "--frame",
    help="Of the energies: centre_of_mass (default), laboratory, laboratory_2s_beam, per_nucleon.",
)
@click.option(
    "--temperature",
    default=_DEFAULT_TEMPERATURES,
    metavar="T,T,...",
    help="In K; 1 to 1e5 by default.",
)
@click.option("--below", type=_ENDS, help=_ENDS_HELP.format("below"))
@click.option("--above", type=_ENDS, help=_ENDS_HELP.format("above"))
@options.block_option
@options.reading_options
@options.output_option
def rate(file: Path, partner: str, temperature: str, output: Path | None, **flags: Any) -> None:
    """Integrate a cross-section for H(2s) -> H(2p) into Maxwellian rates, in cm3/s."""
    import numpy as np

    from atomic.plumbing.quantities import TEMPERATURE
    from lyafeedback.cli.output import check_output, deliver, record
    from lyafeedback.config.objects import quantity
    from lyafeedback.swaps.rates import rate_model, rate_table

    check_output(output, file)
    values = [TEMPERATURE.floats(quantity("temperature", text)) for text in temperature.split(",")]
    entry = options.given(flags, flags)
    table = rate_table(partner, rate_model(partner, {"file": file, **entry}), np.array(values))
    record(table, {"partner": partner, **entry}, file)
    deliver(table, output, piped=("temperature", "rate"))
