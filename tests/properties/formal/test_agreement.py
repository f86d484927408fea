"""Coq confirms that its definitions give refimpl's results, on generated rational cases."""

import random
import re
from fractions import Fraction
from itertools import chain

import pytest

import refimpl
from properties.strategies import families, planted
from properties.strategies.choices import Choices
from refimpl.internal import dominate_step
from tests.properties.formal.coq import CoqError

pytestmark = [pytest.mark.formal, pytest.mark.slow]

PREAMBLE = """
From Coq Require Import QArith Qcanon.
From mathcomp Require Import all_ssreflect ssralg ssrnum.
From AHP Require Import Fractions Evaluation Definitions.
Definition entries {V} (order : seq V) (B : V -> V -> Qc) := [seq B k l | k <- order, l <- order].
Definition numbers {n} := map (fun k : 'I_n => Q2Qc (Z.of_nat k # 1)).
Definition one_more {n} := rcons (map Some (vertices n)) None.
"""

# What Coq computes, always as a list of fractions, and the lemma that lets it compute, if any.
DEFINITIONS = {
    "arcs": ("entries all (fun k l => Q2Qc (if arc A w k l then 1 else 0))", ""),
    "source": ("numbers (enum (source A w))", "enum_source"),
    "sink": ("numbers (enum (sink A w))", "enum_sink"),
    "perturb": ("entries all (perturb A w i j)", ""),
    "score": ("[:: score A w i j]", ""),
    "extend": ("entries one_more (extend A w i j x)", ""),
    "extend_vector": ("map (extend_vector w x) one_more", ""),
    "raise": ("map (raise A w i j) all", ""),
    "lower": ("map (lower A w) all", "lower_listed"),
}


def draw_case(choose, a, w):
    """Add the choices that the constructions leave open: a pair, and a new weight."""
    return a, w, choose.of(refimpl.condensation(a, w).pairs), families.rational_number(choose)


def generated_cases():
    """Every profile up to size 5, with ties and near ties, and then unconstrained cases."""
    choose = Choices(random.Random(0).randrange)
    for profile in chain.from_iterable(map(planted.all_profiles, range(1, 6))):
        yield draw_case(choose, *planted.pair_with_profile(choose, profile))
    for n in (2, 3, 4, 5, 6, 7):
        for family in (families.saaty, families.rational):
            yield draw_case(choose, family(choose, n), families.vector(choose, n))


def by_refimpl(a, w, pair, x):
    """Return refimpl's result for each of DEFINITIONS that applies."""
    arcs, parts = refimpl.digraph(a, w).arcs, refimpl.condensation(a, w)
    larger, longer = refimpl.extend(a, w, pair, new_weight=x)
    results = {
        "arcs": [(k, m) in arcs for k in range(len(a)) for m in range(len(a))],
        "source": parts.source,
        "sink": parts.sink,
        "extend": [*chain(*larger)],
        "extend_vector": longer,
    }
    if not refimpl.is_efficient(a, w):
        results["perturb"] = [*chain(*refimpl.perturb(a, w, pair))]
        results["score"] = [refimpl.closest_perturbation(a, w).scores[pair]]
        results["raise"] = refimpl.repair_step(a, w, pair)
        results["lower"] = dominate_step(a, w)
    return results


def fractions(numbers):
    return f"[:: {'; '.join(f'{x.numerator}#{x.denominator}' for x in map(Fraction, numbers))}]%Q"


def as_coq(number, case, results):
    a, w, (i, j), x = case
    n = len(a)
    yield f"Module Case{number}. Definition all := vertices {n}."
    yield f"Definition A := matrix {n} [:: {'; '.join(map(fractions, a))}]."
    yield f"Definition w := vector {n} {fractions(w)}."
    yield f"Definition i := @Ordinal {n} {i} isT. Definition j := @Ordinal {n} {j} isT."
    yield f"Definition x := Q2Qc ({x.numerator}#{x.denominator})."
    for name, result in results.items():
        term, lemma = DEFINITIONS[name]
        proof = f"rewrite {lemma}; vm_compute" if lemma else "vm_compute"
        yield f"Fact same_{name} : {term} == map Q2Qc {fractions(result)}. Proof. by {proof}. Qed."
    yield f"End Case{number}."


def first_difference(coq, checks):
    """Return the first fact about a (case, results) that Coq does not accept, or None."""
    lines = PREAMBLE.splitlines()
    for number, (case, results) in enumerate(checks):
        lines += as_coq(number, case, results)
    try:
        coq.run("\n".join(lines))
    except CoqError as error:
        if "No applicable tactic" not in str(error):  # what `by` says of `false`
            raise
        return lines[int(re.findall(r"line (\d+)", str(error))[-1]) - 1]
    return None


def test_the_definitions_agree(coq):
    checks = [(case, by_refimpl(*case)) for case in generated_cases()]
    assert sum(results.keys() == DEFINITIONS.keys() for _, results in checks) >= 30
    assert first_difference(coq, checks) is None


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_planted_difference_is_found(coq, name):
    choose = Choices(random.Random(0).randrange)
    case = draw_case(choose, *planted.pair_with_profile(choose, (2, 1, 1)))
    results = by_refimpl(*case)
    *rest, last = results[name]
    results[name] = [*rest, last + Fraction(1, 10**60)]
    assert first_difference(coq, [(case, results)]).startswith(f"Fact same_{name} :")
