"""The clouds, the results and the figure of `lyafeedback disperse`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from atomic.errors import InputError
from atomic.plumbing.quantities import Field, Floats
from cloudmodel.feedback import Stars
from cloudmodel.gas.star_forming import STAR_FORMING_FIELDS
from cloudmodel.stars.dispersal import FREE_FALL
from cloudmodel.stars.results import UNITS, account, explained_names, result_columns
from cloudmodel.stars.star_forming_cloud import StarFormingCloud
from cloudmodel.validity.methods import quietly
from lyafeedback.cli.cloud_inputs import Inputs, combined, reading_flags
from lyafeedback.cli.cloud_table import deliver_columns
from lyafeedback.cli.options import flag, given
from lyafeedback.cli.transfer import flag_data, flag_number

if TYPE_CHECKING:
    from astropy.table import Table


def run_disperse(
    path: Path | None, output: Path | None, plot: Path | None, flags: dict[str, Any]
) -> None:
    """Compute the clouds that the flags and the table describe, and print, write or draw them."""
    if output is not None:
        from lyafeedback.cli.output import check_output

        check_output(output, path)
    inputs, within = _inputs(path, flags), flags["within"]
    is_single = inputs.cloud.shape == (1,)
    if flags["efficiency"] is not None and not (plot and is_single):
        raise InputError("--efficiency is for the history of one cloud, and needs --plot")
    if plot is not None:
        from lyafeedback.cli.cloud_plot import check_lines

        check_lines(plot, inputs)
    if within not in (None, FREE_FALL):
        within = flag_number(Field("within", "Myr", exclusive_minimum=True), within)
    results = result_columns(inputs.cloud, within, flags["explain"])
    words = "\n".join(account(results)) if flags["explain"] and is_single else None
    hidden = explained_names(results) if words and output is None else ()
    columns = inputs.columns | {name: v for name, v in results.items() if name not in hidden}
    deliver_columns(inputs, columns, UNITS, flags, output, words)
    if plot is not None:
        _draw(inputs, results, flags["efficiency"], within, plot)
        click.echo(f"Drew {plot}", err=True)


def _inputs(path: Path | None, flags: dict[str, Any]) -> Inputs:
    table, fields, columns, swept = combined(STAR_FORMING_FIELDS, flags, path, *_read(path, flags))
    for name in ("mass", "radius", *["metallicity"] * ("dust_to_gas" not in fields)):
        if name not in fields:
            raise InputError(
                f"{name} is required: give {flag(name)}, or a column of that name in "
                f"{path or 'a TABLE'}"
            )
    stars = Stars(**given(flags, ("population", "light_to_mass", "ionising_rate")))
    cloud = StarFormingCloud(
        **fields, stars=stars, method=flags["method"], atomic_data=flag_data(flags)
    )
    return Inputs(cloud, path, table, columns, swept, by_mass=True)


def _read(path: Path | None, flags: dict[str, Any]) -> tuple["Table | None", dict[str, Floats]]:
    reading = reading_flags(path, flags)
    if path is None:
        return None, {}
    from lyafeedback.reading.clouds import read_star_forming_clouds

    return read_star_forming_clouds(path, given=given(flags, STAR_FORMING_FIELDS), **reading)


def _draw(
    inputs: Inputs, results: dict[str, Any], efficiency: float | None, within: Any, path: Path
) -> None:
    from lyafeedback.cli.cloud_plot import draw_columns
    from lyafeedback.plotting.style import render
    from lyafeedback.studies.assumptions import setting
    from lyafeedback.studies.shell_history.figure import draw

    cloud = inputs.cloud
    fields = {name: getattr(cloud, name) for name in STAR_FORMING_FIELDS}
    known = {
        name: values
        for name, values in fields.items()
        if values is not None and np.any(values != getattr(StarFormingCloud, name, None))
    }
    if cloud.shape != (1,):
        draw_columns(inputs, known, results, "sigma_cloud", UNITS, cloud.method, path)
        return
    if efficiency is None:
        with quietly():  # the results above have given this cloud's warnings already
            efficiency = cloud.efficiency(within or FREE_FALL).item()
    history = cloud.evolve(efficiency).to_table()
    stated = ", ".join(setting(n, v.item(), UNITS.get(n, "")) for n, v in known.items())
    history.meta["assumes"] = f"A cloud with {stated}. {efficiency:.1%} of its mass is stars."
    render(draw, history, [path])
