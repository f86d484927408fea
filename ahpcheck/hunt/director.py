"""Direct a hunt: search on all cores, shrink a find, then look for one of a smaller size."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from ahpcheck.guess.running import Verdict, guess_source
from ahpcheck.hunt import worker
from ahpcheck.hunt.clock import Patience
from ahpcheck.hunt.worker import Find, Hunt, Note, Round, Searched
from ahpcheck.parallel import DiedError, HungError, as_settled, result_of, worker_pool
from properties.cases import Case
from refimpl import InputError

SHRINK_SECONDS = 10
_SMALLER_ROUNDS = 40
"""After a find, smaller sizes get at least this many rounds, since shrinking can stall."""
_SMALLER_EFFORT = 10
"""They get this many for each round that the find took: a rare find has rarer small ones."""
_SMALLER_STRATEGY_ROUNDS = 3


@dataclass
class Account:
    """What a hunt has searched and found so far."""

    counts: Counter[tuple[int, Verdict]] = field(default_factory=Counter)
    first: dict[Verdict, Find] = field(default_factory=dict)
    """The first case that was undecided, that was rounded, and that hung."""
    find: Find | None = None
    shrunk: bool = False
    float_place: str | None = None
    """Where the guess uses floats of its own on the find."""
    interrupted: bool = False
    stall: tuple[str, Case | None] | None = None
    """The first time that the score or the strategy hung: what happened, and on which case."""
    fault: str | None = None
    """An error that cut short the search for a smaller find."""

    def by_size(self, *verdicts: Verdict) -> Counter[int]:
        sizes = sorted({n for n, _ in self.counts})
        return Counter({n: sum(self.counts[n, verdict] for verdict in verdicts) for n in sizes})

    @property
    def met(self) -> Counter[int]:
        """The cases that met the premise and got a verdict, by size."""
        return self.by_size(Verdict.HELD, Verdict.REFUTED)

    def include(self, searched: Searched) -> None:
        self.counts += searched.counts
        for verdict, find in searched.first.items():
            if verdict is not Verdict.REFUTED:
                self.first[verdict] = min(self.first.get(verdict, find), find, key=_number)


def run_hunt(
    hunt: Hunt,
    seconds: float,
    workers: int,
    report: Callable[[float, Account], None],
    timeout: float | None = None,
) -> Account:
    """Hunt until a counterexample is shrunk, the time is up, or the user interrupts."""
    account, patience = Account(), Patience(seconds, timeout)
    try:
        with worker_pool(workers) as pool, _explained(hunt):
            _Director(pool, workers, patience, account, report).run(_read(hunt, patience.full))
    except KeyboardInterrupt:
        account.interrupted = True
    return account


def run_case(name: str, case: Case, timeout: float) -> tuple[Case, Verdict, str, str | None]:
    """Test one case in a worker. Return it, cut to the guess's arguments, and what `judge` says."""
    hunt = _read(Hunt(name, range(0), 0), timeout)
    with worker_pool(1) as pool, _explained(hunt):
        arguments = result_of(pool.submit(worker.prepare, hunt))
        if missing := [k for k in arguments if k not in case.arguments]:
            raise InputError(f"{name} needs {missing[0]}, which the saved case does not have")
        case = case.only(arguments)
        return case, *_judge(pool, hunt, case, timeout)


@dataclass
class _Director:
    """Hands out the rounds of a hunt, and keeps its account."""

    pool: Executor
    workers: int
    patience: Patience
    account: Account
    report: Callable[[float, Account], None]

    def run(self, hunt: Hunt) -> None:
        hunt = self._prepared(hunt)
        self.patience.start()
        find, effort = self._search(hunt, count()), _SMALLER_ROUNDS
        while find:
            find = self._polished(hunt, find)
            hunt = replace(hunt, sizes=range(hunt.sizes[0], find.case.size))
            if not hunt.sizes:
                return
            effort = max(effort, _SMALLER_EFFORT * _number(find))
            rounds = range(_SMALLER_STRATEGY_ROUNDS if hunt.strategy else effort)
            self.patience.allow(SHRINK_SECONDS)
            try:
                with _explained(hunt):
                    find = self._search(hunt, rounds, find.case)
            except InputError as error:
                self.account.fault = str(error)
                return

    def _prepared(self, hunt: Hunt) -> Hunt:
        """Load the guess on every worker, and leave out size 1 if it takes a pair."""
        loading = [self.pool.submit(worker.prepare, hunt) for _ in range(self.workers)]
        if "pair" in {name for future in loading for name in result_of(future)}:
            hunt = replace(hunt, sizes=range(max(hunt.sizes[0], 2), hunt.sizes.stop))
        if not hunt.sizes:
            raise InputError(f"{hunt.guess} takes a pair, and a matrix of size 1 has none")
        return hunt

    def _search(self, hunt: Hunt, numbers: Iterable[int], near: Case | None = None) -> Find | None:
        """Take the find or error of the earliest round, so that timing does not change it."""
        patience, account = self.patience, self.account
        endings: dict[int, Find | Exception] = {}
        rounds = (
            Round(number, patience.sizes(hunt.sizes), patience.left, patience.seconds, near)
            for number in numbers
        )

        def width() -> int:
            return 0 if endings or patience.left <= 0 else self.workers

        # Rounds start in order, and those under way are awaited, so no earlier round is missed.
        for job, future in as_settled(self.pool, partial(worker.search_round, hunt), rounds, width):
            try:
                searched = self._outcome(job, future)
            except (InputError, DiedError) as error:
                endings[job.number] = error
                continue
            account.include(searched)
            if find := searched.first.get(Verdict.REFUTED):
                endings[job.number], account.find = find, account.find or find
            self.report(patience.used, account)
        ending = endings[min(endings)] if endings else None
        if isinstance(ending, Exception):
            raise ending
        return ending

    def _outcome(self, job: Round, future: Future[Searched]) -> Searched:
        """Return what a round searched. If it hung, that is all before the hung case."""
        try:
            searched = future.result()
        except HungError as error:
            note: Note | None = error.note
            if not note or note.doing == "load":
                raise
            searched, reason = note.searched, f"{note.doing} {_unfinished(error)}"
            if note.doing == "the guess" and note.case:
                searched.add(Verdict.HUNG, Find(note.case, reason, job))
            else:
                self.account.stall = self.account.stall or (reason, note.case)
            self.patience.hung(note.case.size if note.case else 0, error.seconds)
        self.patience.slowest = max(self.patience.slowest, searched.slowest)
        return searched

    def _polished(self, hunt: Hunt, find: Find) -> Find:
        """Shrink a find, and confirm it. A simpler case that hangs or dies is passed over."""
        account = self.account
        account.find, account.shrunk, account.float_place = find, False, None
        self.report(1, account)
        deadline = time.monotonic() + SHRINK_SECONDS
        avoid: set[Case] = set()
        while (left := deadline - time.monotonic()) > 0:
            job = self.pool.submit(worker.polish, hunt, find, left, self.patience.short, avoid)
            try:
                case = result_of(job)
            except (HungError, DiedError) as error:
                if not (error.note and error.note.doing == "shrink"):
                    break
                avoid.add(error.note.case)
                account.find = find = replace(find, case=error.note.smallest or find.case)
            else:
                find = replace(find, case=case)
                break
        verdict, reason, account.float_place = _judge(self.pool, hunt, find.case, hunt.load_seconds)
        if verdict is not Verdict.REFUTED:
            raise InputError(
                f"{hunt.guess} gave two answers for one input:\n{find.case.to_python()}"
            )
        account.find, account.shrunk = replace(find, reason=reason), True
        return account.find


def _read(hunt: Hunt, timeout: float) -> Hunt:
    """Read the user's files, and set the time that loading them may take."""
    sources = {x: guess_source(x) for x in (hunt.guess, hunt.strategy, hunt.score) if x}
    return replace(hunt, sources=sources, load_seconds=max(timeout, min(10 * timeout, 60)))


def _judge(
    pool: Executor, hunt: Hunt, case: Case, timeout: float
) -> tuple[Verdict, str, str | None]:
    try:
        return result_of(pool.submit(worker.judge, hunt, case, timeout))
    except HungError as error:
        if error.note and error.note.doing == "load":
            raise
        return Verdict.HUNG, f"the guess {_unfinished(error)}", None


@contextmanager
def _explained(hunt: Hunt) -> Iterator[None]:
    """Turn the loss of a worker, where the hunt cannot go on, into a message."""
    try:
        yield
    except HungError as error:
        what = "load" if error.note else "finish a case too large to show"
        raise InputError(f"{hunt.guess} did not {what} within {error.seconds:.3g} s") from None
    except DiedError as error:
        case = error.note and error.note.case
        shown = f". The input was:\n{case.to_python()}" if case else ""
        raise InputError(f"a worker process died while it ran {hunt.guess}{shown}") from None


def _unfinished(error: HungError) -> str:
    return f"did not finish within {error.seconds:.3g} s"


def _number(find: Find) -> int:
    return find.round.number
