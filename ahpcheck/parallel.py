"""The one supervisor of our child processes: none outlives the command, and a hung one is ended.

No signal or thread can interrupt a long call into FLINT or a user's C code, so work with a time
limit runs in a worker. The worker marks the limited block with `watched`, and the parent kills it
if the block overruns. Each worker has a thread of ours to itself, so nothing waits on more handles
than Windows allows. What it prints goes to standard error, even from C code or its own children.
"""

import ctypes
import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from multiprocessing import resource_tracker
from multiprocessing.process import BaseProcess
from queue import LifoQueue
from typing import Any, Self, TypeVar, cast

J = TypeVar("J")
R = TypeVar("R")

_TICK_SECONDS = 0.05
WAIT_SECONDS = 0.2
"""Windows does not deliver Ctrl-C during a wait, so each wait is short."""
_PR_SET_PDEATHSIG = 1
_starting = threading.Lock()


class HungError(Exception):
    """A `watched` block ran out of time, and its process was ended."""

    def __init__(self, note: Any, seconds: float) -> None:
        super().__init__(note, seconds)
        self.note, self.seconds = note, seconds


class DiedError(Exception):
    """A worker died. The note is that of the `watched` block it was in, or None."""

    def __init__(self, note: Any) -> None:
        super().__init__(note)
        self.note = note


class _Pulse(ctypes.Structure):
    """Shared memory in which a worker describes the `watched` block that it is in.

    `beat` grows whenever a block begins or ends, and `seconds` is 0 outside any block.
    """

    _fields_ = (
        ("beat", ctypes.c_uint64),
        ("seconds", ctypes.c_double),
        ("note", ctypes.c_ubyte * 2**18),
    )


_pulse: _Pulse | None = None
_watches: list[tuple[bytes, float]] = [(b"", 0)]


@contextmanager
def watched(note: object, seconds: float) -> Iterator[None]:
    """In a worker, give a block this long; the caller then gets a HungError with the note.

    It costs little more than pickling the note. Leaving an inner block restarts the outer clock.
    Outside a worker it does nothing.
    """
    if _pulse is None:
        yield
        return
    if not _pulse.beat and sys.platform != "win32":
        os.setpgid(0, 0)  # so that the processes which the block starts can be ended with it
    data = pickle.dumps(note)
    _watches.append((data if len(data) <= _Pulse.note.size else pickle.dumps(None), seconds))
    restart_watch()
    try:
        yield
    finally:
        _watches.pop()
        restart_watch()


def restart_watch() -> None:
    """Give the `watched` block under way its full time again."""
    if _pulse is not None:
        note, seconds = _watches[-1]
        _pulse.seconds = 0
        _pulse.beat += 1
        ctypes.memmove(_pulse.note, note, len(note))
        _pulse.seconds = seconds


class Worker:
    """One process, started on the first call and again after it hung or died."""

    def __init__(self) -> None:
        self._process: BaseProcess | None = None
        self.dismissed = False
        """Another thread may set this, to end the call that is under way."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.end()

    def call(self, work: Callable[..., R], *arguments: object) -> R:
        """Return `work(*arguments)`, or raise what it raised, or HungError, or DiedError."""
        job = pickle.dumps((work, arguments))
        try:
            if not self._process:
                self._start("spawn", _serve_calls)
            with suppress(OSError):  # if it has died, `_receive` says so
                self._pipe.send_bytes(job)
            result, error = self._receive(lambda: None)
        except BaseException:
            self.end()
            raise
        if error:
            raise error
        return cast("R", result)

    def stream(self, work: Callable[[], Iterable[R]], on_wait: Callable[[], None]) -> Iterator[R]:
        """Yield the items of `work()` from a new process, and raise as `call` does.

        On Linux the process is a fork, which starts at once and needs no copy of the input. So
        this is for our own code only. `on_wait` is called 20 times a second while no item comes.
        """
        self.end()
        self._start("fork" if sys.platform == "linux" else "spawn", _serve_stream, work)
        while True:
            item, error = self._receive(on_wait)
            if isinstance(error, StopIteration):
                return
            if error:
                raise error
            yield item

    def end(self) -> None:
        """End the process, busy or not."""
        if process := self._process:
            self._process = None
            if sys.platform != "win32":
                with suppress(OSError):
                    os.killpg(cast("int", process.pid), signal.SIGKILL)
            process.kill()
            process.join()
            self._pipe.close()

    def _start(self, method: str, serve: Callable[..., None], *arguments: object) -> None:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers fill the cores
        context: Any = multiprocessing.get_context(method)
        self._pulse: _Pulse = context.RawValue(_Pulse)
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=serve, args=(far_end, self._pulse, *arguments))
        with _starting, _deaf_to_ctrl_c(method), far_end:
            # A Dask worker is a daemon, which may have no children lest they be orphaned.
            multiprocessing.current_process().daemon = False
            process.start()
            self._process = process

    def _receive(self, on_wait: Callable[[], None]) -> Any:
        """Wait for the next answer, and end the process if its `watched` block overruns."""
        process, pulse = cast("BaseProcess", self._process), self._pulse
        # Ticks are counted in place of time, so that a suspended command is not taken for hung.
        beat, ticks = None, 0
        while not self._pipe.poll(_TICK_SECONDS) and process.is_alive() and not self.dismissed:
            ticks, beat = (ticks + 1 if pulse.beat == beat else 0), pulse.beat
            if 0 < (seconds := pulse.seconds) <= ticks * _TICK_SECONDS:
                note = bytes(pulse.note)
                if pulse.beat == beat:  # else the block ended while its note was being copied
                    self.end()
                    raise HungError(pickle.loads(note), seconds)
            on_wait()
        with suppress(EOFError, OSError):
            if self._pipe.poll():
                return self._pipe.recv()
        self.end()
        raise DiedError(pickle.loads(bytes(pulse.note)) if pulse.seconds else None)


class _Pool(ThreadPoolExecutor):
    """Threads that hand each job to a process."""

    def __init__(self, workers: list[Worker]) -> None:
        super().__init__(len(workers))
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in workers:
            self._idle.put(worker)

    def submit(self, fn: Callable[..., R], /, *args: Any, **kwargs: Any) -> Future[R]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def _run(self, work: Callable[[], R]) -> R:
        worker = self._idle.get()
        try:
            return worker.call(work)
        finally:
            self._idle.put(worker)


def cores() -> int:
    """Count the cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def worker_pool(workers: int) -> Iterator[Executor]:
    """Give a pool of processes, and end them on leaving, busy or not.

    A job that hangs or dies fails alone, with HungError or DiedError, and the pool goes on.
    """
    team = [Worker() for _ in range(workers)]
    pool = _Pool(team)
    try:
        yield pool
    finally:
        for worker in team:
            worker.dismissed = True
        try:
            pool.shutdown(cancel_futures=True)
        finally:
            for worker in team:
                worker.end()


def result_of(future: Future[R]) -> R:
    """Wait for one job, in a way that Ctrl-C can interrupt."""
    while not future.done():
        wait([future], WAIT_SECONDS)
    return future.result()


def as_settled(
    pool: Executor, work: Callable[[J], R], jobs: Iterable[J], width: Callable[[], int]
) -> Iterator[tuple[J, Future[R]]]:
    """Yield (job, its finished future), with at most `width()` jobs under way."""
    jobs = iter(jobs)
    running: dict[Future[R], J] = {}
    while True:
        running |= {pool.submit(work, j): j for j in islice(jobs, max(width() - len(running), 0))}
        if not running:
            return
        for future in wait(running, WAIT_SECONDS, FIRST_COMPLETED).done:
            yield running.pop(future), future


def as_finished(
    pool: Executor, work: Callable[[J], R], jobs: Iterable[J], width: Callable[[], int]
) -> Iterator[tuple[J, R]]:
    """Yield (job, result), with at most `width()` jobs under way."""
    return ((job, future.result()) for job, future in as_settled(pool, work, jobs, width))


def run_jobs(work: Callable[[J], R], jobs: Iterable[J], workers: int) -> Iterator[tuple[J, R]]:
    """Yield (job, result) as jobs finish. One worker means this process."""
    if workers == 1:
        yield from ((job, work(job)) for job in jobs)
    else:
        with worker_pool(workers) as pool:
            yield from as_finished(pool, work, jobs, lambda: 2 * workers)


@contextmanager
def _deaf_to_ctrl_c(method: str) -> Iterator[None]:
    """Keep Ctrl-C, which is ours to handle, from a process started here until it can ignore it."""
    with ExitStack() as undo:
        if sys.platform == "win32":
            ignore = partial(ctypes.windll.kernel32.SetConsoleCtrlHandler, None)
            ignore(True)
            undo.callback(ignore, False)
        else:
            if method == "spawn":  # which starts the tracker, and that would lift the mask
                resource_tracker.ensure_running()
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _serve_calls(pipe: Any, pulse: _Pulse) -> None:
    """Answer each job with (result, None) or (None, error)."""
    _become_worker(pulse)
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv_bytes()
            try:
                work, arguments = pickle.loads(job)
                answer = pickle.dumps((work(*arguments), None))
            except BaseException as error:
                answer = _failure(error)
            pipe.send_bytes(answer)


def _serve_stream(pipe: Any, pulse: _Pulse, work: Callable[[], Iterable[object]]) -> None:
    """Send (item, None) for each item, and then (None, error), which is StopIteration at best."""
    gc.freeze()  # collecting among a fork's inherited objects would copy all their pages
    _become_worker(pulse)
    with suppress(OSError):
        try:
            for item in work():
                pipe.send((item, None))
            raise StopIteration
        except BaseException as error:
            pipe.send_bytes(_failure(error))


def _failure(error: BaseException) -> bytes:
    error.add_note(f"In a worker:\n{traceback.format_exc()}")
    return pickle.dumps((None, error))


def _become_worker(pulse: _Pulse) -> None:
    """Leave Ctrl-C and standard output to the parent, and exit when it does, for any reason."""
    global _pulse
    _pulse = pulse
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(OSError):
        os.dup2(2, 1)
    sys.stdout = sys.stderr
    if sys.platform == "linux":  # the thread below cannot run while C code holds the interpreter
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        cast("BaseProcess", multiprocessing.parent_process()).join()
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
