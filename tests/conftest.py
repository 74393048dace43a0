import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def samples():
    """Other people's files, read in place and never copied into the project."""
    folder = os.environ.get("XLGEN_SAMPLES")
    if not folder:
        pytest.skip("XLGEN_SAMPLES does not name the folder of sample files")
    return Path(folder).resolve()


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("XLGEN_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nXLGEN_NO_SKIPS is set, and tests were skipped.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
