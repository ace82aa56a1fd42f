"""The command line. A command imports the libraries only when it runs, so that --help is quick."""

from typing import Any

import click

from atomic.errors import InputError
from lyafeedback import __version__
from lyafeedback.cli.cloud import cloud
from lyafeedback.cli.clusters import clusters
from lyafeedback.cli.cube import cube
from lyafeedback.cli.disperse import disperse
from lyafeedback.cli.export import export
from lyafeedback.cli.profile import profile
from lyafeedback.cli.rate import rate
from lyafeedback.cli.spectrum import spectrum
from lyafeedback.cli.workflow import init, run
from lyafeedback.jobs.messages import plain_warnings

__all__ = ["main"]


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            with plain_warnings(lambda text: click.echo(f"Warning: {text}", err=True)):
                return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from None


@click.group(
    cls=_Commands,
    commands=[run, init, rate, cloud, spectrum, profile, cube, disperse, clusters, export],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="lyafeedback")
def main() -> None:
    """Lyman-alpha feedback, from atomic cross-sections to force multipliers and cluster limits."""
