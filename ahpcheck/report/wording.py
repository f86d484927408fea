"""The pieces that reports are written in: sections, tables, figures and names."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from ahpcheck.report.findings import DIGITS, MOST_CONSISTENCY_RATIO, Findings, Vector
from ahpcheck.report.short_numbers import write, write_entry
from ahpcheck.text import printable
from refimpl import Number, to_decimal
from refimpl.internal import Pair


class Table(NamedTuple):
    """The first column holds text and the others numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class Section(NamedTuple):
    title: str
    blocks: Sequence[str | Table]


def figure(number: Decimal, digits: int | None = None) -> str:
    """Round a number that is there to be read, and not to be typed back."""
    rounded = Context(prec=digits).plus(number) if digits else number
    return f"{rounded:f}" if -6 <= rounded.adjusted() < 9 else f"{rounded:g}"


def ratio_figures(*ratios: Decimal) -> list[str]:
    """Round consistency ratios to three digits, or more if they would look alike, or like 0.1."""
    values = {MOST_CONSISTENCY_RATIO, *map(Fraction, ratios)}
    enough = (d for d in range(3, DIGITS) if len({to_decimal(x, d) for x in values}) == len(values))
    digits = next(enough, DIGITS)
    return [figure(ratio, digits) for ratio in ratios]


def matrix_caveat(vector: Vector) -> str:
    """Qualify a claim about a group's weights that fails for its exact aggregate."""
    return " for the rounded matrix only" * vector.printed_matrix_only


def listed(words: Sequence[str]) -> str:
    """
    >>> listed("abc"), listed("a")
    ('a, b and c', 'a')
    """
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def isolated(text: str) -> str:
    """Keep right-to-left labels from swapping places round an arrow or a number."""
    label = printable(text)
    leftward = any(unicodedata.bidirectional(character) in ("R", "AL") for character in label)
    return f"\u2068{label}\u2069" if leftward else label


@dataclass
class Wording:
    """Words for the items, weights and judgements of some findings, with these labels."""

    found: Findings
    labels: Sequence[str]

    def names(self, vertices: Sequence[int]) -> str:
        names = listed([self.labels[i] for i in vertices])
        noun = "items" if len(vertices) > 1 else "item"
        return f"{noun} {names}" if self.labels[vertices[-1]].isdigit() else names

    def weight(self, value: Number) -> str:
        """Write a weight, as a percentage if the typed ones were."""
        given = self.found.given
        return write(value) + "%" * bool(given and all(c.text.endswith("%") for c in given))

    def pair(self, i: int, j: int) -> str:
        return f"{self.labels[i]} vs {self.labels[j]}"

    def change(self, pair: Pair, entry: Fraction) -> str:
        """Say a change of one judgement, the way round in which the old one is at least 1."""
        (i, j), old = pair, self.found.matrix[pair]
        if old < 1 or (old == 1 and entry < 1):
            i, j, old, entry = j, i, 1 / old, 1 / entry
        return f"{self.pair(i, j)} from {write_entry(old)} to {write_entry(entry)}"
