"""lyafeedback cloud"""

from pathlib import Path
from typing import Any

import click

from lyafeedback.cli import options


@click.command(short_help="The force multiplier of a cloud, or of a table of them.")
@click.argument("table", type=options.INPUT_FILE, required=False)
@options.cloud_fields
@options.method_option("table", "series", "fit", "montecarlo")
@options.atomic_data_option
@options.population_option
@options.transfer_options
@options.reading_options
@options.output_option
def cloud(table: Path | None, output: Path | None, **flags: Any) -> None:
    """Compute the force multiplier of one cloud, or of each row of a TABLE.

    column_HI and temperature are required; driving is 0.4 and the other fields 0 unless given.
    With a TABLE, a flag sets a field for all rows. A value may carry a unit: '3000 m/s'.

    \b
    Example:
      lyafeedback cloud --column-HI 1e22 --temperature 100 --dust-to-gas 0.01
    """
    from lyafeedback.cli.cloud_table import cloud_table
    from lyafeedback.cli.output import check_output, deliver, record

    check_output(output, table)
    results = cloud_table(table, flags)
    record(results, options.given(flags, flags), table)
    deliver(results, output)
