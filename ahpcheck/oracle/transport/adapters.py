"""Reach an adapter in any form, and account for everything that it holds."""

import contextvars
import ctypes
import queue
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeAlias

from ahpcheck.oracle.operations import OPERATIONS
from ahpcheck.oracle.transport import host
from ahpcheck.oracle.transport.connection import Connection, result_of, timed_out, wait_for
from refimpl import InputError


def adapter_command(adapter: str) -> list[str]:
    """Return the command that serves a Python file or module."""
    if names_a_file(adapter) and not Path(adapter).is_file():
        raise InputError(f"{adapter}: no such file")
    path = [str(Path.cwd()), *sys.path]
    return [sys.executable, "-P", "-B", host.__file__, adapter, ",".join(OPERATIONS), *path]


def names_a_file(adapter: str) -> bool:
    return adapter.endswith(".py") or Path(adapter).name != adapter


class InProcess:
    """A module, object or dict of functions, asked as a `Connection` is. Each call has a thread."""

    def __init__(self, adapter: object, *, exact: bool) -> None:
        if isinstance(adapter, Mapping):
            adapter = SimpleNamespace(**{str(name): value for name, value in adapter.items()})
        self._adapter, self._exact = adapter, exact
        self.hello = host.introduce(adapter, OPERATIONS)

    def ask(self, operation: str, arguments: Mapping[str, Any], seconds: float) -> Any:
        """Return the adapter's result, or raise FaultError."""
        replies: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

        def call() -> None:
            try:
                request = {"operation": operation, **arguments}
                replies.put(host.answer(self._adapter, request, self._exact))
            except BaseException as error:
                replies.put({"error": host.describe(error)})

        thread = threading.Thread(target=contextvars.copy_context().run, args=(call,), daemon=True)
        with warnings.catch_warnings(action="ignore"):  # unheard, as from another process
            thread.start()
            try:
                reply = wait_for(replies, seconds)
            except BaseException as error:
                _interrupt(thread)
                raise timed_out(seconds) if isinstance(error, queue.Empty) else error from None
        return result_of(reply)


def _interrupt(thread: threading.Thread) -> None:
    """End a thread at its next line of Python."""
    if thread.ident and thread.is_alive():
        stop = ctypes.py_object(SystemExit)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident), stop)


Adapter: TypeAlias = Connection | InProcess


def offered(adapter: Adapter) -> list[str]:
    """Return the operations of ours that the implementation has."""
    names = [name for name in OPERATIONS if name in adapter.hello["operations"]]
    if not names:
        problem = f"the implementation defines none of {', '.join(OPERATIONS)}"
        raise InputError("\n".join((problem, *ignored(adapter))))
    return names


def lacks(adapter: Adapter, name: str) -> str:
    return "; ".join((f"does not define {name}", *ignored(adapter)))


def ignored(adapter: Adapter) -> Iterator[str]:
    """Yield a note on each thing that may have been meant as an operation, and is not judged."""
    listed, unfit, functions = map(adapter.hello.get, ("operations", "unfit", "functions"))
    assert isinstance(listed, list)
    for name, why in unfit.items() if isinstance(unfit, dict) else ():
        yield f"{name} was not judged: {why}"
    unknown = [name for name in map(str, listed) if name not in OPERATIONS]
    for name in (*unknown, *map(str, functions if isinstance(functions, list) else ())):
        if (meant := _meant(name)) and meant not in listed:
            yield f"{name} was not judged, as no operation has that name: is it {meant}?"
        elif name in unknown:
            yield f"{name} was not judged, as no operation has that name"


def _meant(name: str) -> str | None:
    """Find the operation that a name misspells.

    >>> [_meant(name) for name in ("perronVector", "get_consistency_ratio", "scream")]
    ['perron_vector', 'consistency_ratio', None]
    """
    return next(iter(get_close_matches(name.lower(), OPERATIONS, 1, 0.75)), None)
