"""The census and perron_profiles beside batched numpy.linalg.eig, on one core.

Each row is measured with the extra `fast`, if it is installed, and without. `--every-4x4` also
times eig over all 4×4 Saaty matrices, which takes minutes.
"""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from unittest.mock import patch

import numpy as np

from ahpcheck import batch, perron_profiles
from ahpcheck.census import compiled, count
from ahpcheck.census.job import Job
from ahpcheck.guess.family import Family
from refimpl.internal import parse_scale

SAATY = parse_scale("saaty")

Run = Callable[[], int]
"""Do some work, and return how many matrices it examined."""


def seconds_each(run: Run, repeats: int = 3) -> float:
    """Return the least processor time for one matrix, after a run that may compile."""
    times = []
    for _ in range(repeats + 1):
        start = time.process_time()
        examined = run()
        times.append((time.process_time() - start) / examined)
    return min(times)


def stacked(n: int, digits: batch.Integers) -> batch.Floats:
    values = np.array(SAATY, dtype=float)
    a = batch.matrices(n, values[8 + digits], values[8 - digits])
    return np.ascontiguousarray(a.transpose(2, 0, 1))


def random_stack(n: int, m: int) -> batch.Floats:
    return stacked(n, np.random.default_rng(0).integers(-8, 9, (n * (n - 1) // 2, m)))


def eig(stack: batch.Floats) -> int:
    return len(np.linalg.eig(stack).eigenvalues)


def profiles(stack: batch.Floats) -> int:
    return len(perron_profiles(stack))


def some_shards(job: Job, many: int) -> int:
    """Find the classes of random shards and settle them, with any help from refimpl."""
    shards = np.random.default_rng(0).permutation(job.shards)[:many].tolist()
    return count.count_shards(job, shards).classes.total()


def rows() -> Iterator[tuple[str, int, Run, int]]:
    """Yield a name, the size, the work, and the classes of the whole census if that is long."""
    for n in (5, 9):
        yield f"perron_profiles, size {n}", n, partial(profiles, random_stack(n, 200_000)), 0
    for n in (5, 9):
        job = Job(n, Family(SAATY), sample=200_000)
        yield f"sample of size {n}", n, partial(some_shards, job, job.shards), 0
    for name, job, many in [
        ("Saaty scale", Job(4, Family(SAATY)), 15),
        ("Saaty scale", Job(5, Family(SAATY)), 20),
        ("Saaty scale, ratio to 0.1", Job(5, Family(SAATY, Fraction(1, 10))), 20),
        ("scale 3,5", Job(6, Family(parse_scale("3,5"))), 10),
        ("scale 3", Job(7, Family(parse_scale("3"))), 2),
    ]:
        yield f"size {job.size}, {name}", job.size, partial(some_shards, job, many), job.examined


def eig_over_every_4x4() -> float:
    """Time eig alone over all 17^6 matrices, 17^4 at a time."""
    tail, total = np.indices((17,) * 4).reshape(4, -1) - 8, 0.0
    for head in np.ndindex(17, 17):
        digits = np.vstack([np.full((2, 17**4), np.array(head)[:, None] - 8), tail])
        total += seconds_each(partial(eig, stacked(4, digits)), repeats=0) * 17**4
    return total


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    paths = {"fast": True, "NumPy": False} if compiled.available() else {"NumPy": False}
    for name, n, run, classes in rows():
        rival = seconds_each(partial(eig, random_stack(n, 10_000)))
        print(f"{name} (eig: {rival * 1e6:.1f} µs)")
        for path, fast in paths.items():
            with (
                patch.object(compiled, "available", return_value=fast),
                patch.object(count, "_WORTH_COMPILING", 0),
            ):
                each = seconds_each(run, repeats=3 if fast else 1)
            whole = f"; {each * classes:,.1f} s for the whole census" if classes else ""
            print(f"  {path}: {each * 1e6:.3f} µs, {rival / each:.1f} times eig's rate{whole}")
    print(f"peak memory: {peak_megabytes():.0f} MB")
    if "--every-4x4" in sys.argv:
        print(f"eig over every 4×4 Saaty matrix: {eig_over_every_4x4():.0f} s")


if __name__ == "__main__":
    main()
