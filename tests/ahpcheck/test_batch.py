"""The float pass against refimpl: whatever it claims must be so, whatever the guess."""

from fractions import Fraction as F

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ahpcheck import batch
from ahpcheck.census.count import batch_codes, exact_code
from ahpcheck.census.job import Job
from properties.strategies import perron_profile_matrices, reciprocal_matrices, tie_rich_matrices
from properties.strategies.planted import all_profiles
from refimpl import ReciprocalMatrix, condensation, perron_root, perron_vector
from refimpl.beyond.scales import parse_scale


def certified(matrix, guess):
    a = np.array(matrix, dtype=float)[:, :, None]
    return [column.item() for column in batch.certify(a, guess(a), a.max())]


@given(
    reciprocal_matrices() | tie_rich_matrices(4) | perron_profile_matrices(),
    st.sampled_from([0, 2, 9]),
    st.sampled_from([0, 1e-15, 1e-9, 1e-4, 0.1]),
    st.integers(0, 99),
)
def test_a_certificate_is_never_wrong(matrix, squarings, noise, seed):
    wobble = 1 - noise * np.random.default_rng(seed).random((len(matrix), 1))
    code, low, high = certified(matrix, lambda a: batch.guess(a, squarings) * wobble)
    assert code in (0, batch.profile_code(condensation(matrix, perron_vector(matrix)).profile))
    assert F(low) < perron_root(matrix) < F(high)


def test_a_tie_or_a_tiny_gap_is_left_to_refimpl():
    t = F(1, 10**14)
    for upper in ([3, 7, "7/3"], [1 - t, 1 + 2 * t, 1 - t, 1 + t, 1 + 2 * t, 1 + 3 * t]):
        assert certified(ReciprocalMatrix.from_upper(upper), lambda a: batch.guess(a, 9))[0] == 0


def test_the_bound_on_contraction_is_needed():
    """A strong cycle contracts so slowly that a guess with a small residual has wrong arcs."""
    matrix = ReciprocalMatrix.from_upper(
        [30, "1/30", 1, 1, 1, 30, 1, 1, 1, 1, 1, 1, 31, "1/31", 31]
    )
    truth = batch.profile_code(condensation(matrix, perron_vector(matrix)).profile)
    assert certified(matrix, lambda a: batch.guess(a, 12))[0] == truth
    assert certified(matrix, lambda a: np.array([[1, 1, 1, 0.9, 0.9, 0.9]]).T)[0] == 0


def test_it_settles_nearly_everything_and_agrees_with_refimpl():
    for size, scale, max_cr in [(5, "3", None), (6, "saaty", F(1)), (4, "2,4", F(1, 10))]:
        job = Job(size, parse_scale(scale), max_cr, F(1))
        one = len(job.scale) // 2
        digits = np.random.default_rng(0).integers(-one, one + 1, (size * (size - 1) // 2, 400))
        codes = batch_codes(job, digits)
        assert np.count_nonzero(codes) > 380
        assert len(set(codes.tolist()) - {0}) > 1
        for code, column in zip(codes, digits.T.tolist(), strict=True):
            assert code in (0, exact_code(job, tuple(column)))


def test_profile_codes_round_trip():
    assert all(batch.code_profile(batch.profile_code(p)) == p for p in all_profiles(8))
