"""The census of profiles, against the plain reference and known counts."""

import json
import os
import re
import subprocess
import sys
from collections import Counter
from fractions import Fraction as F
from functools import cache
from itertools import permutations, product

import pytest

from ahpcheck import batch
from ahpcheck.census import count, orbits, summary
from refimpl import ReciprocalMatrix, consistency_ratio
from refimpl.internal import pairs, parse_scale
from tests.ahpcheck.census.helpers import job_of, plain_profile
from tests.extras import need


def profile(rows):
    return ",".join(map(str, plain_profile(rows)))


@cache
def by_plain_reference(size, scale, max_cr):
    """Count all matrices, and their classes, by profile."""
    values, classes = parse_scale(scale), Counter()
    for upper in product(range(len(values)), repeat=size * (size - 1) // 2):
        place = dict(zip(pairs(size), upper, strict=True))
        place |= {(j, i): len(values) - 1 - k for (i, j), k in place.items()}
        orders = permutations(range(size))
        classes[min(tuple(place[p[i], p[j]] for i, j in pairs(size)) for p in orders)] += 1
    matrices, up_to_permutation = Counter(), Counter()
    for upper, members in classes.items():
        matrix = ReciprocalMatrix.from_upper(values[k] for k in upper)
        if max_cr is None or consistency_ratio(matrix) <= F(max_cr):
            matrices[name := profile(matrix)] += members
            up_to_permutation[name] += 1
    return matrices, up_to_permutation


@pytest.fixture
def census(ahpcheck):
    def run(*options):
        finished = ahpcheck("census", *options, "--workers", 1, "--json")
        assert finished.status == 0
        return finished.json

    return run


@pytest.mark.parametrize(
    ("size", "scale", "max_cr"),
    [
        (1, "3", None),
        (2, "3,5", "0"),
        pytest.param(3, "2,3,6", None, marks=pytest.mark.slow),
        pytest.param(4, "3", None, marks=pytest.mark.slow),
        (4, "2", "0.05"),
        (4, "2", "0"),
        (5, "1", None),
        *[pytest.param(4, f"1.{'0' * k}1", None, marks=pytest.mark.slow) for k in (5, 13, 39)],
        (3, "2,4.000000000001", None),
    ],
)
def test_a_small_census_equals_the_plain_reference(census, path, size, scale, max_cr):
    result = census("--size", size, "--scale", scale, *(["--max-cr", max_cr] if max_cr else []))
    counts = result["profiles"], result["up_to_permutation"]["profiles"]
    assert counts == by_plain_reference(size, scale, max_cr)
    assert [*map(profile, result["examples"].values())] == [*result["profiles"]]


@pytest.mark.slow
def test_no_result_changes_without_refimpls_shortcuts(census):
    options = "--size=4", "--scale=1.000000000000001", "--max-cr=1e-31"
    script = (
        "import ahpcheck.cli.main, numpy; "
        "a = ahpcheck.ReciprocalMatrix.from_upper([0.5, 1, 2, 1, 0.5, 1]); "
        "b = numpy.divide.outer([1, 0.3, 7e-9, 2], [1, 0.3, 7e-9, 2]); "
        "assert ahpcheck.perron_profiles(numpy.array([a, b], float)) == [(3, 1), (4,)]; "
        "ahpcheck.cli.main.main()"
    )
    command = [sys.executable, "-c", script, "census", *options, "--workers=1", "--json"]
    result = json.loads(
        subprocess.check_output(command, env=os.environ | {"REFIMPL_SHORTCUTS": "0"})
    )
    assert result == census(*options)
    assert result["settled_by_refimpl"] > 30
    assert 0 < result["total"] < 729


@pytest.mark.slow
def test_the_4x4_saaty_census(census):
    result = census("--size", 4, "--scale", "saaty")
    assert (result["format"], result["total"], result["inefficient"]) == (1, 24_137_569, 3_442_760)
    assert result["profiles"] == {"4": 20_694_809, "3,1": 3_442_760}
    classes = result["up_to_permutation"]
    assert (classes["total"], classes["inefficient"]) == (1_007_097, 143_539)
    classes = census("--size", 4, "--max-cr", "0.1", "--random-index", "0.884")["up_to_permutation"]
    assert (classes["total"], classes["inefficient"]) == (32_157, 591)


@pytest.mark.parametrize(
    ("size", "classes"), [(5, 582), pytest.param(6, 21_480, marks=pytest.mark.slow)]
)
def test_three_values_give_the_known_numbers_of_oriented_graphs(census, size, classes):
    assert census("--size", size, "--scale", "2")["up_to_permutation"]["total"] == classes


@pytest.mark.slow
def test_counts_do_not_depend_on_how_the_work_is_cut(census, monkeypatch):
    whole = census("--size", 4, "--scale", "2,3,5,7")
    monkeypatch.setattr(orbits, "_TABLE_CELLS", 1)
    monkeypatch.setattr(orbits, "_PREFIXES_AT_ONCE", 7)
    monkeypatch.setattr(count, "_BATCH_CELLS", 5000)
    cut = census("--size", 4, "--scale", "2,3,5,7")
    assert {**cut, "examples": None} == {**whole, "examples": None}


def test_a_bound_that_is_met_exactly_counts(census):
    # U(2, 1/2, 2) has the root 7/2, so with random index 1 its ratio is exactly 1/4.
    options = ("--size", 3, "--scale", "2", "--random-index", 1, "--max-cr")
    assert census(*options, "0.25")["total"] == 27
    assert census(*options, "0.24999999999999999999")["total"] == 25


def test_a_sample_is_seeded_and_its_interval_holds_the_truth(census):
    options = ("--size", 4, "--sample", 40_000)
    result = census(*options)
    assert result == census(*options) != census(*options, "--seed", 1)
    low, high = result["intervals"]["inefficient"]
    assert result["total"] == 40_000
    assert low < 3_442_760 / 24_137_569 < high


@pytest.mark.slow
@pytest.mark.parametrize("hits", [0, 7, 50])
def test_wilsons_interval_is_scipys(hits):
    reference = need("scipy.stats").binomtest(hits, 50).proportion_ci(method="wilson")
    assert summary.wilson_interval(hits, 50) == pytest.approx(reference)


def test_the_table_names_the_random_index(ahpcheck):
    run = ahpcheck("census", "--size", 4, "--scale", "3", "--max-cr", "0.2", "--workers", 1)
    assert "at most 0.2, with random index 0.9" in run.out
    assert "by exhaustion" in run.out
    assert "729 matrices" in run.err
    run = ahpcheck("census", "--size", 9, "--sample", 9, "--max-cr", "0", "--workers", 1)
    assert re.search(r"total +0 ", run.out)
    assert "exhaustion" not in run.out


def test_one_of_a_thing_is_singular(ahpcheck):
    run = ahpcheck("census", "--size", 2, "--scale", "1", "--workers", 1)
    assert "1 matrix: about 1 to examine, in 1 shard\n" in run.err
    assert "0 of 1 shard\n" in run.err
    assert run.out.startswith("The 1 matrix of size 2")


def test_a_contradiction_exits_1(ahpcheck, monkeypatch):
    def forbidden(job, digits):
        return batch.profile_code((1, 1))

    monkeypatch.setattr(count, "exact_code", forbidden)
    monkeypatch.setattr(summary, "exact_code", forbidden)
    run = ahpcheck("census", "--size", 2, "--workers", 1)
    assert run.status == 1
    assert "CONTRADICTED by 1,1" in run.out


def test_a_huge_job_states_its_size_first(ahpcheck, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("ahpcheck.cli.census.run_census", interrupted)
    run = ahpcheck("census", "--size", 5)
    assert run.status != 0
    assert "2,015,993,900,449 matrices" in run.err
    assert "huge job" in run.err


def test_the_largest_census_fits_64_bits():
    job = job_of(6, "saaty")
    assert int(abs(orbits.gain_table(6, 17).astype(object)).sum(axis=1).max()) * 8 < 2**63
    assert job.shards < 2**63


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--size", 7], "use --sample N"),
        (["--size", 10**9], "the limit is 30"),
        (["--size", 3, "--scale", "0"], "value 1 of the scale is 0"),
        (["--size", 3, "--scale", "1e31"], "beyond 1e±30"),
        (["--size", 3, "--max-cr", "-1"], "is negative"),
        (["--size", 3, "--random-index", "1"], "no effect without --max-cr"),
        (["--size", 16, "--sample", 1, "--max-cr", "1"], "give --random-index"),
        (["--size", 3, "--workers", 2, "--scheduler", "x"], "either --workers or --scheduler"),
    ],
)
def test_bad_options(ahpcheck, options, message):
    run = ahpcheck("census", *options)
    assert run.status == 2
    assert message in run.err
