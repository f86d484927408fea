"""Compile with Numba, and keep the machine code only as long as it is current and whole.

Numba's own cache notices a change in a function's file alone, and stops at a damaged entry.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, serialize

from ahpcheck import batch

F = TypeVar("F", bound=Callable[..., Any])

SOURCES = Path(batch.__file__), *sorted(Path(__file__).parent.glob("*.py"))
"""The files of all the functions and constants that compiled code uses."""


def compiled(function: F) -> F:
    """Compile on first use, unless the cache has the result."""
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # Numba found no folder that can be written
        dispatcher._cache = _CheckedCache(function)  # type: ignore[no-untyped-call]
    return cast("F", dispatcher)


class _CheckedCache(caching.FunctionCache):
    """One file for each signature, behind a checksum. Any failure only means compiling again."""

    def load_overload(self: Any, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            stored = self._file(signature, context.codegen()).read_bytes()
            if stored[:32] == _checksum(stored[32:]):
                context.refresh()
                return self._impl.rebuild(context, pickle.loads(stored[32:]))
        return None

    def save_overload(self: Any, signature: Any, result: Any) -> None:
        with suppress(Exception):
            code = serialize.dumps(self._impl.reduce(result))  # type: ignore[no-untyped-call]
            self._file(signature, result.codegen).write_bytes(_checksum(code) + code)

    def _file(self: Any, signature: Any, codegen: Any) -> Path:
        key = hashlib.sha256(repr((signature, codegen.magic_tuple(), sys.version)).encode())
        return Path(self.cache_path, f"{self._py_func.__name__}-{key.hexdigest()[:32]}.nbc")


def _checksum(code: bytes) -> bytes:
    return hashlib.sha256(_ingredients() + code).digest()


@cache
def _ingredients() -> bytes:
    return repr((numba.__version__, np.__version__, *map(Path.read_bytes, SOURCES))).encode()
