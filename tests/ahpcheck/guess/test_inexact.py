"""Inexact arithmetic is noticed, and a failure that it may have caused is no counterexample."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from ahpcheck.guess import inexact
from ahpcheck.guess.running import Verdict
from properties.cases import Case
from properties.engine import inside_a_test
from refimpl import ReciprocalMatrix

U = ReciprocalMatrix.from_upper
CASE = Case(U([2, "1/3", 7]))
CONSISTENT = [
    Case(ReciprocalMatrix.from_weights(random.Random(seed).sample(range(1, 60), 3)))
    for seed in range(12)
]
TRUE_IF_EXACT = [
    "is_efficient(m, [math.prod(row) ** Fraction(1, len(m)) for row in m.rows])",
    "is_efficient(m, np.array(m, dtype=float)[:, 0] * math.pi)",
    "is_consistent((w := np.sqrt(np.array(m[0], dtype=float)))[:, None] / w)",
    "all(float(x) * float(1 / x) == 1 for x in m.upper)",
    "np.linalg.eigvals(np.array(m, dtype=float)).real.max() >= len(m)",
    "assume(is_consistent(m)) and math.log(m[0, 1]) + math.log(m[1, 2]) >= math.log(m[0, 2])",
    "mpmath.sqrt(mpmath.mpmathify(m[0, 1])) ** 2 == mpmath.mpmathify(m[0, 1])",
    "(Decimal(m[0, 1].numerator) / m[0, 1].denominator).sqrt() ** 2 * m[0, 1].denominator"
    " == m[0, 1].numerator",
    "min(m[0, 1] * m[1, 2] * m[2, 0] / 3, m[1, 0] * m[2, 1] * m[0, 2] / 3) <= 1 / len(m)",
]


def guess_of(body):
    return f"def guess(m):\n    x = m[0, 2]\n    {body}\n    return True"


def place(guess):
    guess.inexact_place = None
    guess.test(CASE)
    return guess.inexact_place


@pytest.mark.parametrize(
    "body",
    [
        "float(x) > 0",
        "float(perron_root(m)) > 0",
        "x * 0.5 > 0",
        "x ** Fraction(1, 2) > 0",
        "x <= 1 / 3",
        "y = x.numerator / x.denominator",
        "y = [z.numerator / z.denominator for z in m.upper]",
        "math.log(x.denominator) > 0",
        "list(map(math.sqrt, [2]))",
        "np.log(x.denominator) > 0",
        "np.allclose(np.array(m, dtype=float), 1)",
        "np.mean([1, 2]) > 0",
        "statistics.geometric_mean(m.upper) > 0",
        "mpmath.mpf(1) / 3 > 0",
        "Decimal(1) / x.denominator > 0",
        "to_decimal(x, 28) * to_decimal(x, 28) > 0",
    ],
)
def test_inexact_arithmetic_is_seen_with_its_line(load, body):
    assert place(load(guess_of(body))).startswith("line 9 of ")


def test_it_is_seen_in_a_decimal_context_of_the_guess(load):
    guess = load(guess_of("with decimal.localcontext(prec=60):\n        Decimal(2).sqrt() > 0"))
    assert place(guess).startswith("line 10 of ")


def test_it_is_seen_in_an_imported_helper(load):
    guess = load("from helpers import f\n" + guess_of("f(x)"), "def f(x):\n    return float(x) > 0")
    assert place(guess).startswith("line 2 of ")


@pytest.mark.parametrize(
    "body",
    [
        "assume(is_efficient(m, perron_vector(m))), repair(m, [1, 2, 3]), left_vector(m)",
        "ranking(geometric_mean(aggregate([m, m.transpose()]))), root(x, 3) < 1",
        "limit = 0.1; consistency_ratio(m) <= limit, x < 2.5, x < math.inf",
        "Weights(to_decimal(w, 3) for w in perron_vector(m))",
        "f'{perron_root(m):.3f} {x:.3f} {m}', round(perron_root(m), 2)",
        "math.prod(m.upper), math.isqrt(9), math.floor(perron_root(m)), statistics.mean(m.upper)",
        "a = np.array(m.rows); np.all(np.maximum(a @ a, 1) > 0)",
        "Fraction(Decimal('0.1') + 1)",
    ],
)
def test_exact_arithmetic_gets_no_warning(load, body):
    guess = load(guess_of(body))
    assert (guess.test(CASE)[0], place(guess)) == (Verdict.HELD, None)


@pytest.mark.parametrize("claim", TRUE_IF_EXACT)
def test_a_failure_by_rounding_is_no_counterexample(load, claim):
    guess = load(f"def guess(m): return {claim}")
    verdicts = inside_a_test(lambda: Counter(guess.test(case)[0] for case in CONSISTENT))
    assert verdicts[Verdict.ROUNDED] > verdicts[Verdict.REFUTED] == 0


def test_a_weight_that_ties_with_a_float_is_no_counterexample(load):
    guess = load("def guess(m): return min(perron_vector(m).shares) <= 1 / len(m)")
    assert guess.test(Case(U([2, "1/2", 2])))[0] is Verdict.ROUNDED


@pytest.mark.parametrize(
    "claim",
    [
        "float(m[0, 1]) < 1.5",
        "m[0, 1] != 2",
        "not is_consistent(m) or float(m[0, 2]) < 1",
    ],
)
def test_a_clear_failure_stays_one(load, claim):
    assert load(f"def guess(m): return {claim}").test(Case(U([2, 6, 3])))[0] is Verdict.REFUTED


def test_nothing_is_patched_while_a_guess_is_traced(load):
    guess = load(
        "seen = []\ndef guess(m):\n"
        "    seen.append((dict(vars(Fraction)), float, float(m[0, 2])))\n    return False"
    )
    guess.test(CASE)
    first, traced, *_ = guess.function.__globals__["seen"]
    assert first == traced == (dict(vars(Fraction)), float, 1 / 3)


def test_tracing_gives_up_on_a_long_run(load, monkeypatch):
    guess = load(guess_of("for _ in range(200): pass\n    float(x)"))
    assert place(guess)
    monkeypatch.setattr(inexact, "_MAX_EVENTS", 100)
    assert place(guess) is None
