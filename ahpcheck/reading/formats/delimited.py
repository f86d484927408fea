"""Text with a row on each line: CSV, TSV, Markdown tables and columns set apart by spaces."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ahpcheck.reading.cells import Kind, read_cell
from ahpcheck.reading.grid import Grid, check_cell_count
from ahpcheck.reading.surveys.answers import WHO
from ahpcheck.reading.surveys.headings import may_be_question

_TITLE = re.compile(r"#+ .*|.*[^\W\d]:|[A-Z][a-z]+( [a-z]+)+\.?|\D*(?i:matri[xkcz]|pairwise)\D*")


def splittings(text: str) -> Iterator[Grid]:
    """Yield a grid for each way to split the lines. The one that holds matrices will be taken."""
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        text, delimiters = text[declared.end() :], [declared[1]]
    else:
        delimiters = [d for d in "\t;," if d in text]
    for delimiter in delimiters:
        with suppress(csv.Error):
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
            yield _aligned(list(enumerate(reader, start=1)))
    if declared:
        return
    lines = [(k, line) for k, line in enumerate(text.split("\n"), start=1) if line.strip()]
    lines = [(k, line) for k, line in lines if not _is_rule(line)]
    if "|" in text:
        yield replace(_aligned([(k, _markdown_cells(line)) for k, line in lines]), by_line=True)
        lines = [(k, line) for k, line in lines if line.count("|") < 3]
    if "  " in text:
        yield _aligned([(k, re.split(r"\s{2,}", line.strip())) for k, line in lines])
    yield _aligned([(k, _words(line)) for k, line in lines])


def _is_rule(line: str) -> bool:
    """Tell a line drawn across a table from a row that has only `---` on the diagonal."""
    drawn = not line.strip("-=+:|─ \t") and len(line.strip()) > 4
    return drawn and all(_markdown_cells(line)[:-1])


def _markdown_cells(line: str) -> list[str]:
    cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|"))
    return [_unmarked(cell.strip()).replace("\\|", "|") for cell in cells]


def _unmarked(cell: str) -> str:
    for mark in ("**", "__", "*", "`", "$"):
        if len(cell) > 2 * len(mark) and cell.startswith(mark) and cell.endswith(mark):
            cell = cell[len(mark) : -len(mark)]
    return re.sub(r"^\\[dt]?frac\{([\d.]+)\}\{([\d.]+)\}$", r"\1/\2", cell)


def _words(line: str) -> list[str]:
    """Split at spaces, but keep quoted words, `1 / 3`, a leading label and a title whole."""
    if _TITLE.fullmatch(line.strip()[:200]):
        return [line]
    tight = " ".join(line.split()).replace(" /", "/").replace("/ ", "/")
    words = [quoted or bare for quoted, bare in re.findall(r'"([^"]{0,200})"|(\S+)', tight)]
    first = next((k for k, word in enumerate(words) if read_cell(word).kind is not Kind.TEXT), 0)
    return [" ".join(words[:first]), *words[first:]] if 1 < first < len(words) - 1 else words


def _aligned(lines: list[tuple[int, list[str]]]) -> Grid:
    """Put back the blanks that writers leave out: a header's corner, and a lower triangle."""
    rows = [row for _, row in lines if any(row)]
    check_cell_count(sum(len(row) - row.count("") for row in rows))
    for header, row, after in zip(rows, rows[1:], [*rows[2:], []], strict=False):
        if len(row) == len(header) + 1 > 2 and _lacks_corner(header, row, after):
            header.insert(0, "")
    stairs: list[list[str]] = []  # rows that each start at the diagonal, and so get shorter
    for row in [*rows, []]:
        if stairs and _stair(row) == (_stair(stairs[-1])[0], _stair(stairs[-1])[1] - 1):
            stairs.append(row)
            continue
        if len(stairs) > 1 and _stair(stairs[-1])[1] == 1:
            for k, stair in enumerate(stairs):
                start = _stair(stair)[0]
                stair[start:start] = [""] * k
        stairs = [row] if _stair(row)[1] > 1 else []
    return Grid.of(lines)


def _lacks_corner(header: list[str], row: list[str], after: list[str]) -> bool:
    first = row[0].strip()
    if read_cell(first).kind is not Kind.TEXT:
        counted = first == "1" and after[:1] in ([], ["2"]) and not WHO.search(header[0])
        # pandas numbers the rows and the columns, and R numbers the respondents of a survey.
        return first == header[0] == "0" or (counted and sum(map(may_be_question, header)) > 2)
    if not all(read_cell(x).kind is Kind.TEXT for x in header) or header[1].strip() == first:
        return False
    overlong = len(after) == len(header) or not row[-1].strip() or WHO.search(header[0])
    return first == header[0].strip() or not overlong


def _stair(row: list[str]) -> tuple[int, int]:
    """If the row starts with its diagonal entry, return its index and the count from it on."""
    start = int(bool(row) and read_cell(row[0]).kind is Kind.TEXT)
    marked = start < len(row) and read_cell(row[start]).marks_diagonal
    return (start, sum(bool(text.strip()) for text in row[start:])) if marked else (-1, -1)
