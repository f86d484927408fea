"""Direct a hunt: search on all cores, shrink a find, then look for one of a smaller size.

The user's code runs only in workers, under a time limit, and this process only keeps the account.
The search is cut into numbered rounds. The seed and a round's number fix its cases, and the
earliest round with a find wins, so the find does not depend on the number of workers unless one
hangs or dies. Every case that was tried is counted under one verdict, and a find is reported as
shrunk only after it has failed again from the text that would be saved. To add a kind of matrix,
give its builder a share in `case_sources.py`. To add a way in which a case is lost, add a `Verdict`
and its words in `cli/hunt.py`. A new kind of argument needs nothing: a strategy can give it.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from ahpcheck.guess.arguments import AnyCase
from ahpcheck.guess.running import Verdict, guess_source
from ahpcheck.hunt import worker
from ahpcheck.hunt.clock import Clock
from ahpcheck.hunt.worker import Find, Hunt, Judgement, Note, Round, Searched
from ahpcheck.parallel import DiedError, HungError, as_settled, result_of, worker_pool
from refimpl import InputError

SHRINK_SECONDS = 10
_SMALLER_ROUNDS = 40
"""After a find, smaller sizes get at least this many rounds, since shrinking can stall."""
_SMALLER_EFFORT = 10
"""Or this many for each round that the find took, since small finds are rarer still."""
_SMALLER_STRATEGY_ROUNDS = 3


@dataclass
class Account(Searched):
    """What a hunt has searched and found so far."""

    find: Find | None = None
    shrunk: bool = False
    deaths: int = 0
    """How often a worker died during the search, and was replaced."""
    interrupted: bool = False
    trouble: str | None = None
    """What ended the search early, or else the first hang that is no verdict on a case."""

    def by_size(self, *verdicts: Verdict) -> Counter[int]:
        sizes = sorted({n for n, _ in self.counts})
        return Counter({n: sum(self.counts[n, verdict] for verdict in verdicts) for n in sizes})

    @property
    def met(self) -> Counter[int]:
        """The cases that met the premise and got a verdict, by size."""
        return self.by_size(Verdict.HELD, Verdict.REFUTED)

    def include(self, searched: Searched) -> None:
        self.counts += searched.counts
        self.slowest = max(self.slowest, searched.slowest)
        self.inexact_place = self.inexact_place or searched.inexact_place
        for verdict, find in searched.first.items():
            self.first[verdict] = min(self.first.get(verdict, find), find, key=_number)


def run_hunt(
    hunt: Hunt,
    seconds: float,
    workers: int,
    report: Callable[[float, Account], None],
    timeout: float | None = None,
) -> Account:
    """Hunt until a counterexample is shrunk, the time is up, or the user interrupts."""
    account, clock = Account(), Clock(seconds, timeout)
    hunt = _with_files_read(hunt, clock.timeout)
    try:
        with worker_pool(workers) as pool:
            _Director(pool, workers, clock, account, report).run(hunt)
    except KeyboardInterrupt:
        account.interrupted = True
    except InputError as error:
        if not (account.shrunk or account.deaths):
            raise
        account.trouble = f"the search ended early: {error}"
    return account


def run_case(name: str, case: AnyCase, timeout: float) -> Judgement:
    """Test one case in a worker."""
    with worker_pool(1) as pool:
        return _judge(pool, _with_files_read(Hunt(name, range(0), 0), timeout), case, timeout)


@dataclass
class _Director:
    """Hands out the rounds of a hunt, and keeps its account."""

    pool: Executor
    workers: int
    clock: Clock
    account: Account
    report: Callable[[float, Account], None]

    def run(self, hunt: Hunt) -> None:
        loading = [self.pool.submit(worker.prepare, hunt) for _ in range(self.workers)]
        try:
            hunt = replace(hunt, sizes=[result_of(future) for future in loading].pop())
        except HungError as error:
            raise InputError(_unfinished(error)) from None
        except DiedError:
            raise InputError(f"a worker process died while it loaded {hunt.guess}") from None
        self.clock.run_for(math.inf)
        find, effort = self._search(hunt, count()), _SMALLER_ROUNDS
        while find:
            find = self._shrunk(hunt, find)
            hunt = replace(hunt, sizes=range(hunt.sizes[0], find.case.size))
            if not hunt.sizes:
                return
            effort = max(effort, _SMALLER_EFFORT * _number(find))
            rounds = range(_SMALLER_STRATEGY_ROUNDS if hunt.strategy else effort)
            self.clock.run_for(SHRINK_SECONDS)
            find = self._search(hunt, rounds, find.case)

    def _search(
        self, hunt: Hunt, numbers: Iterable[int], near: AnyCase | None = None
    ) -> Find | None:
        """Take the find or error of the earliest round, so that timing does not change it."""
        clock, account = self.clock, self.account
        endings: dict[int, Find | InputError] = {}
        rounds = (
            Round(number, clock.unpaused(hunt.sizes), clock.left, clock.next_timeout, near)
            for number in numbers
        )

        def width() -> int:
            return 0 if endings or clock.left <= 0 else self.workers

        # Rounds start in order, and those under way are awaited, so no earlier round is missed.
        for job, future in as_settled(self.pool, partial(worker.search_round, hunt), rounds, width):
            try:
                searched = self._searched(hunt, job, future)
            except InputError as error:
                endings[job.number] = error
                continue
            account.include(searched)
            clock.slowest = account.slowest
            if find := searched.first.get(Verdict.REFUTED):
                endings[job.number], account.find = find, account.find or find
            self.report(clock.share_used, account)
        ending = endings[min(endings)] if endings else None
        if isinstance(ending, InputError):
            raise ending
        return ending

    def _searched(self, hunt: Hunt, job: Round, future: Future[Searched]) -> Searched:
        """Return what a round searched, even if its worker hung or died."""
        try:
            return future.result()
        except HungError as error:
            note, reason = _note(error), _unfinished(error)
            if note.doing == "the guess" and note.case:
                note.searched.add(Verdict.HUNG, Find(note.case, reason, job))
            else:
                reason += f" on this input:\n{note.case.to_python()}" if note.case else ""
                self.account.trouble = self.account.trouble or reason
            self.clock.record_hang(note.case.size if note.case else 0, error.seconds)
            return note.searched
        except DiedError as error:
            self.account.deaths += 1
            note = _note(error)
        # Anything may have killed the worker, so its case is only tried again.
        self.account.include(note.searched)
        again = Searched()
        if note.doing == "the guess" and note.case:
            judged = _judge(self.pool, hunt, note.case, job.timeout)
            again.add(judged.verdict, Find(note.case, judged.reason, job))
        return again

    def _shrunk(self, hunt: Hunt, find: Find) -> Find:
        """Shrink a find, and test it again. A simpler case that hangs or dies is passed over."""
        account, timeout = self.account, self.clock.short_timeout
        account.find, account.shrunk = find, False
        self.report(1, account)
        deadline = time.monotonic() + SHRINK_SECONDS
        avoid: set[AnyCase] = set()
        while (left := deadline - time.monotonic()) > 0:
            try:
                case = result_of(self.pool.submit(worker.shrunk, hunt, find, left, timeout, avoid))
            except (HungError, DiedError) as error:
                if (note := _note(error)).case and note.smallest:
                    avoid.add(note.case)
                    account.find = find = replace(find, case=note.smallest)
                elif isinstance(error, HungError):
                    break
            else:
                find = replace(find, case=case)
                break
        _, verdict, reason, place = _judge(self.pool, hunt, find.case, hunt.load_seconds)
        if verdict is not Verdict.REFUTED:
            account.find = None
            raise InputError(
                f"{hunt.guess} gave two answers for one input:\n{find.case.to_python()}"
            )
        account.find, account.shrunk = replace(find, reason=reason), True
        account.inexact_place = place or account.inexact_place
        return account.find


def _with_files_read(hunt: Hunt, timeout: float) -> Hunt:
    """Read the user's files, and set the time that loading them may take."""
    texts = {x: guess_source(x) for x in (hunt.guess, hunt.strategy, hunt.score) if x}
    return replace(hunt, file_texts=texts, load_seconds=max(timeout, min(10 * timeout, 60)))


def _judge(pool: Executor, hunt: Hunt, case: AnyCase, timeout: float) -> Judgement:
    """Test one case, and once more if its worker dies."""
    for _ in range(2):
        try:
            return result_of(pool.submit(worker.judge, hunt, case, timeout))
        except DiedError:
            continue
        except HungError as error:
            return Judgement(_note(error).case or case, Verdict.HUNG, _unfinished(error))
    raise InputError(
        f"a worker process died each time that it ran {hunt.guess} on this input:\n"
        + case.to_python()
    )


def _note(error: HungError | DiedError) -> Note:
    """There is none if the worker was between two cases, or the case was too large to note."""
    return error.note or Note("a case")


def _unfinished(error: HungError) -> str:
    return f"{_note(error).doing} did not finish within {error.seconds:.3g} s"


def _number(find: Find) -> int:
    return find.round.number
