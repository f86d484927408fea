"""Turn a square of cells into a reciprocal matrix, or name the cells that prevent it."""

import re
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import starmap

from ahpcheck.reading.cells import DATE_PROBLEM, Cell, intended, is_in_range, is_typed, reconcile
from ahpcheck.text import first_few
from refimpl import InputError, ReciprocalMatrix
from refimpl.internal import height, pairs, trusted_matrix

_SERIAL_ZERO = date(1899, 12, 30).toordinal()
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")  # as 2,500, whose mark could part thousands
_FUZZY = re.compile(r"[(\[<]([\d./ ]+[,;]){1,3}[\d./ ]+[)\]>]")
_FAR_OFF = "Used as it stands: {}. If that is a code for no answer, empty the cell."


@dataclass(frozen=True)
class Reading:
    """One matrix of a file. If it is bad, `matrix` is None and `error` says why."""

    where: str
    labels: tuple[str, ...]
    matrix: ReciprocalMatrix | None
    notes: tuple[str, ...] = ()
    error: str | None = None
    title: str = ""
    """What a person would call it: the respondent's id or name, its heading, or both."""
    respondent: str | None = None
    """Who gave it, for a survey's rows and a model's several deciders."""
    block: str = ""
    """Its set of questions. Respondents' readings of one block have the same labels, in order."""
    warnings: tuple[str, ...] = ()
    """Those of the notes that should be heeded before it is combined with others."""


@dataclass(frozen=True)
class Square:
    """The cells of one matrix, and the way to name each of them."""

    reading: Reading
    """All but the matrix. Its error is what is wrong with the outline or the labels."""
    cells: Sequence[Sequence[Cell]] = ()
    cell_name: Callable[[int, int], str] = lambda i, j: ""
    listed: bool = False
    """Whether it came pair by pair, so that each pair may be given once or twice."""
    blank: str = "empty"

    @cached_property
    def entries(self) -> list[Cell]:
        """The cells off the diagonal that are filled in."""
        return [cell for pair in self.mirrored for cell in pair if not cell.is_void]

    @cached_property
    def mirrored(self) -> list[tuple[Cell, Cell]]:
        return [(self.cells[i][j], self.cells[j][i]) for i, j in pairs(len(self.cells))]

    @cached_property
    def agreed(self) -> list[Fraction]:
        """The values of the pairs that are given twice, in agreement."""
        return list(filter(None, starmap(reconcile, self.mirrored)))

    @cached_property
    def fitting(self) -> int:
        """Count those, and the pairs that are given once."""
        given = (b if a.is_void else a for a, b in self.mirrored if a.is_void or b.is_void)
        return len(self.agreed) + sum(cell.value > 0 for cell in given)

    @property
    def misfitting(self) -> int:
        return len(self.mirrored) - self.fitting

    @cached_property
    def bad_cells(self) -> int:
        """Count the cells that hold text where a number should be, or no 1 on the diagonal."""
        cells = [cell for cell in self.entries if not (cell.is_numeric or cell.is_empty)]
        cells += [row[k] for k, row in enumerate(self.cells)]
        return sum(not cell.suits_diagonal for cell in cells)

    @property
    def is_clean(self) -> bool:
        return not (self.reading.error or self.misfitting or self.bad_cells)

    @property
    def all_ones(self) -> bool:
        return bool(self.entries) and all(cell.value == 1 for cell in self.entries)

    @property
    def is_unfilled(self) -> bool:
        """Whether it has only blanks and zeros, and the errors that formulas make of them."""
        return len(self.cells) > 1 and all(cell.is_empty for cell in self.entries)

    @property
    def is_typed(self) -> bool:
        return 2 * sum(map(is_typed, self.entries)) > len(self.entries)

    def read(self, literal: bool) -> Reading:
        if self.reading.error:
            return self.reading
        if self.is_unfilled and not self.listed:
            return replace(self.reading, error=f"it is not filled in: its cells are {self.blank}")
        try:
            return _Reader(self, literal).reading()
        except InputError as refusal:
            return replace(self.reading, error=str(refusal))


class _Reader:
    """Reads one square, and notes what it infers. With `literal`, it takes numbers as typed."""

    def __init__(self, square: Square, literal: bool) -> None:
        self.square, self.literal, self.cells = square, literal, square.cells
        self.labels, self.pairs = square.reading.labels, list(pairs(len(self.cells)))
        self.halved = all(a.is_void or b.is_void for a, b in square.mirrored)
        self.read_as: dict[str, None] = {}
        self.far_off: list[str] = []

    def reading(self) -> Reading:
        diagonal = (k for k, row in enumerate(self.cells) if not row[k].suits_diagonal)
        problems = [self._bad(k, k, "lies on the diagonal and must be 1") for k in diagonal]
        upper = []
        for i, j in self.pairs:
            try:
                upper.append(self._entry(i, j))
            except InputError as problem:
                problems.append(str(problem))
        if problems:
            raise InputError(first_few(problems, 5, "; "))
        warnings = (_FAR_OFF.format(first_few(self.far_off, 3, "; ")),) if self.far_off else ()
        notes = [*self.square.reading.notes, *warnings]
        if self.read_as:
            notes.append(f"Read {first_few(list(self.read_as), 8)}.")
        if self.halved and self.pairs and not self.square.listed:
            notes.append("Each pair is given once, so the other half is taken as its reciprocal.")
        # Short entries are within every limit, and checking them again would slow a large survey.
        n, short = len(self.cells), all(height(x) < 10**9 for x in upper)
        matrix = trusted_matrix(n, upper) if short else ReciprocalMatrix.from_upper(upper)
        return replace(self.square.reading, matrix=matrix, notes=tuple(notes), warnings=warnings)

    def _entry(self, i: int, j: int) -> Fraction:
        cell, mirror, blank = self.cells[i][j], self.cells[j][i], self.square.blank
        given = self._is_given(i, j), self._is_given(j, i)
        if not any(given):
            place = f": {self._name(i, j)} and {self._name(j, i)} are {blank}"
            if self.square.listed:
                place = f" from cell {name}" if (name := self.square.cell_name(i, j)) else ""
            names = f"{self.labels[i]} and {self.labels[j]}"
            raise InputError(f"the judgement between {names} is missing{place}")
        if not all(given):
            return self._from_one(i, j) if given[0] else 1 / self._from_one(j, i)
        value = reconcile(cell, mirror)
        if value is None or (self.literal and cell.value * mirror.value != 1):
            sizes = f"{_short(cell)} but {self._name(j, i)} is {_short(mirror)}"
            raise InputError(f"{self._name(i, j)} is {sizes}, and these are not reciprocal")
        value = cell.value if self.literal else value
        self._noted(mirror, cell, 1 / value)
        return self._noted(cell, mirror, value)

    def _is_given(self, i: int, j: int) -> bool:
        """Refuse a cell that holds something other than a judgement. An unused half may hold 0s."""
        cell = self.cells[i][j]
        if cell.is_void and (self.halved or not cell.is_number):
            return False
        if is_in_range(cell) and cell.value.numerator > 0:
            return True
        if _FUZZY.fullmatch(cell.text[:99]):
            cause = "is a fuzzy or interval judgement: those are not supported"
        elif cell.value <= 0:
            cause = "is not positive" if cell.is_number else cell.problem or "is not a number"
        elif _is_date_serial(cell) and not self.literal and not reconcile(cell, self.cells[j][i]):
            cause = DATE_PROBLEM.replace("a date", "the serial number of a date", 1)
        else:
            if self.square.reading.respondent is not None:
                self.far_off.append(self._bad(i, j, "is far off the scale from 1/9 to 9"))
            return True
        raise InputError(self._bad(i, j, cause))

    def _from_one(self, i: int, j: int) -> Fraction:
        cell = self.cells[i][j]
        if not (self.halved or self.square.listed):
            missing = f"a judgement is missing opposite {self._name(i, j)}"
            raise InputError(f"{self._name(j, i)} is {self.square.blank}: {missing}")
        if (grouped := _GROUPED.fullmatch(cell.text)) and grouped[1] not in self._decimal_marks:
            cause = "is ambiguous: the mark may be for decimals or for thousands"
            raise InputError(self._bad(i, j, cause))
        return self._noted(cell, self.cells[j][i], cell.value if self.literal else intended(cell))

    @cached_property
    def _decimal_marks(self) -> set[str]:
        texts = (x.text for row in self.cells for x in row if not _GROUPED.fullmatch(x.text))
        return {mark for text in texts for mark in ".," if mark in text} or {"."}

    def _noted(self, cell: Cell, mirror: Cell, value: Fraction) -> Fraction:
        if value != cell.value:
            inverted = height(value) > 20 and value * mirror.value == 1
            self.read_as[f"{_short(cell)} as {f'1/{_short(mirror)}' if inverted else value}"] = None
        return value

    def _name(self, i: int, j: int) -> str:
        return f"cell {self.square.cell_name(i, j)} ({self.labels[i]} vs {self.labels[j]})"

    def _bad(self, i: int, j: int, cause: str) -> str:
        return f"{self._name(i, j)} holds {_short(self.cells[i][j])}, which {cause}"


def _short(cell: Cell) -> str:
    return cell.text if cell.is_number and len(cell.text) < 60 else reprlib.repr(cell.text)


def _is_date_serial(cell: Cell) -> bool:
    """1/2 to 1/9, typed into a spreadsheet from 2000 to 2049, are stored as such day numbers."""
    if cell.value.denominator > 1 or not 36526 <= cell.value < 54789:
        return False
    day = date.fromordinal(_SERIAL_ZERO + int(cell.value))
    return min(day.day, day.month) == 1 and 2 <= max(day.day, day.month) <= 9
