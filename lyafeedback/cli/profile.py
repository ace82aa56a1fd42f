"""lyafeedback profile"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import numpy as np

from atomic.errors import InputError
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.gas.profile import RADIAL_FIELDS, SINGLE_FIELDS, Profile
from lyafeedback.cli import options
from lyafeedback.cli.spectrum import draw_in_frame, observed_option, simulated

if TYPE_CHECKING:
    from astropy.table import Table
    from matplotlib.figure import Figure

    from cloudmodel.results import Spectrum, ZonedProfiles

_FLAGS = {
    name: options.FIELD_HELP[name] for name in RADIAL_FIELDS | SINGLE_FIELDS if name in FIELDS
}
_FLAGS["velocity"] = "Velocity of all the gas, positive outward, in km/s."
_SAME_RADIUS = 1e-12


def _field_flags(command: Any) -> Any:
    for name, text in reversed(_FLAGS.items()):
        command = click.option(options.flag(name), name, metavar="X", help=text)(command)
    return command


@click.command(short_help="The force on any spherical cloud, from a radial table.")
@click.argument("file", type=options.INPUT_FILE)
@_field_flags
@click.option(
    "--neutral-fraction", metavar="X", help="n(HI)/n_H, if FILE has only a total density."
)
@click.option(
    "--inner-radius", metavar="X", help="In pc, if FILE has depths, or only its zones' outer edges."
)
@options.method_option("transfer", "montecarlo")
@observed_option
@options.atomic_data_option
@options.transfer_options
@options.reading_options
@click.option(
    "-o",
    "--output",
    type=options.OUTPUT_FILE,
    help="Write the force by radius here, and the spectrum beside it as NAME_spectrum. By "
    "default, profile_force.ecsv and profile_spectrum.ecsv.",
)
@options.plot_option
def profile(file: Path, output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Print M_F of the cloud in FILE, and write and plot its force by radius and its spectrum.

    FILE has a column radius (pc), and one for any field below or for the emissivity. A flag sets a
    field at all radii; density_HI and temperature are required. Fields are linear between rows, a
    repeated radius makes a step, and within the first radius there is no gas. Without an emissivity
    the source is at the centre.

    FILE may also hold uniform zones (r_inner and r_outer, or radius and dr), a total density with a
    neutral fraction (n_H or rho, and x_HI), or Cloudy's overview.

    \b
    Examples:
      lyafeedback profile shell.csv --source-width 9.1 -o shell_force.ecsv
      lyafeedback profile cloudy.ovr --inner-radius '3e18 cm' --dust-to-gas 0.1
    """
    from lyafeedback.cli.output import check_output, deliver, plot_path, record
    from lyafeedback.cli.transfer import solver_options
    from lyafeedback.plotting.style import render

    named = output or Path("profile.ecsv")
    paths = output or Path("profile_force.ecsv"), named.with_stem(f"{named.stem}_spectrum")
    for path in paths:
        check_output(path, file)
    plot = plot_path(plot, output, "profile")
    keywords = solver_options(flags["method"], flags)
    gas, reading = _read(file, flags)
    totals, inside, emergent = _solved(gas, flags, keywords)

    tables = _in_parsecs(inside, gas.radius[-1]), emergent.to_table()
    for table, path in zip(tables, paths, strict=True):
        table.meta |= reading | {"totals": {name: totals[name].item() for name in totals.colnames}}
        record(table, options.given(flags, flags), file)
        deliver(table, path)
    deliver(totals, None)
    render(lambda _: _draw(inside, emergent, gas.radius[-1], flags["observed"]), totals, [plot])
    click.echo(f"Wrote {paths[0]} and {paths[1]}, and drew {plot}", err=True)


def _read(file: Path, flags: dict[str, Any]) -> tuple[Profile, dict[str, Any]]:
    """Return the profile of the file and the flags, and the record of how the file was read."""
    from lyafeedback.cli.transfer import flag_fields, flag_number
    from lyafeedback.reading.hydrogen import TOTAL_FIELDS
    from lyafeedback.reading.profiles import read_profile

    constants, reading = flag_fields(flags), options.given(flags, options.READING_OPTIONS)
    inner_radius = replace(RADIAL_FIELDS["radius"], name="inner_radius")
    for field in inner_radius, TOTAL_FIELDS["neutral_fraction"]:
        if flags[field.name] is not None:
            reading[field.name] = flag_number(field, flags[field.name])
    table, columns = read_profile(file, given=constants, **reading)
    for name in constants:
        if name in columns:
            raise InputError(
                f"{name} is given twice: by {options.flag(name)}, and as a column of {file}"
            )
    for name in "density_HI", "temperature":
        if name not in columns | constants:
            raise InputError(
                f"{name} is required: give {options.flag(name)}, or a column of that name in "
                f"{file}, or --column {name}=NAME. Its columns are {', '.join(table.colnames[:30])}"
            )
    try:
        return Profile(**columns, **constants), dict(table.meta)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _solved(
    gas: Profile, flags: dict[str, Any], keywords: dict[str, Any]
) -> "tuple[Table, ZonedProfiles, Spectrum]":
    data, observed = flags["atomic_data"], flags["observed"]
    if flags["method"] == "montecarlo":
        result = simulated(gas, data, keywords)
        assert result.profiles is not None  # only a Cloud has none
        emergent = result.observed_spectrum if observed else result.spectrum
        return result.to_table(), result.profiles, emergent
    from cloudmodel import transfer

    # The force is given at the solver's radii, which resolve it, and also at those of the file.
    own, rows = transfer.profiles(gas, data, **keywords).radius, gas.radius / gas.radius[-1]
    radius = np.union1d(own, rows[rows > 0])
    doubled = np.diff(radius) < _SAME_RADIUS * radius[1:]
    spare = (np.append(doubled, False) | np.append(False, doubled)) & ~np.isin(radius, rows)
    return (
        transfer.solve(gas, data, **keywords).to_table(),
        transfer.profiles(gas, data, radius=radius[~spare], **keywords),
        transfer.spectrum(gas, data, observed=observed, **keywords),
    )


def _in_parsecs(inside: "ZonedProfiles", outer: float) -> "Table":
    table = inside.to_table()
    for name, column in table.columns.items():
        if name in ("radius", "width"):
            column[:], column.unit = column * outer, "pc"
        elif name in ("force", "force_error"):
            column[:], column.unit = column / outer, "1/pc"
    table["radius"].description = None
    table["force"].description = "outward, per unit radius, in L/c"
    if "width" in table.colnames:
        table["width"].description = "of the bin that ends at the radius"
    return table


def _draw(inside: "ZonedProfiles", emergent: "Spectrum", outer: float, observed: bool) -> "Figure":
    from cloudmodel.results.drawing import scaling
    from lyafeedback.plotting.style import PAGE_WIDTH, panels

    figure, (local, enclosed, line) = panels(1, 3, (PAGE_WIDTH, 3.0))
    line.get_gridspec().set_width_ratios([1, 1, 1.6])  # the spectrum has the longest title
    for axes, quantity in (local, "force"), (enclosed, "enclosed_force"):
        inside.plot(axes, quantity)
        axes.tick_params(top=False)
        top = axes.secondary_xaxis("top", scaling(outer))
        top.set_xlabel("$r$ (pc)")
    draw_in_frame(emergent, line, observed)
    return figure
