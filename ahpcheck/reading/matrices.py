"""Read every comparison matrix of a file."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ahpcheck.reading.cells import together
from ahpcheck.reading.deciding import Found, search
from ahpcheck.reading.formats import detection
from ahpcheck.reading.formats.ahp_yaml import read_model
from ahpcheck.reading.formats.pasted_code import refuse_columns, refuse_operations
from ahpcheck.reading.grid import Grid
from ahpcheck.reading.judgements import Reading, Square
from ahpcheck.reading.surveys.answers import SIGNS
from ahpcheck.reading.tables import unsupported
from ahpcheck.text import first_few
from refimpl import InputError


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
    if cell_range and "!" in cell_range:
        sheet, _, cell_range = cell_range.rpartition("!")
    content = detection.content(detection.load(source), sheet, encoding)
    squares, notes = read_model(content.text)
    if not squares:
        squares, notes = _best_layout(content, cell_range, signs)
    first, *others = (square.read(literal) for square in squares)
    together.cache_clear()
    return [replace(first, notes=(*content.notes, *notes, *first.notes)), *others]


def _best_layout(
    content: detection.Content, cell_range: str | None, signs: str | None
) -> tuple[list[Square], list[str]]:
    """Take the layout that explains the most, and say what is left over."""
    text, refusals = unsupported.cut_from_text(content.text)
    layouts: Iterable[list[Grid]] = replace(content, text=text).layouts()
    if cell_range:
        layouts = ([grid.cropped(cell_range) for grid in grids] for grids in layouts)
    finds = list(_finds(layouts, signs))
    best = max(finds, key=Found.merit)
    refusals += max((found.unsupported for found in (best, *finds)), key=bool)
    if refusals and not any(square.is_clean for square in best.sure):
        raise InputError(refusals[0])
    if not best.squares:
        raise InputError(_nothing_found(best.grids))
    read = {line for square in best.sure + best.doubtful for line in square.lines}
    if any(grid.bracketed for grid in best.grids):
        refuse_operations(text)
    refuse_columns(text, read)
    others = [square for found in finds if found is not best for square in found.sure]
    unread = [s.where for s in others if read.isdisjoint(s.lines)] + best.unread
    skipped = [square.where for square in best.doubtful] if best.sure else []
    notes = [
        f"{said}: {first_few(list(dict.fromkeys(places)), 5, separator)}."
        for said, places, separator in (
            ("Passed over as no comparison matrix", skipped, ", "),
            ("Not read, though it looks like judgements", unread, ", "),
            ("Not read", refusals, "; "),
        )
        if places
    ]
    return best.squares, notes


def _finds(layouts: Iterable[list[Grid]], signs: str | None) -> Iterator[Found]:
    code: set[int] = set()  # lines that splitting at a delimiter would only garble
    for grids in layouts:
        found = search(grids, signs)
        for squares in (found.sure, found.doubtful):
            squares[:] = [s for s in squares if not (code and code.issuperset(s.lines))]
        if grids and not grids[0].lettered:
            code.update(line for s in found.squares if s.cells for line in s.lines)
        yield found
        if found.sure and found.explained > 200:
            return  # so many do not fit by chance, and another layout would take as long again


def _nothing_found(grids: list[Grid]) -> str:
    message = "no comparison matrix was found"
    for grid in grids:
        for (r, c), cell in sorted(grid.cells.items()):
            if cell.is_number:
                k = int(cell.value == 1)
                where = f"cell {grid.cell_name((r, c))}" + (f" of {grid.name}" if grid.name else "")
                spoiler = grid[r + k, c + k]
                if spoiler.value == 1:
                    return f"{message}. The table at {where} has no square of reciprocal pairs"
                return (
                    f"{message}. The first number is at {where}, but no square with 1 on its "
                    f"diagonal starts there: cell {grid.cell_name((r + k, c + k))} holds "
                    f"{spoiler.text[:40]!r}"
                )
    return f"{message}: there is no number to read"
