import pytest

from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.plan import Plan
from ahpcheck.oracle.run import run_operation
from ahpcheck.oracle.transport.adapters import InProcess
from tests.ahpcheck.oracle.bugs import SOUND


@pytest.fixture
def adapter(tmp_path):
    """Write an adapter: the sound NumPy one, overridden by the given source."""

    def write(source="", base=SOUND):
        path = tmp_path / "my adapter.py"
        path.write_text(f"{base}\n{source}\n")
        return path

    return write


@pytest.fixture
def judge(monkeypatch):
    """Run one function through the fixed cases in this process, unshrunk, and give the report."""
    monkeypatch.setattr("ahpcheck.oracle.diagnosis.faults.SHRINK_SECONDS", 0)

    def run(operation, function, decimals=None, sizes=None, exact=False, seed=0, **declared):
        plan = Plan(Tolerance(decimals=decimals, exact=exact), sizes, examples=0, seed=seed)
        adapter = InProcess({operation: function, **declared}, exact=exact)
        return run_operation(adapter, operation, plan)

    return run
