"""The parts of a hunt that run the user's code. They run in worker processes, under watch."""

import math
import random
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

from ahpcheck.guess.family import Family
from ahpcheck.guess.running import Verdict, load_guess, load_score
from ahpcheck.hunt.case_sources import Sources
from ahpcheck.hunt.fitting import Fitter
from ahpcheck.hunt.own_strategy import cases_from, load_strategy, run_strategy
from ahpcheck.parallel import watched
from properties.cases import Case
from properties.shrink import cost, shrink, without_a_vertex
from refimpl import InputError

CASES_PER_ROUND = 50

Attempt: TypeAlias = Callable[[Case], Verdict]


@dataclass(frozen=True)
class Hunt:
    """The settings of a hunt. The user's objects go by name, and each worker loads them."""

    guess: str
    sizes: range
    seed: int
    strategy: str | None = None
    score: str | None = None
    family: Family = field(default_factory=Family)
    sources: Mapping[str, bytes | None] = field(default_factory=dict)
    """The text of each name's file, read once so that an edit cannot change a running hunt."""
    load_seconds: float = 60


@dataclass(frozen=True)
class Round:
    """One job of the search. With the seed, its number and sizes fix its cases."""

    number: int
    sizes: Sequence[int]
    seconds: float
    patience: float
    """The seconds that one case may take."""
    near: Case | None = None
    """A larger counterexample to search around."""


@dataclass(frozen=True)
class Find:
    """A case worth showing, the reason for its verdict, and the round that met it."""

    case: Case
    reason: str
    round: Round


@dataclass
class Searched:
    """How many cases of each size got each verdict, and the first of each that is news."""

    counts: Counter[tuple[int, Verdict]] = field(default_factory=Counter)
    first: dict[Verdict, Find] = field(default_factory=dict)
    slowest: float = 0

    def add(self, verdict: Verdict, find: Find) -> None:
        self.counts[find.case.size, verdict] += 1
        if verdict not in (Verdict.HELD, Verdict.OUTSIDE_PREMISE):
            self.first.setdefault(verdict, find)


@dataclass(frozen=True)
class Note:
    """What a worker was at, for the case that it never comes back."""

    doing: str
    case: Case | None = None
    searched: Searched = field(default_factory=Searched)
    smallest: Case | None = None


class _RoundOver(BaseException):
    """Leave a round at once. Hypothesis lets a BaseException through."""


class _Loaded:
    """The user's objects. Python keeps the files that this process has run already."""

    def __init__(self, hunt: Hunt) -> None:
        self.hunt, source = hunt, hunt.sources.get
        with watched(Note("load"), hunt.load_seconds):
            self.guess = load_guess(hunt.guess, source(hunt.guess))
            if hunt.score:
                self.score = load_score(hunt.score, self.guess, source(hunt.score))
            if hunt.strategy:
                self.strategy = load_strategy(hunt.strategy, source(hunt.strategy))

    def draw(self, job: Round, attempt: Attempt, note: Note) -> None:
        """Run a round on the user's strategy."""

        def within_sizes(case: Case) -> Verdict:
            # Not a rejection: Hypothesis would draw ten times as many, perhaps all in vain.
            return attempt(case) if case.size in job.sizes else Verdict.UNDECIDED

        watch = partial(watched, replace(note, doing="the strategy"), job.patience)
        cases = cases_from(self.strategy, self.guess.arguments, watch)
        score = partial(self.height, job, note) if self.hunt.score else None
        seed = f"{self.hunt.seed} {job.number}"
        run_strategy(str(self.hunt.strategy), cases, seed, within_sizes, score)

    def height(self, job: Round, note: Note, case: Case) -> float:
        with watched(replace(note, doing="the score", case=case), job.patience):
            return self.score(case)


def prepare(hunt: Hunt) -> tuple[str, ...]:
    """Load everything, so that a mistake shows before the clock starts. Name the arguments."""
    return _Loaded(hunt).guess.arguments


def search_round(hunt: Hunt, job: Round) -> Searched:
    """Try the cases of a round, until one refutes the guess or the time is up."""
    loaded, searched = _Loaded(hunt), Searched()
    deadline = time.monotonic() + job.seconds
    rng = random.Random(f"{hunt.seed} {job.number}")
    sources, note = (
        Sources(rng, loaded.guess, Fitter(hunt.family)),
        Note("the guess", None, searched),
    )

    def attempt(case: Case) -> Verdict:
        start = time.monotonic()
        with watched(replace(note, case=case), job.patience):
            verdict, reason = loaded.guess.test(case)
        took = time.monotonic() - start
        searched.slowest = max(searched.slowest, took)
        searched.add(verdict, Find(case, reason, job))
        if verdict is Verdict.REFUTED or start + 2 * took > deadline:  # one more would overrun
            raise _RoundOver
        return verdict

    with suppress(_RoundOver):
        if hunt.strategy:
            loaded.draw(job, attempt, note)
        elif hunt.score and job.number % 2:
            _climb(sources, rng.choice(job.sizes), partial(loaded.height, job, note), attempt)
        elif job.near and job.near.size - 1 in job.sizes and job.number % 5 < 4:
            _search_below(sources, job.near, attempt)
        else:
            _sample(sources, job.sizes, attempt)
    return searched


def polish(hunt: Hunt, find: Find, seconds: float, patience: float, avoid: set[Case]) -> Case:
    """Shrink a find, without trying the cases to avoid."""
    loaded, smallest = _Loaded(hunt), find.case
    deadline = time.monotonic() + seconds

    def attempt(case: Case) -> Verdict:
        nonlocal smallest
        if time.monotonic() > deadline:
            raise _RoundOver
        verdict = Verdict.OUTSIDE_PREMISE
        if case not in avoid and all(a in hunt.family for a in case.matrices.values()):
            # The guess need not make sense on every simpler case.
            with suppress(InputError), watched(Note("shrink", case, smallest=smallest), patience):
                verdict, _ = loaded.guess.test(case)
        if verdict is Verdict.REFUTED:
            smallest = min(case, smallest, key=cost)
        return verdict

    def fails(case: Case) -> bool:
        return attempt(case) is Verdict.REFUTED

    with suppress(_RoundOver, InputError):
        if hunt.strategy:  # the user's strategy may be a premise, so only Hypothesis may shrink
            loaded.draw(find.round, attempt, Note("shrink"))
        else:
            shrink(smallest, fails, seconds, hunt.sizes[0], Fitter(hunt.family).values)
    return smallest


def judge(hunt: Hunt, case: Case, patience: float) -> tuple[Verdict, str, str | None]:
    """Test a case from the text that would be saved. Say also where a failure used floats."""
    guess, case = _Loaded(hunt).guess, Case.from_json(case.to_json())
    with watched(Note("the guess", case), patience):
        verdict, reason = guess.test(case)
        return verdict, reason, guess.inexact_place(case) if verdict is Verdict.REFUTED else None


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
