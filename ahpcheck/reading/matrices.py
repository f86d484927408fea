"""Read every comparison matrix of a file, and say what was not read."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ahpcheck.reading.candidates import Candidate, Evidence
from ahpcheck.reading.cells import Kind
from ahpcheck.reading.deciding import Decision, propose, settle
from ahpcheck.reading.formats import detection
from ahpcheck.reading.formats.detection import Content
from ahpcheck.reading.formats.pasted_code import refuse_columns
from ahpcheck.reading.grid import Area
from ahpcheck.reading.judgements import Reading, Square
from ahpcheck.reading.surveys.answers import SIGNS
from ahpcheck.text import first_few
from refimpl import InputError

_NONE = "no comparison matrix was found"
_MATRIX = "A matrix is a square of reciprocal pairs with 1 on its diagonal, as '1,3' over '1/3,1'"
_LIST = "A list has a row for each pair of its items, such as 'A,B,3' if A is 3 times B"
_TICKED = re.compile(r"\b9 (8 )?7 (6 )?5 (4 )?3 (2 )?1\b|( [xX✓✔√☑☒✗✘×●•✅] .{1,200}?){3}")
_SURVEY = (
    "A survey has a heading for each pair, such as 'A vs B', 'A vs C' and 'B vs C', over answers "
    "such as 3 or 1/3"
)

Found = tuple[list[Square], list[str]]  # and notes on the file as a whole


def read_matrices(
    source: detection.Source,
    *,
    sheet: str | None = None,
    cell_range: str | None = None,
    literal: bool = False,
    encoding: str | None = None,
    signs: str | None = None,
) -> list[Reading]:
    """Read a path, bytes or a binary file. A bad matrix comes back with its `error` set.

    `signs` says what −3 under `A vs B` means in a survey: "negative-first" that A is 3 times B,
    and "negative-second" that B is 3 times A.

    Raises InputError if the file cannot be read or holds no comparison matrix.

    >>> [reading] = read_matrices(b"Price;Speed\\n1;3\\n0,33;1")
    >>> reading.labels, reading.matrix, reading.notes
    (('Price', 'Speed'), ReciprocalMatrix.from_upper([3]), ('Read 0,33 as 1/3.',))
    """
    if signs not in (None, *SIGNS):
        raise InputError(f"--signs must be {' or '.join(SIGNS)}, not {signs!r}")
    if cell_range and (match := re.fullmatch(r"(.*)!([$\w]*:?[$\w]*)", cell_range)):
        sheet, cell_range = match.groups()
    content = detection.content(detection.load(source), sheet, encoding)
    squares, notes = _model(content.text) or _best_layout(content, cell_range, signs)
    first, *others = (square.read(literal) for square in squares)
    return [replace(first, notes=(*content.notes, *notes, *first.notes)), *others]


def _model(text: str) -> Found | None:
    keys = set(re.findall(r"(?:^|[{,])[ \t]*+(Goal|Version|preferences|pairwise):", text, re.M))
    if "preferences" not in keys or len(keys) < 2:
        return None
    from ahpcheck.reading.formats.ahp_yaml import read_model  # PyYAML is slow to load

    return read_model(text)


def _best_layout(content: Content, where: str | None, signs: str | None) -> Found:
    """Return the squares of the layout that explains the most, and notes on what is left over."""
    decisions = list(_decisions(content, where, signs))
    best = max(decisions, key=Decision.merit)
    squares = [square for candidate in best.judged for square in candidate.squares]
    refused = (c for d in (best, *decisions) for c in d.others if not c.squares)
    refusal = next((c for c in refused if c.evidence == Evidence.UNMISTAKABLE), None)
    if refusal and not any(square.is_clean and not square.all_ones for square in squares):
        raise InputError(f"the table at {refusal.name} holds {refusal.doubt}")
    if not squares:
        raise InputError(f"{_NONE}. {_nearest(best)}")
    if not any(c.evidence > Evidence.SHAPE or c.squares[0].is_clean for c in best.judged):
        squares = [_doubted(square, c.area) for c in best.judged for square in c.squares]
    read = {line for c in best.judged + best.others if c.squares for line in c.area.lines}
    refuse_columns(content.text, read)
    losers = (c for d in decisions if d is not best for c in d.judged if c.explained)
    missed = (c for c in losers if c.evidence > Evidence.SHAPE and read.isdisjoint(c.area.lines))
    others = [replace(c, doubt="written in another form than the rest") for c in missed]
    others += best.others + ([refusal] if refusal else [])
    return squares, [_not_judged(others)] if others else []


def _decisions(content: Content, where: str | None, signs: str | None) -> Iterator[Decision]:
    code: set[int] = set()  # lines of code or LaTeX, which a split at commas would only garble
    for layout in content.layouts():
        grids = [replace(grid.cropped(where) if where else grid, signs=signs) for grid in layout]
        grids = [grid.without_lines(code) if code and grid.lettered else grid for grid in grids]
        decision = settle(grids, [c for grid in grids for c in propose(grid)])
        if not code or any(c.evidence > Evidence.SHAPE for c in decision.judged):
            yield decision  # beside code, a weak table does not stand alone
        if sum(c.explained for c in decision.judged) > 200:
            return  # so many do not fit by chance, and another layout would take as long again
        found = (c for c in decision.judged + decision.others if c.squares and c.squares[0].cells)
        code.update(line for c in found for line in c.area.grid.span)


def _not_judged(candidates: list[Candidate]) -> str:
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for candidate in candidates:
        names[candidate.doubt][candidate.name] = None
    parts = [f"{first_few(list(places), 12)} ({doubt})" for doubt, places in names.items()]
    hint = " To judge one, give its place to --range." * any(c.squares for c in candidates)
    return f"Not judged: {first_few(parts, 12, '; ')}.{hint}"


def _doubted(square: Square, area: Area) -> Square:
    """Name the flaws of a weak table, without claiming that it was meant as judgements."""
    flaws = square.read(literal=False).error
    table = next((t for t in area.grid.number_tables if t.places & area.places), area)
    error = flaws and f"{_NONE}. If this table is meant as one, {flaws}. {_form(table)}"
    return replace(square, reading=replace(square.reading, error=error))


def _nearest(decision: Decision) -> str:
    """Name the table that comes nearest to judgements, and the form that would be read."""
    texts = (cell.text for grid in decision.grids for cell in grid.cells.values())
    if _TICKED.search(" ".join(texts) + " ."):
        return f"A questionnaire of tick marks is not supported. {_LIST}"
    tables = [table for grid in decision.grids for table in grid.number_tables]
    if not tables:
        return f"Among the cells there is no number to read. {_MATRIX}. {_SURVEY}"
    area = max(tables, key=lambda area: len(area.places))
    if near := [candidate for candidate in decision.others if candidate.explained]:
        return f"{_not_judged(near)} {_form(area)}"
    return f"No comparisons were recognised in the numbers at {area.where}. {_form(area)}"


def _form(area: Area) -> str:
    """Describe the forms that a table of numbers resembles."""
    (top, left), (bottom, right) = area.corners
    if left == right and top < bottom:
        return _LIST
    heading = area.grid[top - 1, right]
    headed = heading.kind is Kind.TEXT and heading != area.grid[bottom, left - 1]
    square = not headed or abs(bottom - top - right + left) < 2
    return ". ".join([_MATRIX] * square + [_SURVEY] * headed)
