"""The parts of a hunt that run the user's code. They run in worker processes, under watch."""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeAlias, cast

from ahpcheck.guess.arguments import AnyCase, case_from_json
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
    """Such as "the guess", "the score" or "the strategy"."""
    case: AnyCase | None = None
    searched: Searched = field(default_factory=Searched)
    smallest: AnyCase | None = None
    """While shrinking, the simplest case that has failed."""


class Judgement(NamedTuple):
    case: AnyCase
    verdict: Verdict
    reason: str
    inexact_place: str | None = None


class _RoundOver(BaseException):
    """Leave a round at once. Hypothesis lets a BaseException through."""


class _Loaded:
    """The user's guess, score and strategy, for one job. A process runs each file only once."""

    def __init__(self, hunt: Hunt, timeout: float) -> None:
        self.hunt, self.timeout, self.searched = hunt, timeout, Searched()
        source = hunt.file_texts.get
        with watched(Note(f"loading {hunt.guess}"), hunt.load_seconds):
            self.guess = load_guess(hunt.guess, source(hunt.guess))
            if hunt.score:
                self._score = load_score(hunt.score, self.guess, source(hunt.score))
            if hunt.strategy:
                self._strategy = load_strategy(hunt.strategy, source(hunt.strategy))

    def watch(self, doing: str, case: AnyCase | None = None) -> AbstractContextManager[None]:
        return watched(Note(doing, case, self.searched), self.timeout)

    def score(self, case: AnyCase) -> float:
        with self.watch("the score", case):
            return self._score(case)

    def draw(self, number: int, sizes: Sequence[int], attempt: Attempt, limit: int = 0) -> None:
        """Run a round on the user's strategy, or only its first `limit` cases."""
        cases = cases_from(self._strategy, self.guess, partial(self.watch, "the strategy"))
        score, seed = self.score if self.hunt.score else None, f"{self.hunt.seed} {number}"
        limit = limit or (_SCORED_STRATEGY_CASES if score else _STRATEGY_CASES)
        run_strategy(str(self.hunt.strategy), cases, sizes, seed, limit, attempt, score)


def prepare(hunt: Hunt) -> range:
    """Load everything and try the strategy, to show a mistake early. Return the sizes to search."""
    loaded = _Loaded(hunt, hunt.load_seconds)
    if hunt.strategy:
        loaded.draw(0, hunt.sizes, lambda _: Verdict.UNDECIDED, _PREVIEWED_CASES)
    least = 2 if "pair" in loaded.guess.parts else 1
    if hunt.sizes[-1] < least:
        raise InputError(f"{hunt.guess} takes a pair, and a matrix of size 1 has none")
    return range(max(hunt.sizes[0], least), hunt.sizes.stop)


def search_round(hunt: Hunt, job: Round) -> Searched:
    """Try the cases of a round, until one refutes the guess or the time is up."""
    loaded, rng = _Loaded(hunt, job.timeout), random.Random(f"{hunt.seed} {job.number}")
    searched, deadline = loaded.searched, time.monotonic() + job.seconds
    sources = Sources(rng, loaded.guess, Fitter(hunt.family))

    def attempt(case: AnyCase) -> Verdict:
        start = time.monotonic()
        with loaded.watch("the guess", case):
            verdict, reason = loaded.guess.test(case)
        took, searched.inexact_place = time.monotonic() - start, loaded.guess.inexact_place
        searched.slowest = max(searched.slowest, took)
        searched.add(verdict, Find(case, reason, job))
        if verdict is Verdict.REFUTED or time.monotonic() + took > deadline:  # no time for another
            raise _RoundOver
        return verdict

    def search() -> None:
        """Give a score every other round, and a find of the next size up four in five."""
        near = job.near
        if hunt.score and job.number % 2:
            _climb(sources, rng.choice(job.sizes), loaded.score, attempt)
        elif isinstance(near, Case) and near.size - 1 in job.sizes and job.number % 5 < 4:
            _search_below(sources, near, attempt)
        else:
            _sample(sources, job.sizes, attempt)

    with suppress(_RoundOver):
        if hunt.strategy:
            loaded.draw(job.number, job.sizes, attempt)
        else:
            inside_a_test(search)
    return searched


def shrunk(hunt: Hunt, find: Find, seconds: float, timeout: float, avoid: set[AnyCase]) -> AnyCase:
    """Shrink a find, without trying the cases to avoid."""
    loaded, smallest = _Loaded(hunt, find.round.timeout), find.case
    deadline = time.monotonic() + seconds

    def attempt(case: AnyCase) -> Verdict:
        nonlocal smallest
        if time.monotonic() > deadline:
            raise _RoundOver
        verdict, note = Verdict.OUTSIDE_PREMISE, Note("the guess", case, smallest=smallest)
        if case not in avoid:
            with suppress(InputError), watched(note, timeout):  # a simpler case may make no sense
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
            loaded.draw(find.round.number, find.round.sizes, attempt)
        else:
            start, values = cast("Case", smallest), Fitter(hunt.family).values
            inside_a_test(lambda: shrink(start, fails, seconds, hunt.sizes[0], values))
    return smallest


def judge(hunt: Hunt, case: AnyCase, timeout: float) -> Judgement:
    """Test a case from the text that would be saved, cut to the arguments that the guess takes."""
    loaded = _Loaded(hunt, timeout)
    case = loaded.guess.accepted(case_from_json(case.to_json()))
    with loaded.watch("the guess", case):
        return Judgement(case, *loaded.guess.test(case), loaded.guess.inexact_place)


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
