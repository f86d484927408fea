"""Turn a square of cells into a reciprocal matrix, or name the cells that prevent it."""

import math
import re
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property

from ahpcheck.reading.cells import DATE_PROBLEM, Cell, Kind, alone, together
from ahpcheck.text import first_few
from refimpl import InputError, ReciprocalMatrix
from refimpl.internal import height, pairs

_SERIAL_ZERO = date(1899, 12, 30).toordinal()


@dataclass(frozen=True)
class Reading:
    """One matrix of a file. If it is bad, `matrix` is None and `error` says why."""

    where: str
    labels: tuple[str, ...]
    matrix: ReciprocalMatrix | None
    notes: tuple[str, ...] = ()
    error: str | None = None
    title: str = ""
    """What a person would call it: the respondent's id or name, the node of a model, or both."""
    respondent: str | None = None
    """Who gave it, for a survey's rows and a model's several deciders."""
    block: str = ""
    """Its set of questions. Respondents' readings of one block have the same labels, in order."""


@dataclass(frozen=True)
class Square:
    """The cells of one matrix, and the way to name each of them."""

    where: str
    labels: tuple[str, ...]
    cells: Sequence[Sequence[Cell]]
    cell_name: Callable[[int, int], str]
    notes: tuple[str, ...] = ()
    problem: str | None = None
    """What is wrong with its outline or its labels."""
    listed: bool = False
    """Whether it came as triples, where each pair may be given once or twice."""
    lines: range = range(0)
    places: frozenset[tuple[int, int]] = frozenset()
    like_labels: bool = False
    """Whether its rows and its columns bear the same labels, in the same order."""
    blank: str = "empty"
    title: str = ""
    respondent: str | None = None
    block: str = ""

    @cached_property
    def fitting(self) -> int:
        """Count the pairs that are given once, or twice in agreement."""
        mirrored = ((self.cells[i][j], self.cells[j][i]) for i, j in pairs(len(self.cells)))
        return sum(
            bool(together(a, b)) or (a.value > 0 and b.is_void) or (b.value > 0 and a.is_void)
            for a, b in mirrored
        )

    @property
    def misfitting(self) -> int:
        return math.comb(len(self.cells), 2) - self.fitting

    @cached_property
    def words(self) -> int:
        """Count the cells that hold text where a number should be."""
        cells = (cell for row in self.cells for cell in row if cell.kind is Kind.TEXT)
        return sum(not cell.suits_diagonal for cell in cells)

    @property
    def is_clean(self) -> bool:
        return not (self.problem or self.misfitting or self.words)

    def named(self, title: str, respondent: str | None, block: str) -> "Square":
        return replace(self, title=title, respondent=respondent, block=block)

    def read(self, literal: bool) -> Reading:
        reader = _Reader(self, literal)
        upper = reader.upper()
        problems = reader.problems or ([self.problem] if self.problem else [])
        matrix, notes = None, self.notes
        try:
            if not problems:
                matrix, notes = ReciprocalMatrix.from_upper(upper), (*notes, *reader.notes())
        except InputError as refusal:
            problems = [str(refusal)]
        error = first_few(problems, 5, "; ") or None
        names = self.title, self.respondent, self.block
        return Reading(self.where, self.labels, matrix, notes, error, *names)


class _Reader:
    def __init__(self, square: Square, literal: bool) -> None:
        self.square, self.literal, self.cells = square, literal, square.cells
        self.problems: list[str] = []
        self.read_as: dict[str, None] = {}
        self.inverted: list[Cell] = []  # those that stand for a fraction too long to print
        self.pairs = list(pairs(len(self.cells)))
        self.halved = all(
            self.cells[i][j].is_void or self.cells[j][i].is_void for i, j in self.pairs
        )
        texts = (cell.text for row in self.cells for cell in row if cell.is_number)
        self.decimal_marks = {
            m[0] for text in texts if not _grouped(text) and (m := re.search("[.,]", text))
        }

    def upper(self) -> list[Fraction | None]:
        for i, row in enumerate(self.cells):
            if not row[i].suits_diagonal:
                self._complain(i, i, "lies on the diagonal and must be 1")
        return [self._entry(i, j) for i, j in self.pairs]

    def notes(self) -> list[str]:
        notes = [f"Read {first_few(list(self.read_as), 8)}."] if self.read_as else []
        if self.inverted:
            examples = first_few([_short(cell) for cell in self.inverted], 2)
            notes.append(f"Read as the exact reciprocal of the cell opposite: {examples}.")
        if self.halved and self.pairs and not self.square.listed:
            notes.append("Each pair is given once, so the other half is taken as its reciprocal.")
        return notes

    def _entry(self, i: int, j: int) -> Fraction | None:
        once = self.halved or self.square.listed
        both = {(i, j): self.cells[i][j], (j, i): self.cells[j][i]}
        given = [place for place, cell in both.items() if cell.problem or not cell.is_empty]
        if self.halved:  # the other half may be filled with zeros
            given = [place for place in given if not both[place].is_void]
        usable = [place for place in given if self._is_usable(*place)]
        if usable != given:
            return None
        if not given:
            names = f"{self.square.labels[i]} and {self.square.labels[j]}"
            if not self.square.listed:
                cells = f": {self._name(i, j)} and {self._name(j, i)} are {self.square.blank}"
            else:
                cells = f" from cell {name}" if (name := self.square.cell_name(i, j)) else ""
            self.problems.append(f"the judgement between {names} is missing{cells}")
        elif len(given) == 2:
            return self._from_both(i, j)
        elif once:
            value = self._from_one(*given[0])
            return value if given[0] == (i, j) else 1 / value
        else:
            [(k, m)] = given
            self.problems.append(
                f"{self._name(m, k)} is {self.square.blank}: a judgement is missing opposite "
                f"{self._name(k, m)}"
            )
        return None

    def _is_usable(self, i: int, j: int) -> bool:
        cell = self.cells[i][j]
        if not cell.is_number:
            self._complain(i, j, cell.problem or _no_number(cell))
        elif cell.value <= 0:
            self._complain(i, j, "is not positive")
        elif _is_date_serial(cell) and not self.literal and not together(cell, self.cells[j][i]):
            self._complain(i, j, DATE_PROBLEM.replace("a date", "the serial number of a date", 1))
        else:
            return True
        return False

    def _from_one(self, i: int, j: int) -> Fraction:
        cell = self.cells[i][j]
        if (mark := _grouped(cell.text)) and mark not in (self.decimal_marks or {"."}):
            self._complain(i, j, "is ambiguous: the mark may be for decimals or for thousands")
        return self._noted(cell, cell.value if self.literal else alone(cell))

    def _from_both(self, i: int, j: int) -> Fraction | None:
        cell, mirror = self.cells[i][j], self.cells[j][i]
        value = together(cell, mirror)
        if value is None or (self.literal and cell.value * mirror.value != 1):
            self.problems.append(
                f"{self._name(i, j)} is {_short(cell)} but {self._name(j, i)} is {_short(mirror)}, "
                "and these are not reciprocal"
            )
            return None
        value = cell.value if self.literal else value
        self._noted(mirror, 1 / value)
        return self._noted(cell, value)

    def _noted(self, cell: Cell, value: Fraction) -> Fraction:
        if value != cell.value and height(value) < 10**6:
            self.read_as[f"{_short(cell)} as {_brief(value)}"] = None
        elif value != cell.value:
            self.inverted.append(cell)
        return value

    def _name(self, i: int, j: int) -> str:
        labels = self.square.labels
        return f"cell {self.square.cell_name(i, j)} ({labels[i]} vs {labels[j]})"

    def _complain(self, i: int, j: int, cause: str) -> None:
        self.problems.append(f"{self._name(i, j)} holds {_short(self.cells[i][j])}, which {cause}")


def _no_number(cell: Cell) -> str:
    terms = re.fullmatch(r"[(\[<]([\d./ ]+[,;]){1,3}[\d./ ]+[)\]>]", cell.text[:99])
    return (
        "is a fuzzy or interval judgement: those are not supported" if terms else "is not a number"
    )


def _brief(value: Fraction) -> str:
    """Write a fraction with large terms by way of a decimal, if one is exact.

    >>> [_brief(Fraction(x)) for x in ("3/7", "1.2345", "10000/31416", "123/457")]
    ['3/7', '1.2345', '1/3.1416', '123/457']
    """
    for prefix, number in (("", value), ("1/", 1 / value)):
        if height(value) > 20 and Fraction(decimal := f"{float(number):.7g}") == number:
            return prefix + decimal
    return str(value)


def _short(cell: Cell) -> str:
    return cell.text if cell.is_number and len(cell.text) < 60 else reprlib.repr(cell.text)


def _grouped(text: str) -> str | None:
    """Return the mark of a number such as 2,500, where it could part thousands."""
    match = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text)
    return match[1] if match else None


def _is_date_serial(cell: Cell) -> bool:
    """1/2 to 1/9, typed into a spreadsheet from 2000 to 2049, are stored as such day numbers."""
    if cell.value.denominator > 1 or not 36526 <= cell.value < 54789:
        return False
    day = date.fromordinal(_SERIAL_ZERO + int(cell.value))
    return min(day.day, day.month) == 1 and 2 <= max(day.day, day.month) <= 9
