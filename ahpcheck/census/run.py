"""Run the shards of a census, here or on a Dask cluster, and keep its checkpoint."""

import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, wait
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from ahpcheck.census import checkpoint
from ahpcheck.census.checkpoint import Bundle, State
from ahpcheck.census.count import count_shards
from ahpcheck.census.job import Job
from ahpcheck.census.tally import Digits, Find, Tally
from ahpcheck.files import FileBusyError
from ahpcheck.parallel import WAIT_SECONDS, DiedError, HungError, as_finished, worker_pool
from refimpl import InputError

_SAVE_SECONDS = 1
_RESTARTS = 3
_MAX_HUNG = 2
_MAX_BUNDLE = 32

Work = Callable[[Bundle], Tally]
Results = Generator[tuple[Bundle, Tally], None, None]


@dataclass
class _Setbacks:
    """Workers lost in a row, the calls of a guess that they were in, and the matrices that hung."""

    losses: int = 0
    crashed: list[object] = field(default_factory=list)
    hung: frozenset[Digits] = frozenset()

    def may_go_on_after(self, error: DiedError | HungError) -> bool:
        if isinstance(error, HungError):
            if not isinstance(error.note, Find):  # the guess was being loaded
                return False
            self.hung |= {error.note.digits}
            return len(self.hung) <= _MAX_HUNG
        again = error.note is not None and error.note in self.crashed
        self.losses += 1
        self.crashed.append(error.note)
        return self.losses <= _RESTARTS and not again


def run_census(
    job: Job,
    workers: int = 1,
    scheduler: str | None = None,
    folder: Path | None = None,
    report: Callable[[int], None] = lambda done: None,
    tell: Callable[[str], None] = lambda message: None,
) -> Tally:
    """Count every shard once. `report` hears how many are done, first from the checkpoint."""

    def save() -> None:
        if folder:
            checkpoint.save(folder, job, state)

    with ExitStack() as stack:
        state = stack.enter_context(checkpoint.opened(folder, job, tell)) if folder else State()
        if job.trial:
            from ahpcheck.census import trial

            stack.enter_context(trial.explaining_stops(job))
            state.tally.inexact_places |= trial.check_guess(job, state.tally.finds)
        save()
        stack.callback(save)
        report(state.done(job))
        saved, setbacks = 0.0, _Setbacks()
        while state.done(job) < job.shards:
            try:
                with closing(_results(job, state, setbacks.hung, workers, scheduler)) as results:
                    for bundle, tally in results:
                        state, setbacks.losses = state.including(bundle, tally), 0
                        if time.monotonic() > saved + _SAVE_SECONDS:
                            with suppress(FileBusyError):  # a later save makes up for it
                                save()
                            saved = time.monotonic()
                        report(state.done(job))
            except (DiedError, HungError) as error:
                if not setbacks.may_go_on_after(error):
                    raise
    return sum(state.timed_out.values(), state.tally)


def _results(
    job: Job, state: State, hung: frozenset[Digits], workers: int, scheduler: str | None
) -> Results:
    """Run what is pending, with several shards to a task where one would be over too soon."""
    work: Work = partial(count_shards, job)
    size, workers = job.shards // 1000 + 1, min(workers, job.shards)
    if job.trial:
        from ahpcheck.census import trial

        work, size = partial(trial.try_shards, job, hung), 1
        if scheduler is not None:
            work, size = partial(_in_child_of_dask, work), job.shards // 100 + 4
    bundles = state.pending(job, min(size, _MAX_BUNDLE))
    if scheduler is not None:
        yield from _on_cluster(work, bundles, scheduler)
    elif workers == 1 and not job.trial:
        yield from ((bundle, work(bundle)) for bundle in bundles)
    else:
        with worker_pool(workers) as pool:
            yield from as_finished(pool, work, bundles, lambda: 2 * workers)


def _on_cluster(work: Work, bundles: Iterable[Bundle], address: str) -> Results:
    """Dask itself runs a shard again if its worker is lost."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install ahpcheck with the extra [cluster]"
        ) from None
    try:
        with Client(address, timeout=10, set_as_default=False) as client:
            pool = client.get_executor(pure=False)
            yield from as_finished(
                pool, work, bundles, lambda: 2 * sum(client.nthreads().values()) + 1
            )
    except (InputError, HungError, DiedError):  # these come from the guess, not from Dask
        raise
    except Exception as error:  # Dask has no one family of errors
        raise InputError(
            f"the cluster at {address} failed: {type(error).__name__}: {error}. "
            "Is the scheduler up, and has each worker this release of ahpcheck?"
        ) from None


def _in_child_of_dask(work: Work, bundle: Bundle) -> Tally:
    """Run a guess in a process that can be ended: Dask only marks an abandoned task cancelled."""
    from distributed import get_worker

    task = get_worker().state.tasks[get_worker().get_current_task()]
    with worker_pool(1) as pool:
        future = pool.submit(work, bundle)
        while not wait([future], WAIT_SECONDS).done:
            if task.state == "cancelled":
                raise CancelledError
        return future.result()
