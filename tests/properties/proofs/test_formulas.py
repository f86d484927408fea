"""The formulas describe refimpl: real cases, with refimpl's digraphs and results, satisfy them."""

# ruff: noqa: E402  (the imports that need z3 come after the skip)
from fractions import Fraction
from itertools import product

import pytest

from tests.extras import need

need("z3")

import z3

import refimpl
from properties.claims import definitions
from properties.claims.inputs import all_digraphs
from properties.proofs import PROOFS, constructions
from properties.proofs.digraphs import any_pair
from properties.proofs.terms import at_least, outnumber
from properties.strategies.families import tabulate
from refimpl.internal import trusted_weights
from tests.properties.proofs.evaluation import evaluator
from tests.properties.proofs.meanings import MEANINGS, Instance, instances, logarithms

pytestmark = pytest.mark.slow

SIZES = {"corollary-3": [3], "corollary-4": [4]}


def assert_is_the_digraph(g, value, x):
    assert {arc for arc in g.arc if value(g.arc[arc])} == x.arcs
    assert all(value(g.reach[i, j]) == (x.rank[i] <= x.rank[j]) for i, j in g.reach)
    assert {i for i in g.vertices if value(g.source[i])} == x.source
    assert {i for i in g.vertices if value(g.sink[i])} == x.sink
    assert {i for i in g.vertices if value(g.leaders[i])} == {part[0] for part in x.parts}
    assert value(g.efficient) == x.efficient
    assert value(g.paths_join)


def new_instance(g, value):
    if g is None:
        return None
    matrix = tabulate(len(g.w), lambda i, j: value(g.a[i, j]))
    assert all(value(g.a[place]) == matrix[place] for place in g.a)
    return Instance(matrix, trusted_weights(map(value, g.w)))


def test_reachability_is_exact_on_every_digraph_of_size_4_and_on_cases_of_size_9():
    for x in (*(Instance(c.matrix, c.weights) for c in all_digraphs(4)), *instances(9)[:20]):
        assert_is_the_digraph(any_pair(len(x.a)), evaluator(logarithms(x)), x)


def test_counting():
    flags = z3.Bools("p q r s t u")
    counts, more = at_least(flags), outnumber(flags[:3], flags[3:])
    for bits in product((False, True), repeat=6):
        value = evaluator(dict(zip("pqrstu", bits, strict=True)))
        assert list(map(value, counts)) == [sum(bits) >= k for k in range(8)]
        assert value(more) == (sum(bits[:3]) > sum(bits[3:]))


@pytest.mark.parametrize("name", PROOFS)
def test_each_real_case_meets_the_premise_and_is_built_as_refimpl_builds_it(name):
    for n in SIZES.get(name, (4, 6)):
        for problem in (p for p in PROOFS[name].problems(n) if p.before):
            meaning = MEANINGS[problem.name]
            cases = [x.numbered(meaning.numbering(x)) for x in instances(n)]
            assert any(map(meaning.premise, cases)), problem.name
            for x in cases:
                value = evaluator(meaning.values(x))
                assert value(problem.premise) == meaning.premise(x), (problem.name, x)
                if meaning.premise(x):
                    assert value(problem.conclusion), (problem.name, x)
                    assert_is_the_digraph(problem.before, value, x)
                if meaning.premise(x) and meaning.construction:
                    y = Instance(*meaning.construction(x))
                    assert new_instance(problem.after, value) == y
                    assert_is_the_digraph(problem.after, value, y)


@pytest.mark.parametrize("name", PROOFS)
def test_each_conclusion_says_what_is_meant_even_where_it_fails(name):
    [n] = SIZES.get(name, [4])
    for problem in (p for p in PROOFS[name].problems(n) if p.before):
        meaning, seen = MEANINGS[problem.name], set()
        for x in instances(n):
            for z in (x, x.numbered(meaning.numbering(x)), x.numbered(meaning.numbering(x)[::-1])):
                value = evaluator(meaning.values(z))
                truth = meaning.conclusion(z, new_instance(problem.after, value))
                assert truth or not value(problem.conclusion), (problem.name, z)
                seen.add(truth)
        assert seen == {True, problem.name == "a-choice-exists"}, problem.name


def test_theorem_7_has_refimpls_scores_and_the_whole_frobenius_distance():
    [problem] = PROOFS["theorem-7"].problems(4)
    for x in (x for x in instances(4) if not x.efficient):
        value = evaluator(MEANINGS["closest"].values(x))
        target = refimpl.ReciprocalMatrix.from_weights(x.w).rows
        for pair, score in refimpl.closest_perturbation(x.a, x.w).scores.items():
            distance = definitions.squared_distance(refimpl.perturb(x.a, x.w, pair), target)
            assert value(constructions.score(problem.before, *pair)) == score
            assert value(constructions.squared_distance(problem.before, *pair)) == distance


def test_the_lemmas_on_one_entry_are_about_its_error():
    lemmas = {p.name: p for p in PROOFS["weak-efficiency"].problems(2) if not p.before}
    for entry, old, new in product(map(Fraction, range(1, 6)), repeat=3):
        value = evaluator({"entry": entry, "old": old, "new": new})
        better = abs(entry - new) < abs(entry - old)
        assert value(lemmas["approaching-is-better"].conclusion) == better
        assert value(lemmas["better-heads-for-the-entry"].premise) == better
