import os
import signal
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent
NO_OUTSIDE = "needs the files in ../shared/outside; see docs/changing-the-code.md"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def outside():
    """The folder of other people's data files, which the repository may not hold."""
    folder = ROOT.parent / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip(NO_OUTSIDE)
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return without_skips((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return without_skips((yield))


def without_skips(report):
    """In CI a skip is a failure, unless the folder of outside files is absent altogether."""
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if skipped and os.environ.get("CI") and NO_OUTSIDE not in report.longrepr[2]:
        report.outcome, report.longrepr = "failed", f"CI allows no skip. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def own_variables():
    """No test hands an environment variable on to the next, whose order varies from run to run."""
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture(scope="session", autouse=True)
def ctrl_c():
    """A shell ignores it in a job that it starts in the background, and some tests press it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
