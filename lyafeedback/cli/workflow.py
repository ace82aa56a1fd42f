"""lyafeedback run and lyafeedback init"""

import signal
import sys
from pathlib import Path

import click

from atomic.errors import InputError
from lyafeedback.jobs.files import atomic_path

_FOLDER = click.Path(file_okay=False, path_type=Path)


class _PassingOn(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if "--" in args:  # click removes the first --, but Snakemake needs one too
            args.insert(args.index("--"), "--")
        return super().parse_args(ctx, args)


@click.command(
    cls=_PassingOn,
    short_help="Run the whole workflow.",
    context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]},
)
@click.option("--directory", type=_FOLDER, help="Work here, not in the current folder.")
@click.option("--snakemake-output", is_flag=True, help="Show Snakemake's account of every job.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE ARGUMENTS]")
def run(directory: Path | None, snakemake_output: bool, arguments: tuple[str, ...]) -> None:
    """Run the workflow, and write results/ in the working folder.

    The settings are the defaults, then the folder's config.yaml, each --configfile, and --config.
    All other options and targets go to Snakemake. Put a target first, or after --.

    \b
    Examples:
      lyafeedback run
      lyafeedback run --directory paper --configfile config/nebrin2025.yaml
      lyafeedback run results/clusters/limits.ecsv --cores 2 --config 'dust={model: SMC}'
    """
    from lyafeedback.jobs.running import run_workflow

    place = [f"--directory={directory}"] if directory else []
    try:
        sys.exit(0 if run_workflow([*place, *arguments], own_output=snakemake_output) else 1)
    except KeyboardInterrupt:
        click.echo("The run was interrupted. The same command will carry on from here.", err=True)
        sys.exit(128 + signal.SIGINT)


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
