"""The hunter: the command on the guesses from the literature, and a race with plain Hypothesis.

Give names of sections to run only those: literature, undecided, race.
"""

import json
import random
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import count
from math import comb
from pathlib import Path

from hypothesis import assume
from hypothesis import strategies as st

from ahpcheck.guess.family import Family
from ahpcheck.guess.running import Verdict, load_guess
from ahpcheck.hunt.case_sources import Sources
from ahpcheck.hunt.fitting import Fitter
from ahpcheck.hunt.worker import Hunt, Round, search_round
from properties.cases import Case
from properties.engine import run_examples
from properties.strategies.families import SAATY
from refimpl import ReciprocalMatrix, Weights

LIMIT, SEEDS = 20, range(5)
FILE = Path(__file__).parents[1] / "examples" / "guesses.py"
GUESSES = (
    "theorem_1_for_any_vector",
    "source_of_four",
    "n_minus_4_steps",
    "repair_dominates",
    "theorem_7_with_outer_product",
    "fixed_matrix_is_cured",
    "low_inconsistency_is_safe",
    "no_profile_3_3",
    "no_profile_3_3_3",
)
LITERATURE = FILE.with_name("literature.py")
TRUE, FALSE = (
    re.findall(r"^def (\w+)", part, re.MULTILINE)
    for part in LITERATURE.read_text("utf-8").split("# These are false.")
)


class _Over(BaseException):
    """Leave Hypothesis without shrinking."""


def saaty_lists(length: int) -> st.SearchStrategy[list[Fraction]]:
    return st.lists(st.sampled_from(SAATY), min_size=length, max_size=length)


def hunter(name: str, seed: int, deadline: float) -> None:
    for number in count():
        job = Round(number, range(3, 10), deadline - time.time(), LIMIT)
        if Verdict.REFUTED in search_round(Hunt(name, range(3, 10), seed), job).first:
            return
        if time.time() > deadline:
            return


def plain(name: str, seed: int, deadline: float) -> None:
    guess = load_guess(name)
    cases = st.integers(3, 9).flatmap(
        lambda n: st.builds(
            Case,
            saaty_lists(comb(n, 2)).map(ReciprocalMatrix.from_upper),
            saaty_lists(n).map(Weights) if guess.arguments else st.none(),
        )
    )

    def test(case: Case) -> None:
        verdict, _ = guess.test(case)
        if verdict is Verdict.REFUTED or time.time() > deadline:
            raise _Over
        assume(verdict is not Verdict.OUTSIDE_PREMISE)

    with suppress(_Over):
        for attempt in count():
            run_examples(cases, test, 10_000, f"{seed} {attempt}")


def command(guess: str, seed: int, seconds: int) -> tuple[float, int | None]:
    """Return the time of the whole command, and the size of its find."""
    options = f"--seed {seed} --seconds {seconds} --json".split()
    words = [sys.executable, "-m", "ahpcheck", "hunt", f"{LITERATURE}:{guess}", *options]
    start = time.perf_counter()
    find = json.loads(subprocess.run(words, capture_output=True).stdout)["counterexample"]
    return time.perf_counter() - start, find and len(find["matrix"])


def literature() -> None:
    print("The whole command on all cores, with shrinking and the search of smaller sizes")
    for guess in FALSE:
        times, sizes = zip(*(command(guess, seed, 60) for seed in SEEDS), strict=True)
        spread = f"median {statistics.median(times):5.1f} s, longest {max(times):5.1f} s"
        print(f"{guess:36} {spread}, sizes {sizes}", flush=True)
    for guess in TRUE:
        print(f"{guess:36} sizes {[command(guess, seed, 5)[1] for seed in SEEDS]}", flush=True)


def undecided() -> None:
    print("Undecided cases in 1,000: size 3 from every source, sizes 4 and 5 on the Saaty scale")
    saaty = Family(tuple(sorted(SAATY)))
    for name in (*TRUE, *FALSE):
        guess, counts = load_guess(f"{LITERATURE}:{name}"), []
        for n, family in (3, Family()), (4, saaty), (5, saaty):
            sources = Sources(random.Random(0), guess, Fitter(family))
            verdicts = Counter(guess.test(sources.case(n))[0] for _ in range(1000))
            counts.append(verdicts[Verdict.UNDECIDED])
        print(f"{name:36}", *counts, flush=True)


def race() -> None:
    print(f"Median seconds over {len(SEEDS)} seeds, sizes 3 to 9, giving up at {LIMIT} s")
    for guess in GUESSES:
        cells = []
        for route in (hunter, plain):
            times = []
            for seed in SEEDS:
                start = time.time()
                route(f"{FILE}:{guess}", seed, start + LIMIT)
                times.append(time.time() - start)
            found = sum(t < LIMIT for t in times)
            cells.append(f"{route.__name__} {statistics.median(times):6.2f} ({found} found)")
        print(f"{guess:30}", *cells, sep="   ", flush=True)


if __name__ == "__main__":
    for section in (literature, undecided, race):
        if section.__name__ in sys.argv or not sys.argv[1:]:
            section()
