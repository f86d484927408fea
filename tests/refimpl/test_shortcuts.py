"""No result depends on the shortcuts, and a verdict waits for no tie that cannot change it."""

import random
import runpy
from fractions import Fraction as F
from itertools import combinations, permutations, product

import numpy as np
import pytest

import refimpl
from properties.claims import definitions
from properties.strategies import families
from properties.strategies.choices import Choices
from refimpl import (
    Digraph,
    ReciprocalMatrix,
    UndecidedError,
    Weights,
    condensation,
    digraph,
    geometric_mean,
    is_efficient,
    perron_root,
    perron_vector,
    root,
    to_decimal,
)
from refimpl.exact import arcs, separation, shortcuts
from refimpl.exact.rows import Rows
from refimpl.exact.shortcuts import float_bounds, lumping, sure_arcs
from refimpl.graph import strong_components

U = ReciprocalMatrix.from_upper
CLONES = families.select(U([2, 3, 5, 7, 4, 9]), [0, 1, 1, 2, 3])
CIRCLE = U([2, 1, "1/2", 3, 2, 1, 3, 2, 3, 3])
HIDDEN = families.rescale(CIRCLE, [F(k) for k in (1, 2, 3, 5, 7)])


def results(upper):
    a = U(upper)
    w, r = perron_vector(a), perron_root(a)
    digits = [to_decimal(x, 12) for x in (r, *w)]
    return digraph(a, w), condensation(a, w), is_efficient(a, w), repr(w), str(r), digits


@pytest.mark.parametrize(
    "matrix", [U([2, 4, 2]), U(["1.2", 4, 9, 7, 5, 4]), CLONES, CIRCLE, HIDDEN]
)
@pytest.mark.parametrize("gap", [0, F(1, 2**19), -F(1, 2**21), F(1, 2**53), -F(1, 10**300)])
def test_results_are_the_same_with_no_shortcut(monkeypatch, matrix, gap):
    upper = matrix.with_entry((1, 2), matrix[1, 2] * (1 + gap)).upper
    fast = results(upper)
    assert fast[0].arcs == definitions.arcs(U(upper), perron_vector(U(upper)))
    assert fast[1].components == strong_components(fast[0])
    monkeypatch.setattr(shortcuts, "ENABLED", False)
    for module, name in ((float_bounds, "entries"), (float_bounds, "approximate")):
        monkeypatch.delattr(module, name)
    monkeypatch.delattr(lumping, "_colouring")
    assert results(upper) == fast


def test_a_revision_and_a_fraction_need_no_shortcut(monkeypatch):
    monkeypatch.setattr(shortcuts, "ENABLED", False)
    monkeypatch.delattr(lumping, "_colouring")
    assert refimpl.revise(U(["1.2", 4, 9, 7, 5, 4]))[:2] == ((0, 3), 8)
    assert all(isinstance(weight, F) for weight in perron_vector([[1, 0.5], [2.0, 1]]))


@pytest.mark.parametrize(("value", "enabled"), [("0", False), ("1", True)])
def test_the_switch_is_read_from_the_environment(monkeypatch, value, enabled):
    monkeypatch.setenv("REFIMPL_SHORTCUTS", value)
    assert runpy.run_path(shortcuts.__file__)["ENABLED"] is enabled


@pytest.mark.parametrize("gap", [F(1, 2**30), F(1, 2**400)])
def test_many_near_ties_at_once(gap):
    rng = random.Random(0)
    matrix = families.tabulate(10, lambda i, j: 1 + gap * rng.randrange(-1, 2) * (j < 8))
    for w in (perron_vector(matrix), geometric_mean(matrix), Weights(matrix[0])):
        true = definitions.arcs(matrix, w)
        sure, unknown = sure_arcs.sure_and_unknown(matrix.rows, w)
        assert sure <= digraph(matrix, w).arcs == true <= sure | unknown
    w = perron_vector(matrix)
    assert bool(sure_arcs.sure_and_unknown(matrix.rows, w)[0]) == (gap > 2**-128)
    assert not sure_arcs.sure_and_unknown(matrix.rows, w, 2**-25)[0]


def test_floats_settle_nearly_every_saaty_matrix():
    choose = Choices(random.Random(0).randrange)
    for matrix in (families.saaty(choose, 9) for _ in range(30)):
        assert not sure_arcs.sure_and_unknown(matrix.rows, perron_vector(matrix))[1]


def test_lumping_finds_proportional_rows_and_symmetry():
    scaled = families.rescale(CLONES, [F(k) for k in (1, 1, 2, 1, 1)])
    assert lumping.classes(scaled.rows) == [(0, 1), (1, 1), (1, 2), (3, 1), (4, 1)]
    assert lumping.classes(CIRCLE.rows) == [(0, 1)] * 4 + [(4, 1)]
    assert lumping.lumped(CIRCLE.rows, lumping.classes(CIRCLE.rows)) == ((F(9, 2), 3), (F(4, 3), 1))
    assert lumping.classes(HIDDEN.rows) is None


@pytest.mark.parametrize("step", [F(2**32 + 2), F(2**70), root(2, 2)])
def test_long_and_irrational_entries_lump_only_if_equal(step):
    assert lumping.by_symmetry(U([step, 1 / step, step]).rows) == [(0, 1)] * 3
    assert lumping.classes(U([step, 1 / step, step + F(1, 10**30)]).rows) is None
    assert lumping.classes(U([step, 1 / step, 2]).rows) is None
    assert not lumping.have_one_root(U([step, 1, 1]).rows, U([step + 1, 1, 1]).rows)


def test_a_collision_of_hashes_lumps_nothing(monkeypatch):
    monkeypatch.setattr(lumping, "_mixed", lambda x: x * np.uint64(0))
    a, b = U([2, 3, 5]).rows, U([2, 3, 7]).rows
    assert lumping.by_symmetry(a) == [(0, 1), (1, 1), (2, 1)]
    assert not lumping.have_one_root(a, b)


def test_a_changed_matrix_keeps_no_stale_result():
    matrix = U(["1.2", 4, 9, 7, 5, 4])
    assert not is_efficient(matrix, perron_vector(matrix))
    for entry in ("1/8", 1 / root(63, 2)):
        changed = matrix.with_entry((3, 0), entry)
        assert float_bounds.entries(changed.rows)[0] == pytest.approx(np.array(changed, float))
        assert is_efficient(changed, perron_vector(changed))
    assert not is_efficient(matrix, perron_vector(matrix))


@pytest.mark.parametrize("seed", range(40))
def test_a_question_about_paths_is_undecided_only_if_the_hard_ties_matter(monkeypatch, seed):
    """Some pairs are sure, some near a tie, some tied, and some tied with no proof in reach."""
    rng, n = random.Random(seed), 5
    kinds = {pair: rng.choice("ssnnth") for pair in combinations(range(n), 2)}
    zero = root(3 + 2 * root(2, 2), 2) - 1 - root(2, 2)
    sizes = {"s": F(1, 2), "n": F(1, 10**300), "t": 0, "h": 0}
    gaps = {pair: sizes[kind] * rng.choice([-1, -1, 1]) for pair, kind in kinds.items()}
    matrix = U([1 + zero + gap for gap in gaps.values()])
    true = {(i, j) for i, j in gaps if gaps[i, j] <= 0} | {
        (j, i) for i, j in gaps if gaps[i, j] >= 0
    }
    hard = {arc for arc in permutations(range(n), 2) if kinds[min(arc), max(arc)] == "h"}
    ties = {arc for arc in true if arc[::-1] in true}

    def has_arc(i, j):
        asked.add((i, j))
        if (i, j) in hard:
            raise UndecidedError
        return (i, j) in true

    def components(found):
        return strong_components(Digraph(n, frozenset(found)))

    for question in (components, lambda found: len(components(found)) == 1):
        asked = set()
        if question(true - hard) == question(true):
            assert arcs.ask_about_paths(matrix.rows, [F(1)] * n, has_arc, question) == question(
                true
            )
            assert not asked & ties or question(true - ties) != question(true)
        else:
            with pytest.raises(UndecidedError):
                arcs.ask_about_paths(matrix.rows, [F(1)] * n, has_arc, question)


def test_a_hard_tie_is_passed_over_if_the_others_settle_the_question():
    w = [root(2, 2), root(3, 2), root(5, 2)]
    rows = ReciprocalMatrix.from_weights([w[0], w[1] + root(3 + 2 * w[0], 2) - 1 - w[0], w[2]]).rows

    def has_arc(i, j):
        if {i, j} == {0, 1}:
            raise UndecidedError
        return True

    assert arcs.ask_about_paths(rows, w, has_arc, lambda known: arcs.reachable(3, known)) == [7] * 3


def test_ties_share_an_answer_only_if_all_three_numbers_agree():
    step = 1 + F(1, 10**30)
    for w in product([F(1), step], repeat=3):
        for upper in product([F(1), step], repeat=3):
            assert digraph(U(upper), w).arcs == refimpl.plain.arcs(U(upper), w)


def test_a_lumped_matrix_weighs_each_column_by_its_ratio():
    rows = U([2, 6, 3]).rows
    assert lumping.lumped(rows, [(0, F(1)), (0, F(1, 2)), (2, F(1))]) == ((2, 6), (F(1, 3), 1))


def test_rows_that_cannot_be_compared_are_not_lumped(monkeypatch):
    monkeypatch.setattr(separation, "MAX_DEGREE", 1)
    almost_1 = root(3 + 2 * root(2, 2), 2) - root(2, 2) + F(1, 2**9000)
    rows = U([1, 1, almost_1]).rows
    assert lumping.by_proportional_rows(rows) == [(0, 1), (1, 1), (2, 1)]


def test_a_collision_of_hashes_proves_no_equal_roots(monkeypatch):
    monkeypatch.setattr(lumping, "_mixed", lambda x: x * np.uint64(0))
    a, b = Rows([(F(1), F(2)), (F(3), F(4))]), Rows([(F(2), F(1)), (F(4), F(3))])
    assert not lumping.have_one_root(a, b)


def test_a_verdict_that_floats_settle_needs_no_balls(monkeypatch):
    """All pairs are near a tie, but those of the last vertex, which is a plain sink."""
    w = [root(2, 2) + F(k, 10**20) for k in range(11)] + [F(1)]
    monkeypatch.delattr(sure_arcs, "_sure_in_balls")
    assert not is_efficient(U([1] * 66), w)
