"""The exact Perron profiles of a stack of matrices, most of them at the price of floats."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from ahpcheck import batch
from ahpcheck.batch import Flags, Floats, Integers
from ahpcheck.census import compiled
from ahpcheck.census.integer_ties import sure_ties
from refimpl import InputError, ReciprocalMatrix, UndecidedError, condensation, perron_vector
from refimpl.internal import MAX_SIZE, MatrixLike, as_matrix, to_fraction

Profile = tuple[int, ...]
T = TypeVar("T")

_CHUNK_CELLS = 2**17
_WORTH_COMPILING = 10_000
_MAX_SCALE_VALUES, _MAX_TIE_SIZE = 100, 30


def perron_profiles(stack: Iterable[MatrixLike]) -> list[Profile]:
    """Return the exact profile of each Perron vector, for an array of shape (m, n, n).

    Item k is `condensation(a, perron_vector(a)).profile` for `a = ReciprocalMatrix(stack[k])`: the
    sizes of the components, source first. The Perron vector is efficient if there is only one.

    >>> upper = [1, 1, 1, 1, 1, 1], ["1.2", 4, 9, 7, 5, 4]
    >>> perron_profiles(np.array([ReciprocalMatrix.from_upper(u) for u in upper], dtype=float))
    [(4,), (3, 1)]
    """
    given = _matrices(stack)
    if (floats := _as_floats(given)) is None:
        matrices = [_on_item(as_matrix, given, k) for k in range(len(given))]
        return [_on_item(_exact_profile, matrices, k) for k in range(len(given))]
    with np.errstate(all="ignore"):  # what overflows is left open
        plain = np.concatenate([_plainly_reciprocal(chunk) for chunk in _chunks(floats)])
        for k in np.flatnonzero(~plain).tolist():
            _on_item(as_matrix, given, k)  # refuse bad input before any long work
        codes = _codes(floats) * plain
        if (again := np.flatnonzero(plain & (codes == 0))).size:
            codes[again] = np.concatenate([_careful_codes(c) for c in _chunks(floats[again])])
    numbers = codes.tolist()
    named = {code: batch.code_profile(code) if code else () for code in set(numbers)}
    profiles = list(map(named.__getitem__, numbers))
    settled: dict[bytes, Profile] = {}
    for k in np.flatnonzero(codes == 0).tolist():
        key = floats[k].tobytes()
        if key not in settled or not isinstance(given, np.ndarray):  # a list may mix types
            settled[key] = _on_item(_exact_profile, given, k)
        profiles[k] = settled[key]
    return profiles


def _matrices(stack: Any) -> Any:
    if isinstance(stack, str | bytes | Mapping | Set) or not isinstance(stack, Iterable):
        raise InputError(f"the stack must be an array of matrices, not {type(stack).__name__}")
    if not hasattr(stack, "__array__"):
        return list(stack)
    array = np.asanyarray(stack)
    if array.shape != (0,) and (array.ndim != 3 or array.shape[1] != array.shape[2]):
        hint = ": for one matrix, give [matrix]" if array.ndim == 2 else ""
        raise InputError(f"the stack has shape {array.shape}, but needs (m, n, n){hint}")
    return array


def _as_floats(given: Any) -> Floats | None:
    """Return the stack as single or double floats, if that is what it holds."""
    if isinstance(given, list) and any(isinstance(a, ReciprocalMatrix) for a in given[:1]):
        return None
    with suppress(ValueError, TypeError):  # ragged lists
        array = np.asarray(given.filled(np.nan) if hasattr(given, "filled") else given)
        square = array.ndim == 3 and 0 < array.shape[1] == array.shape[2] <= MAX_SIZE
        if square and len(array) and array.dtype.char in "fd":
            return np.ascontiguousarray(array, array.dtype.char)
    return None


def _chunks(floats: Floats) -> Iterator[Floats]:
    size = _CHUNK_CELLS // floats[0].size + 1
    return (floats[start : start + size] for start in range(0, len(floats), size))


def _plainly_reciprocal(floats: Floats) -> Flags:
    """Mark the matrices whose products a_ij·a_ji are all within 4 roundings of 1, in floats.

    refimpl allows 8, and takes its fraction from one float of the pair. So each float is within 7
    roundings of exact. A cast and the kernel's 1/a_ij add two, and `error_bounds` allows 12.
    """
    count, n, _ = floats.shape
    rows = floats.reshape(count, n * n)
    products = rows * rows.take(np.arange(n * n).reshape(n, n).T.ravel(), axis=1)
    error = 2 * np.finfo(floats.dtype).eps
    if rows.min() > 0 and products.min() >= 1 - error and products.max() <= 1 + error:
        return np.ones(count, dtype=bool)  # the usual case, several times as fast
    return np.asarray(((rows > 0) & (np.abs(products - 1) <= error)).all(axis=1))


def _codes(floats: Floats) -> Integers:
    """Run the quick passes. Single floats stand for their fractions only to single precision."""
    count, n, _ = floats.shape
    if n <= 2:  # consistent, so every pair ties
        return np.full(count, batch.profile_code((n,)))
    fast = n <= compiled.MAX_SIZE and count >= _WORTH_COMPILING and compiled.available()

    def attempt(which: Any, precision: type, steps: int) -> Integers:
        precision = np.float32 if floats.dtype == np.float32 else precision
        if fast:
            from ahpcheck.census.compiled.verdict import stack_codes

            return stack_codes(floats[which], precision, steps)
        batches = (_batch_last(chunk, precision) for chunk in _chunks(floats[which]))
        return np.concatenate([batch.certify(a, batch.estimate_quickly(a, steps)) for a in batches])

    return batch.in_passes(attempt, batch.PASSES)


def _careful_codes(floats: Floats) -> Integers:
    """Use the best estimate that floats give. If the entries take few values, find ties too."""
    a, ties = _batch_last(floats, floats.dtype), None
    values, places = np.unique(a, return_inverse=True)
    if len(values) <= _MAX_SCALE_VALUES and len(a) <= _MAX_TIE_SIZE:
        ties = sure_ties([to_fraction(value) for value in values], places.reshape(a.shape))
    return batch.certify(a, batch.estimate_by_squaring(a, 9), ties=ties)


def _batch_last(floats: Floats, precision: Any) -> Floats:
    return np.ascontiguousarray(floats.transpose(1, 2, 0), precision)


def _exact_profile(matrix: MatrixLike) -> Profile:
    a = as_matrix(matrix)
    return condensation(a, perron_vector(a)).profile


def _on_item(work: Callable[[Any], T], stack: Any, k: int) -> T:
    """Call `work` on one matrix of a stack, and name that matrix in an error."""
    try:
        return work(stack[k])
    except (InputError, UndecidedError) as error:
        error.args = (f"matrix [{k}] of the stack: {error}",)
        raise
