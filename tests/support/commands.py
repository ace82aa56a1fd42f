"""Run the command line within a test."""

import io

import pandas as pd
from click.testing import CliRunner

from lyafeedback.cli import main


def invoke(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def printed(line):
    """Return the table that a command prints. Its names keep any leading zeros."""
    result = invoke(line)
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout), dtype={"id": str})
