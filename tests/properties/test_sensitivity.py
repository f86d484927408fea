"""Mistakes that are much subtler than those of properties/test_can_fail.py are refuted too."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import permutations
from types import SimpleNamespace

import pytest

import refimpl
from properties.claims import CLAIMS
from properties.claims.runner import run_claim
from properties.test_can_fail import digraph_with_tolerance
from refimpl import Condensation, Digraph, Real, digraph, efficient_cones, plain, ratio_bounds


def status(name, seed=0):
    """Return what a default `ahpcheck verify --seed SEED` says of one claim."""
    return run_claim(CLAIMS[name], seed=seed, shrinking=False).status


@pytest.mark.slow
@pytest.mark.parametrize("depth", [12, 40, 200])
@pytest.mark.parametrize("irrational", [False, True])
def test_a_tolerance_in_digraph_is_refuted_on_five_of_five_seeds(depth, irrational, monkeypatch):
    def mistaken(a, w):
        is_irrational = any(isinstance(x, Real) for x in w)
        return (digraph_with_tolerance(depth) if is_irrational == irrational else digraph)(a, w)

    monkeypatch.setattr(refimpl, "digraph", mistaken)
    assert [status("plain-reference", seed) for seed in range(5)] == ["refuted"] * 5


@pytest.mark.slow
def test_a_tolerance_past_the_reach_of_refimpls_first_intervals_is_refuted(monkeypatch):
    monkeypatch.setattr(refimpl, "digraph", digraph_with_tolerance(700))
    assert status("plain-reference") == "refuted"


def test_a_tolerance_in_condensation_alone_is_refuted(monkeypatch):
    def mistaken(a, w):
        return Condensation(plain.components(len(a), digraph_with_tolerance(200)(a, w).arcs))

    monkeypatch.setattr(refimpl, "condensation", mistaken)
    assert status("plain-reference") == "refuted"


@pytest.mark.slow
def test_verify_itself_reports_a_tolerance(ahpcheck, monkeypatch):
    monkeypatch.setattr(refimpl, "digraph", digraph_with_tolerance(12))
    run = ahpcheck("verify", "plain-reference", "--seed", 0)
    assert run.status == 1
    assert "plain-reference is refuted: for the " in run.out


def test_missing_the_ties_that_only_algebra_sees_is_refuted(monkeypatch):
    def triangles(a, i):
        return sorted(a[i, j] * a[j, k] * a[k, i] for j, k in permutations(range(len(a)), 2))

    def mistaken(a, w):
        arcs = digraph(a, w).arcs
        ties = {(i, j) for i, j in arcs if i < j and (j, i) in arcs and isinstance(w[j], Real)}
        return Digraph(len(a), arcs - {p for p in ties if triangles(a, p[0]) != triangles(a, p[1])})

    monkeypatch.setattr(refimpl, "digraph", mistaken)
    claim = CLAIMS["plain-reference"]
    one_family = replace(claim, inputs={"algebraic tie": claim.inputs["algebraic tie"]})
    assert run_claim(one_family, 8, shrinking=False).status == "refuted"


def with_rays(change):
    return lambda a: [SimpleNamespace(cycle=c.cycle, rays=change(c)) for c in efficient_cones(a)]


@pytest.mark.parametrize(
    "mistaken",
    [
        lambda a: [cone for cone in efficient_cones(a) if cone.product < 1],
        lambda a: list(efficient_cones(a))[:2],
        with_rays(lambda cone: cone.rays[1:] or cone.rays),
        with_rays(lambda cone: [[x**2 for x in ray] for ray in cone.rays]),
    ],
    ids=["no product of 1", "a cone is missing", "a ray is missing", "the rays are wrong"],
)
def test_wrong_cones_are_refuted(mistaken, monkeypatch):
    monkeypatch.setattr(refimpl, "efficient_cones", mistaken)
    assert status("efficient-cones") == "refuted"


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("factor", [1 - F(1, 10**300), 1 + F(1, 10**300)], ids=["down", "up"])
def test_a_bound_that_is_slightly_tight_or_loose_is_refuted(end, factor, monkeypatch):
    def mistaken(a, pair):
        return [x * factor if k == end else x for k, x in enumerate(ratio_bounds(a, pair))]

    monkeypatch.setattr(refimpl, "ratio_bounds", mistaken)
    assert status("ratio-bounds") == "refuted"
