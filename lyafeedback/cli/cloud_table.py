"""The results of `lyafeedback cloud`, which follow the input's columns."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from atomic.dataset import AtomicData
from atomic.errors import InputError
from cloudmodel.feedback import Stars
from cloudmodel.gas.cloud import Cloud
from cloudmodel.output.columns import UNITS, as_table, flattened, result_columns, solved_columns
from lyafeedback.cli.cloud_inputs import Inputs, make_room
from lyafeedback.cli.options import TRANSFER_OPTIONS, given
from lyafeedback.cli.printing import print_csv, show
from lyafeedback.cli.transfer import announce_cost, flag_data, solver_options

if TYPE_CHECKING:
    from cloudmodel.output.explanation import Explanation

_MONTE_CARLO_RESULTS = [
    name + suffix
    for name in ("force_multiplier", "escape_fraction", "trapping_time")
    for suffix in ("", "_error")
]


def cloud_results(
    inputs: Inputs, flags: dict[str, Any]
) -> tuple[dict[str, Any], "Explanation | None"]:
    """Return the columns of results and, if one cloud is to be explained, its explanation."""
    cloud, method = inputs.cloud, flags["method"]
    options = solver_options(method, flags)
    stars = Stars(population=flags["population"], light_to_mass=flags["light_to_mass"])
    data = flag_data(flags)
    if method != "montecarlo":
        solved = solved_columns(cloud, method, data, options, progress=len(cloud) > 1)
    elif flags["explain"]:
        raise InputError("--explain solves many clouds, and needs a method other than montecarlo")
    else:
        solved = _simulated(cloud, data, options)
    sigma_cloud = cloud.surface_density if inputs.by_mass else None
    results = result_columns(
        cloud, solved, data, stars, given(options, TRANSFER_OPTIONS), sigma_cloud
    )
    if not flags["explain"]:
        return flattened(results), None
    from cloudmodel.output.explanation import explain, explained_columns

    is_single = len(cloud) == 1
    why = explain(cloud[0] if is_single else cloud, method, data, **options)
    return flattened(results | explained_columns(why)), why if is_single else None


def deliver_results(
    inputs: Inputs,
    results: dict[str, Any],
    explanation: "Explanation | None",
    flags: dict[str, Any],
    output: Path | None,
) -> None:
    """Write or print the table. An explanation is for a reader, even in a pipe."""
    columns = inputs.columns | results
    if explanation is not None and output is None:
        from cloudmodel.output.explanation import explained_columns

        columns = {k: v for k, v in columns.items() if k not in explained_columns(explanation)}
    deliver_columns(inputs, columns, UNITS, flags, output, explanation)


def deliver_columns(
    inputs: Inputs,
    columns: dict[str, Any],
    units: dict[str, str],
    flags: dict[str, Any],
    output: Path | None,
    explanation: object = None,
) -> None:
    """Write or print the input's table with these columns after it, and then any explanation."""
    is_read = explanation is not None or sys.stdout.isatty()
    if inputs.table is not None or output is not None:
        from lyafeedback.cli.output import deliver, record, show_table

        table = as_table(columns, units)
        if inputs.table is not None:
            make_room(inputs.table, columns)
            inputs.table.add_columns(list(table.itercols()))
            table = inputs.table
        record(table, given(flags, flags), inputs.path)
        if is_read and output is None:
            show_table(table, table.colnames)
        else:
            deliver(table, output)
    elif is_read:
        # This avoids astropy and pandas, whose import would take most of the command's time.
        show(columns, units, keys=max(len(inputs.swept), 1))
    else:
        print_csv(columns)
    if explanation is not None:
        click.echo("\n" * (output is None) + str(explanation))


def _simulated(cloud: Cloud, data: AtomicData, options: dict[str, Any]) -> dict[str, Any]:
    from cloudmodel.montecarlo import estimate_seconds, simulate
    from cloudmodel.output.columns import limit_names
    from cloudmodel.validity.atomic_data import atomic_limits
    from cloudmodel.validity.methods import has_ions_in_shell

    seconds = 0.0
    for row, one in enumerate(cloud, 1):  # every row is checked before any is run
        try:
            seconds += estimate_seconds(one, data, **options)
        except InputError as error:
            raise InputError(f"cloud {row}: {error}" if len(cloud) > 1 else error) from None
    announce_cost(seconds)
    runs = [simulate(one, data, progress=True, **options) for one in cloud]
    past = atomic_limits(
        cloud,
        data,
        own_destruction="destruction_probability" not in options,
        own_absorption="absorption_depth" not in options,
    )
    found = {name: np.array([getattr(run, name) for run in runs]) for name in _MONTE_CARLO_RESULTS}
    return found | {"past_limits": limit_names(past | {"ions_in_shell": has_ions_in_shell(cloud)})}
