"""Deliberately wrong implementations: source text that overrides part of the NumPy adapter.

Each is keyed by the flag of the vectors that catch it, and comes with the operation that it
breaks and words that the oracle must say of it.
"""

from pathlib import Path

ADAPTERS = Path(__file__).parents[3] / "examples" / "adapters"
SOUND = (ADAPTERS / "numpy_adapter.py").read_text()


def functions(source):
    """Return the functions of the NumPy adapter, overridden by the source."""
    names = {}
    exec(f"{SOUND}\n{source}", names)
    return names


BUGS = {
    "geometric-mean": (
        "perron_vector",
        "def perron_vector(a): return a.prod(1) ** (1 / len(a))",
        "it is the row geometric mean",
    ),
    "column-average": (
        "perron_vector",
        "def perron_vector(a): return (a / a.sum(0)).mean(1)",
        "it is the normalised column average",
    ),
    "row-sums": ("perron_vector", "def perron_vector(a): return a.sum(1)", "it is the row sums"),
    "left-eigenvector": (
        "perron_vector",
        "right = perron_vector\ndef perron_vector(a): return right(a.T)",
        "it is the left eigenvector, which is the Perron vector of the transpose",
    ),
    "inverse-left-eigenvector": (
        "perron_vector",
        "right = perron_vector\ndef perron_vector(a): return 1 / right(a.T)",
        "it is the entrywise reciprocal of the left eigenvector",
    ),
    "few-iterations": (
        "perron_vector",
        "def perron_vector(a): return np.linalg.matrix_power(a / a.max(), 25).sum(1)",
        "has not converged: it stops after about 25 steps",
    ),
    "wrong-eigenvalue": (
        "perron_vector",
        "def perron_vector(a):\n"
        "    values, vectors = np.linalg.eig(a)\n"
        "    v = vectors[:, abs(values - len(a)).argmin()].real\n"
        "    return v / v[abs(v).argmax()]",
        "is negative",
    ),
    "small-size": (
        "perron_vector",
        "right = perron_vector\ndef perron_vector(a): return right(a) + 0 * a[2, 2]",
        "IndexError",
    ),
    "singular": (
        "perron_vector",
        "right = perron_vector\n"
        "def perron_vector(a): return right(a) * (1 // bool(np.linalg.matrix_rank(a) == len(a)))",
        "ZeroDivisionError",
    ),
    "perron-always-efficient": (
        "perron_is_efficient",
        "def perron_is_efficient(a): return True",
        "says efficient, but the components are",
    ),
    "perron-tie": (
        "perron_is_efficient",
        "def arcs(a, w): return w[:, None] / w > a * (1 + 1e-12)",
        "hangs on an exact tie",
    ),
    "strict-inequality": (
        "is_efficient",
        "def arcs(a, w): return w[:, None] / w > a * (1 + 1e-12)",
        "hangs on an exact tie",
    ),
    "reversed-arcs": (
        "components",
        "def arcs(a, w): return w[:, None] / w <= a * (1 + 1e-9)",
        "it lists the sink first",
    ),
    "weak-connectivity": (
        "components",
        "right = arcs\ndef arcs(a, w): return right(a, w) | right(a, w).T",
        "these are not the strong components",
    ),
    "degrees-only": (
        "is_efficient",
        "def is_efficient(a, w): return min(*arcs(a, w).sum(0), *arcs(a, w).sum(1)) > 1",
        "says efficient",
    ),
    "middle-pair": (
        "perturb",
        "def pairs(a, w): return [(components(a, w)[0][0], components(a, w)[1][0])]",
        "is not a source-sink pair",
    ),
    "minimum-score": (
        "closest_perturbation",
        "right = score\ndef score(*x): return -right(*x)",
        "it takes the minimum score",
    ),
    "half-score": (
        "closest_perturbation",
        "def score(a, w, i, j): return (a[i, j] - w[i] / w[j]) ** 2",
        "but the best is",
    ),
    "extension-by-ones": (
        "extend",
        "def extend(a, w): return np.pad(a, (0, 1), constant_values=1), np.append(w, w.min() / 2)",
        "no arc from the new vertex to the source",
    ),
    "source-sink-swapped": (
        "repair",
        "right = pairs\ndef pairs(a, w): return [(j, i) for i, j in right(a, w)]",
        "no sequence of steps of Theorem 10",
    ),
    "one-repair-step": (
        "repair",
        "def repair(a, w):\n    i, j = pairs(a, w)[0]\n    w[j] = a[j, i] * w[i]\n    return w",
        "no sequence of steps of Theorem 10",
    ),
    "estimated-root": (
        "consistency_index",
        "def perron_root(a): return (a @ column_average(a) / column_average(a)).mean()",
        "its root is the estimate from the column average",
    ),
    "wrong-divisor": (
        "consistency_index",
        "def consistency_index(a): return perron_root(a) / len(a) - 1",
        "it divides by n in place of n − 1",
    ),
    "percentage": (
        "consistency_ratio",
        "right = consistency_ratio\ndef consistency_ratio(a): return 100 * right(a)",
        "it is a percentage",
    ),
    "shifted-table": (
        "consistency_ratio",
        "SAATY = {n - 1: index for n, index in (SAATY | {11: 1.51}).items()}",
        "saaty-1980 shifted by one size: it reads size n + 1",
    ),
    "past-the-table": (
        "consistency_ratio",
        "def consistency_ratio(a): return consistency_index(a) / SAATY.get(len(a), np.inf)",
        "the ratio is 0, but the matrix is inconsistent",
    ),
    "table-typo": (
        "consistency_ratio",
        "SAATY |= {11: 1.51, 12: 1.48, 13: 1.65, 14: 1.75, 15: 1.59}",
        "with the random index 1.56 of saaty-1980",
    ),
    "members-counted-once": (
        "aggregate",
        "right = aggregate\ndef aggregate(group): return right(np.unique(group, axis=0))",
        "not the geometric mean",
    ),
    "arithmetic-mean": (
        "aggregate",
        "def aggregate(group): return group.mean(0)",
        "it is the arithmetic mean of the group",
    ),
    "wrong-root": (
        "aggregate",
        "def aggregate(group): return group.prod(0) ** 0.5",
        "it takes the wrong root",
    ),
}

EXACT_BUGS = {
    "tiny-weights-lost": (
        "perron_vector",
        "right = perron_vector\ndef perron_vector(a): return (right(a) + 1) - 1",
        "not the Perron vector",
    ),
    "tolerance": ("is_efficient", "", "hangs on a tiny gap"),
    "perron-tolerance": ("perron_is_efficient", "", "hangs on a tiny gap"),
    "absolute-tolerance": (
        "is_efficient",
        "def arcs(a, w): return w[:, None] / w - a > -1e-12",
        "says efficient",
    ),
}
