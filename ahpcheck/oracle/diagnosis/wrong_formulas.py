"""What libraries compute in place of a weighting, a root, an index, a ratio or a group's mean.

All is in floats. Each list starts with the right formula, and goes from the likeliest mistake.
A new mistake must give its answer to every case: what allows any right answer cannot be tested.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ahpcheck.oracle.data.tables import FORMULAS, Table, known_tables
from ahpcheck.oracle.judges.consistency import right_index
from ahpcheck.oracle.judges.weights import right_weights
from refimpl import ReciprocalMatrix

Array: TypeAlias = NDArray[Any]

NOISE = 1e-12
"""Two computations of one number in floats agree to this relative error."""
FLOOR = 3
"""A relative error e in the root moves an index or ratio x by at most about (x + FLOOR)·e."""
ITERATION = "a power iteration that has not converged"
_STEPS = (*range(2, 21), 25, 30, 40, 50, 100, 200, 500, 1000)
"""The fixed lengths of a power iteration that are recognised."""

DIVISORS: dict[str, Callable[[Any], Any]] = {
    "": lambda n: n - 1,
    "the wrong divisor: it divides by n in place of n − 1": lambda n: n,
    "the wrong divisor: it does not divide by n − 1": np.ones_like,
    "the wrong divisor: it divides by n + 1 in place of n − 1": lambda n: n + 1,
    "the wrong divisor: it divides by n − 2 in place of n − 1": lambda n: n - 2,
    "the wrong divisor: it divides by 2 in place of n − 1": lambda n: np.full_like(n, 2),
    "the wrong divisor: it divides by 3 in place of n − 1": lambda n: np.full_like(n, 3),
    "it is a percentage, 100 times the right number": lambda n: (n - 1) / 100,
}
"""What r − n is divided by to give the index, by the name of the mistake."""


@dataclass(frozen=True)
class Formula:
    """A way to compute an answer. Each row of `results` is what one form of it gives."""

    name: str
    results: Any
    passes_as: str = ""
    """The operation of which it is the right formula."""


def weightings(matrix: ReciprocalMatrix, wanted: str) -> Iterator[Formula]:
    a, n = np.array(matrix, dtype=float), len(matrix)
    own = {
        "perron_vector": ("it is the Perron vector", _perron(matrix)),
        "geometric_mean": ("it is the row geometric mean", _geometric_mean(a)),
        "column_average": ("it is the normalised column average", _column_average(a)),
    }
    yield Formula(*own.pop(wanted))
    yield Formula("it gives equal weights", np.ones(n))
    yield from (Formula(*formula, operation) for operation, formula in own.items())
    yield Formula("it is the row sums", a.sum(axis=1))
    yield Formula("it is one column of the matrix", a.T)
    yield Formula("it is the reciprocals of the column sums", 1 / a.sum(axis=0))
    left = _perron(matrix.transpose())
    yield Formula("it is the left eigenvector, which is the Perron vector of the transpose", left)
    yield Formula("it is the entrywise reciprocal of the left eigenvector", 1 / left)
    yield Formula("it is the geometric mean of the columns, not of the rows", _geometric_mean(a.T))
    yield Formula("it is the column average of the transpose", _column_average(a.T))
    by_rows = (a / a.sum(axis=1)).sum(axis=1)
    yield Formula("it divides the columns by the row sums, not by their own", by_rows)
    for words, k in {"1": 1, "2": 2, "3": 3, "n − 1": max(n - 1, 1), "n + 1": n + 1}.items():
        name = f"it takes the wrong root of the row products: {words} in place of n"
        yield Formula(name, _geometric_mean(a) ** (n / k))
    if wanted == "perron_vector":
        yield from (Formula(f"it is {name}", vectors) for name, vectors in _iterations(matrix))


def aggregates(matrices: Sequence[ReciprocalMatrix]) -> Iterator[Formula]:
    stack = np.array(matrices, dtype=float)
    (m, n, _), right = stack.shape, np.exp(np.log(stack).mean(axis=0))
    yield Formula("it is the geometric mean of the group", right)
    means = {"arithmetic mean": stack.mean(axis=0), "harmonic mean": 1 / (1 / stack).mean(axis=0)}
    for name, mean in (means | {"median": np.median(stack, axis=0)}).items():
        mirrored = np.triu(mean) + np.tril(1 / mean.T, -1)
        yield Formula(f"it is the {name} of the group, not the geometric mean", [mean, mirrored])
    yield Formula("it is the product of the group, with no root taken", right**m)
    for words, k in {"2": 2, "3": 3, "n": n, "m − 1": max(m - 1, 1), "m + 1": m + 1}.items():
        name = f"it takes the wrong root: {words} in place of m, the number of matrices"
        yield Formula(name, right ** (m / k))
    yield Formula("it is one member's matrix", stack)
    yield Formula("it is the transpose", right.T)


def roots(matrix: ReciprocalMatrix) -> Iterator[Formula]:
    n, index = len(matrix), float(right_index(matrix))
    yield Formula("it is the root", n + index * (n - 1))
    yield Formula("it is n, the root of a consistent matrix", n)
    yield Formula("it is the consistency index", index, "consistency_index")
    yield from (Formula(f"it is {name}", root) for name, root in _false_roots(matrix))


def indices(matrix: ReciprocalMatrix, table: Table | None) -> Iterator[Formula]:
    """List the formulas for the consistency index or, given a table, for the ratio."""
    n, index = len(matrix), float(right_index(matrix))
    random = _random_indices(table, n) if table else np.ones(1)
    # At sizes 1 and 2 there is nothing to divide, and some divisors are 0.
    divisors = {name: (divisor(n) or 1) * random for name, divisor in DIVISORS.items()}
    if table:
        shifted = f"its table of the random index is {table.name} shifted by one size"
        for words, k in {"n + 1": n + 1, "n − 1": n - 1}.items():
            name = f"{shifted}: it reads size {words}"
            divisors[name] = max(n - 1, 1) * _random_indices(table, k)
    right = f"it is the consistency {'ratio' if table else 'index'}"
    yield from (Formula(name or right, index * (n - 1) / d) for name, d in divisors.items())
    if table:
        name = "it is the consistency index, not divided by a random index"
        yield Formula(name, index, "consistency_index")
    else:
        ratios = [index / float(known.nearest(n)) for known in known_tables().values()]
        yield Formula("it is the consistency ratio", ratios, "consistency_ratio")
    yield Formula("it is the Perron root", n + index * (n - 1), "perron_root")
    for name, root in _false_roots(matrix):
        yield Formula(f"its root is {name}", np.divide.outer(root - n, divisors[""]))


def _random_indices(table: Table, n: int) -> Array:
    """Return the table's index or, where it has none, the usual stand-ins."""
    if n in table.values or n < 3:
        return np.array([float(table.values.get(n, 1))])
    return np.array([table.nearest(n), *(formula(n) for _, formula in FORMULAS.values())], float)


def estimated_roots(a: Array) -> dict[str, Array]:
    """Return the textbook estimates of the root from approximate weights."""
    starts = {"column average": _column_average(a), "geometric mean": _geometric_mean(a)}
    return {f"the estimate from the {name}": _estimates(a, w) for name, w in starts.items()}


def _false_roots(matrix: ReciprocalMatrix) -> Iterator[tuple[str, Array]]:
    """Yield what is taken for the root, each named by a noun."""
    a = np.array(matrix, dtype=float)
    yield from estimated_roots(a).items()
    yield from ((f"the result of {name}", _estimates(a, w)) for name, w in _iterations(matrix))


def _estimates(a: Array, w: Array) -> Array:
    """Estimate the root from each vector in the three usual ways."""
    aw = w @ a.T
    return np.array([(aw / w).mean(-1), aw.sum(-1) / w.sum(-1), (aw * w).sum(-1) / (w * w).sum(-1)])


def _iterations(matrix: ReciprocalMatrix) -> Iterator[tuple[str, Array]]:
    """Yield the last two vectors of a power iteration from equal weights, by its rule to stop."""
    n, name = len(matrix), f"{ITERATION}: it stops"
    root = n + float(right_index(matrix)) * (n - 1)
    w, power = np.ones((1, n)), np.array(matrix, dtype=float).T / root  # so no power overflows
    while len(w) <= max(_STEPS):
        w, power = np.concatenate([w, w @ power]), power @ power
    w /= w.sum(axis=1, keepdims=True)
    yield from ((f"{name} after about {k} steps", w[k - 1 : k + 1]) for k in _STEPS)
    changes = np.array([np.linalg.norm(np.diff(w, axis=0), p, axis=1) for p in (1, 2, np.inf)])
    for digits in range(2, 9):
        steps = (changes >= 10.0**-digits).cumprod(axis=1).sum(axis=1) + 1
        last = np.clip(steps, 2, [[100], [1000]]).ravel()  # by norm, and by the usual caps
        yield f"{name} at a change below 1e-{digits}", w[[*last - 1, *last]]


def _perron(matrix: ReciprocalMatrix) -> Array:
    return np.array(right_weights("perron_vector", matrix), dtype=float)


def _geometric_mean(a: Array) -> Array:
    return np.asarray(np.exp(np.log(a).mean(axis=-1)))


def _column_average(a: Array) -> Array:
    return np.asarray((a / a.sum(axis=-2, keepdims=True)).mean(axis=-1))
