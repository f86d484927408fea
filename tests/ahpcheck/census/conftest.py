import pytest

from ahpcheck.census import compiled, count, stack
from tests.extras import need


@pytest.fixture(params=["numpy", pytest.param("kernel", marks=pytest.mark.slow)])
def path(request, monkeypatch):
    """Take each path in turn, however small the work. The kernel may have to be compiled first."""
    if request.param == "kernel":
        need("numba")
    monkeypatch.setattr(compiled, "available", lambda: request.param == "kernel")
    monkeypatch.setattr(count, "_WORTH_COMPILING", 0)
    monkeypatch.setattr(stack, "_WORTH_COMPILING", 0)
    return request.param
