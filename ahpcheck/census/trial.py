"""Try a guess on the matrices of some shards. The user's code runs only in a watched worker."""

import math
import random
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import permutations, product
from typing import cast

from ahpcheck.batch import OUT_OF_BOUND
from ahpcheck.census import count
from ahpcheck.census.job import Job, Trial
from ahpcheck.census.orbits import relabelled
from ahpcheck.census.tally import Digits, Find, Place, Tally
from ahpcheck.guess.running import Guess, Verdict, load_guess
from ahpcheck.parallel import DiedError, HungError, Worker, watched
from properties.cases import Case
from refimpl import InputError

CODES = {
    Verdict.REFUTED: 1,
    Verdict.ROUNDED: 2,
    Verdict.HUNG: 3,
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
"""Relabellings to try: in a whole run, more for each class, and in a shard for each verdict."""


def case_at(job: Job, place: Place) -> Case:
    return Case(job.matrix(place.digits or ()), vertex=place.vertex, pair=place.pair)


@contextmanager
def explaining_stops(job: Job) -> Iterator[None]:
    """Name the input, if the guess keeps hanging or crashing."""
    try:
        yield
    except (HungError, DiedError) as error:
        if not error.note:
            raise
        name, did, advice = cast("Trial", job.trial).name, "crashed its process", ""
        if isinstance(error, HungError):
            did = f"did not finish in {error.seconds:g} s"
            advice = " If it is only slow, raise --timeout."
        if error.note.digits is None:
            raise InputError(f"loading {name} {did}.{advice}") from None
        raise InputError(
            f"{name} {did}, several times. That is no counterexample.{advice} "
            f"The last input was:\n{case_at(job, error.note).to_python()}"
        ) from None


def check_guess(job: Job) -> None:
    """Load the guess and check its arguments, so that a mistake shows before anything is saved."""
    with Worker() as worker:
        worker.call(_try_loading, job)


def try_shards_apart(job: Job, hung: Collection[Digits], shards: tuple[int, ...]) -> Tally:
    """Do as `try_shards` from a process that is no worker of ours, such as Dask's."""
    with Worker() as worker:
        return worker.call(try_shards, job, hung, shards)


def try_shards(job: Job, hung: Collection[Digits], shards: tuple[int, ...]) -> Tally:
    """Count the matrices by the guess's verdict. The matrices in `hung` are not run again."""
    guess = _load(job)
    return sum((_Shard(job, guess, hung, shard).run() for shard in shards), Tally())


def _try_loading(job: Job) -> None:
    _load(job)


def _load(job: Job) -> Guess:
    trial = cast("Trial", job.trial)
    with watched(Place(), max(trial.timeout, _LOADING_SECONDS)):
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
        self.timeout = cast("Trial", self.job.trial).timeout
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
        for find in {find.code: find for find in finds}.values():
            if _VERDICTS[find.code] not in UNSETTLED:
                self._look_for_floats(find.place)
        return self.tally

    def _members(self) -> Iterator[tuple[Digits, int, bool]]:
        # The first shards hold the most classes. Shuffled, they give a fair estimate of time.
        shard = self.number * _PRIME % self.job.shards if self.job.by_class else self.number
        for digits, sizes in count.members(self.job, shard):
            within = count.within_bound(self.job, digits)
            yield from zip(map(tuple, digits.T.tolist()), sizes.tolist(), within, strict=True)

    def _look_for_floats(self, place: Place) -> None:
        with watched(place, self.timeout):
            if line := self.guess.float_place(case_at(self.job, place)):
                self.tally.float_places.add(line)

    def _judge(self, digits: Digits) -> Find:
        """Run the guess for each vertex and pair, until one refutes it."""
        if digits in self.hung:
            return Find(CODES[Verdict.HUNG], digits, reason=f"it took over {self.timeout:g} s")
        matrix, finds = self.job.matrix(digits), []
        for vertex, pair in self.choices:
            with watched(Place(digits, vertex, pair), self.timeout):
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
                raise InputError(
                    f"{self.guess.name} depends on the labels, or on chance, so one matrix cannot "
                    f"stand for its class. Add --every-labelling.\n"
                    f"It {self._describe(find)}\nRelabelled, it {self._describe(other)}"
                )

    def _others(self, find: Find, size: int) -> list[Digits]:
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
        place = find.place if verdict is Verdict.REFUTED else Place(find.digits)
        inputs = case_at(self.job, place).to_python().splitlines()[1:]
        return "\n  ".join((f"{_WORDS[verdict]} on:", *inputs))
