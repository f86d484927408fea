import re
from collections import Counter
from fractions import Fraction as F
from itertools import permutations, product

import pytest
from scipy.stats import binomtest

from ahpcheck import batch
from ahpcheck.census import count, orbits, summary
from ahpcheck.census.job import Job
from properties.strategies.families import select
from refimpl import ReciprocalMatrix, condensation, consistency_ratio, perron_vector
from refimpl.beyond.scales import parse_scale


def profile(matrix):
    return ",".join(map(str, condensation(matrix, perron_vector(matrix)).profile))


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
        (3, "2,3,6", None),
        (4, "3", None),
        (4, "2", "0.05"),
        (4, "2", "0"),
        (5, "1", None),
    ],
)
def test_a_small_census_equals_brute_force(census, size, scale, max_cr):
    uppers = product(parse_scale(scale), repeat=size * (size - 1) // 2)
    matrices = list(map(ReciprocalMatrix.from_upper, uppers))
    if max_cr:
        matrices = [m for m in matrices if consistency_ratio(m) <= F(max_cr)]
    classes = {min(select(m, p).upper for p in permutations(range(size))) for m in matrices}
    result = census("--size", size, "--scale", scale, *(["--max-cr", max_cr] if max_cr else []))
    assert result["profiles"] == Counter(map(profile, matrices))
    assert result["up_to_permutation"]["profiles"] == Counter(
        profile(ReciprocalMatrix.from_upper(upper)) for upper in classes
    )
    assert [profile(ReciprocalMatrix(m)) for m in result["examples"].values()] == [
        *result["profiles"]
    ]


def test_the_4x4_saaty_census(census):
    result = census("--size", 4, "--scale", "saaty")
    assert (result["format"], result["total"], result["inefficient"]) == (1, 24_137_569, 3_442_760)
    assert result["profiles"] == {"4": 20_694_809, "3,1": 3_442_760}
    classes = result["up_to_permutation"]
    assert (classes["total"], classes["inefficient"]) == (1_007_097, 143_539)
    classes = census("--size", 4, "--max-cr", "0.1", "--random-index", "0.884")["up_to_permutation"]
    assert (classes["total"], classes["inefficient"]) == (32_157, 591)


@pytest.mark.parametrize(("size", "classes"), [(5, 582), (6, 21_480)])
def test_three_values_give_the_known_numbers_of_oriented_graphs(census, size, classes):
    assert census("--size", size, "--scale", "2")["up_to_permutation"]["total"] == classes


def test_counts_do_not_depend_on_how_the_work_is_cut(census, monkeypatch):
    whole = census("--size", 4, "--scale", "2,3,5,7,9")
    monkeypatch.setattr(orbits, "_TABLE_CELLS", 1)
    monkeypatch.setattr(orbits, "_PREFIXES_AT_ONCE", 7)
    monkeypatch.setattr(count, "_BATCH_CELLS", 5000)
    cut = census("--size", 4, "--scale", "2,3,5,7,9")
    assert {**cut, "examples": None} == {**whole, "examples": None}


def test_a_bound_that_is_met_exactly_counts(census):
    # U(2, 1/2, 2) has the root 7/2, so with random index 1 its ratio is exactly 1/4.
    options = ("--size", 3, "--scale", "2", "--random-index", 1, "--max-cr")
    assert census(*options, "0.25")["total"] == 27
    assert census(*options, "0.24999999999999999999")["total"] == 25


def test_a_sample_is_seeded_and_its_interval_holds_the_truth(census):
    options = ("--size", 4, "--sample", 50_000)
    result = census(*options)
    assert result == census(*options) != census(*options, "--seed", 1)
    low, high = result["intervals"]["inefficient"]
    assert result["total"] == 50_000
    assert low < 3_442_760 / 24_137_569 < high
    reference = binomtest(result["inefficient"], 50_000).proportion_ci(method="wilson")
    assert (low, high) == pytest.approx(reference)


def test_the_table_names_the_random_index(ahpcheck):
    run = ahpcheck("census", "--size", 4, "--scale", "3", "--max-cr", "0.2", "--workers", 1)
    assert "at most 0.2, with random index 0.9" in run.out
    assert "by exhaustion" in run.out
    assert "729 matrices" in run.err
    run = ahpcheck("census", "--size", 9, "--sample", 9, "--max-cr", "0", "--workers", 1)
    assert re.search(r"total +0 ", run.out)
    assert "exhaustion" not in run.out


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
    job = Job(6, parse_scale("saaty"))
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
