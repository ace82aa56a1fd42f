"""lyafeedback export"""

from pathlib import Path

import click

from lyafeedback.cli import options


@click.command(short_help="The model as one C or Fortran source file.")
@click.argument("language", type=click.Choice(["c", "fortran"]))
@options.atomic_data_option
@click.option("-o", "--output", type=options.OUTPUT_FILE, help="Write here, instead of printing.")
def export(language: str, atomic_data: str, output: Path | None) -> None:
    """Write one self-contained source file that computes p_d and M_F, for a simulation code."""
    from lyafeedback.export import source_code
    from lyafeedback.jobs.files import atomic_path

    code = source_code(language, atomic_data)
    if output is None:
        click.echo(code, nl=False)
    else:
        with atomic_path(output) as scratch:
            scratch.write_text(code, encoding="utf-8")
