"""lyafeedback cube"""

from pathlib import Path
from typing import Any

import click
import numpy as np

from atomic.errors import InputError
from cloudmodel.gas.cube import CELL_FIELDS, VECTORS, WHOLE_FIELDS
from lyafeedback.cli import options

_NUMBERS = {
    name: field
    for name, field in (WHOLE_FIELDS | CELL_FIELDS).items()
    if name not in (*VECTORS, "density_HI", "emissivity")
}
_MAPS = ("force", "force_error", "energy_density", "energy_density_error")


def _vector_option(name: str) -> options.Decorator:
    text = options.field_help(WHOLE_FIELDS[name])
    return click.option(options.flag(name), type=float, nargs=3, metavar="X Y Z", help=text)


@click.command(short_help="The force in a simulation's cube of cells, by Monte Carlo.")
@click.argument("file", type=options.INPUT_FILE)
@options.field_options(_NUMBERS)
@_vector_option("source")
@_vector_option("source_velocity")
@click.option(
    "--axes",
    type=click.Choice(["xyz", "zyx"]),
    help="The order of the arrays' axes: xyz, unless FITS world coordinates say otherwise.",
)
@options.atomic_data_option
@options.transfer_options
@options.reading_options
@click.option(
    "-o",
    "--output",
    type=options.OUTPUT_FILE,
    help="Write the results here too, and the spectrum beside them as NAME_spectrum.",
)
@click.option(
    "--cells", type=options.OUTPUT_FILE, help="Write the force and energy density by cell: .npz."
)
@options.plot_option
def cube(file: Path, output: Path | None, plot: Path | None, **flags: Any) -> None:
    """Print M_F and the net force in the cube of FILE, and plot a slice of the force.

    FILE is HDF5, FITS or npz. It has N x N x N arrays that are named after the fields: density_HI,
    and any of those below, emissivity, and velocity or velocity_x, _y and _z. Numbers without a
    unit are in those below. A flag sets a field in all cells. Without an emissivity the source is
    a point, by default at the centre.

    A cube chooses its core-skipping by cell, and --core-skipping only sets an upper limit.

    \b
    Examples:
      lyafeedback cube snapshot.h5 --photons 1e4 --cells maps.npz
      lyafeedback cube gas.npz --size 20 --temperature 100 --column density_HI=nH0
    """
    from lyafeedback.cli.cube_plot import draw
    from lyafeedback.cli.output import check_output, deliver, plot_path, record
    from lyafeedback.cli.spectrum import simulated
    from lyafeedback.cli.transfer import flag_number, solver_options
    from lyafeedback.jobs.files import atomic_path
    from lyafeedback.plotting.style import render
    from lyafeedback.reading.cubes import read_cube

    check_output(output, file)
    if (maps := flags["cells"]) and (maps.suffix != ".npz" or maps.resolve() == file.resolve()):
        raise InputError(f"--cells must name a new file that ends in .npz, not {maps}")
    plot, keywords = plot_path(plot, output, "cube"), solver_options("montecarlo", flags)
    given = {
        n: flag_number(_NUMBERS[n], text) for n, text in options.given(flags, _NUMBERS).items()
    }
    given |= options.given(flags, VECTORS)
    reading = options.given(flags, options.READING_OPTIONS)
    gas, account = read_cube(file, given, flags["axes"], **reading)
    result = simulated(gas, flags["atomic_data"], keywords)

    deliver(totals := result.to_table(), None)
    written = []
    if output:
        written += [output, output.with_stem(f"{output.stem}_spectrum")]
        for table, path in zip((totals, result.spectrum.to_table()), written, strict=True):
            table.meta |= account
            record(table, options.given(flags, flags.keys() - {"cells"}), file)
            deliver(table, path)
    render(lambda _: draw(gas, result), totals, [plot])
    if maps:
        written.append(maps)
        with atomic_path(maps) as scratch:
            np.savez(scratch, **{name: getattr(result.cells, name) for name in _MAPS})
    start = f"Wrote {', '.join(map(str, written))}, and drew" if written else "Drew"
    click.echo(f"{start} {plot}", err=True)
