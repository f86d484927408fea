"""The one-page reference, step by step, against answers that do not come from refimpl."""

import ast
import random
import shutil
import subprocess
import sys
from fractions import Fraction as F
from itertools import combinations, permutations
from pathlib import Path

import mpmath
import numpy as np
import pytest

from refimpl import plain

SOURCE = Path(plain.__file__).read_text("utf-8")


def matrix(n, *upper):
    rows = [[F(1)] * n for _ in range(n)]
    for (i, j), entry in zip(combinations(range(n), 2), upper, strict=True):
        rows[i][j], rows[j][i] = F(entry), 1 / F(entry)
    return rows


def test_it_fits_on_a_page_and_has_no_floats():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert {name.partition(".")[0] for name in imported} - sys.stdlib_module_names == {"mpmath"}
    assert not [node for node in nodes if isinstance(getattr(node, "value", None), float)]
    assert len(SOURCE.splitlines()) <= 120


def test_it_works_when_copied_out_with_mpmath_alone(tmp_path):
    shutil.copy(plain.__file__, tmp_path)
    shutil.copytree(Path(mpmath.__file__).parent, tmp_path / "mpmath")
    script = "import doctest, plain; print(*doctest.testmod(plain))"
    command = [sys.executable, "-E", "-S", "-X", "utf8", "-c", script]  # -S hides all packages
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout == "0 1\n", run.stderr


def test_it_agrees_with_mpmaths_eigenvectors_and_leaves_their_precision_alone():
    rng = random.Random(0)
    for n in (3, 4, 4, 5, 6):
        a = matrix(n, *(F(rng.randint(1, 99), rng.randint(1, 99)) for _ in range(n * (n - 1) // 2)))
        numbers = mpmath.matrix([[mpmath.mpf(x.numerator) / x.denominator for x in r] for r in a])
        values, vectors = mpmath.eig(numbers)
        w = vectors[:, max(range(n), key=lambda k: abs(values[k]))]
        with mpmath.workprec(3):
            found = plain.perron_arcs(a)
            assert (mpmath.mp.prec, mpmath.iv.prec) == (3, 53)
        places = permutations(range(n), 2)
        assert found == {(i, j) for i, j in places if abs(w[i] / w[j]) > numbers[i, j]}


@pytest.mark.parametrize(
    ("a", "w"),
    [
        (matrix(1), [1]),
        (matrix(2, "1/7"), [1, 7]),
        (matrix(4, *[1] * 6), [1] * 4),  # r = n is the largest row sum, and 0 is a triple root
        (matrix(3, 2, 6, 3), [6, 3, 1]),  # r = n, below the largest row sum
        (matrix(3, 10**50, 10**100, 10**50), [10**100, 10**50, 1]),
        (matrix(4, 2, 1, "1/2", 2, 1, 2), [1] * 4),  # r = 9/2, with two ties
        (matrix(4, 6, 1, "1/2", "2/3", "1/3", 2), [3, 1, 3, 3]),  # the same, rescaled
    ],
)
def test_a_rational_perron_vector(a, w):
    ratios = {sum(x * y for x, y in zip(r, w, strict=True)) / w[i] for i, r in enumerate(a)}
    assert len(ratios) == 1
    assert plain.perron_arcs(a) == plain.arcs(a, w)


@pytest.mark.parametrize("depth", [1, 12, 40, 300])
def test_near_ties_are_no_ties(depth):
    t = F(1, 10 ** (depth + 1))
    a = matrix(4, 1 - t, 1 + 2 * t, 1 - t, 1 + t, 1 + 2 * t, 1 + 3 * t)
    assert plain.components(4, plain.perron_arcs(a)) == ((0, 2, 3), (1,))
    for entry, arcs in ((1, {(0, 1), (1, 0)}), (1 + t, {(1, 0)}), (1 - t, {(0, 1)})):
        found = plain.perron_arcs(matrix(4, entry, 2, 3, 2, 3, 5))  # an irrational root
        assert found & {(0, 1), (1, 0)} == arcs


@pytest.mark.parametrize("k", [*range(30, 120, 7), 500, 501])
def test_the_bound_for_a_tie_where_it_is_tight(k, monkeypatch):
    """At the golden ratio φ, F_k·φ − F_(k+1) = −(−1/φ)^k is as small as its conjugate allows."""
    small, large = 0, 1
    for _ in range(k):
        small, large = large, small + large
    monkeypatch.setattr(plain, "_polynomials", lambda _: ([1, -1, -1], [(small, 0), (0, large)]))
    assert plain.perron_arcs(matrix(2, 1)) == {(0, 1) if k % 2 else (1, 0)}


@pytest.mark.parametrize("start", [5, 6, 10**30])
def test_each_enclosure_holds_the_root_and_they_close_in(start):
    chi = [1, -16, 96, -258, 273, -40]  # (x − 5)(x⁴ − 11x³ + 41x² − 53x + 8), with 4 roots below 5
    assert max(abs(np.roots(chi))) == pytest.approx(5)
    enclosures = plain._enclosures_of_r(chi, start)
    intervals = [next(enclosures) for _ in range(5)]
    assert all(r.a <= 5 <= r.b for r in intervals)
    assert intervals[-1].delta * 10**200 < 1


def test_arcs_and_components():
    a = matrix(3, 1, 2, 1)
    assert plain.arcs(a, [2, 2, 3]) == {(0, 1), (1, 0), (2, 0), (2, 1)}
    assert plain.components(3, plain.arcs(a, [2, 2, 3])) == ((2,), (0, 1))
    assert plain.components(1, []) == ((0,),)
    assert plain.components(5, [(4, 2), (2, 3), (3, 4), (3, 1), (1, 0)]) == ((2, 3, 4), (1,), (0,))


def test_numpy_integers_inside_fractions_do_not_overflow():
    upper = 10**9, 3, 7, 5, 10**8, 2
    expected = plain.perron_arcs(matrix(4, *upper))
    assert plain.perron_arcs(matrix(4, *np.array(upper))) == expected


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plain.perron_arcs([[1, 2], [0.5, 1]]), r"entry \[1\]\[0\] is 0.5, but must be"),
        (lambda: plain.perron_arcs([[1, 2], ["1/2", 1]]), "is '1/2', but must be a positive int"),
        (lambda: plain.perron_arcs([[1, -1], [-1, 1]]), r"entry \[0\]\[1\] is -1"),
        (lambda: plain.perron_arcs([[1, 2], [2, 1]]), r"\[0\]\[1\] and \[1\]\[0\] are not recip"),
        (lambda: plain.perron_arcs([[2]]), r"\[0\]\[0\] are not reciprocal"),
        (lambda: plain.perron_arcs([[1, 1], [1]]), r"not square: its rows have lengths \[2, 1\]"),
        (lambda: plain.perron_arcs([]), "not square"),
        (lambda: plain.arcs([[1]], [0]), r"weight \[0\] is 0"),
        (lambda: plain.arcs([[1]], [1, 1]), "has length 2, but the matrix has size 1"),
        (lambda: plain.components(2, [(0, -1)]), "not between vertices from 0 to 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("upper_end", [0, 1 / 32, 1])
def test_an_interval_that_holds_the_least_nonzero_value_proves_no_arc(monkeypatch, upper_end):
    """Here g(x) = x for the pair (0, 1), so G = 1 + 3, and g(r) may be −1/G² but no nearer 0."""
    iv = mpmath.MPIntervalContext()
    enclosures = [iv.mpf([-1 / 16, upper_end]), iv.mpf(-1 / 16)]
    monkeypatch.setattr(plain, "_polynomials", lambda b: ([], [(1, 0), (0, 0), (0, 0)]))
    monkeypatch.setattr(plain, "_enclosures_of_r", lambda chi, above_r: iter(enclosures))
    assert (0, 1) not in plain.perron_arcs(matrix(3, 1, 1, 1))
