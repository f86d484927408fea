"""`ahpcheck analyze`, with the default options, on 10,000 respondents of size 7.

The survey is written in three styles. Each is read in this process, which is timed by the
processor, and then read and judged by the command, which is timed by the clock.
"""

import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations
from pathlib import Path

from ahpcheck import read_matrices

RESPONDENTS = 10_000
PAIRS = list(combinations(["Price", "Size", "Speed", "Noise", "Style", "Range", "Repair"], 2))
SCALE = [Fraction(k) ** power for k in (1, 1, 2, 3, 3, 4, 5, 6, 7, 8, 9) for power in (1, -1)]

STYLES: dict[str, Callable[[Fraction, str, str], str]] = {
    "fractions": lambda x, a, b: str(x),
    "decimals": lambda x, a, b: f"{float(x):.4g}",
    "words": lambda x, a, b: "Equal" if x == 1 else f"{a} {x}" if x > 1 else f"{b} {1 / x}",
}


def measure(path: Path, style: str) -> None:
    draw = random.Random(0)
    answers = [tuple(draw.choices(SCALE, k=len(PAIRS))) for _ in range(RESPONDENTS)]
    rows = [["Respondent", "Age", *(f"{a} vs {b}" for a, b in PAIRS)]]
    for k, upper in enumerate(answers, start=1):
        texts = (STYLES[style](x, *pair) for x, pair in zip(upper, PAIRS, strict=True))
        rows.append([f"R{k}", str(draw.randint(18, 80)), *texts])
    path.write_text("\n".join(map(",".join, rows)))

    start = time.process_time()
    readings = read_matrices(path)
    reading_time = time.process_time() - start
    if [reading.matrix and reading.matrix.upper for reading in readings] != answers:
        raise SystemExit(f"{style}: the survey was misread")

    start = time.perf_counter()
    command = [sys.executable, "-m", "ahpcheck", "analyze", str(path)]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    seconds = time.perf_counter() - start
    verdicts = sum("efficient" in line.lower() for line in run.stdout.splitlines()[:RESPONDENTS])
    if run.returncode or verdicts != RESPONDENTS:
        raise SystemExit(f"{style}: {verdicts:,} verdicts\n{run.stderr[-2000:]}")
    print(f"{style}: read in {reading_time:.1f} s; read and judged in {seconds:.1f} s", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or STYLES:
            measure(Path(folder) / "survey.csv", name)
