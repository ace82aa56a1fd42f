import pytest
from against_references import read_clouds, read_shells


@pytest.fixture(scope="session")
def shell_rows():
    """Each row of shells.csv as (its numbers, its Cloud or Profile, a solver's options)."""
    return read_shells()


@pytest.fixture(scope="session")
def reference_clouds():
    """Read a table of tests/data, and return its columns and the Cloud that they describe."""
    return read_clouds
