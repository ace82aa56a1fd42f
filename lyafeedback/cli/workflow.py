"""lyafeedback run and lyafeedback init"""

import os
import re
import sys
from pathlib import Path

import click

from atomic.errors import InputError
from atomic.plumbing.resources import resource
from lyafeedback.jobs.files import atomic_path

_FOLDER = click.Path(file_okay=False, path_type=Path)
_CONFIG_OPTIONS = ("--configfile", "--configfiles")
_SETS_CORES = re.compile(r"-[cj].*|--(cores|jobs|profile|workflow-profile)(=.*)?")


@click.command(
    short_help="Run the whole workflow.",
    context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]},
)
@click.option("--directory", type=_FOLDER, help="Work here, not in the current folder.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE ARGUMENTS]")
def run(directory: Path | None, arguments: tuple[str, ...]) -> None:
    """Run the workflow, and write results/ in the working folder.

    The settings are the defaults, then the folder's config.yaml, then any --configfile. All other
    options and targets go to Snakemake. Put a target before --configfile or --config.

    \b
    Examples:
      lyafeedback run
      lyafeedback run --directory paper --configfile config/nebrin2025.yaml
      lyafeedback run results/clusters/limits.ecsv --cores 2
    """
    command = [sys.executable, "-m", "snakemake", *_with_shipped_files_found(arguments)]
    command += ["--snakefile", str(resource("Snakefile"))]
    if directory is not None:
        command += ["--directory", str(directory)]
    if not any(map(_SETS_CORES.fullmatch, arguments)):
        command += ["--cores", "all"]
    os.execv(sys.executable, command)  # so that a signal reaches Snakemake itself


def _with_shipped_files_found(arguments: tuple[str, ...]) -> list[str]:
    """Find the shipped configs and profiles, which only a checkout has in the current folder."""
    from lyafeedback.config.files import read_config

    found, option = [], ""
    for argument in arguments:
        if argument.startswith("-"):
            option = argument
        elif option in (*_CONFIG_OPTIONS, "--profile"):
            if not Path(argument).exists() and "/" in argument and resource(argument).exists():
                argument = str(resource(argument))
            if option in _CONFIG_OPTIONS:
                read_config(Path(argument))  # Snakemake would answer a bad file with a traceback
        found.append(argument)
    return found


@click.command(short_help="Write a commented config.yaml.")
@click.argument("directory", type=_FOLDER, default=".")
def init(directory: Path) -> None:
    """Write a commented config.yaml with all the defaults, for `lyafeedback run` to read."""
    from lyafeedback.config.files import DEFAULTS

    path = directory / "config.yaml"
    if path.exists():
        raise InputError(f"{path} exists already, and was left as it is")
    with atomic_path(path) as scratch:
        scratch.write_bytes(DEFAULTS.read_bytes())
    click.echo(f"Wrote {path}. Edit it, and then use `lyafeedback run` in its folder.", err=True)
