"""`ahpcheck analyze` as a user runs it: its start, hard matrices at size, and a large survey.

Each run is a fresh process, timed by the clock. Give names of sections to run only those:
start, cycle, floats, ratios, symmetric, survey.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

IMPORTS = ("-c", "import refimpl, typer, rich.table")
ANALYZE = ("-m", "ahpcheck", "analyze")
LAPTOP = str(Path(__file__).parents[1] / "examples" / "laptop.csv")
SAATY = [*(f"1/{k}" for k in range(2, 10)), *map(str, range(1, 10))]

Entry = Callable[[int, int], float]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    out: str


def run(folder: Path, *arguments: str) -> Run:
    """Run Python with compiled modules cached, as they are in an installed package."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "cache")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    start = time.perf_counter()
    with (folder / "out").open("w") as out, (folder / "err").open("w") as err:
        command = [sys.executable, *arguments]
        process = subprocess.Popen(command, stdout=out, stderr=err, env=environment)
        _, status, usage = os.wait4(process.pid, 0)  # the peak of it and its children
    seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    text, messages = ((folder / name).read_text("utf-8") for name in ("out", "err"))
    if process.returncode and "undecided" not in messages:
        raise SystemExit(f"{' '.join(arguments)} failed:\n{messages}")
    return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), text)


def cycle(n: int) -> Entry:
    """All items but the last in a cycle of 9s, and all else 1: inefficient, and full of ties."""
    return lambda i, j: 1 if j == n - 1 else 9 if j == i + 1 else 1 / 9 if j - i == n - 2 else 1


def floats(n: int) -> Entry:
    draw = random.Random(n)
    return lambda i, j: 9 ** draw.uniform(-1, 1)


def ratios(n: int) -> Entry:
    """A consistent matrix but for its rounding, so that every pair is close to a tie."""
    draw = random.Random(n)
    w = [draw.uniform(1, 9) for _ in range(n)]
    return lambda i, j: w[i] / w[j]


def symmetric(n: int) -> Entry:
    """Floats, with four items in a circle that all others treat alike: only algebra sees ties."""
    entry = floats(n)
    outside = [entry(0, j) for j in range(n)]
    return lambda i, j: (2, 1, 0.5)[j - i - 1] if j < 4 else outside[j] if i < 4 else entry(i, j)


def write_matrix(path: Path, n: int, entry: Entry) -> None:
    rows = [["1"] * n for _ in range(n)]
    for i, j in combinations(range(n), 2):
        x = entry(i, j)
        rows[i][j], rows[j][i] = (repr(y).removesuffix(".0") for y in (x, 1 / x))
    path.write_text("\n".join(map(",".join, rows)))


def write_survey(path: Path, respondents: int, n: int) -> None:
    draw, headings = random.Random(0), [f"{a} vs {b}" for a, b in combinations("ABCDEFGHI"[:n], 2)]
    rows = [[f"R{k + 1}", *draw.choices(SAATY, k=len(headings))] for k in range(respondents)]
    path.write_text("\n".join(map(",".join, [["Respondent", *headings], *rows])))


def start_up(folder: Path) -> float:
    """Compare a 4×4 report with the imports alone, and return the time of those."""
    rounds = [[run(folder, *x).seconds for x in (IMPORTS, (*ANALYZE, LAPTOP))] for _ in range(10)]
    imports, report = (min(times[k] for times in rounds) for k in (0, 1))
    print(f"4×4: {report:.3f} s, {report / imports:.2f} times the imports ({imports:.3f} s)")
    return imports


def at_size(folder: Path, kind: Callable[[int], Entry], imports: float, *sizes: int) -> None:
    """The largest size also writes the page, so as to do the most that one run can."""
    for n in sizes:
        write_matrix(path := folder / "matrix.csv", n, kind(n))
        page = ("--html", str(folder / "page.html")) if n == max(sizes) else ()
        seconds, megabytes, out = run(folder, *ANALYZE, str(path), "--json", *page)
        print(
            f"{kind.__name__}, n = {n}: {seconds:.2f} s, {seconds / imports:.1f} times the "
            f"imports, peak {megabytes:.0f} MB; {outcome(out)}"
        )


def outcome(out: str) -> str:
    if not out:
        return "not read in time"
    [report] = json.loads(out)["matrices"]
    verdict = {True: "efficient", False: "inefficient", None: "no verdict"}[report.get("efficient")]
    return verdict + (
        f"; undecided: {', '.join(report['undecided'])}" if report["undecided"] else ""
    )


def survey(folder: Path) -> None:
    write_survey(path := folder / "survey.csv", 1000, 7)
    files = ("--html", str(folder / "survey.html"), "--csv", str(folder / "rows.csv"))
    for name, options in ("text", ()), ("--json", ("--json",)), ("--html and --csv", files):
        seconds, megabytes, _ = run(folder, *ANALYZE, str(path), *options)
        print(f"1,000 respondents of size 7, {name}: {seconds:.2f} s, peak {megabytes:.0f} MB")
    write_survey(path, 10_000, 7)
    seconds, megabytes, out = run(folder, *ANALYZE, str(path))
    if "10,000 respondents: " not in out or "without a verdict" in out:
        raise SystemExit("10,000 respondents were not all judged with the default options")
    print(f"10,000 respondents of size 7, text: {seconds:.2f} s, peak {megabytes:.0f} MB")


def main(folder: Path, sections: list[str]) -> None:
    imports = start_up(folder)
    for kind in (cycle, floats, ratios, symmetric):
        if kind.__name__ in sections or not sections:
            at_size(
                folder,
                kind,
                imports,
                *((9, 30, 40, 90, 300) if kind is symmetric else (9, 90, 300)),
            )
    if "survey" in sections or not sections:
        survey(folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1:])
