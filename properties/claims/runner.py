"""Run a claim on its inputs, count the cases that met its premise, and say how it went."""

import math
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

from hypothesis.errors import UnsatisfiedAssumption

from properties.cases import Case
from properties.claims.inputs import all_digraphs, paper_cases
from properties.claims.model import Check, Claim, RefutedError
from properties.engine import run_examples
from properties.shrink import shrink

DEFAULT_EXAMPLES = 100
_ATTEMPTS = 10


@dataclass
class Result:
    """The outcome of one claim. Only a case that met the premise is counted."""

    id: str
    status: Literal["held", "refuted", "undecided"] = "held"
    by_input: Counter[str] = field(default_factory=Counter)
    by_size: Counter[int] = field(default_factory=Counter)
    exhaustive_up_to: int | None = None
    reason: str | None = None
    case: Case | None = None

    @property
    def cases(self) -> int:
        return self.by_input.total()


class _StoppedError(Exception):
    """A check refuted its claim, or reached no verdict."""


def run_claim(
    claim: Claim,
    examples: int = DEFAULT_EXAMPLES,
    seed: int = 0,
    *,
    exhaustive_up_to: int | None = None,
    shrinking: bool = True,
) -> Result:
    """Check a claim on the paper's matrices and on `examples` generated cases within its premise.

    Each family of inputs has an equal share. The claim is undecided if a family yields under half
    its share, or if a case raises an error.
    """
    result = Result(claim.id)
    try:
        if claim.fixed:
            _run_all(result, claim.check, "fixed", claim.fixed())
            _require_floor(result, "fixed", 1)
        else:
            _run_all(result, claim.check, "paper", paper_cases(claim.vectors))
        share = math.ceil(examples / max(len(claim.inputs), 1))
        for name in claim.inputs:
            _sample(result, claim, name, share, seed, shrinking)
            _require_floor(result, name, math.ceil(share / 2))
        if exhaustive_up_to and claim.on_digraphs:
            for n in range(1, exhaustive_up_to + 1):
                _run_all(result, claim.on_digraphs, "exhaustive", all_digraphs(n))
            _require_floor(result, "exhaustive", 1)
            result.exhaustive_up_to = exhaustive_up_to
    except _StoppedError:
        pass
    except Exception as error:
        result.status = "undecided"
        result.reason = f"building a case raised {type(error).__name__}: {error}"
    if result.status == "refuted" and result.case and claim.inputs and shrinking:
        _shrink_further(result, claim, result.case)
    return result


def _run_one(result: Result, check: Check, name: str, case: Case) -> None:
    """Record one case. Counting ends at the first failure, as all later calls are shrinking."""
    try:
        check(case.matrix, **case.vectors)
    except UnsatisfiedAssumption:
        raise
    except Exception as error:
        refuted = isinstance(error, RefutedError)
        if result.case is None:
            result.by_input[name] += refuted
            result.by_size[case.size] += refuted
        elif refuted != (result.status == "refuted"):
            return  # while shrinking, keep to the kind of failure first found
        result.status, result.case = "refuted" if refuted else "undecided", case
        result.reason = str(error) if refuted else f"{type(error).__name__}: {error}"
        raise _StoppedError from None
    if result.case is None:
        result.by_input[name] += 1
        result.by_size[case.size] += 1


def _run_all(result: Result, check: Check, name: str, cases: Iterable[Case]) -> None:
    for case in cases:
        with suppress(UnsatisfiedAssumption):
            _run_one(result, check, name, case)


def _sample(
    result: Result, claim: Claim, name: str, share: int, seed: int, shrinking: bool
) -> None:
    """Hypothesis may give up early on a rare premise, so ask again for whatever is missing."""
    strategy = claim.inputs[name].strategy(claim.vectors)
    counted: set[Case] = set()

    def test(case: Case) -> None:
        is_shrinking = result.case is not None
        if is_shrinking or (case not in counted and len(counted) < share):
            _run_one(result, claim.check, name, case)
            counted.add(case)

    for attempt in range(_ATTEMPTS):
        if len(counted) >= share:
            break
        missing = share - len(counted) + attempt  # spares, as Hypothesis repeats simple cases
        run_examples(strategy, test, missing, f"{seed} {claim.id} {name} {attempt}", shrinking)


def _require_floor(result: Result, name: str, floor: int) -> None:
    if (met := result.by_input[name]) < floor:
        result.status = "undecided"
        result.reason = f"the premise was met by {met} of the {name} cases, short of {floor}"
        raise _StoppedError


def _shrink_further(result: Result, claim: Claim, case: Case) -> None:
    """Hypothesis shrank the builder's choices. Now shrink the numbers themselves."""
    check = claim.on_digraphs if result.by_input["exhaustive"] else claim.check

    def fails(candidate: Case) -> bool:
        with suppress(UnsatisfiedAssumption, _StoppedError):
            _run_one(result, check or claim.check, "shrinking", candidate)
        return result.case is candidate

    shrink(case, fails, seconds=10)
