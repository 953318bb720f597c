"""Fixtures that every test file may use."""

import gc
import io
import os
import signal
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from lcmgen.scripts.cli import run

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and the commands that the tests interrupt would too.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """Spares each pass of the collector the thousands of tests, and all that they import."""
    gc.freeze()


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def lcmgen(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def executable():
    """The installed command, for tests that need a process of its own."""
    return str(Path(sys.executable).with_name("lcmgen"))


@pytest.fixture(scope="session")
def corpus():
    """The folder of public DIMACS and McScM files that `LCMGEN_CORPUS` names."""
    if not os.environ.get("LCMGEN_CORPUS"):
        pytest.skip("LCMGEN_CORPUS is not set")
    return Path(os.environ["LCMGEN_CORPUS"]).resolve()
