"""The oracle's cases, which are the suite's and groups of matrices: their text, and shrinking."""

import re
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from properties import shrink as single
from properties.cases import Case
from properties.strategies.families import select
from refimpl import InputError, Number, ReciprocalMatrix
from refimpl.internal import as_matrix, checked, pairs, to_text

_LONG_RUN = 15
"""So many ones in an upper triangle are counted, and not written out."""


@dataclass(frozen=True)
class Group:
    """The matrices of several people, all of one size."""

    matrices: tuple[ReciprocalMatrix, ...]

    @staticmethod
    def of(matrices: Any) -> "Group":
        group = tuple(map(as_matrix, matrices)) if np.iterable(matrices) else ()
        if len(set(map(len, group))) != 1:
            raise InputError("a group must be a list of one or more matrices of one size")
        return Group(group)

    @property
    def size(self) -> int:
        return len(self.matrices[0])

    @property
    def numbers(self) -> list[Number]:
        return [x for matrix in self.matrices for x in matrix.upper]

    def to_json(self) -> dict[str, Any]:
        return {"matrices": [Case(matrix).to_json()["matrix"] for matrix in self.matrices]}


AnyCase: TypeAlias = Case | Group


def matrices_of(case: AnyCase) -> tuple[ReciprocalMatrix, ...]:
    return case.matrices if isinstance(case, Group) else (case.matrix,)


def parse_case(text: str) -> AnyCase:
    """Read `UPPER`, `UPPER;WEIGHTS` or `UPPER|UPPER|…`, in which `1x20` stands for 20 ones.

    >>> [case_text(parse_case(text)) for text in ("2 0.5 3; 1 1 1", "2|1/3", "2,1x20")]
    ['2,1/2,3;1,1,1', '2|1/3', '2,1x20']
    """
    text = re.sub(r"(?<![^\s,;|])1x([0-9]{1,4})\b", lambda run: "1 " * int(run[1]), text)
    uppers, _, weights = text.replace(",", " ").partition(";")
    matrices = [ReciprocalMatrix.from_upper(upper.split()) for upper in uppers.split("|")]
    if len(matrices) == 1:
        return Case(*checked(matrices[0], weights.split())) if weights else Case(matrices[0])
    if weights:
        raise InputError("a group of matrices takes no weights")
    return Group.of(matrices)


def case_text(case: AnyCase) -> str:
    uppers = "|".join(",".join(map(to_text, matrix.upper)) for matrix in matrices_of(case))
    ones = rf"(?<![^,|])1(,1(?![^,|])){{{_LONG_RUN - 1},}}"
    uppers = re.sub(ones, lambda run: f"1x{run[0].count('1')}", uppers)
    weights = case.weights if isinstance(case, Case) else None
    return f"{uppers};{','.join(map(to_text, weights))}" if weights else uppers


def display(case: AnyCase) -> str:
    """Write a case out, but describe a large matrix that is nearly all ones."""
    shown = []
    for a in matrices_of(case):
        n, others = len(a), [(i, j) for i, j in pairs(len(a)) if a[i, j] != 1]
        entries = ", ".join(f"[{i}][{j}] = {to_text(a[i, j])}" for i, j in others)
        but = f", but for {entries}, mirrored below the diagonal" if others else ""
        is_plain = len(others) <= n and len(a.upper) - len(others) >= _LONG_RUN
        shown.append(f"the {n}×{n} matrix of ones{but}" if is_plain else str(a))
    weights = case.weights if isinstance(case, Case) else None
    after = f"\nweights: {', '.join(map(to_text, weights))}" if weights else ""
    return "\nand\n".join(shown) + after


def in_floats(case: AnyCase) -> dict[str, Any]:
    parts: dict[str, Any] = (
        {"matrices": case.matrices}
        if isinstance(case, Group)
        else {"matrix": case.matrix, **case.vectors}
    )
    try:
        return {key: np.array(part, dtype=float).tolist() for key, part in parts.items()}
    except OverflowError:
        raise InputError("the case has a number too large for floats: use --exact") from None


def cost(case: AnyCase) -> tuple[int, ...]:
    """Order cases from the simplest."""
    if isinstance(case, Case):
        return single.cost(case)
    return case.size, len(case.matrices), sum(single.cost(Case(m))[1] for m in case.matrices)


def shrink(case: AnyCase, fails: Callable[[AnyCase], bool], seconds: float) -> AnyCase:
    """Take simpler cases that still fail. A group loses members and vertices first."""
    if isinstance(case, Case):
        return single.shrink(case, fails, seconds)
    deadline = time.monotonic() + seconds
    while smaller := next(
        (g for g in _smaller(case) if time.monotonic() < deadline and fails(g)), None
    ):
        case = smaller
    for k in range(len(case.matrices)):
        case = _shrink_member(case, k, fails, deadline - time.monotonic())
    return case


def _smaller(group: Group) -> Iterator[Group]:
    members, n = group.matrices, group.size
    if len(members) > 1:
        yield from (Group(members[:k] + members[k + 1 :]) for k in range(len(members)))
    if n > 1:
        for kept in ([i for i in range(n) if i != dropped] for dropped in range(n)):
            yield Group(tuple(select(matrix, kept) for matrix in members))


def _shrink_member(group: Group, k: int, fails: Callable[[Group], bool], seconds: float) -> Group:
    def with_member(case: Case) -> Group:
        return Group((*group.matrices[:k], case.matrix, *group.matrices[k + 1 :]))

    member = Case(group.matrices[k])
    return with_member(single.shrink(member, lambda c: fails(with_member(c)), seconds, group.size))
