"""Matrices pasted from Python, MATLAB or LaTeX. They are matched as text and never evaluated."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from ahpcheck.reading.cells import Kind
from ahpcheck.reading.formats.name_lists import Table, of_items
from ahpcheck.reading.grid import Grid
from refimpl import InputError

_STRING = r""""[^"\n]{0,500}"|(?<![\])\w.])'[^'\n]{0,500}'"""
_TOKEN = re.compile(rf"{_STRING}|[\[\]();,\n]|[^\s\[\]();,]+")
_CALL = re.compile(r"(?:\w{1,20}\.)?(?:Fraction|Rational|F)\( ?(\d+), ?(\d+) ?\)")
_WRAPPED = re.compile(
    r"""(?:(?:\w{1,20}\.)?(?:Fraction|Decimal|float\d*)|(?<![\w)\]]))\(['"]?([\d./]+)['"]?\)"""
)
_KEYED = re.compile(rf"\( ?({_STRING}), ?({_STRING}) ?\) ?: ?([\d.]+(?: ?/ ?[\d.]+)?)")
_STATEMENT = re.compile(r"(?:[^\[(]*(?:=|<-|:)|-)? ?[\w.]*[\[({].*(?:[\])}][,;]?|[^a-z.])")
_VARIABLE = re.compile(r"""(\w[\w ]*)["']?\s*(?:=|<-|:)\s*[\w.]*[\[({\s]*$""")
_OPERATOR_BEFORE = re.compile(r"(transpose\(|(?<=[\d.)\]]) ?[/*])[ \w.]*[\[(\s]*$")
_OPERATOR_AFTER = re.compile(
    r"(?:[\s,;]*+(?:dtype ?= ?[\w.]+)?[\])])* ?(\.?'|\.T\b|\.transpose|\.?\^|\*\*(?= ?[-\d(]))"
)
_ENVIRONMENT = re.compile(r"\\begin\{(\w{0,9}matrix|array|tabular|longtable)\*?\}")


def bracketed(text: str) -> Iterator[Table]:
    """Read nested lists as in Python, and rows ended by `;` or a line break as in MATLAB."""
    text = re.sub(rf"({_STRING})|[#%].*", lambda match: match[1] or "", text)
    text = _WRAPPED.sub(r"\1", _CALL.sub(r"\1/\2", text.replace("...\n", " ")))
    text = _KEYED.sub(r"[\1, \2, \3]", text)
    lists, source = dict[str, tuple[str, ...]](), text.split("\n")
    breaks = [match.start() for match in re.finditer("\n", text)]
    for rows, start, end in _groups(text):
        lines = range(bisect_left(breaks, start) + 1, bisect_left(breaks, end) + 2)
        grid = Grid.of(enumerate(rows, start=1), f"line {lines[0]}", lettered=False)
        before = text[max(start - 80, 0) : start]
        variable = match[1] if (match := _VARIABLE.search(before)) else ""
        if len(rows) == 1 and all(cell.kind is Kind.TEXT for cell in grid.cells.values()):
            lists = of_items([*lists.items(), (variable, tuple(rows[0]))])
        elif not _is_citation(grid, source[lines[0] - 1], text):
            operator = _OPERATOR_BEFORE.search(before) or _OPERATOR_AFTER.match(text, end)
            error = operator and f"code is never evaluated, so remove {operator[1].strip()!r}"
            grid = replace(grid, span=lines, given=replace(grid.given, error=error))
            yield Table(grid, [variable], lists, {})


def _is_citation(grid: Grid, line: str, text: str) -> bool:
    """Tell whether a few whole numbers in brackets, such as [1] or (1, 2), stand in prose."""
    cells = grid.cells.values()
    if len(cells) == 1:
        whole = re.fullmatch(r"(\w+ ?= ?)?[\w.]*[\[(]+[\d.]+[\])]+;?", text.strip()[:99])
        return not (whole or re.search(r"[=:] ?[\w.(]*\[\[[\d.]+\]\]", line[:200]))
    few = len(cells) < 5 and not any(0 < cell.value < 1 for cell in cells)
    return few and not _STATEMENT.fullmatch(line.strip()[:200])


def refuse_columns(text: str, lines: set[int]) -> None:
    """Refuse lines that look like rows, but that R would take for columns."""
    match = re.search(r"\bmatrix\(\s*(data ?= ?)?c\(\s*", text)
    line = text.count("\n", 0, match.end()) + 1 if match else 0
    if line in lines and not re.search("byrow ?= ?T", text):
        raise InputError(f"line {line}: without byrow = TRUE, R takes these rows for columns")


def _groups(text: str) -> Iterator[tuple[list[list[str]], int, int]]:
    """Yield the rows, start and end of each run of innermost brackets with only commas between."""
    rows, opened, start, end = list[list[str]](), list[str](), 0, 0
    inside: list[str] | None = None
    for match in _TOKEN.finditer(text):
        if (token := match[0]) in "[(":
            inside, start = [], start if rows else match.start()
            opened.append(token)
        elif inside is not None and token not in "])":
            inside.append(token)
        elif inside is not None:
            opened.pop()
            # Within a list of lists, a line break only wraps a long row.
            nested = opened[-1:] == ["["] or (bool(opened) and "," in inside and ";" not in inside)
            rows += _rows(inside, nested)
            inside, end = None, match.end()
        elif token not in ",;\n-":  # YAML starts each item of a list with a dash
            if token in "])":
                del opened[-1:]
            if rows:
                yield rows, start, end
            rows = []
    if rows:
        yield rows, start, end


def _rows(tokens: list[str], nested: bool) -> Iterator[list[str]]:
    """Split a bracket's tokens into rows. With commas they part the cells; without, spaces do."""
    row: list[str] = []
    for token in [*(t for t in tokens if t != "\n" or not nested), ";"]:
        if token not in (";", "\n"):
            row.append(token)
        elif row:
            joined = "\0".join(row).replace("\0/", "/").replace("/\0", "/")
            cells = joined.removesuffix("\0,").split("\0,\0" if "," in row[:-1] else "\0")
            yield [_unquoted(cell.replace("\0", " ")) for cell in cells]
            row = []


def _unquoted(cell: str) -> str:
    return cell[1:-1] if re.fullmatch(_STRING, cell) else "" if cell == "None" else cell


def latex(text: str) -> Iterator[Table]:
    """Read each matrix, array or tabular environment, or bare rows if there is none."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    before, *parts = _ENVIRONMENT.split(text)
    line = before.count("\n") + 1
    for kind, rest in list(zip(parts[::2], parts[1::2], strict=True)) or [("matrix", text)]:
        body = rest.partition("\\end{")[0]
        span = range(start := line if parts else 1, start + body.count("\n") + 1)
        if not kind.endswith("matrix"):  # drop the column specification
            body = re.sub(r"^\s*(\[\w\])?\s*\{([^{}]|\{[^{}]*\})*\}", "", body)
        rows = re.split(r"\\\\(?:\[[^\]\n]{0,20}\])?|\\cr\b", body)
        cells = ([_latex_cell(cell) for cell in re.split(r"(?<!\\)&", row)] for row in rows)
        grid = Grid.of(enumerate(filter(any, cells), start=1), f"line {start}", lettered=False)
        yield Table(replace(grid, span=span), [], {}, {})
        line += rest.count("\n")


def _latex_cell(cell: str) -> str:
    cell = re.sub(r"\\(hline|toprule|midrule|bottomrule|displaystyle|bf|it|rm)\b|\\[,;!]", "", cell)
    cell = re.sub(r"\\(text(bf|it|rm)?|math(bf|it|rm)|boldsymbol|emph)\b|(?<!\\)\$", "", cell)
    number = r" ?(?:\{([\d., ]{1,999})\}|(\d))"
    fraction = rf"\\(?:[dtsc]|nice)?frac{number}{number}"
    cell = re.sub(fraction, r" \1\2/\3\4", cell.replace("{,}", ","))
    return re.sub(r"\\([&%_#$])", r"\1", re.sub(r"[{}]", "", cell)).replace("~", " ").strip()
