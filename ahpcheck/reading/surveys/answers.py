"""What a survey's answer says: a ratio, a signed value, or a side and a strength."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from ahpcheck.reading.cells import BLANK, Cell, Kind, read_cell
from ahpcheck.reading.surveys.headings import Question

SIGNS = ("negative-first", "negative-second")

Answer = tuple[Cell, bool]
"""How many times one item outweighs the other, and whether that item is the second."""

WHO = re.compile(
    r"respond|partici|expert|decid|decision.?maker|(?<![a-z])(?:id|name|nama|nom|nombre|person|"
    r"subject|user|dm|no)(?![a-z])|(?-i:[a-z]I[dD]$)|эксперт|имя|专家|姓名",
    re.IGNORECASE,
)
"""The heading of a column that names respondents."""

_CODES = 77  # 77, 88 and 99 are usual codes for no answer
_ONE = read_cell("1")
_MISSING = {"na", "n/a", "n.a.", "nan", "<na>", "null", "none", "."}
_EQUAL = re.compile(
    r"\W*(?:1\W*)?(?:both |they |the |are )*"
    r"(?:equal|same|both$|neither|no pref|gleich|igual|[eé]gal|sama|равн|同)|=$"
)
_NOT_QUITE = re.compile(r"(?:to|-) ?(?:moderate|weak|slight)|(?<![\w.])[2-9]\W*$")
_FILLER = re.compile(r"\b(?:is|more|important|preferred|better|by|times)\b|(?<![a-z])x\b|[:()=×*]")
_LEADING = re.compile(r"\(?(\d+(?:[.,]\d+)?)(?:\)|x?$| ?[-–—:=(.]? ?[^\W\d])")
_OWED = re.compile(r"\((\d)\)|(\d)-")
_POSITIONS = {"left": 1, "first": 1, "a": 1, "right": -1, "second": -1, "b": -1}


def is_missing(cell: Cell) -> bool:
    return (cell.is_empty and not cell.problem) or cell.text.casefold() in _MISSING


@lru_cache(maxsize=4096)
def choice(text: str, question: Question, lettered: bool) -> tuple[int, Cell] | None:
    """Read `Cost`, `Cost (3)` or `Equal` as 1 for the first item, −1 or 0, and any strength.

    If `lettered`, some item is called A or B, so those letters do not stand for the sides.
    """
    text, (first, second) = text.casefold(), question.pair
    for name, side in sorted(((first, 1), (second, -1)), key=lambda x: -len(x[0])):
        for rest in (text.removeprefix(name), text.removesuffix(name), text.replace(name, " ", 1)):
            strength = read_cell(_FILLER.sub(" ", rest).rstrip(".").strip(" -–"))
            joined = name[-1].isdigit() and re.search(rf"{re.escape(name)}\d", text)
            if rest != text and not joined and (strength.is_number or strength is BLANK):
                return side, strength
    if text in _POSITIONS and not (lettered and len(text) == 1):
        return _POSITIONS[text], BLANK
    rest = re.sub(rf"^{re.escape(first)} \S+ {re.escape(second)} ", "", text)  # "A and B are equal"
    return (0, _ONE) if _EQUAL.match(rest) and not _NOT_QUITE.search(rest) else None


def strength_of(cell: Cell) -> Cell:
    """Read `3`, or `3 - moderately`."""
    match = _LEADING.match(cell.text) if cell.kind is Kind.TEXT else None
    return read_cell(match[1]) if match else cell


@lru_cache(maxsize=4096)
def sided(cell: Cell, beside: Cell, question: Question, lettered: bool) -> Answer:
    """Read a choice, with the strength that stands in it or beside it."""
    chosen, strength = choice(cell.text, question, lettered), strength_of(beside)
    if not chosen:
        if is_missing(cell) or cell.value == 1:
            return (_ONE if strength.value == 1 or cell.value == 1 else BLANK), False
        return _spoilt(cell, f"is neither {question.first} nor {question.second}")
    side, own = chosen
    if own.is_number and strength.is_number and strength.value not in (own.value, 0):
        return _spoilt(cell, f"disagrees with the strength {strength.text} beside it")
    strength = own if own.is_number else strength
    if is_missing(strength):
        return _spoilt(cell, "lacks its strength")
    if strength.value < 1:
        return _spoilt(cell, f"has the strength {strength.text[:40]!r}, not a number from 1 up")
    return strength, side < 0


def with_minus(cell: Cell) -> Cell:
    """Read `(3)` and `3-`, as accountants write them."""
    match = _OWED.fullmatch(cell.text) if cell.kind is Kind.TEXT else None
    return replace(read_cell(f"-{match[1] or match[2]}"), text=cell.text) if match else cell


@lru_cache(maxsize=4096)
def numeric(cell: Cell, signs: str | None) -> Answer:
    """Read a ratio, or with `signs` a signed value."""
    if is_missing(cell):
        return BLANK, False
    if not (cell.is_number and signs):
        return _spoilt(cell, "is not positive") if cell.is_void else (cell, False)
    if not 1 <= abs(cell.value) < _CODES:
        return _spoilt(cell, "is no signed value: those run from ±1, for equal, to ±9")
    return replace(cell, value=abs(cell.value)), (cell.value < 0) != (signs == SIGNS[0])


def _spoilt(cell: Cell, problem: str) -> Answer:
    return Cell(cell.text, Kind.SPOILT, problem=problem), False


def is_negative(cell: Cell) -> bool:
    return cell.value.numerator < 0 and -_CODES < cell.value <= -1


def is_fraction(cell: Cell) -> bool:
    return 0 < cell.value.numerator < cell.value.denominator


def other_scale(cells: Iterable[Cell], signs: str | None) -> str | None:
    """Recognise answers that count steps along a scale, and so are not strengths."""
    values = [cell.value for cell in cells if cell.is_number and cell.value < _CODES]
    if any(value.denominator > 1 for value in set(values)) or not values:
        return None
    low, high = min(values), max(values)
    if low > 0 and 9 < high <= 17 and not signs:
        return (
            f"the answers are whole numbers up to {high}, like positions on a scale of 17 steps. "
            f"Recode them as ratios from 1/9 to 9, or if they are ratios give --signs {SIGNS[1]}"
        )
    if sum(not x for x in values) > 1 and -1 in values and 1 in values and max(-low, high) < 9:
        return (
            "the answers hold −1, 0 and 1, like steps from −8 to 8, which are not strengths. "
            "Recode them to run from ±1, for equal, to ±9"
        )
    return None
