"""Surveys: a column for each pair, and a matrix for each respondent and block of questions."""

import re
from collections.abc import Iterator

from ahpcheck.reading.candidates import Candidate, Evidence
from ahpcheck.reading.cells import BLANK, Cell, is_in_range
from ahpcheck.reading.grid import Grid, Place, check_cell_count
from ahpcheck.reading.judgements import Reading, Square
from ahpcheck.reading.surveys import answers, headings
from ahpcheck.reading.surveys.headings import Question
from ahpcheck.reading.surveys.table import Table, tables
from ahpcheck.reading.tables.triples import Triple, listed_square
from ahpcheck.text import first_few

Block = list[Question]

_SIDE_CODES = {-1, 0, 1, 2}


def surveys(grid: Grid) -> Iterator[Candidate]:
    """Propose each table whose headings name pairs. Respondents may be its rows or its columns."""
    found = list(tables(grid, turned=False))
    if not any(q.in_triangle and table.rows for table in found for q in table.questions):
        found += tables(grid, turned=True)
    for table in found:
        check_cell_count(len(table.rows) * len(table.questions))
        closed = any(question.in_triangle for question in table.questions)
        rows, columns = (table.top, *table.rows, *table.summaries), table.columns(table.questions)
        area = grid.area(table.place(r, c) for r in rows for c in columns)
        blocks = headings.blocks(table.questions)
        if not table.is_answered(table.questions):
            square = _refused(table, table.questions, _unanswered(table, table.questions))
            yield from [Candidate(area, Evidence.PARTIAL, [square])] * closed
        elif unclear := next(filter(None, (_unclear_signs(table, x) for x in blocks)), None):
            yield Candidate(area, Evidence.UNMISTAKABLE, doubt=unclear)
        else:
            evidence = Evidence.UNMISTAKABLE if closed else Evidence.PARTIAL
            yield Candidate(area, evidence, list(_squares(table, blocks)))


def _unanswered(table: Table, block: Block) -> str:
    for r, row in (table.rows or table.below).items():
        for question in block:
            cell, (meant, _) = row.get(question.column, BLANK), table.answer(row, question, None)
            if not answers.is_missing(cell) and not is_in_range(meant):
                return (
                    f"the headings name pairs, but answers such as {cell.text[:40]!r} in cell "
                    f"{table.name(r, question.column)} are not ratios from 1/9 to 9, signed "
                    "values, or sides with a number for their strength, as 'A (3)'"
                )
    return "the headings name pairs, but there are no answers"


def _numbers(table: Table, block: Block) -> dict[Place, Cell]:
    columns = [question.column for question in block if question.column not in table.sides]
    rows = table.rows.items()
    return {(r, c): row[c] for r, row in rows for c in columns if row.get(c, BLANK).is_number}


def _unclear_signs(table: Table, block: Block) -> str | None:
    """Ask for --signs, unless the negative answers are mere slips among fractions."""
    cells = {} if table.grid.signs else _numbers(table, block)
    negative = [place for place, cell in cells.items() if answers.is_negative(cell)]
    if not negative or len(negative) < sum(map(answers.is_fraction, cells.values())):
        return None
    r, c = min(negative, key=lambda place: cells[place].value == -1)
    [(a, b)], times = ((q.first, q.second) for q in block if q.column == c), -cells[r, c].value
    return (
        f"signed answers, and surveys differ in what the sign means. Cell {table.name(r, c)} holds "
        f"{cells[r, c].text} under {table.header[c].text!r}. Give --signs {answers.SIGNS[0]} if "
        f"that means {a} is {times} times {b}, or --signs {answers.SIGNS[1]} if it means {b} is "
        f"{times} times {a}"
    )


def _squares(table: Table, blocks: list[Block]) -> Iterator[Square]:
    notes = _passed_over(table)
    numbers = [_numbers(table, block) for block in blocks]
    every = {cell for cells in numbers for cell in cells.values()}
    for block, cells in zip(blocks, numbers, strict=True):
        problem = headings.flaw(block) or answers.other_scale(cells.values(), table.grid.signs)
        problem = _unread_sides(table, cells) or problem
        if problem := problem if table.is_answered(block) else _unanswered(table, block):
            yield _refused(table, block, problem, *notes)
        else:
            signs, said = _convention(table, block, cells, every)
            yield from _respondents(table, block, signs, _name(block, blocks), notes + said)
        notes = []


def _unread_sides(table: Table, numbers: dict[Place, Cell]) -> str | None:
    """Refuse numbers that show no direction, if a column beside each may, as in L and R."""
    columns, asked = {c for _, c in numbers}, set(table.columns(table.questions))
    values = {cell.value for cell in set(numbers.values())}
    undirected = values <= _SIDE_CODES or all(x == 0 or x >= 1 for x in values)
    for step in (1, -1) if len(columns) > 1 and undirected else ():
        beside = {c + step: {cell.value for cell in table.filled(c + step)} for c in columns}
        coded = values <= _SIDE_CODES or all(x <= _SIDE_CODES for x in beside.values())
        mostly_filled = 2 * sum(map(bool, beside.values())) > len(beside)
        if mostly_filled and (columns if coded else asked).isdisjoint(beside):
            return (
                "each pair has a second column, and which side is the greater was not understood "
                f"(see the one under cell {table.name(table.top, min(columns) + step)}). Give each "
                "side by the item's name, or remove those columns if they hold no judgements"
            )
    return None


def _convention(
    table: Table, block: Block, cells: dict[Place, Cell], every: set[Cell]
) -> tuple[str | None, list[str]]:
    """Return the sign convention of a block, or None for ratios, and a note on it."""
    signs = table.grid.signs
    telling = {cell for cell in set(cells.values()) if cell.value < 1} or every
    signed = signs and any(map(answers.is_negative, telling))
    if any(map(answers.is_fraction, telling)) and not signed:
        return None, ["The answers are ratios, so --signs was not used."] * bool(signs and cells)
    for (_, c), cell in cells.items() if not signs else ():
        if cell.value > 1:
            [(a, b)] = ((q.first, q.second) for q in block if q.column == c)
            return None, [
                f"No answer is negative or below 1. {cell.text} under {table.header[c].text!r} was "
                f"read as: {a} is {cell.text} times {b}. If it means the reverse, give --signs "
                f"{answers.SIGNS[0]}."
            ]
    return signs, []


def _passed_over(table: Table) -> list[str]:
    used = {*table.columns(table.questions), table.id_column}
    others = [repr(cell.text[:40]) for c, cell in table.header.items() if c not in used]
    notes = [f"Passed over as no comparisons: {first_few(others, 8)}."] if others else []
    for rows, what in ((table.summaries, "means, sums or the like"), (table.skipped, "no answers")):
        places = [table.where([r], table.questions) for r in rows]
        notes += [f"Left out {first_few(places, 5)}, as {what}."] if rows else []
    return notes


def _refused(table: Table, block: Block, problem: str, *notes: str) -> Square:
    where, labels = table.where([table.top, *table.rows], block), headings.labels(block)
    return Square(Reading(where, tuple(labels.values()), None, notes, problem))


def _name(block: Block, blocks: list[Block]) -> str:
    """Name a block by its items, and if another has the same, by the words its headings share."""
    items = headings.labels(block)
    name = first_few(list(items.values()), 4)
    alike = [other for other in blocks if headings.labels(other).keys() == items.keys()]
    words = [re.findall(r"[^\W_]+", question.context) for question in block]
    shared = " ".join(word for word in words[0] if all(word in others for others in words))
    return f"{name} for {shared or f'block {alike.index(block) + 1}'}" if alike[1:] else name


def _respondents(
    table: Table, block: Block, signs: str | None, name: str, notes: list[str]
) -> Iterator[Square]:
    labels, after = headings.labels(block), max(table.header) + 1
    group = f"{name} ({table.where([table.top], block)})"
    for k, (r, row) in enumerate(table.rows.items(), start=1):
        triples = []
        for question in block:
            cell, reverse = table.answer(row, question, signs)
            a, b = question.pair[:: -1 if reverse else 1]
            triples.append(Triple(labels[a], labels[b], cell, table.name(r, question.column)))
        who = row.get(table.id_column, BLANK).text or str(k)
        title = f"{who}: {name}" if len(block) < len(table.questions) else who
        spilt = f"cell {table.name(r, after)} has no heading, so the answers may be out of step"
        error = spilt if row.get(after, BLANK).is_number else None
        where, said = table.where([r], block), tuple(notes if k == 1 else ())
        reading = Reading(where, tuple(labels.values()), None, said, error, title, who, group)
        yield listed_square(reading, triples)
