"""Work out from a library's ratios which table of the random index it uses.

Each size has one vote, which its answers share. A table wins the share that it reproduces, so a
fault in a few cases, or at a whole size, costs every table alike and changes no choice.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ahpcheck.oracle.data.tables import FORMULAS, Table, known_tables
from ahpcheck.oracle.diagnosis.wrong_formulas import DIVISORS, FLOOR, NOISE, Array, estimated_roots
from ahpcheck.oracle.judges.consistency import right_index
from ahpcheck.oracle.judges.tolerance import Tolerance, ranked
from ahpcheck.text import first_few
from refimpl import ReciprocalMatrix

_SHORTEST, _USUAL_ENDS = 8, (10, 15)
"""No copy of a table is taken to end before size 8. Most end at 10 or at 15."""
_ROUGHLY, _ROUGH_VOTE = 1e-3, 0.75
"""An answer that fits only within 0.1 %, as when an iteration stops early, gets 3/4 of its vote."""


class _Votes:
    """The answers that are far enough from 0 to tell tables apart."""

    def __init__(self, answers: Mapping[ReciprocalMatrix, Fraction], tolerance: Tolerance) -> None:
        rows = []
        for matrix, ratio in answers.items():
            n, x = len(matrix), ranked(ratio)
            slack = (x + FLOOR) * (float(tolerance.rtol) + NOISE) + tolerance.seen_unit
            if x > 2 * slack and right_index(matrix) and max(map(max, matrix)) < 10**100:
                estimates = np.concatenate([*estimated_roots(np.array(matrix, float)).values()])
                rows.append([n, x, slack, float(right_index(matrix)) * (n - 1), *estimates - n])
        sizes, self._given, self._slack, *excess = np.reshape(rows, (-1, 10)).T
        self._n = sizes.astype(int)
        self._excess = np.array(excess)  # r − n by estimate and answer, the true root first
        self.sizes = sorted(set(self._n.tolist()))

    def shares(self, index: Mapping[int, Fraction]) -> Array:
        """Return the share of each size's answers that a table gives, by formula and size.

        The right formula is first. The others have a known mistake, through which a table shows.
        """
        n = self._n
        values = np.array([index.get(k, np.nan) for k in range(self.sizes[-1] + 2)], float)
        here, *shifted = values[n], values[n + 1], values[n - 1]
        divisors = [*(f(n) * here for f in DIVISORS.values()), *((n - 1) * x for x in shifted)]
        errors = abs(self._excess[:, None] / divisors - self._given).reshape(-1, len(n))
        votes = np.maximum(errors <= self._slack, _ROUGH_VOTE * (errors <= _ROUGHLY * self._given))
        by_size = n[:, None] == self.sizes
        return np.asarray(votes @ (by_size / by_size.sum(axis=0)))

    def score(self, index: Mapping[int, Fraction]) -> tuple[float, float, bool]:
        """Return the votes with the best formula, those with the right one, and if most are won."""
        votes = self.shares(index).sum(axis=1).round(6)
        is_good = 2 * votes.max() > sum(n in index for n in self.sizes)
        return votes.max() if is_good else votes[0], votes[0], is_good

    def commonest_index(self, end: int) -> Fraction:
        """Return the index, to two decimals, that most answers past a size imply."""
        implied = (self._excess[0] / (self._n - 1) / self._given)[self._n > end]
        return Fraction(Counter(map(round, 100 * implied)).most_common(1)[0][0], 100)


def infer_table(
    answers: Mapping[ReciprocalMatrix, Fraction], tolerance: Tolerance, declared: Table | None
) -> tuple[Table, str]:
    """Return the table that the answers are held to, and a note that says why."""
    if declared:
        return declared, _held_to(declared)
    votes, tables = _Votes(answers, tolerance), list(known_tables().values())
    if not votes.sizes or votes.sizes[0] > max(_USUAL_ENDS):
        return tables[0], f"no answer showed which table it uses, so it is {_held_to(tables[0])}"
    copies = [(table, table.values, "") for table in tables]
    if all(votes.score(table.values)[1] < len(votes.sizes) for table in tables):
        listed = (table for table in tables if table.name not in FORMULAS)
        copies += ((table, *copy) for table in listed for copy in _short_copies(table, votes))
    scores = [votes.score(index) for _, index, _ in copies]
    winners = [copy for copy, score in zip(copies, scores, strict=True) if score == max(scores)]
    table, index, ending = winners[0]
    held = replace(table, values={n: index.get(n, x) for n, x in table.values.items()})
    if not max(scores)[2]:
        return held, (
            f"no known table gives its answers, so it is {_held_to(table)}. The formula may be "
            "wrong. If the library's code lists another table, declare that one as RANDOM_INDEX"
        )
    if past := [n for n in votes.sizes if n not in index]:
        ending = f"; it has no size {past[0]}, so any plausible index passes there"
    rivals = list(dict.fromkeys(table.family for table, _, _ in winners))[1:]
    also = f"; at these sizes the answers fit {first_few(rivals, 3)} as well" if rivals else ""
    return held, _held_to(table) + ending + also


def _held_to(table: Table) -> str:
    if table.name in known_tables():
        return f"held to the random index {table.name}, from {table.source}"
    for n, index in table.values.items():
        published = [known.nearest(n) for known in known_tables().values()]
        if not min(published) * 9 / 10 <= index <= max(published) * 11 / 10:
            doubt = f"its {float(index):g} at size {n} is far from every published table"
            return f"held to the declared random index, but {doubt}, and may hide a wrong formula"
    return "held to the declared random index"


def _short_copies(table: Table, votes: _Votes) -> Iterator[tuple[dict[int, Fraction], str]]:
    """Yield the copies that stop early and go on by a rule, which most later sizes show."""
    for end in reversed(range(_SHORTEST, min(max(table.values) + 1, votes.sizes[-1]))):
        later, last = np.array(votes.sizes) > end, table.values[end]
        after = range(end + 1, votes.sizes[-1] + 1)
        # One size alone may be a slip of the pen, unless it follows a usual end.
        if later.sum() == 1 and (later.all() or end < min(_USUAL_ENDS)):
            continue
        fitted = votes.commonest_index(end)
        constants = [last, fitted] if later.sum() > 1 and last < fitted <= last * 9 / 8 else [last]
        rules = {f"{float(c):g} at every size": dict.fromkeys(after, c) for c in constants}
        rules |= {words: {n: f(n) for n in after} for words, f in FORMULAS.values()}
        for words, rule in rules.items():
            index = {n: table.values[n] for n in range(3, end + 1)} | rule
            if (votes.shares(index)[:, later] > 0).mean(axis=1).max() > 1 / 2:
                yield index, f"; past size {end} it uses {words}"
