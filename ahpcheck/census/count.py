"""Count the profiles in some shards: floats settle what they can prove, and refimpl the rest."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

import refimpl
from ahpcheck import batch
from ahpcheck.batch import OUT_OF_BOUND, Floats, Integers
from ahpcheck.census import compiled, orbits, tally
from ahpcheck.census.integer_ties import sure_ties
from ahpcheck.census.job import Job
from ahpcheck.census.tally import Digits, Tally

Pieces = Iterator[tuple[Integers, Integers]]
"""Columns of digits, and how many matrices each stands for."""

_BATCH_CELLS = 2**17
_WORTH_COMPILING = 2_000_000
"""NumPy counts fewer classes than this in about the time that Numba takes to load."""
_MAX_SINGLE = 100
"""On a scale with larger entries, single precision proves too little, and could overflow."""


def count_shards(job: Job, shards: Iterable[int]) -> Tally:
    """Count the matrices of some shards by their profiles' codes."""
    total, fast = Tally(), uses_kernel(job)
    batched = partial(_in_batches, size=_BATCH_CELLS // job.size**2)

    def left_open(pieces: Pieces) -> Pieces:
        for digits, sizes in pieces if fast else batched(pieces):
            codes = batch_codes(job, digits, fast)
            _count(total, digits, sizes, codes, fast)
            again = np.flatnonzero(codes == 0)
            yield digits.take(again, axis=1), sizes[again]

    pieces = (piece for shard in shards for piece in members(job, shard, total if fast else None))
    for digits, sizes in batched(left_open(pieces)):
        codes = careful_codes(job, digits)
        unsettled = np.flatnonzero(codes == 0)
        codes[unsettled] = [exact_code(job, tuple(d)) for d in digits[:, unsettled].T.tolist()]
        total.by_refimpl += len(unsettled)
        _count(total, digits, sizes, codes, fast=False)
    return total


def uses_kernel(job: Job) -> bool:
    """Tell whether this process would count the job in compiled code, whose digits have 16 bits."""
    suits = job.size > 2 and len(job.scale) < 2**15 and job.examined >= _WORTH_COMPILING
    return suits and compiled.available()


def members(job: Job, shard: int, beyond: Tally | None = None) -> Pieces:
    """Yield one matrix of each class in a shard, or its part of the sample or of all matrices.

    Given `beyond`, the kernel does it, and only counts there what is plainly out of bound.
    """
    if job.sample:
        return _sampled(job, shard, job.sample)
    if not job.by_class:
        start = shard * job.per_shard
        numbers = np.arange(start, min(start + job.per_shard, job.matrices), dtype=np.int64)
        digits = orbits.digits_of(numbers, math.comb(job.size, 2), len(job.scale))
        return iter([(digits, np.ones_like(numbers))])
    if beyond is not None:
        from ahpcheck.census.compiled import walk

        return walk.representatives(job, shard, beyond)
    return orbits.representatives(job.size, len(job.scale), shard, job.shards)


def batch_codes(job: Job, digits: Integers, fast: bool = False) -> Integers:
    """Return each matrix's profile code, OUT_OF_BOUND, or 0 where quick passes prove neither."""

    def attempt(which: Any, precision: type, steps: int) -> Integers:
        some = digits[:, which]
        values: Floats = job.floats.astype(precision)
        if fast:
            from ahpcheck.census.compiled.verdict import digit_codes

            return digit_codes(job.size, some, values, steps, job.root_limit)
        a = _matrices(job, some, values)
        return batch.certify(a, batch.estimate_quickly(a, steps), job.root_limit)

    with np.errstate(all="ignore"):  # an estimate may overflow, and then it proves nothing
        in_single = job.scale[-1] <= _MAX_SINGLE
        return batch.in_passes(attempt, batch.PASSES if in_single else batch.PASSES[1:])


def careful_codes(job: Job, digits: Integers) -> Integers:
    """Do the same with the best estimate that doubles give, and with ties found in integers."""
    a = _matrices(job, digits, job.floats)
    places = batch.matrices(job.size, digits, -digits, diagonal=0) + len(job.scale) // 2
    ties = sure_ties(job.scale, places) if job.size > 2 else None
    return batch.certify(a, batch.estimate_by_squaring(a, 9), job.root_limit, ties)


def exact_code(job: Job, digits: Digits) -> int:
    matrix = job.matrix(digits)
    if _too_inconsistent(job, matrix):
        return OUT_OF_BOUND
    return batch.profile_code(refimpl.condensation(matrix, refimpl.perron_vector(matrix)).profile)


def within_bound(job: Job, digits: Integers) -> list[bool]:
    """Tell for each matrix whether the census counts it."""
    if job.root_limit == math.inf:
        return [True] * digits.shape[1]
    return [
        code != OUT_OF_BOUND if code else not _too_inconsistent(job, job.matrix(column))
        for code, column in zip(batch_codes(job, digits).tolist(), digits.T.tolist(), strict=True)
    ]


def _too_inconsistent(job: Job, matrix: refimpl.ReciprocalMatrix) -> bool:
    limit = job.family.max_root(job.size)
    return limit is not None and refimpl.perron_root(matrix) > limit


def _matrices(job: Job, digits: Integers, values: Floats) -> Floats:
    one = len(values) // 2
    return batch.matrices(job.size, values[one + digits], values[one - digits])


def _count(total: Tally, digits: Integers, sizes: Integers, codes: Integers, fast: bool) -> None:
    if fast:
        from ahpcheck.census.compiled.tally import rows_of
    rows = (rows_of if fast else tally.rows_of)(digits, sizes, codes)
    total.add_rows((code, many, classes, digits[:, k].tolist()) for code, many, classes, k in rows)


def _sampled(job: Job, shard: int, sample: int) -> Pieces:
    rng, one = np.random.default_rng([job.seed or 0, shard]), len(job.scale) // 2
    count = min(job.per_shard, sample - shard * job.per_shard)
    for start in range(0, count, 2**12):
        shape = job.size * (job.size - 1) // 2, min(2**12, count - start)
        yield rng.integers(-one, one + 1, shape), np.ones(shape[1], dtype=np.int64)


def _in_batches(pieces: Iterable[tuple[Integers, Integers]], size: int) -> Pieces:
    """Join small pieces and cut large ones, so that a batch fits the processor's cache."""
    held: list[Integers] = []
    count = 0
    for digits, sizes in pieces:
        held.append(np.vstack([digits, sizes]))
        count += len(sizes)
        if count >= size:
            *full, rest = np.split(np.hstack(held), range(size, count + 1, size), axis=1)
            yield from ((block[:-1], block[-1]) for block in full)
            held, count = [rest], count % size
    if count:
        block = np.hstack(held)
        yield block[:-1], block[-1]
