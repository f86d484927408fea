"""Hypothesis profiles, and a fixture that runs the command.

Choose a profile with `pytest --hypothesis-profile=NAME`, or set HYPOTHESIS_PROFILE.
"""

import json
import os
import signal
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, Phase, settings

from ahpcheck.cli.app import OUR_FAULT
from ahpcheck.cli.main import main

collect_ignore = ["ahpcheck/census/compiled"]  # it needs Numba, and has no doctests

_untimed = {"deadline": None, "suppress_health_check": [HealthCheck.too_slow], "print_blob": True}
settings.register_profile("quick", max_examples=25, derandomize=False, **_untimed)
settings.register_profile("ci", max_examples=100, derandomize=True, database=None, **_untimed)
settings.register_profile("long", max_examples=2000, derandomize=False, **_untimed)
settings.register_profile(
    "mutation", settings.get_profile("ci"), max_examples=15, phases=[Phase.explicit, Phase.generate]
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "ci"))

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def ahpcheck(capsys):
    """Run the command in this process. A traceback would fail the test."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        finished = Finished(stop.value.code, *capsys.readouterr())
        assert OUR_FAULT not in finished.err, finished.err
        return finished

    return run
