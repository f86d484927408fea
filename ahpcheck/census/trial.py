"""Try a guess on the matrices of some shards. The user's code runs only in a watched worker."""

import math
import random
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import cast

from ahpcheck.batch import OUT_OF_BOUND
from ahpcheck.census import count
from ahpcheck.census.job import Job, Trial
from ahpcheck.census.orbits import relabelled
from ahpcheck.census.tally import TIMED_OUT, Digits, Find, Tally
from ahpcheck.guess.running import Guess, Verdict, load_guess
from ahpcheck.parallel import DiedError, HungError, Worker, watched
from properties.cases import Case
from properties.engine import inside_a_test
from refimpl import InputError

CODES = {
    Verdict.REFUTED: 1,
    Verdict.ROUNDED: 2,
    Verdict.HUNG: TIMED_OUT,
    Verdict.UNDECIDED: 4,
    Verdict.HELD: 5,
    Verdict.OUTSIDE_PREMISE: 6,
}
"""A matrix gets the least code of its cases. Checkpoints hold these numbers."""
UNSETTLED = Verdict.ROUNDED, Verdict.HUNG, Verdict.UNDECIDED

_WORDS = {Verdict.REFUTED: "fails", Verdict.HELD: "holds", Verdict.OUTSIDE_PREMISE: "says nothing"}
_VERDICTS = {code: verdict for verdict, code in CODES.items()}
_LOADING_SECONDS = 60
_MAX_REASON = 500
_PRIME = 2**61 - 1
_CHECKS, _CHECKS_PER_CLASS, _CHECKED_FIRST = 5000, 1 / 16, 2


def case_at(job: Job, find: Find) -> Case:
    return Case(job.matrix(find.digits), vertex=find.vertex, pair=find.pair)


@contextmanager
def explaining_stops(job: Job) -> Iterator[None]:
    """Name the input, if the guess keeps hanging or crashing."""
    try:
        yield
    except (HungError, DiedError) as error:
        if not error.note:
            raise
        name, did, advice = cast("Trial", job.trial).name, "crashed or was killed", ""
        if isinstance(error, HungError):
            did = f"did not finish in {error.seconds:g} s"
            advice = " If it is only slow, raise --timeout."
        if not isinstance(error.note, Find):
            raise InputError(f"loading {name} {did}.{advice}") from None
        raise InputError(
            f"{name} {did}, several times. That is no counterexample.{advice} "
            f"The last input was:\n{case_at(job, error.note).to_python()}"
        ) from None


def check_guess(job: Job, finds: list[Find]) -> set[str]:
    """Show a fault of the guess before anything is saved, and list where it is seen to round.

    A checkpoint's finds are run again, as an earlier release may have let such things pass.
    """
    with Worker() as worker:
        worker.call(_recheck, job, [])
        with suppress(HungError):  # they may have been found under a larger timeout
            return worker.call(_recheck, job, [f for f in finds if f.code != TIMED_OUT])
    return set()


def try_shards(job: Job, hung: Collection[Digits], shards: tuple[int, ...]) -> Tally:
    """Count the matrices by the guess's verdict. The matrices in `hung` are not run again."""
    guess = _load(job)
    return inside_a_test(lambda: sum((_Shard(job, guess, hung, s).run() for s in shards), Tally()))


def _recheck(job: Job, finds: list[Find]) -> set[str]:
    guess = _load(job)
    for find in finds:
        with watched(find, job.timeout):
            guess.test(case_at(job, find))
    return _inexact_places(guess)


def _inexact_places(guess: Guess) -> set[str]:
    return {guess.inexact_place} if guess.inexact_place else set()


def _load(job: Job) -> Guess:
    trial = cast("Trial", job.trial)
    with watched("loading", max(trial.timeout, _LOADING_SECONDS)):
        guess = load_guess(trial.name, trial.source)
    if endless := [name for name in guess.arguments if name not in ("vertex", "pair")]:
        raise InputError(
            f"{trial.name} takes {' and '.join(endless)}, but a census can only go through "
            "matrix, vertex and pair. Use `ahpcheck hunt`, or loop over the values in the guess"
        )
    if "pair" in guess.arguments and job.size < 2:
        raise InputError(f"{trial.name} takes a pair, and a matrix of size 1 has none")
    return guess


@dataclass
class _Shard:
    job: Job
    guess: Guess
    hung: Collection[Digits]
    number: int
    tally: Tally = field(default_factory=Tally)

    def __post_init__(self) -> None:
        vertices, taken = range(self.job.size), self.guess.arguments
        self.choices = list(
            product(
                vertices if "vertex" in taken else [None],
                permutations(vertices, 2) if "pair" in taken else [None],
            )
        )
        self.rng = random.Random(self.number)

    def run(self) -> Tally:
        finds = []
        for digits, size, counted in self._members():
            find = self._judge(digits) if counted else Find(OUT_OF_BOUND, digits)
            self.tally.add_rows([(find.code, size, 1, digits)])
            if counted:
                finds.append(find)
                self._check_labels(find, size)
        self.tally.add_finds(finds)
        self.tally.inexact_places = _inexact_places(self.guess)
        return self.tally

    def _members(self) -> Iterator[tuple[Digits, int, bool]]:
        # The first shards hold the most classes. Shuffled, they give a fair estimate of time.
        shard = self.number * _PRIME % self.job.shards if self.job.by_class else self.number
        for digits, sizes in count.members(self.job, shard):
            within = count.within_bound(self.job, digits)
            yield from zip(map(tuple, digits.T.tolist()), sizes.tolist(), within, strict=True)

    def _judge(self, digits: Digits) -> Find:
        """Run the guess for each vertex and pair, until one refutes it."""
        if digits in self.hung:
            self.tally.timeout = self.job.timeout
            return Find(TIMED_OUT, digits, reason=f"it took over {self.job.timeout:g} s")
        matrix, finds = self.job.matrix(digits), []
        for vertex, pair in self.choices:
            with watched(Find(TIMED_OUT, digits, vertex, pair), self.job.timeout):
                verdict, reason = self.guess.test(Case(matrix, vertex=vertex, pair=pair))
            finds.append(Find(CODES[verdict], digits, vertex, pair, reason[:_MAX_REASON]))
            if verdict is Verdict.REFUTED:
                break
        return min(finds, key=lambda find: find.code)

    def _check_labels(self, find: Find, size: int) -> None:
        """Stop if another matrix of the class gets another verdict. A small census tries all."""
        if size == 1 or _VERDICTS[find.code] in UNSETTLED:
            return
        for digits in self._others(find, size):
            other = self._judge(digits)
            self.tally.relabelled += other.code == find.code
            if other.code != find.code and _VERDICTS[other.code] not in UNSETTLED:
                place = self.guess.inexact_place
                cause = f"its inexact arithmetic on {place}" if place else "chance"
                raise InputError(
                    f"{self.guess.name} depends on the labels, or on {cause}, so one matrix cannot "
                    f"stand for its class. Add --every-labelling.\n"
                    f"It {self._describe(find)}\nRelabelled, it {self._describe(other)}"
                )

    def _others(self, find: Find, size: int) -> list[Digits]:
        """Pick relabellings: the class's share of _CHECKS, and one if its verdict is new here."""
        share = _CHECKS / self.job.matrices
        wanted = math.floor(share * size + _CHECKS_PER_CLASS + self.rng.random())
        if not (wanted := max(wanted, self.tally.classes[find.code] <= _CHECKED_FIRST)):
            return []
        others: dict[Digits, None] = {find.digits: None}
        while len(others) < min(wanted + 1, size):
            order = self.rng.sample(range(self.job.size), self.job.size)
            others[relabelled(find.digits, order)] = None
        return list(others)[1:]

    def _describe(self, find: Find) -> str:
        verdict = _VERDICTS[find.code]
        shown = find if verdict is Verdict.REFUTED else find._replace(vertex=None, pair=None)
        inputs = case_at(self.job, shown).to_python().splitlines()[1:]
        return "\n  ".join((f"{_WORDS[verdict]} on:", *inputs))
