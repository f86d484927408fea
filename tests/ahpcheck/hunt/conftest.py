from concurrent.futures import Executor, Future
from contextlib import nullcontext

import pytest

from ahpcheck.hunt import director

HEADER = (
    "from hypothesis import assume\nfrom refimpl import *\nfrom properties.strategies import *\n"
)


class InThisProcess(Executor):
    def submit(self, work, *arguments):
        future = Future()
        try:
            future.set_result(work(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


@pytest.fixture(autouse=True)
def cheap_hunts(request, monkeypatch):
    """Search smaller sizes briefly, and start no worker unless a test asks for `workers`."""
    monkeypatch.setattr(director, "_SMALLER_ROUNDS", 2)
    monkeypatch.setattr(director, "_SMALLER_EFFORT", 0)
    monkeypatch.setattr(director, "_SMALLER_STRATEGY_ROUNDS", 1)
    if "workers" not in request.fixturenames:
        monkeypatch.setattr(director, "worker_pool", lambda _: nullcontext(InThisProcess()))


@pytest.fixture
def workers():
    """Run guesses in real worker processes."""


@pytest.fixture
def guess(tmp_path):
    def write(source):
        (tmp_path / "my guess.py").write_text(HEADER + source)
        return f"{tmp_path / 'my guess.py'}:guess"

    return write


@pytest.fixture
def hunt(ahpcheck, monkeypatch):
    """A hunt that should find nothing ends after some `rounds`, so that no test races the clock."""

    def run(*options, rounds=10**6):
        monkeypatch.setattr(director, "count", lambda: range(rounds))
        return ahpcheck("hunt", "--seed", 0, "--workers", 1, "--seconds", 120, *options)

    return run
