import sys

import pytest

from ahpcheck.guess.running import load_guess

HEADER = """import decimal, functools, math, statistics, time, unittest
from decimal import Decimal
from fractions import Fraction
import mpmath, numpy as np
from hypothesis import assume
from refimpl import *
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Load `guess` from this source, which starts on line 7 and may import `helpers`."""
    monkeypatch.setattr(sys, "path", sys.path.copy())

    def loaded(source, helpers=""):
        (tmp_path / "helpers.py").write_text(helpers)
        (tmp_path / "g.py").write_text(HEADER + source)
        return load_guess(f"{tmp_path / 'g.py'}:guess")

    yield loaded
    sys.modules.pop("helpers", None)
