"""Surveys: a column for each pair, and a matrix for each respondent and block of questions."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from ahpcheck.reading.cells import BLANK, Cell, is_in_range
from ahpcheck.reading.grid import Grid, Place, check_cell_count
from ahpcheck.reading.judgements import Square
from ahpcheck.reading.surveys import answers, headings
from ahpcheck.reading.surveys.headings import Question
from ahpcheck.reading.surveys.table import Table, tables
from ahpcheck.text import first_few
from refimpl import InputError

Block = list[Question]


def find_surveys(
    grid: Grid, signs: str | None, *, lone: bool = False
) -> tuple[list[Square], list[Square]]:
    """Return the respondents' matrices and the doubtful blocks. The former leave the grid.

    With `lone`, look for a survey whose questions close no triangle.
    """
    sure, doubtful = list[Square](), list[Square]()
    for turned in (False, True):
        for table in tables(grid, turned=turned, lone=lone):
            blocks = headings.blocks(table.questions)
            if table.is_answered(table.questions):
                sure += _squares(table, blocks, signs)
                for r in (table.top, *table.rows, *table.summaries):
                    for c in table.below.get(r, table.header):
                        grid.cells.pop(table.place(r, c), None)
            elif not lone:
                doubtful.append(
                    _refused(table, table.questions, _unanswered(table, table.questions))
                )
    return sure, doubtful


def _unanswered(table: Table, block: Block) -> str:
    for r, row in (table.rows or table.below).items():
        for question in block:
            cell, (meant, _) = row.get(question.column, BLANK), table.answer(row, question, None)
            if not answers.is_missing(cell) and not is_in_range(meant):
                return (
                    f"the headings name pairs, but answers such as {cell.text[:40]!r} in cell "
                    f"{table.name(r, question.column)} are not ratios from 1/9 to 9, signed "
                    "values, or sides with a number for their strength"
                )
    return "the headings name pairs, but there are no answers"


def _squares(table: Table, blocks: list[Block], signs: str | None) -> Iterator[Square]:
    numbers = [_numbers(table, block) for block in blocks]
    if any(_has_coded_sides(table, *x) for x in zip(blocks, numbers, strict=True)):
        coded = "the sides are coded as numbers: write the name of the chosen item for each code"
        yield _refused(table, table.questions, coded)
        return
    notes = _passed_over(table)
    every = [cell for cells in numbers for cell in cells.values()]
    for block, cells in zip(blocks, numbers, strict=True):
        problem = headings.flaw(block) or answers.other_scale(list(cells.values()), signs)
        if problem := problem if table.is_answered(block) else _unanswered(table, block):
            yield replace(_refused(table, block, problem), notes=tuple(notes))
        else:
            convention, said = _convention(table, block, cells, every, signs)
            first, *others = _respondents(table, block, convention, _name(block, blocks))
            yield from (replace(first, notes=(*notes, *said)), *others)
        notes = []


def _numbers(table: Table, block: Block) -> dict[Place, Cell]:
    columns = [question.column for question in block if question.column not in table.sides]
    rows = table.rows.items()
    return {(r, c): row[c] for r, row in rows for c in columns if row.get(c, BLANK).is_number}


def _has_coded_sides(table: Table, block: Block, cells: dict[Place, Cell]) -> bool:
    """Tell whether each question has only such as 1 and 2, and numbers in a column beside it."""
    columns = {question.column for question in block}
    return (
        len(block) > 1
        and columns.isdisjoint(column + 1 for column in columns)
        and {cell.text for cell in cells.values()} <= {"-1", "0", "1", "2"}
        and any(cell.value > 2 for c in columns for cell in table.filled(c + 1))
        and bool(cells)
    )


def _convention(
    table: Table, block: Block, cells: dict[Place, Cell], every: list[Cell], signs: str | None
) -> tuple[str | None, list[str]]:
    """Return the sign convention of a block, or None for ratios, and a note on it."""
    own = list(cells.values())
    telling = own if any(answers.is_negative(c) or answers.is_fraction(c) for c in own) else every
    negatives = sum(map(answers.is_negative, telling))
    fractions = sum(map(answers.is_fraction, telling))
    if fractions and not (negatives and (signs or negatives >= fractions)):
        return None, ["The answers are ratios, so --signs was not used."] if signs and own else []
    if signs:
        return signs, []
    asked = {question.column: question for question in block}
    if negatives and any(map(answers.is_negative, own)):
        r, c = min(cells, key=lambda p: (not answers.is_negative(cells[p]), cells[p].value == -1))
        sheet = f" of {table.grid.name}" if table.grid.name else ""
        raise InputError(
            "the answers are signed, and surveys differ in what the sign means. Cell "
            f"{table.name(r, c)}{sheet} holds {cells[r, c].text} under {table.header[c].text!r}. "
            + answers.both_readings(cells[r, c], asked[c])
        )
    for (_, c), cell in cells.items():
        if cell.value > 1:
            question = asked[c]
            return None, [
                f"No answer is negative or below 1. {cell.text} under {table.header[c].text!r} was "
                f"read as: {question.first} is {cell.text} times {question.second}. If it means "
                f"the reverse, give --signs {answers.SIGNS[0]}."
            ]
    return None, []


def _passed_over(table: Table) -> list[str]:
    used = {*table.columns(table.questions), table.id_column}
    others = [repr(cell.text[:40]) for c, cell in table.header.items() if c not in used]
    means = [table.grid.where(*_corners(table, [r], table.questions)) for r in table.summaries]
    return [
        *([f"Passed over as no comparisons: {first_few(others, 8)}."] if others else []),
        *([f"Left out {first_few(means, 5)}, as means, sums or the like."] if means else []),
    ]


def _corners(table: Table, rows: list[int], block: Block) -> tuple[Place, Place]:
    columns = table.columns(block)
    return table.place(rows[0], columns[0]), table.place(rows[-1], columns[-1])


def _refused(table: Table, block: Block, problem: str) -> Square:
    corners = _corners(table, [table.top, *table.rows], block)
    labels = tuple(headings.labels(block).values())
    where, lines = table.grid.where(*corners), table.grid.lines(*corners)
    places = frozenset(table.place(r, c) for r in table.rows for c in table.columns(block))
    return Square(where, labels, [], lambda i, j: "", problem=problem, lines=lines, places=places)


def _name(block: Block, blocks: list[Block]) -> str:
    """Name a block by its items, and if another has the same, by the words its headings share."""
    items = headings.labels(block)
    name = first_few(list(items.values()), 4)
    alike = [other for other in blocks if headings.labels(other).keys() == items.keys()]
    if len(alike) < 2:
        return name
    words = [re.findall(r"[^\W_]+", question.context) for question in block]
    shared = " ".join(word for word in words[0] if all(word in others for others in words))
    return f"{name} for {shared or f'block {alike.index(block) + 1}'}"


def _respondents(table: Table, block: Block, signs: str | None, name: str) -> Iterator[Square]:
    labels = headings.labels(block)
    index = {name: k for k, name in enumerate(labels)}
    asked = [(q, index[q.pair[0]], index[q.pair[1]]) for q in block]
    columns = {(j, i): q.column for q, i, j in asked} | {(i, j): q.column for q, i, j in asked}
    check_cell_count(len(table.rows) * len(block))
    after, used = max(table.header) + 1, table.columns(block)
    group = f"{name} ({table.grid.where(*_corners(table, [table.top], block))})"
    for k, (r, row) in enumerate(table.rows.items(), start=1):
        cells = [[BLANK] * len(labels) for _ in labels]
        for question, i, j in asked:
            cell, reverse = table.answer(row, question, signs)
            if reverse and cells[j][i] is BLANK and columns[i, j] == columns[j, i]:
                i, j = j, i
            elif reverse:
                cell = replace(cell, value=1 / cell.value, unit=Fraction(0))
            cells[i][j] = cell
        who = row.get(-1 if table.id_column is None else table.id_column, BLANK).text or str(k)
        corners = table.place(r, used[0]), table.place(r, used[-1])
        spilt = row.get(after, BLANK).is_number
        yield Square(
            table.grid.where(*corners),
            tuple(labels.values()),
            cells,
            lambda i, j, r=r: table.name(r, columns[i, j]),  # type: ignore[misc]
            problem=f"cell {table.name(r, after)} has no heading, so the answers may be out of step"
            if spilt
            else None,
            listed=True,
            lines=table.grid.lines(*corners),
            title=f"{who}: {name}" if len(block) < len(table.questions) else who,
            respondent=who,
            block=group,
        )
