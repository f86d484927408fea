"""None counts as holding only for a guess that can reach an assertion."""

import subprocess
import sys

import pytest

from ahpcheck.guess.running import Verdict
from properties.cases import Case
from refimpl import InputError, ReciprocalMatrix

CASE = Case(ReciprocalMatrix.from_upper([2, 3, 4]))
HELPERS = """
def check(m):
    assert len(m)

def value(m):
    return len(m) > 5

def assert_in_name_only(m):
    return len(m) > 5

def outer(m):
    check(m)

def plainly(function):
    def wrapper(*arguments):
        return function(*arguments)
    return wrapper

def asserting(function):
    def wrapper(m):
        assert function(m)
    return wrapper

@plainly
def wrapped_value(m):
    return value(m)

@plainly
def wrapped_check(m):
    check(m)

class Broken(AssertionError):
    pass

class Checker:
    def run(self, m):
        self.check(m)

    def check(self, m):
        assert len(m)

    def value(self, m):
        return len(m) > 5

    @staticmethod
    def static(m):
        check(m)

class Callable:
    def __call__(self, m):
        check(m)

checker = Checker()
"""
PRELUDE = """import helpers
from helpers import *
from numpy.testing import assert_equal, assert_equal as same
CHECKS, BY_NAME, bound = [value, check], {"a": check}, checker.check
cached, later = functools.cache(check), functools.partial(outer)
def local(m):
    assert len(m)
def upper(m):
    assert len(m)
"""
ASSERTING = [
    "assert len(m)",
    "local(m)",
    "outer(m)",
    "helpers.check(m)",
    "wrapped_value(m), wrapped_check(m)",
    "Checker().run(m)",
    "Checker.static(m)",
    "checker.check(m)",
    "bound(m)",
    "Callable()(m)",
    "cached(m)",
    "later(m)",
    "[f(m) for f in CHECKS]",
    "BY_NAME['a'](m)",
    "(lambda: check(m))()",
    "np.testing.assert_equal(len(m), 3)",
    "same(len(m), 3)",
    "unittest.TestCase().assertTrue(len(m))",
]


def verdict(load, source):
    return load(PRELUDE + source, HELPERS).test(CASE)[0]


@pytest.mark.parametrize("line", ASSERTING)
@pytest.mark.parametrize("when", ["if True", "for _ in range(5, len(m))"])
def test_an_assertion_in_reach_counts_even_if_this_case_misses_it(load, line, when):
    assert verdict(load, f"def guess(m):\n    {when}:\n        {line}") is Verdict.HELD


@pytest.mark.parametrize(
    "source",
    [
        "def guess(m):\n    if len(m) < 4:\n        return\n    check(m)",
        "def guess(m):\n    if len(m) > 4:\n        raise AssertionError",
        "def guess(m):\n    if len(m) > 4:\n        raise Broken('no')",
        "def guess(m):\n    def inner():\n        assert m\n    len(m) > 4 and inner()",
        "def guess(m):\n    from helpers import check as f\n    f(m)",
        "def guess(m):\n    getattr(helpers, 'che' + 'ck')(m)",
        "def guess(m, f=check):\n    len(m) > 4 and f(m)",
        "@asserting\ndef guess(m):\n    return True",
        "@functools.cache\ndef guess(m):\n    assert m",
        "guess = lambda m: check(m)",
        "guess = functools.partial(lambda f, m: f(m), check)",
        "guess = checker.run",
        "guess = Callable()",
    ],
)
def test_any_shape_of_guess_may_assert(load, source):
    assert verdict(load, source) is Verdict.HELD


@pytest.mark.parametrize(
    "body",
    [
        "is_efficient(m, perron_vector(m))",
        "'We assert that'  # assert\n    asserted = value(m)",
        "helpers.value(m), wrapped_value(m), assert_in_name_only(m)",
        "checker.value(m), Checker().value(m)",
        "len(m.upper) > 5",
        "check = value(m)",
        "all(value(m) for check in m)",
        "helpers.value(m), len(m) > 5 and m.check",
        "assume(len(m) > 1)\n    statistics.median(m.upper), np.median([1]), mpmath.sqrt(2)",
        "def never_called():\n        assert m",
        "return\n    assert m",
        "if len(m) > 4:\n        return False",
    ],
)
def test_none_without_an_assertion_in_reach_is_an_error(load, body):
    with pytest.raises(InputError, match="only if the guess can reach an assertion"):
        verdict(load, f"def guess(m):\n    {body}")


@pytest.mark.slow
def test_python_optimize_passes_no_false_guess(tmp_path):
    (tmp_path / "helpers.py").write_text("def check(m):\n    assert len(m) > 5")
    (tmp_path / "g.py").write_text(
        "from helpers import check\n"
        "def here(m):\n    assert len(m) > 5\n"
        "def there(m):\n    assert m\n    check(m)"
    )
    script = (
        "from ahpcheck.guess.running import load_guess\n"
        "from properties.cases import Case\n"
        "for name in 'g.py:here', 'g.py:there':\n"
        "    print(load_guess(name).test(Case.from_json({'matrix': [[1]]}))[0])"
    )
    command = [sys.executable, "-O", "-c", script]
    run = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert run.stdout == "refuted\n"
    assert "has removed the asserts of" in run.stderr
