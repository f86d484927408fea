"""The parts of a hunt that run the user's code. They run in worker processes, under watch."""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import NamedTuple, TypeAlias, cast

from ahpcheck.guess.arguments import AnyCase, Arguments, case_from_json
from ahpcheck.guess.family import Family
from ahpcheck.guess.running import Verdict, load_guess, load_score
from ahpcheck.hunt.case_sources import Sources
from ahpcheck.hunt.fitting import Fitter
from ahpcheck.hunt.own_strategy import cases_from, load_strategy, run_strategy
from ahpcheck.parallel import watched
from properties.cases import Case
from properties.engine import inside_a_test
from properties.shrink import cost, shrink, without_a_vertex
from refimpl import InputError

CASES_PER_ROUND = 50
_STRATEGY_CASES, _SCORED_STRATEGY_CASES, _PREVIEWED_CASES = 100, 500, 30

Attempt: TypeAlias = Callable[[AnyCase], Verdict]


@dataclass(frozen=True)
class Hunt:
    """The settings of a hunt. The user's objects go by name, and each worker loads them."""

    guess: str
    sizes: range
    seed: int
    strategy: str | None = None
    score: str | None = None
    family: Family = field(default_factory=Family)
    file_texts: Mapping[str, bytes | None] = field(default_factory=dict)
    """The text of each name's file, read once so that an edit cannot change a running hunt."""
    load_seconds: float = 60
    any_names: bool = False
    """Whether the guess may have parameters that we cannot draw."""


@dataclass(frozen=True)
class Round:
    """One job of the search. With the seed, its number and sizes fix its cases."""

    number: int
    sizes: Sequence[int]
    seconds: float
    timeout: float
    """The seconds that one case may take."""
    near: AnyCase | None = None
    """A larger counterexample to search around."""


@dataclass(frozen=True)
class Find:
    """A case worth showing, the reason for its verdict, and the round that met it."""

    case: AnyCase
    reason: str
    round: Round


@dataclass
class Searched:
    """How many cases of each size got each verdict, and the first case of each notable one."""

    counts: Counter[tuple[int, Verdict]] = field(default_factory=Counter)
    first: dict[Verdict, Find] = field(default_factory=dict)
    slowest: float = 0
    inexact_place: str | None = None

    def add(self, verdict: Verdict, find: Find) -> None:
        self.counts[find.case.size, verdict] += 1
        if verdict not in (Verdict.HELD, Verdict.OUTSIDE_PREMISE):
            self.first.setdefault(verdict, find)


@dataclass(frozen=True)
class Note:
    """What a worker was at, in case it hangs or dies."""

    doing: str
    """Either "load" or "shrink", or what was running: "the guess", "the score", "the strategy"."""
    case: AnyCase | None = None
    searched: Searched = field(default_factory=Searched)
    smallest: AnyCase | None = None


class Judgement(NamedTuple):
    verdict: Verdict
    reason: str
    inexact_place: str | None = None


class _RoundOver(BaseException):
    """Leave a round at once. Hypothesis lets a BaseException through."""


class _Loaded:
    """The user's guess, score and strategy. A process runs each file only once."""

    def __init__(self, hunt: Hunt) -> None:
        self.hunt, source = hunt, hunt.file_texts.get
        with watched(Note("load"), hunt.load_seconds):
            self.guess = load_guess(hunt.guess, source(hunt.guess), hunt.any_names)
            if hunt.score:
                self.score = load_score(hunt.score, self.guess, source(hunt.score))
            if hunt.strategy:
                self.strategy = load_strategy(hunt.strategy, source(hunt.strategy))

    def draw(self, job: Round, attempt: Attempt, note: Note, limit: int = 0) -> None:
        """Run a round on the user's strategy, or only its first `limit` cases."""

        def within_sizes(case: AnyCase) -> Verdict:
            # Skip other sizes without rejecting them, or Hypothesis would draw many more instead.
            return attempt(case) if case.size in (0, *job.sizes) else Verdict.UNDECIDED

        watch = partial(watched, replace(note, doing="the strategy"), job.timeout)
        cases = cases_from(self.strategy, self.guess, watch)
        score = partial(self.scored, job, note) if self.hunt.score else None
        seed = f"{self.hunt.seed} {job.number}"
        limit = limit or (_SCORED_STRATEGY_CASES if score else _STRATEGY_CASES)
        run_strategy(str(self.hunt.strategy), cases, seed, limit, within_sizes, score)

    def scored(self, job: Round, note: Note, case: AnyCase) -> float:
        with watched(replace(note, doing="the score", case=case), job.timeout):
            return self.score(case)


def prepare(hunt: Hunt) -> tuple[str, ...]:
    """Load everything and try the strategy, so that a mistake shows before the search starts.

    Return the names of the arguments that we draw for the guess.
    """
    loaded = _Loaded(hunt)
    if hunt.strategy:
        preview = Round(0, hunt.sizes, hunt.load_seconds, hunt.load_seconds)
        loaded.draw(preview, lambda _: Verdict.UNDECIDED, Note("load"), _PREVIEWED_CASES)
    return loaded.guess.arguments


def search_round(hunt: Hunt, job: Round) -> Searched:
    """Try the cases of a round, until one refutes the guess or the time is up."""
    loaded, searched, held = _Loaded(hunt), Searched(), count()
    deadline = time.monotonic() + job.seconds
    rng, note = random.Random(f"{hunt.seed} {job.number}"), Note("the guess", None, searched)
    sources = Sources(rng, loaded.guess, Fitter(hunt.family))
    # Tracing is slow: it takes two of the cases that hold, in early rounds and in every tenth.
    traced = (0, job.number * 17 % 49) if job.number < 10 or job.number % 10 == 0 else ()

    def attempt(case: AnyCase) -> Verdict:
        start = time.monotonic()
        with watched(replace(note, case=case), job.timeout):
            verdict, reason = loaded.guess.test(case)
            took = time.monotonic() - start
            if verdict is Verdict.HELD and next(held) in traced:
                searched.inexact_place = searched.inexact_place or loaded.guess.inexact_place(case)
        searched.slowest = max(searched.slowest, took)
        searched.add(verdict, Find(case, reason, job))
        if verdict is Verdict.REFUTED or time.monotonic() + took > deadline:  # no time for another
            raise _RoundOver
        return verdict

    def search() -> None:
        """Give a score every other round, and a find of the next size up four in five."""
        near = job.near
        if hunt.score and job.number % 2:
            _climb(sources, rng.choice(job.sizes), partial(loaded.scored, job, note), attempt)
        elif isinstance(near, Case) and near.size - 1 in job.sizes and job.number % 5 < 4:
            _search_below(sources, near, attempt)
        else:
            _sample(sources, job.sizes, attempt)

    with suppress(_RoundOver):
        if hunt.strategy:
            loaded.draw(job, attempt, note)
        else:
            inside_a_test(search)
    return searched


def shrunk(hunt: Hunt, find: Find, seconds: float, timeout: float, avoid: set[AnyCase]) -> AnyCase:
    """Shrink a find, without trying the cases to avoid."""
    loaded, smallest = _Loaded(hunt), find.case
    deadline = time.monotonic() + seconds

    def attempt(case: AnyCase) -> Verdict:
        nonlocal smallest
        if time.monotonic() > deadline:
            raise _RoundOver
        verdict = Verdict.OUTSIDE_PREMISE
        if case not in avoid:
            # The guess need not make sense on every simpler case.
            with suppress(InputError), watched(Note("shrink", case, smallest=smallest), timeout):
                verdict, _ = loaded.guess.test(case)
        if verdict is Verdict.REFUTED:
            # `Arguments` have no cost, but Hypothesis moves only to simpler ones.
            if isinstance(case, Case) and isinstance(smallest, Case):
                case = min(case, smallest, key=cost)
            smallest = case
        return verdict

    def fails(case: Case) -> bool:
        is_member = all(matrix in hunt.family for matrix in case.matrices.values())
        return is_member and attempt(case) is Verdict.REFUTED

    with suppress(_RoundOver, InputError):
        if hunt.strategy:  # the user's strategy may be a premise, so only Hypothesis may shrink
            loaded.draw(find.round, attempt, Note("shrink"))
        else:
            start, values = cast("Case", smallest), Fitter(hunt.family).values
            inside_a_test(lambda: shrink(start, fails, seconds, hunt.sizes[0], values))
    return smallest


def judge(hunt: Hunt, case: AnyCase, timeout: float) -> Judgement:
    """Test a case from the text that would be saved."""
    guess, case = _Loaded(hunt).guess, case_from_json(case.to_json())
    if isinstance(case, Arguments):
        guess.check_names(case)
    with watched(Note("the guess", case), timeout):
        return Judgement(*guess.test(case), guess.inexact_place(case))


def _sample(sources: Sources, sizes: Sequence[int], attempt: Attempt) -> None:
    """Try half a round at all sizes, and half at those where the premise was met."""
    for _ in range(2):
        drawn = sorted(sources.rng.choices(sizes, k=CASES_PER_ROUND // 2))
        met = {n for n in drawn if attempt(sources.case(n)) is not Verdict.OUTSIDE_PREMISE}
        sizes = sorted(met) or sizes


def _climb(sources: Sources, n: int, score: Callable[[Case], float], attempt: Attempt) -> None:
    """Start from the best of some random cases, and keep each change that scores no lower."""
    best, top = None, -math.inf
    for step in range(20 + 15 * n * n):
        case = sources.mutated(best) if best and step >= 20 else sources.case(n)
        if attempt(case) is Verdict.HELD and (value := score(case)) >= top:
            best, top = case, value


def _search_below(sources: Sources, near: Case, attempt: Attempt) -> None:
    """Try the next size down: fresh cases, and the counterexample less a vertex, a bit changed."""
    rng, starts = sources.rng, list(without_a_vertex(near))
    for _ in range(CASES_PER_ROUND):
        if starts and not rng.randrange(3):
            case = sources.fitted(rng.choice(starts))
            for _ in range(rng.randint(1, 4)):
                case = sources.mutated(case)
        else:
            case = sources.case(near.size - 1)
        attempt(case)
