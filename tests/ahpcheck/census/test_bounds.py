"""If a term of one of the census's error bounds is dropped, a test here or in test_stack.py fails.

Some terms keep a real input from a wrong verdict. The others leave room in the proof that
`batch.error_bounds` gives, and are held to that proof in exact arithmetic.
"""

from fractions import Fraction as F
from functools import cache
from itertools import product

import numpy as np
import pytest

from ahpcheck import batch, perron_profiles
from ahpcheck.census import count, stack
from ahpcheck.census.integer_ties import sure_ties
from ahpcheck.guess.family import MAX_ENTRY
from properties.strategies.planted import all_profiles
from refimpl import ReciprocalMatrix, perron_root, plain
from tests.ahpcheck.census.helpers import job_of, plain_code
from tests.extras import need

U = ReciprocalMatrix.from_upper
ROUNDING = {np.float32: F(1, 2**24), np.float64: F(1, 2**53)}
each_precision = pytest.mark.parametrize("precision", ROUNDING)


def batch_of(matrix, x):
    return np.repeat(np.array(matrix, dtype=float)[:, :, None], x.shape[1], 2).astype(x.dtype)


def in_numpy(matrix, x, limit=np.inf):
    return batch.certify(batch_of(matrix, x), x, float(limit)).tolist()


def in_kernel(matrix, x, limit=np.inf):
    need("numba")
    from ahpcheck.census.compiled import verdict

    workspace, codes = verdict._workspace(len(x), x.dtype), np.empty(x.shape[1], np.int32)
    workspace[0][:, : len(codes)] = batch_of(matrix, x).reshape(-1, len(codes))
    workspace[1][:, : len(codes)] = x
    verdict._settle(workspace, 0, float(limit), codes)
    return codes.tolist()


each_certifier = pytest.mark.parametrize(
    "codes_of", [in_numpy, pytest.param(in_kernel, marks=pytest.mark.slow)]
)


def estimate(matrix):
    return batch.estimate_by_squaring(np.array(matrix, dtype=float)[:, :, None], 30)


def cycle(t):
    """The Perron vector is all ones, the root 1 + t + 1/t, and each arc holds by the factor t."""
    return U([t, 1 / t, t])


@pytest.mark.parametrize("u", ROUNDING.values())
@pytest.mark.parametrize("n", [3, 30, 300])
def test_each_step_of_the_proof_holds_in_exact_arithmetic(n, u):
    eta = (n + 16) * u
    assert (1 + 12 * u) * (1 + u) ** (n + 1) <= 1 + eta
    assert (1 - 12 * u) * (1 - u) ** (n + 1) >= 1 - eta + eta**2 / 2
    for largest, s in product([1, F(11, 10), 9, 10**6], [1, 1 + 2 * u, F(1001, 1000), F(7, 5)]):
        margin, low, high = batch.error_bounds(n, 2 * u, largest * (1 - 12 * u), F(1), F(s))
        epsilon = F(largest**2 + 1, 2) * (s - 1 + 3 * eta)
        least_margin = 1 + F(19, 10) * epsilon + 9 * eta
        assert (1 + (margin - 1) * (1 - u) ** 6) * (1 - u) >= least_margin
        if least_margin < 2:
            above_exp = 1 + epsilon + epsilon**2 / 2 + epsilon**3 / (6 * (1 - epsilon))
            assert least_margin >= above_exp * (1 + 4 * eta)
        assert low * (1 + u) ** 3 <= 1 - eta
        assert high * (1 - u) ** 3 >= s * (1 + eta + eta**2)
    assert (1 + 4 * eta) * (1 - 12 * u) * (1 - u) ** 2 > 1


def proof_covers(matrix, x, u):
    """Tell whether the least margin that the proof counts on could settle the components."""
    n, eta = len(x), (len(x) + 16) * u
    ratios = [sum(a * y for a, y in zip(matrix[i], x, strict=True)) / x[i] for i in range(n)]
    spread = max(max(ratios) / min(ratios) - 1 - eta, 3 * eta)
    margin = 1 + F(19, 20) * (max(map(max, matrix)) ** 2 + 1) * spread + 9 * eta
    pairs = set(product(range(n), repeat=2))
    sure = {(i, j) for i, j in pairs if x[i] * (1 + 15 * u) > matrix[i, j] * x[j] * margin}
    reach = sure | {(i, i) for i in range(n)}
    for k in range(n):
        reach |= {(i, j) for i, j in pairs if (i, k) in reach and (k, j) in reach}
    return margin < 2 and all((i, j) in reach or (j, i) in sure for i, j in pairs)


@cache
def across_the_threshold(precision):
    """List matrices, estimates that grow worse, the true code, and which the proof covers."""
    u, cases = ROUNDING[precision], []
    matrices = [cycle(1 + int(k) * 2 * u) for k in np.geomspace(1, 400, 16)]
    matrices += [cycle(F(11, 10)), cycle(F(9)), U(["1.2", 4, 9, 7, 5, 4])]
    matrices += [U(["1/2", "1/9", "1/5"]), U([2, 9, 5])]
    for k, matrix in enumerate(matrices):
        x = estimate(matrix)
        if k >= 16:
            x = np.repeat(x, 48, axis=1)
            x[np.arange(48) % len(x), np.arange(48)] *= 1 - np.geomspace(1e-5, 0.3, 48)
        x = x.astype(precision)
        covered = [proof_covers(matrix, [*map(F, column)], u) for column in x.T.tolist()]
        cases.append((matrix, x, plain_code(matrix), covered))
    return cases


@each_precision
@each_certifier
def test_nothing_is_settled_that_the_proof_does_not_cover(codes_of, precision):
    for k, (matrix, x, truth, covered) in enumerate(across_the_threshold(precision)):
        codes = codes_of(matrix, x)
        assert all(code in (0, truth * may) for code, may in zip(codes, covered, strict=True))
        if k >= 15:  # the best estimate suffices
            assert codes[0] == truth
        assert len(codes) == 1 or not covered[-1]


@each_certifier
def test_a_small_residual_proves_little_where_cycles_are_strong(codes_of):
    """The two triangles hardly feel each other, so Ax is near rx whatever their ratio in x."""
    t = F(10**4)
    matrix = U([t, 1 / t, 2, 1, "1/2", t, 1, 1, 1, 1, 1, 1, t, 1 / t, t])
    x = np.ones((6, 40))
    x[3:] = np.geomspace(0.02, 1, 40)
    truth = plain_code(matrix)
    assert truth == batch.profile_code((6,))
    assert len(plain.components(6, plain.arcs(matrix, [*map(F, x[:, 0].tolist())]))) == 2
    assert set(codes_of(matrix, x)) <= {0, truth}


@each_precision
@each_certifier
def test_rounding_alone_breaks_no_tie(codes_of, precision):
    rng = np.random.default_rng(0)
    for w in rng.integers(1, 30, (40, 3)).tolist():
        matrix = ReciprocalMatrix([[F(p, q) for q in w] for p in w])
        x = np.outer(w, rng.uniform(0.01, 0.03, 64)).astype(precision)
        assert not any(codes_of(matrix, x))


@each_precision
@each_certifier
def test_a_root_within_rounding_of_the_limit_is_left_open(codes_of, precision):
    eta, root, ones = 19 * ROUNDING[precision], F(7, 2), np.ones((3, 1), precision)
    codes = [codes_of(cycle(F(2)), ones, root * (1 + k * eta))[0] for k in (-3, -1, 0, 1, 3)]
    assert codes == [batch.OUT_OF_BOUND, 0, 0, 0, batch.profile_code((3,))]
    poor = np.array([[1], [1], [0.99]], precision)  # its ratios lie on both sides of the root
    for limit in (root - F(1, 1000), root + F(1, 1000)):
        assert codes_of(cycle(F(2)), poor, limit) == [0]


@each_precision
def test_estimates_stay_where_nothing_overflows(path, precision):
    info, top = np.finfo(precision), {np.float32: count._MAX_SINGLE, np.float64: MAX_ENTRY}
    floor = float(info.tiny) ** (1 / 3) * 0.999
    assert floor / max(top[precision], 2**23) > info.tiny
    assert 300 * max(top[precision], 2**23) / floor < info.max
    logs = np.random.default_rng(0).uniform(-1, 1, (6, 64)) * np.geomspace(1, 80, 64)
    a = batch.matrices(4, np.exp(logs), np.exp(-logs)).astype(precision)
    with np.errstate(all="ignore"):
        estimates = [batch.estimate_quickly(a, 7), batch.estimate_by_squaring(a, 9)]
    if path == "kernel":
        from ahpcheck.census.compiled import verdict

        workspace = verdict._workspace(4, precision)
        workspace[0][:16] = a.reshape(16, 64)
        verdict._settle(workspace, 7, np.inf, np.empty(64, np.int32))
        estimates = [workspace[1]]
    assert all(floor <= x.min() and x.max() <= 1 for x in estimates)


def test_even_a_negative_estimate_is_brought_into_range():
    assert batch._in_range(np.array([[-1.0], [-1e300]])).tolist() == [[1], [1]]


@pytest.mark.slow
def test_so_is_one_whose_reciprocal_underflows_in_the_kernel():
    need("numba")
    from ahpcheck.census.compiled import verdict

    a, x, spare, *_ = verdict._workspace(4, np.float32)
    a[:] = np.sqrt(np.linspace(1e38, 1.25e38, 64) / 24)  # one step then gives about 1e38
    verdict._estimate(a, x, spare, 1)
    assert x.max() == 1


def test_a_wide_scale_is_not_tried_in_single_precision(monkeypatch):
    tried = []
    monkeypatch.setattr(batch, "in_passes", lambda _, passes: tried.append(dict(passes).keys()))
    for scale in ("100", "101"):
        count.batch_codes(job_of(3, scale), None)
    assert tried == [{np.float32, np.float64}, {np.float64}]


def test_a_root_just_beside_the_limit_is_never_misplaced(path):
    for column in np.random.default_rng(1).integers(-8, 9, (4, 10, 1)):
        root = perron_root(job_of(5, "saaty").matrix(column[:, 0].tolist()))
        for sign, power in product((-1, 1), (2, 5, 6, 7, 8, 14, 15)):
            limit = F(float(root)) * (1 + F(sign, 10**power))
            job = job_of(5, "saaty", (limit - 5) / 4)
            [code] = count.batch_codes(job, column, fast=path == "kernel")
            assert code == 0 or (code == batch.OUT_OF_BOUND) == (root > limit)
            assert code or power > 2


@pytest.mark.parametrize("entry", ["1.1", "1.001", "1.000000001"])
def test_triangles_rule_out_no_matrix_at_the_limit(path, entry):
    """With one entry changed a little, the bound by triangles is nearly an equality."""
    root = perron_root(U([entry, 1, 1, 1, 1, 1]))
    excess = F(float(root - 4)) * (1 + F(1, 10**9))
    tally = count.count_shards(job := job_of(4, entry, excess / 3), range(job.shards))
    assert job.matrices - tally.matrices[batch.OUT_OF_BOUND] == changed_at_most_once()


def changed_at_most_once():
    """Count the 4×4 matrices on {1/t, 1, t} that are consistent but for one factor t at most."""
    total = 0
    for a, b, c, d, e, f in product((-1, 0, 1), repeat=6):
        triangles = sorted(map(abs, (a + d - b, a + e - c, b + f - c, d + f - e)))
        total += triangles in ([0, 0, 0, 0], [0, 0, 1, 1])
    return total


@each_precision
def test_a_stack_is_tried_only_if_its_floats_are_near_their_fractions(precision):
    """The proof allows 12u, of which the kernel's two roundings take some."""
    tried = 0
    for place, steps in product([(3, 1), (1, 3), (2, 2)], range(-12, 13)):
        floats = np.array([U(["1.2", 4, 9, 7, "7.9", 4])], dtype=float).astype(precision)
        floats[(0, *place)] += steps * np.spacing(floats[(0, *place)])
        if stack._plainly_reciprocal(floats)[0]:
            exact, tried = ReciprocalMatrix(floats[0])[place], tried + 1
            assert abs(F(float(floats[(0, *place)])) / exact - 1) <= 7 * ROUNDING[precision]
    assert tried > 6


def test_floats_that_are_further_off_are_left_to_refimpl(path, monkeypatch):
    floats = np.array([U(["1.2", 4, 9, 7, 5, 4])] * 2, dtype=float)
    floats[1, 2, 0] *= 1 + 6 * 2.0**-53
    monkeypatch.setattr(stack, "_exact_profile", lambda matrix: "by refimpl")
    assert perron_profiles(floats) == [(3, 1), "by refimpl"]


def ties_of(rows):
    values, places = np.unique(np.array(rows, dtype=object), return_inverse=True)
    ties = sure_ties(values.tolist(), places.reshape(len(rows), len(rows), 1))
    return set(zip(*np.nonzero(ties[:, :, 0]), strict=True))


def test_a_tie_in_integers_needs_all_n_powers():
    """Here (A^k·1)_0 = a_01·(A^k·1)_1 for k = 1, 2 and 3, but not for 4."""
    matrix = U(["8/15", "5/9", "10/9", "5/8", "5/2", "2/5"])
    for k in (1, 2, 3):
        v = np.linalg.matrix_power(np.array(matrix, dtype=object), k).sum(axis=1)
        assert v[0] == matrix[0, 1] * v[1]
    assert not {(0, 1), (1, 0)} <= plain.perron_arcs(matrix)
    assert ties_of(matrix) == set()


def test_a_tie_in_integers_needs_a_reciprocal_matrix():
    assert ties_of([[F(1), F(2)], [F(1), F(2)]]) == set()
    assert ties_of(U([2])) == {(0, 1), (1, 0)}


def test_the_ties_found_in_integers_are_ties():
    job, found = job_of(5, "2,4"), 0
    for digits in np.random.default_rng(0).choice([-2, -1, 0, 0, 0, 0, 1, 2], (60, 10)).tolist():
        if ties := ties_of(matrix := job.matrix(digits)):
            assert ties <= plain.perron_arcs(matrix)
            found += 1
    assert found > 5


@pytest.fixture(scope="module")
def near_ties():
    """Matrices whose profile hangs on a tie, then nudged each way by ever less."""
    tied = [[3, 7, 2, "7/3", "2/3", "2/7"], ["1/2", 1, 2, 1, "1/2", 1], [9, "1/9", 1, 9, 1, 1]]
    rng, matrices = np.random.default_rng(0), []
    for upper, power in product(tied, range(1, 19)):
        steps = zip(U(upper).upper, rng.integers(-3, 4, 6).tolist(), strict=True)
        matrices.append(U(x * (1 + F(step, 10**power)) for x, step in steps))
    return matrices, [plain_code(a) for a in matrices]


@pytest.mark.slow
@each_precision
def test_no_pass_is_wrong_near_a_tie_however_bad_its_estimate(path, precision, near_ties):
    matrices, truth = near_ties
    floats = np.array(matrices, dtype=float)
    a = floats.transpose(1, 2, 0).astype(precision)
    for steps in (1, 2, 3, 7, 24, 80):
        if path == "kernel":
            from ahpcheck.census.compiled.verdict import stack_codes

            codes = stack_codes(floats, precision, steps).tolist()
        else:
            codes = batch.certify(a, batch.estimate_quickly(a, steps)).tolist()
        assert all(code in (0, true) for code, true in zip(codes, truth, strict=True))
    assert set(codes) == {0, 0b10000, 0b10010}


def test_profile_codes_round_trip():
    assert all(batch.code_profile(batch.profile_code(p)) == p for p in all_profiles(8))
