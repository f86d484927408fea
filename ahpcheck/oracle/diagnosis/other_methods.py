"""What libraries compute in place of a weighting or of the Perron root, in floats."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

import refimpl
from ahpcheck.oracle.diagnosis.causes import NOISE, Answer, Array, Method
from refimpl import ReciprocalMatrix

UNCONVERGED = "a power iteration that has not converged"
_NAMED_STEPS = 1024


def weightings(matrix: ReciprocalMatrix, wanted: str, answer: Answer) -> Iterator[Method]:
    """Yield the weighting of the operation `wanted`, and then the others."""
    a, n = np.array(matrix, dtype=float), len(matrix)
    own = {
        "perron_vector": ("it is the Perron vector", _perron(matrix)),
        "geometric_mean": ("it is the row geometric mean", _geometric_mean(a)),
        "column_average": ("it is the normalised column average", _column_average(a)),
    }
    yield Method(*own.pop(wanted))
    yield Method("it gives equal weights", np.ones(n))
    yield from (Method(*method, operation) for operation, method in own.items())
    yield Method("it is the row sums", a.sum(axis=1))
    yield Method("it is one column of the matrix", a.T)
    yield Method("it is the reciprocals of the column sums", 1 / a.sum(axis=0))
    left = _perron(matrix.transpose())
    yield Method("it is the left eigenvector, which is the Perron vector of the transpose", left)
    yield Method("it is the entrywise reciprocal of the left eigenvector", 1 / left)
    yield Method("it is the geometric mean of the columns, not of the rows", _geometric_mean(a.T))
    yield Method("it is the column average of the transpose", _column_average(a.T))
    by_rows = (a / a.sum(axis=1)).sum(axis=1)
    yield Method("it divides the columns by the row sums, not by their own", by_rows)
    roots = [_geometric_mean(a) ** (n / k) for k in {1, 2, 3, n - 1, n + 1} - {0, n}]
    yield Method("it takes the wrong root of the row products, which need the n-th", roots)
    if wanted == "perron_vector":
        yield from _eigenvector_mistakes(matrix, answer)


def _eigenvector_mistakes(matrix: ReciprocalMatrix, answer: Answer) -> Iterator[Method]:
    vectors = _other_eigenpairs(matrix)[1]
    sizes = np.maximum([abs(vectors), abs(vectors.real)], 1e-300)
    yield Method(
        "it is another eigenvector, in absolute values, not that of the largest eigenvalue", sizes
    )
    iterates = _iterates(matrix)
    from_ones = iterates[0, :_NAMED_STEPS]
    converged = answer.fits(_perron(matrix), answer.rtol, answer.unit)  # but for its rounding
    for k in np.flatnonzero(answer.fits(from_ones, answer.rtol, answer.unit) & ~converged)[:20]:
        yield Method(f"it is {UNCONVERGED}: step {k + 1} from equal weights", from_ones[k])
    yield Method(f"it is {UNCONVERGED}", iterates, crowded=True)


def is_other_eigenvector(matrix: ReciprocalMatrix, answer: Answer) -> bool:
    """Tell whether it is an eigenvector of another eigenvalue, or the real part of one."""
    a, x = np.array(matrix, dtype=float), answer.numbers
    slack = max(answer.rtol, 1000 * NOISE) * abs(x).max() + answer.unit
    if slack * 10 > abs(x).max():
        return False
    if (abs(a @ x) <= slack * a.sum(axis=1)).all():  # eigenvalue 0, often a multiple one
        return True
    planes = (np.stack([v.real, v.imag], axis=1) for v in _other_eigenpairs(matrix)[1])
    nearest = (plane @ np.linalg.lstsq(plane, x, rcond=None)[0] for plane in planes)
    return any(abs(y - x).max() <= slack for y in nearest)


@lru_cache(256)
def estimated_roots(matrix: ReciprocalMatrix) -> dict[str, Array]:
    """The textbook estimates of the root from approximate weights."""
    a = np.array(matrix, dtype=float)
    starts = {"column average": _column_average(a), "geometric mean": _geometric_mean(a)}
    return {f"the estimate from the {name}": _estimates(a, w)[:3] for name, w in starts.items()}


def false_roots(matrix: ReciprocalMatrix) -> Iterator[Method]:
    """Yield what is taken for the root, each named by a noun."""
    yield from (Method(*estimate) for estimate in estimated_roots(matrix).items())
    values = _other_eigenpairs(matrix)[0]
    yield Method("another eigenvalue than the largest", np.array([values.real, abs(values)]))
    estimates = _estimates(np.array(matrix, dtype=float), _iterates(matrix))
    estimates = estimates[abs(estimates - len(matrix)) > NOISE]  # any column gives n
    yield Method(f"the result of {UNCONVERGED}", estimates, crowded=True)


def _estimates(a: Array, w: Array) -> Array:
    """Estimate the root from each vector in the usual ways."""
    aw = w @ a.T
    ratios, length = aw / w, (w * w).sum(-1)
    means = [ratios.mean(-1), aw.sum(-1) / w.sum(-1), (aw * w).sum(-1) / length]
    others = [np.sqrt((aw * aw).sum(-1) / length), aw.max(-1) / w.max(-1)]
    return np.array([*means, *others, ratios.max(-1), ratios[..., 0], ratios[..., -1]])


def _iterates(matrix: ReciprocalMatrix) -> Array:
    """Return the vectors of a power iteration, by start and step. Late steps are by squaring."""
    a = np.array(matrix, dtype=float)
    powers = a[None] / a.max()
    for _ in range(24):
        early = len(powers) < _NAMED_STEPS and len(a) <= 60
        later = (powers if early else powers[-1:]) @ powers[-1]
        powers = np.concatenate([powers, later / later.max(axis=(1, 2), keepdims=True)])
    first, last = np.eye(len(a))[[0, -1]]
    starts = (np.ones(len(a)), first, last, _column_average(a), _geometric_mean(a))
    return np.array([*(powers @ start for start in starts), _column_average(powers)])


def _other_eigenpairs(matrix: ReciprocalMatrix) -> tuple[Array, Array]:
    values, vectors = np.linalg.eig(np.array(matrix, dtype=float))
    others = np.arange(len(matrix)) != values.real.argmax()
    return values[others], vectors.T[others]


def _perron(matrix: ReciprocalMatrix) -> Array:
    return np.array(refimpl.perron_vector(matrix), dtype=float)


def _geometric_mean(a: Array) -> Array:
    return np.asarray(np.exp(np.log(a).mean(axis=-1)))


def _column_average(a: Array) -> Array:
    return np.asarray((a / a.sum(axis=-2, keepdims=True)).mean(axis=-1))
