"""Write inputs for `analyze`, and type what it prints back in."""

import csv
import io
import json
import random
from contextlib import redirect_stdout
from fractions import Fraction as F
from itertools import combinations
from pathlib import Path

from ahpcheck import Reading
from ahpcheck.cli.analyze_text import say_results
from ahpcheck.reading.cells import read_cell
from ahpcheck.reading.weights import match_weights
from ahpcheck.report import json_values
from ahpcheck.report.analysis import Analysis
from ahpcheck.report.findings import PARTS, Findings
from ahpcheck.report.survey import Result
from properties.claims import definitions
from refimpl import ReciprocalMatrix, Weights, condensation, dominates, perron_vector
from refimpl.beyond.scales import parse_scale

U = ReciprocalMatrix.from_upper
SAATY = parse_scale("saaty")
LABELS = tuple("ABCDEFGHI")
EXAMPLES = Path(__file__).parents[3] / "examples"
LAPTOP = EXAMPLES / "laptop.csv"
EXAMPLE_6 = U(["1.2", 4, 9, 7, 5, 4])
HOSTILE = [
    "<script>alert(1)</script> &amp;",
    '"]; evil [x="\\',
    "\x1b[2J[bold]{{7*7}}\u202e",
    "価格 שלום",
]


def worked_out(*matrices, given=None, wanted=PARTS):
    """Work out the parts in this process, which is quick, and lets an error show."""
    return _filled(Findings(matrices, given and [read_cell(str(w)) for w in given], None, wanted))


def with_typed(weights, wanted=PARTS):
    """Example 6, with weights as `--weights` reads them."""
    given, _ = match_weights(weights.encode(), LABELS[:4])
    return _filled(Findings([EXAMPLE_6], given, None, wanted))


def _filled(found):
    analysis = Analysis(found)
    for name in found.pending():
        found.record(name, getattr(analysis, name)())
    return found


def printed(found):
    """The report in the terminal, with the items named A, B, and so on."""
    with redirect_stdout(io.StringIO()) as out:
        say_results([Result(Reading("here", LABELS[: found.size], None), found)], [])
    return out.getvalue()


def as_json(found):
    return json.loads(json.dumps(json_values.describe(found)))


def saaty_matrices(count, n, seed=0):
    draw = random.Random(seed)
    return [U(draw.choices(SAATY, k=n * (n - 1) // 2)) for _ in range(count)]


def write_matrix(path, matrix, labels=None):
    rows = [list(map(str, row)) for row in matrix]
    path.write_text(json.dumps({"labels": labels, "matrix": rows} if labels else rows))
    return path


def write_survey(path, *blocks, names=None):
    """A block is its labels, and for each respondent the upper triangle."""
    headings = [f"{a} vs {b}" for labels, _ in blocks for a, b in combinations(labels, 2)]
    answers = [[x for upper in row for x in upper] for row in zip(*(b for _, b in blocks))]  # noqa: B905
    names = names or [f"R{k + 1}" for k in range(len(answers))]
    with path.open("w", encoding="utf-8", newline="") as file:
        rows = ([name, *row] for name, row in zip(names, answers, strict=True))
        csv.writer(file).writerows([["Respondent", *headings], *rows])
    return path


def efficient(matrix, weights=None):
    """Judge by the arcs' definition. The weights default to the Perron vector."""
    weights = perron_vector(matrix) if weights is None else Weights(weights)
    return definitions.strongly_connected(definitions.arcs(matrix, weights), len(matrix))


def extended(matrix, column):
    column = [*Weights(column), 1]
    rows = [[*row, x] for row, x in zip(matrix, column, strict=False)]
    return ReciprocalMatrix([*rows, [1 / F(x) for x in column]])


def assert_works_when_typed_back(report):
    """Go from the JSON alone."""
    matrix = ReciprocalMatrix(report["matrix"])
    given = report["weights_from"] == "given"
    truth = Weights(report["weights"]) if given else perron_vector(matrix)
    assert report["undecided"] == {}
    assert report["efficient"] == efficient(matrix, truth)
    for weights in truth, report["weights"]:
        assert list(map(list, condensation(matrix, weights).components)) == report["components"]
    if report["efficient"]:
        return
    better = report["dominating"]
    assert efficient(matrix, better["weights"])
    assert better["rounded"] or dominates(matrix, better["weights"], truth)
    if better["factors"]:
        multiplied = [w * F(f) for w, f in zip(truth, better["factors"], strict=True)]
        assert dominates(matrix, multiplied, truth)
        assert efficient(matrix, multiplied)
    assert efficient(matrix, report["repair"]["weights"])
    fixed = matrix.with_entry(report["fix"]["pair"], report["fix"]["entry"])
    assert efficient(fixed, truth)
    assert efficient(fixed, report["weights"])
    assert efficient(fixed) == report["fix"]["own_perron_vector_efficient"]
    extension = report["extension"]
    assert efficient(extended(matrix, extension["column"]), extension["weights"])
    assert ("revision" in report) != given
    for revision in filter(None, (report.get("revision"), report.get("gentle_revision"))):
        assert revision["pair"][0] < revision["pair"][1]
        assert F(revision["entry"]) in SAATY
        assert efficient(matrix.with_entry(revision["pair"], revision["entry"]))
