import gc
import re
import signal

import pytest

# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Importing and compiling make millions of objects that live on, which the collector would keep walking.
gc.set_threshold(50_000)


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    """A `lab` starts real commands and workers. The two variants named here are slow to compile."""
    for item in items:
        if "lab" in item.fixturenames or re.search(r"(cma|model)[-_]abc", item.nodeid):
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def shuffled(monkeypatch):
    """Makes an executor whose answers come in a seeded random order."""
    from .hive import ShuffledExecutor  # which loads Numba

    def new(*arguments, **options):
        executor = ShuffledExecutor(*arguments, **options)
        monkeypatch.setattr("abcx.calling.callers.executor.wait", executor.wait)
        return executor

    return new
