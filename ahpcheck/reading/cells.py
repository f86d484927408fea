"""What one cell says, and what two mirrored cells say together."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property, lru_cache

from refimpl import InputError
from refimpl.internal import MAX_DIGITS, height, simplest_between, to_fraction

DATE_PROBLEM = "is a date: a spreadsheet made it from a fraction such as 1/3. Type it as =1/3"

_PLAIN = r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?"
_NUMBER = re.compile(rf"(?:(\d+) (?=\d+/\d+$))?({_PLAIN})(?: ?/ ?({_PLAIN}))?", re.ASCII)
_DECIMAL = re.compile(r"(\d{1,30})(?:[.,](\d{1,30}))?", re.ASCII)
_MONTH = (
    r"(?:jan|ene|gen|feb|f[eé]v|m[aä]r|mrz|apr|a[vb]r|ma[yig]|mei|ju[nil]|giu|lug|a[ugo]|se[pt])"
)
_DATE = re.compile(
    rf"(?:\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?:[ T][\d:.]+.*)?|\d\d?月\d\d?日"
    rf"|\d\d?[-/. ]+{_MONTH}\w{{0,6}}\.?(?:[-/. ]+\d+)?|{_MONTH}[a-z]?[-/. ]\d\d?)",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#(?:[^\W\d]{2,12}(?:/0)?[!?]|N/[AD]|NV|¡[A-Z/0]+!)|Err:5\d\d")
_ENDLESS = re.compile(rf"(?<!\d)(\d{{{5 * MAX_DIGITS}}})\d+")
_UNSEEN = "\ufeff\u200b\u200e\u200f\u061c\u202a\u202b\u202c"
_SIGNS = str.maketrans("−–－⁄∕／．，٫", "---///.,,", _UNSEEN)


class Kind(Enum):
    BLANK = auto()
    DASH = auto()
    TEXT = auto()
    NUMBER = auto()
    SPOILT = auto()
    """Meant as a number, but unusable."""


@dataclass(frozen=True)
class Cell:
    text: str
    kind: Kind
    value: Fraction = Fraction(0)
    unit: Fraction = Fraction(0)
    """One unit in the last place of a decimal. Integers and fractions are exact, and have 0."""
    problem: str = ""
    """Why it is spoilt. A spreadsheet's error value has one too, but counts as blank."""
    computed: bool = False
    """Whether it is a workbook's float, in which a fraction was recognised."""

    def __hash__(self) -> int:
        return hash(self.text)  # a fraction's hash is slow

    @cached_property
    def is_number(self) -> bool:
        return self.kind is Kind.NUMBER

    @cached_property
    def is_empty(self) -> bool:
        return self.kind in (Kind.BLANK, Kind.DASH)

    @cached_property
    def is_void(self) -> bool:
        """Whether it holds no judgement, as the unused half of a matrix may."""
        return (self.is_empty and not self.problem) or (self.is_number and not self.value)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it was meant as a number."""
        return self.kind in (Kind.NUMBER, Kind.SPOILT)

    @cached_property
    def marks_diagonal(self) -> bool:
        return self.value == 1 or self.kind is Kind.DASH

    @cached_property
    def suits_diagonal(self) -> bool:
        return self.marks_diagonal or self.text in ("", "x", "X", "*")


BLANK = Cell("", Kind.BLANK)


def shortened(text: str) -> str:
    """Cut runs of digits far past the limit, so that they reach its message quickly."""
    return _ENDLESS.sub(r"\1", text)


@lru_cache(maxsize=4096)
def read_cell(raw: str) -> Cell:
    """Classify a cell's text.

    >>> [str(read_cell(text).value) for text in ("=1/3", " 0,25", "1½", "2 1/2")]
    ['1/3', '1/4', '3/2', '5/2']
    """
    if match := _DECIMAL.fullmatch(raw):  # the usual case, quickly
        scale = 10 ** len(match[2] or "")
        unit = Fraction(1, scale) if match[2] else Fraction(0)
        return Cell(raw, Kind.NUMBER, Fraction(int(match[1] + (match[2] or "")), scale), unit)
    text = " ".join(unicodedata.normalize("NFC", raw).split()).strip(_UNSEEN + " ")
    if not text:
        return BLANK
    if not text.strip("-–—−_"):
        return Cell(text, Kind.DASH)
    if _DATE.fullmatch(text[:100]):
        return Cell(text, Kind.SPOILT, problem=DATE_PROBLEM)
    if _ERROR.fullmatch(text):
        return Cell(text, Kind.BLANK, problem="is a spreadsheet's error value")
    plain = text if text.isascii() else "".join(map(_in_ascii, text)).translate(_SIGNS)
    if not (match := _NUMBER.fullmatch(" ".join(plain.split()).lstrip("='").strip('" '))):
        return Cell(text, Kind.TEXT)
    whole, top, bottom = (part and part.replace(",", ".") for part in match.groups())
    try:
        value = Fraction(to_fraction(f"{top}/{bottom or 1}", "") + to_fraction(whole or 0, ""))
    except InputError as error:
        return Cell(text, Kind.SPOILT, problem=str(error).strip())
    exponent = 0 if bottom else int(Decimal(top).as_tuple().exponent)
    return Cell(text, Kind.NUMBER, value, Fraction(10) ** exponent if exponent < 0 else Fraction(0))


@lru_cache(maxsize=2**17)  # enough for the cells of the largest matrix
def intended(cell: Cell) -> Fraction:
    """Return what a positive number stands for: 0.33 and 0.1666 are fractions rounded or cut.

    >>> [str(intended(read_cell(text))) for text in ("0.33", "0.1666", "0.3", "0.4285714285714286")]
    ['1/3', '1/6', '3/10', '3/7']
    """
    if scale_value := _scale_fraction(cell):
        return scale_value
    if _is_printed_float(cell):
        error = max(cell.unit / 2, cell.value / 2**51)
        if height(simplest := simplest_between(cell.value - error, cell.value + error)) < 10**4:
            return simplest
    return cell.value


@lru_cache(maxsize=2**16)  # enough for the pairs of the largest matrix
def reconcile(cell: Cell, mirror: Cell) -> Fraction | None:
    """Return the value of `cell` if the two are reciprocal to their printed digits.

    >>> [reconcile(*map(read_cell, p)) for p in (("0.333", "3.003"), ("5.5", "0.18"), ("2", "0.4"))]
    [Fraction(1, 3), Fraction(11, 2), None]
    """
    if not (cell.is_number and mirror.is_number and cell.value > 0 and mirror.value > 0):
        return None
    if cell.value * mirror.value == 1:  # a formula's result is only as good as what was typed
        if mirror.computed and (typed := _scale_fraction(cell)):
            return typed
        return 1 / typed if cell.computed and (typed := _scale_fraction(mirror)) else cell.value
    readings = []  # (its rank, where 0 is the most trusted, and the value of `cell`)
    for source, other, power in ((cell, mirror, 1), (mirror, cell, -1)):
        meant = intended(source)
        # 3.003 was computed from 0.333 as typed, and it is printed at least as finely.
        fits, fits_typed = (_shows_inverse(other, number) for number in (meant, source.value))
        finer = other.unit <= source.unit or _is_printed_float(other)
        if _scale_fraction(source) and (fits or (fits_typed and finer)):
            readings.append((0, meant**power))
        elif fits:
            readings.append((1 + bool(source.unit), meant**power))
        elif fits_typed:
            readings.append((3, source.value**power))
    # 0.2 is 1/5 exactly. Opposite 4 or 6 it is likelier a slip than a rounding.
    values = {cell.value.as_integer_ratio(), mirror.value.as_integer_ratio()}
    if not readings or ((1, 5) in values and values & {(4, 1), (6, 1)}):
        return None
    return min(readings, key=lambda reading: (reading[0], height(reading[1])))[1]


@lru_cache(maxsize=4096)
def is_on_scale(cell: Cell, *, signed: bool = False) -> bool:
    """Tell whether it stands for one of 1/9, …, 9, or if `signed` for one of −9, …, −1 too."""
    if cell.value <= 0:
        return signed and cell.value in range(-9, 0)
    top, bottom = sorted(intended(cell).as_integer_ratio())
    return top == 1 and bottom <= 9


@lru_cache(maxsize=4096)
def is_in_range(cell: Cell) -> bool:
    """Tell whether its size is that of a judgement on one of the usual scales."""
    return Fraction(1, 20) <= cell.value <= 20 or -20 <= cell.value <= -1


@lru_cache(maxsize=4096)
def is_typed(cell: Cell) -> bool:
    """Tell whether it is as simple as a judgement that a person gives: 7, 1.5 or 2/3, not 1.08."""
    return height(intended(cell)) <= 20 if cell.value > 0 else is_on_scale(cell, signed=True)


def _shows_inverse(cell: Cell, number: Fraction | int) -> bool:
    """Tell whether the cell is 1/number rounded, cut, or printed from a float."""
    # All terms are multiplied by the denominators, since integers are much faster than fractions.
    (bottom, top), (a, b) = number.as_integer_ratio(), cell.value.as_integer_ratio()
    exact = top * b * cell.unit.denominator
    error, unit = exact - a * bottom * cell.unit.denominator, cell.unit.numerator * bottom * b
    if error == 0 or -unit <= 2 * error < 2 * unit:
        return True
    return _is_printed_float(cell) and abs(error) * 10**13 <= exact


def _scale_fraction(cell: Cell) -> Fraction | None:
    """Return the one of 1/2, …, 1/9 that a decimal shows to two or more places."""
    a, b = cell.value.as_integer_ratio()
    if a < b and _is_printed_float(cell) and len(short := f"{a / b:.13g}") < 11:
        cell = read_cell(short)  # 0.333332999999999 is 0.333333 with a spreadsheet's noise
    k = (2 * b + a) // (2 * a)  # the nearest whole number to its reciprocal
    fits = cell.unit.denominator >= 100 and 2 <= k <= 9 and _shows_inverse(cell, k)
    return Fraction(1, k) if fits else None


def _is_printed_float(cell: Cell) -> bool:
    """A float prints with 12 to 20 digits. A longer decimal is meant as it stands."""
    digits = cell.value.numerator * cell.unit.denominator // cell.value.denominator
    return bool(cell.unit) and 10**11 <= digits < 10**20


def _in_ascii(character: str) -> str:
    if unicodedata.decomposition(character).startswith("<fraction>"):
        return " " + unicodedata.normalize("NFKC", character)
    return str(unicodedata.decimal(character, character))
