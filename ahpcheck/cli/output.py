"""Results go to standard output, progress and messages to standard error. Text stays text."""

import json
import random
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ahpcheck.text import printable

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
SeedOption = Annotated[
    int | None,
    typer.Option(min=0, metavar="S", help="Repeat an earlier run. [default: a fresh seed]"),
]
WorkersOption = Annotated[
    int | None,
    typer.Option(min=1, max=1024, metavar="K", help="Processes to use. [default: one per core]"),
]


def pick_seed(seed: int | None) -> int:
    return random.SystemRandom().randrange(10**6) if seed is None else seed


def say(text: object = "") -> None:
    """Print a result, unwrapped so that it can be pasted."""
    print("\n".join(map(printable, str(text).split("\n"))))


def say_line(text: str) -> None:
    """Print a result on one line, whatever it holds."""
    print(printable(text))


def tell(text: str) -> None:
    """Print a message."""
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def say_json(document: Mapping[str, Any]) -> None:
    print(json.dumps({"format": 1, **document}, indent=2))


def say_table(
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    wrap: str = "",
    right: Sequence[str] = (),
) -> None:
    """Print a table. Only the column `wrap` is folded to fit; those in `right` align right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for heading in headings:
        table.add_column(
            Text(printable(heading)),
            justify="right" if heading in right else "left",
            no_wrap=heading != wrap,
            overflow="fold",
        )
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    # Rich would cut cells short to fit a terminal, and a cut number is a wrong number.
    console = Console(width=None if wrap and sys.stdout.isatty() else 10**6)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def progress() -> Iterator[Callable[[float, str], None]]:
    """Give a function of (share done, words): a bar on a terminal, else a line every 5 seconds."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    console = Console(stderr=True)
    columns = BarColumn(20), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("", total=1)
    due = 0.0

    def update(done: float, words: str) -> None:
        nonlocal due
        bar.update(task, completed=done, description=printable(words))
        if not console.is_terminal and time.monotonic() >= due:
            due = time.monotonic() + 5
            tell(f"{done:4.0%} {words}")

    if console.is_terminal:
        with bar:
            yield update
    else:
        yield update
