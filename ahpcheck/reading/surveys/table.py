"""The table of a survey: its header, its respondents, and the columns that hold each answer."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

from ahpcheck.reading.cells import BLANK, Cell, Kind, is_in_range, is_on_scale
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.surveys import answers, headings
from ahpcheck.reading.surveys.headings import DIGITS, Question

Row = dict[int, Cell]

_SUMMARY = re.compile(
    r"\b(?:(?:geo)?mean|average|avg|median|mode|total|sum|sd|std|stdev|min|max|gm|aggregated?|"
    r"consensus|mittelwert|moyenne|promedio|m[eé]dia|rata-rata|среднее)\b|平均",
    re.IGNORECASE,
)
_NAMES = re.compile("(?i)(min|max|mode|gm|sd|media)$")  # such words may name a respondent too
_ASKING = re.compile(r"(?i)\?|\b(which|how|or|vs|versus|compared?)\b|^\S*$")
_COMPARING = re.compile(r"(?i)\b(more|less|equal|prefer|better|worse)")
_is_judgement = partial(is_on_scale, signed=True)
_STRENGTH = re.compile(r"much|many times|strength|intens|importan|degree|scale", re.IGNORECASE)


@dataclass
class Table:
    """Here a row is a respondent. If `turned`, it is a column of the grid."""

    grid: Grid
    turned: bool
    top: int
    header: Row
    below: dict[int, Row]
    """All that follows the header, up to the next one."""
    questions: list[Question]
    strengths: dict[int, int] = field(default_factory=dict)
    """For each question that is answered with a side, the column of its strength."""
    sides: dict[int, int] = field(default_factory=dict)
    """And the column of its side."""
    rows: dict[int, Row] = field(default_factory=dict)
    """The respondents."""
    summaries: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    """Rows under the questions that belong to another table, or hold only unread words."""

    def place(self, row: int, column: int) -> Place:
        return (column, row) if self.turned else (row, column)

    def name(self, row: int, column: int) -> str:
        return self.grid.cell_name(self.place(row, column))

    def where(self, rows: list[int], block: list[Question]) -> str:
        columns = self.columns(block)
        corners = self.place(rows[0], columns[0]), self.place(rows[-1], columns[-1])
        return self.grid.area(corners).where

    def filled(self, column: int) -> list[Cell]:
        cells = (row.get(column, BLANK) for row in self.rows.values())
        return [cell for cell in cells if not answers.is_missing(cell)]

    @cached_property
    def lettered(self) -> bool:
        return any(name in ("a", "b") for question in self.questions for name in question.pair)

    def columns(self, block: list[Question]) -> list[int]:
        places = ((q.column, self.sides.get(q.column), self.strengths.get(q.column)) for q in block)
        return sorted({column for place in places for column in place if column is not None})

    @cached_property
    def id_column(self) -> int:
        """Take a column headed like an id, or one of distinct words, or one that counts, or −1."""

        def merit(column: int) -> tuple[bool, ...]:
            cells = self.filled(column)
            distinct = len(set(cells)) == len(self.rows)
            worded = any(cell.kind is Kind.TEXT for cell in cells) and column < asked[0]
            headed = bool(cells and answers.WHO.search(self.header.get(column, BLANK).text[:40]))
            counts = [c.value for c in cells] in ([*range(k, k + len(cells))] for k in (0, 1))
            first = column == columns[0] and (counts or not any(c.is_number for c in cells))
            return headed and distinct, headed, distinct and worded, distinct and first

        asked = self.columns(self.questions)
        columns = sorted({c for row in self.rows.values() for c in row}.difference(asked))
        best = max(columns, key=merit, default=-1)
        return best if columns and any(merit(best)) else -1

    def __post_init__(self) -> None:
        """Find the respondents, the questions that close no triangle, sides and strengths."""
        self._find_rows()
        self._add_lone_questions()
        self._find_strengths()
        self._drop_other_columns()
        self._drop_summaries()

    def _find_rows(self) -> None:
        """The respondents end where another table starts: at its header, or after a gap."""
        asked = {question.column: question for question in self.questions}
        apart = ended = False
        for r, row in self.below.items():
            row |= {c: answers.with_minus(row[c]) for c in asked.keys() & row}
            apart |= bool(self.rows) and not self.turned and self.grid.gap_above(r)
            given = [c for c in row if c in asked and not answers.is_missing(row[c])]
            texts = ((row[c].text, asked[c]) for c in given if not row[c].is_numeric)
            words = {x for x, q in texts if not answers.choice(x, q, self.lettered)}
            unread = len(words) == len(given) > 0
            unread = unread and not _fits_as_answers(row, self.questions, apart)
            is_header = 2 * len(words) >= len(given) if apart else unread and len(words) > 1
            unlike = (apart or not given) and not self._is_like_the_last(row, given)
            ended |= bool(self.rows and given) and (is_header or unlike)
            if ended or unlike or (unread and not self.rows) or (apart and not given):
                self.skipped += [r] * (2 * len(given) > len(asked))
            else:
                self.rows[r], apart = row, False

    def _is_like_the_last(self, row: Row, given: list[int]) -> bool:
        """Tell whether a row starts as a respondent's does, and holds the same kind of answers."""
        other = next(reversed((self.rows or self.below).values()))
        first, own = other[min(other)], row[min(row)]
        starts_alike = min(row) == min(other) and own.kind is first.kind and other is not row
        if not given:
            return starts_alike and own.text.count(" ") <= first.text.count(" ")
        unlike = sum(row[c].is_numeric != other.get(c, row[c]).is_numeric for c in given)
        return starts_alike and 2 * unlike <= len(given)

    def _add_lone_questions(self) -> None:
        known, used = list(self.questions), set(self.columns(self.questions))
        names, wordings = headings.labels(known), {question.wording for question in known}
        for column, cell in self.header.items():
            free = column not in used and headings.may_be_question(cell.text)
            if not (free and (question := headings.lone_question(column, cell.text, known))):
                continue
            cells = self.filled(column)
            telling = any(answers.is_negative(c) or answers.is_fraction(c) for c in cells)
            alike = question.wording in wordings and (telling or names.keys() & question.pair)
            scaled = alike and cells and all(map(_is_judgement, cells))
            # A remark may mention "A vs B" too, but has no answers and names none of the items.
            asks = question.versus and (cells or not known or names.keys() & question.pair)
            if asks or scaled or self._holds_sides(column, question):
                self.questions.append(question)
        self.questions.sort(key=lambda question: question.column)

    def _holds_sides(self, column: int, question: Question) -> bool:
        cells = self.filled(column)
        chosen = [answers.choice(c.text, question, self.lettered) for c in cells if not c.is_number]
        return 2 * sum(map(bool, chosen)) >= len(cells) > 0

    def _find_strengths(self) -> None:
        """Match each column of sides with its strengths. Either of them may name the pair."""
        asked = {question.column: question for question in self.questions}
        sided = [q for q in self.questions if self._holds_sides(q.column, q)]
        self.sides = {question.column: question.column for question in sided}
        # The strengths follow their sides, unless only the headings before them are alike.
        surest = [q for q in sided if q.in_triangle] or sided
        before, after = ({self._wording(q.column + k) for q in surest} for k in (-1, 1))
        step = -1 if len(before) == 1 < len(after) else 1
        twins = defaultdict(list)  # columns of numbers whose headings name the same pair
        for q in (q for q in self.questions if sided and q not in sided):
            if any(answers.strength_of(cell).is_number for cell in self.filled(q.column)):
                twins[q.pair].append(q.column)
        for question in sided:
            column = question.column
            if twins[question.pair]:
                self.strengths[column] = twins[question.pair].pop(0)
            elif column + step in self.header and column + step not in asked:
                self.strengths[column] = column + step
        used = set(self.strengths.values())
        self.questions = [question for question in self.questions if question.column not in used]
        for step in (1, -1):
            plain = [q for q in self.questions if q.column not in self.sides]
            free = [q for q in plain if q.column + step not in asked.keys() | used]
            beside = [q for q in free if self._holds_sides(q.column + step, q)]
            if len(beside) > 1:  # and so no respondent who is called like an item
                self.sides |= {question.column: question.column + step for question in beside}
                self.strengths |= {question.column: question.column for question in beside}

    def _wording(self, column: int) -> str:
        return DIGITS.sub("", self.header.get(column, BLANK).text).rstrip(". _")

    def _drop_other_columns(self) -> None:
        """Drop such as `Tea or coffee?`, `Comments on A vs B`, and a weight for each item."""
        answered = {question for question in self.questions if self.is_answered([question])}
        pairs = {question.pair for question in answered}
        usual = {self._wording(self.strengths.get(q.column, -1)) for q in answered if q.in_triangle}
        false_items = {name for name in headings.labels(self.questions) if self._is_no_item(name)}

        def is_kept(question: Question) -> bool:
            if question.in_triangle or question.versus:
                repeated = question not in answered and question.pair in pairs
                return not repeated and false_items.isdisjoint(question.pair)
            wording = self._wording(self.strengths.get(question.column, -1))
            sided = wording in usual - {""} or bool(_STRENGTH.search(wording))
            return question in answered and (sided or question.column not in self.sides)

        self.questions = list(filter(is_kept, self.questions))

    def _is_no_item(self, name: str) -> bool:
        """Tell whether it is as `weight` in `Cost_weight`: its answers alone are off the scale."""
        own = [question for question in self.questions if name in question.pair]
        if len(own) < 3 or any(q.versus or q.column in self.sides for q in own):
            return False
        others = [question for question in self.questions if name not in question.pair]
        return self._share(own, _is_judgement) < 0.5 and self._share(others, _is_judgement) > 0.9

    def is_answered(self, block: list[Question]) -> bool:
        """Tell whether at least half of the answers could be judgements."""
        return self._share(block, is_in_range) >= 0.5

    def _share(self, block: list[Question], holds: Callable[[Cell], bool]) -> float:
        """The share of the answers for which it holds. Of a long survey, a sample is enough."""
        rows = list(self.rows.values())[:: len(self.rows) // 500 + 1]
        cells = [self.answer(row, question, None)[0] for row in rows for question in block]
        return sum(map(holds, cells)) / max(sum(cell is not BLANK for cell in cells), 1)

    def answer(self, row: Row, question: Question, signs: str | None) -> answers.Answer:
        column = question.column
        if column not in self.sides:
            return answers.numeric(row.get(column, BLANK), signs)
        side, strength = (row.get(x.get(column, -1), BLANK) for x in (self.sides, self.strengths))
        return answers.sided(side, strength, question, self.lettered)

    def _drop_summaries(self) -> None:
        """Drop the rows whose heading or values show means or the like."""
        asked = self.columns(self.questions) or [0]
        named = any(min(row) < asked[0] for row in self.rows.values())
        for r, row in list(self.rows.items()):
            head = " ".join(cell.text for c, cell in row.items() if c < asked[0])
            numbers = [row[c] for c in asked if row.get(c, BLANK).is_number]
            computed = 2 * sum(map(_is_judgement, numbers)) < len(numbers)
            match = _SUMMARY.search(head) if len(head) < 40 else None
            plainly = match and head.rstrip(".: ").endswith(match[0]) and not _NAMES.match(match[0])
            if len(self.rows) > 1 and (plainly or (computed and (match or (named and not head)))):
                self.summaries.append(r)
                del self.rows[r]


def _fits_as_answers(row: Row, questions: list[Question], apart: bool) -> bool:
    """Tell whether half of the cells under the questions answer them, if only in words."""

    def fits(cell: Cell, question: Question) -> bool:
        named = not apart and all(name in cell.text.casefold() for name in question.pair)
        stated = (named or _COMPARING.search(cell.text)) and not _ASKING.search(cell.text)
        return bool(cell.is_numeric or stated or answers.choice(cell.text, question, True))

    return 2 * sum(fits(row.get(q.column, BLANK), q) for q in questions) >= len(questions) > 0


def tables(grid: Grid, *, turned: bool) -> Iterator[Table]:
    """Yield a table for each row that names pairs, and does not answer those of the row before."""
    rows: dict[int, Row] = defaultdict(dict)
    for r, c in sorted(place[::-1] if turned else place for place in grid.cells):
        rows[r][c] = grid[(c, r) if turned else (r, c)]
    found, latest = dict[int, list[Question]](), list[Question]()
    for r, row in rows.items():
        apart = not turned and grid.gap_above(r)
        if not _fits_as_answers(row, latest, apart) and (questions := _questions(row)):
            found[r] = latest = questions
    for top, end in pairwise([*found, max(rows, default=0) + 1]):
        below = {r: rows[r] for r in range(top + 1, end) if r in rows}
        asked = {rows[top][question.column].text for question in found[top]}
        if asked <= {cell.text for row in below.values() for cell in row.values()}:
            continue  # they are the labels of a matrix
        table = Table(grid, turned, top, rows[top], below, found[top])
        if table.questions:
            yield table


def _questions(row: Row) -> list[Question]:
    """Split the headings that close triangles. Failing those, take such as `A vs B` singly."""
    texts = {c: cell.text for c, cell in row.items() if cell.kind is Kind.TEXT}
    paired = {c: text for c, text in texts.items() if headings.may_be_question(text)}
    if (questions := headings.triangle_questions(paired)) or not 1 < len(texts) == len(row):
        return questions  # a single cell that names a pair is a title
    worded = {c: text for c, text in paired.items() if re.search("(?i)vs|versus| or ", text)}
    lone = filter(None, (headings.lone_question(c, text, []) for c, text in worded.items()))
    return [q for q in lone if q.versus or _STRENGTH.search(texts.get(q.column + 1, ""))]
