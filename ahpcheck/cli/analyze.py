"""ahpcheck analyze"""

import os
import re
import sys
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Annotated, NamedTuple, cast

import typer

from ahpcheck import Reading, read_matrices
from ahpcheck.cli import output, waiting
from ahpcheck.cli.analyze_text import say_results
from ahpcheck.files import check_writable, write_text
from ahpcheck.options import check_seconds
from ahpcheck.parallel import HungError
from ahpcheck.reading.formats.detection import load
from ahpcheck.reading.weights import match_weights
from ahpcheck.report import json_values, spreadsheet, survey, time_limit
from ahpcheck.report.findings import MAX_DRAWN, PARTS, Findings
from ahpcheck.report.survey import Group, Result
from ahpcheck.text import printable
from refimpl import InputError, ReciprocalMatrix, UndecidedError
from refimpl.internal import positive


def analyze(
    file: Annotated[str, typer.Argument(metavar="FILE", hidden=True)],
    weights: Annotated[
        str | None,
        typer.Option(metavar="LIST_OR_FILE", help="Judge these in place of the Perron vector."),
    ] = None,
    html: Annotated[Path | None, typer.Option(metavar="OUT", help="Write a report page.")] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write one row for each matrix.")
    ] = None,
    svg: Annotated[Path | None, typer.Option(metavar="OUT", help="Draw the digraph.")] = None,
    dot: Annotated[Path | None, typer.Option(metavar="OUT", help="Write it for Graphviz.")] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="Only this sheet.")] = None,
    cell_range: Annotated[
        str | None,
        typer.Option(
            "--range", metavar="B2:F6", help="Only these cells, or a place as a note names it."
        ),
    ] = None,
    pick: Annotated[
        int | None, typer.Option("--matrix", min=1, metavar="K", help="Only the K-th matrix found.")
    ] = None,
    signs: Annotated[
        str | None,
        typer.Option(
            metavar="negative-first|negative-second",
            help="In a survey with signed answers, the item that a negative one favours.",
        ),
    ] = None,
    literal: Annotated[
        bool, typer.Option("--literal", help="Take every number as typed: 0.33 is not 1/3.")
    ] = False,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1251.")] = None,
    random_index: Annotated[
        str | None, typer.Option(metavar="X", help="For the consistency ratio. [default: Saaty's]")
    ] = None,
    seconds: Annotated[
        float,
        typer.Option(metavar="S", help="The time for each matrix. What takes longer is undecided."),
    ] = time_limit.SECONDS,
    fail_if_inefficient: Annotated[
        bool, typer.Option("--fail-if-inefficient", help="Exit 1 on an inefficient vector.")
    ] = False,
    as_json: output.JsonFlag = False,
) -> None:
    """Tell if your weights are efficient, why, and what to do.

    FILE holds matrices or a survey, and - is standard input.
    """
    files = _Files(html, csv, svg, dot)
    files.check(file, weights or "")
    check_seconds("--seconds", seconds)
    index = cast("Fraction", positive(random_index, "--random-index")) if random_index else None
    if file == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    name, content = (
        ("standard input", load(sys.stdin.buffer)) if file == "-" else (file, load(file))
    )
    start = time.monotonic()
    options = {"sheet": sheet, "cell_range": cell_range, "encoding": encoding, "signs": signs}
    try:
        readings = _read(name, partial(read_matrices, content, literal=literal, **options), seconds)
        readings = _picked(readings, pick, drawn=bool(svg or dot))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if len(readings) == 1:  # then reading it was part of its time
        seconds = max(seconds - (time.monotonic() - start), seconds / 4)

    asker = _Asker(None if weights is None else _weights_text(weights), encoding, index, files)
    results, groups = asker.ask_all(readings, as_json=as_json, grouped=not pick)
    everything = [*results, *(group.aggregate for group in groups)]
    failures = _work_out(everything, seconds)
    try:  # files first, so that a closed pipe cannot lose them
        with waiting.notice("writing the report"):
            files.write(Path(name).name, results, groups)
    finally:
        if as_json:
            output.say_json(json_values.document(results, groups))
        else:
            say_results(results, groups)
        print(end="", flush=True)  # so that messages come after the results
        errors = [*_lacks_of_verdict(everything), *failures]
        for problem in errors:
            output.tell(printable(f"error: {name}, {problem}"))
    inefficient = any(found and found.inefficient for _, found in everything)
    raise typer.Exit(2 if errors else int(fail_if_inefficient and inefficient))


class _Files(NamedTuple):
    """The files to write."""

    html: Path | None
    csv: Path | None
    svg: Path | None
    dot: Path | None

    def check(self, *inputs: str) -> None:
        paths = list(filter(None, self))
        for k, path in enumerate(paths):
            check_writable(path, *inputs)
            is_device = path.exists() and not path.is_file()
            if not is_device and path.resolve() in (other.resolve() for other in paths[:k]):
                raise InputError(f"cannot write {path} twice: give each output a file of its own")

    def write(self, title: str, results: Sequence[Result], groups: Sequence[Group]) -> None:
        if self.csv:
            write_text(self.csv, spreadsheet.table(results))
        if not (self.html or self.svg or self.dot):
            return
        from ahpcheck.report import drawing, page

        reading, found = results[0]
        if self.html and any(found for _, found in results):
            write_text(self.html, page.html(title, results, groups))
        if self.dot and found and found.verdict:
            write_text(self.dot, drawing.dot(found, reading.labels))
        if self.svg and found and found.verdict:
            write_text(self.svg, drawing.svg(found, reading.labels))


@dataclass
class _Asker:
    """Turns readings into questions, each for no more parts than will be shown."""

    weights: bytes | None
    encoding: str | None
    random_index: Fraction | None
    files: _Files

    def ask_all(
        self, readings: Sequence[Reading], *, as_json: bool, grouped: bool
    ) -> tuple[list[Result], list[Group]]:
        on_page = self.files.html and len(readings) <= survey.MOST_IN_FULL
        wanted = {"verdict", "consistency", "could_flip"}
        if as_json or on_page or len(readings) == 1:
            wanted = set(PARTS)
        if self.files.csv or self.files.html:
            wanted |= spreadsheet.NEEDS
        if any(reading.respondent is not None for reading in readings):
            wanted.add("weights")
        results = [self._ask(r, [r.matrix] if r.matrix else [], wanted) for r in readings]
        return results, list(map(self._group, survey.blocks(results))) if grouped else []

    def _group(self, members: dict[int, Result]) -> Group:
        readings = [reading for reading, _ in members.values()]
        matrices = [reading.matrix for reading in readings if reading.matrix]
        return Group(members, self._ask(survey.group_reading(readings), matrices, PARTS))

    def _ask(
        self, reading: Reading, matrices: Sequence[ReciprocalMatrix], wanted: Collection[str]
    ) -> Result:
        if not matrices:
            return Result(reading, None)
        given = None
        try:
            if self.weights is not None:
                given, notes = match_weights(self.weights, reading.labels, self.encoding)
                reading = replace(reading, notes=(*reading.notes, *notes))
        except InputError as error:
            return Result(replace(reading, error=f"--weights: {error}"), None)
        files = self.files
        is_drawn = files.dot or ((files.html or files.svg) and len(reading.labels) <= MAX_DRAWN)
        wanted = wanted if is_drawn else set(wanted) - {"outline"}
        return Result(reading, Findings(matrices, given, self.random_index, wanted))


def _read(name: str, read: Callable[[], list[Reading]], seconds: float) -> list[Reading]:
    most = max(seconds, time_limit.READING_SECONDS)
    try:
        with waiting.progress() as show:
            return time_limit.within(most, read, lambda: show(0, f"reading {name}"))
    except HungError:
        raise UndecidedError(
            f"{name}: undecided, since it was not read in {most:g} s. "
            "A larger --seconds allows more"
        ) from None


def _work_out(results: Sequence[Result], seconds: float) -> list[str]:
    """Fill in the findings, and describe each part that failed."""
    asked = [(result.name, result.found) for result in results if result.found]
    with waiting.progress() as show:
        failures = time_limit.work_out(
            [found for _, found in asked],
            seconds,
            lambda k, done, part: show((k + done) / len(asked), f"{asked[k][0]}: {part}"),
        )
    return [f"{asked[k][0]}: {part} failed: {reason}" for k, part, reason in failures]


def _lacks_of_verdict(results: Sequence[Result]) -> Iterator[str]:
    """Name each matrix that has no verdict, with the reason."""
    for result in results:
        where, title = result.reading.where, result.reading.title
        place = f"{where} ({title})" if title and title not in where else where
        if result.error:
            yield f"{place}: {result.error}"


def _picked(readings: list[Reading], pick: int | None, *, drawn: bool) -> list[Reading]:
    if pick and pick > len(readings):
        raise InputError(f"--matrix is {pick}, but the number of matrices is {len(readings)}")
    if drawn and not pick and len(readings) > 1:
        raise InputError(
            f"a drawing shows one matrix of the {len(readings):,}: pick it with --matrix"
        )
    return [readings[pick - 1]] if pick else readings


def _weights_text(weights: str) -> bytes:
    if os.path.exists(weights) or re.search(r"\.[A-Za-z]{3,4}$", weights):
        return load(weights)
    return weights.encode("utf-8-sig", errors="replace")
