"""The weights that a user gives, with their labels."""

import re
from pathlib import Path

import pytest

from ahpcheck.reading.weights import match_weights
from refimpl import InputError

LAPTOP = Path(__file__).parents[3] / "examples" / "laptop.csv"
LABELS = ("Top speed", "C1", "Fuel cost", "Cost")


def matched(text, labels=LABELS):
    cells, notes = match_weights(text.encode(), labels)
    return [str(cell.value) for cell in cells], notes


@pytest.mark.parametrize(
    "text",
    [
        "4, 3, 2, 1",
        "Rounded, that comes to: 4, 3, 2, 1.",
        "Cost,,1\nFuel cost,,2\nC1,,3\nTop speed,,4",
        "1,Cost\n2,Fuel cost\n3,C1\n4,Top speed",
        "cost;fuel cost;c1;TOP SPEED\n\nk;l;m;n\n1;2;3;4",
        "Cost: 1\nFuel cost: 2\nC1: 3\nTop speed: 4",
        "Cost 1, Fuel cost 2, C1 = 3, Top speed 4",
        "Use these (rounded), which are efficient: Cost 1%, Fuel cost 2%, C1 = 3%, Top speed 4%.",
        "Cost=1;Fuel cost=2;C1=3;Top speed=4",
        "{'Cost': 1, 'Fuel cost': 2, 'C1': 3, 'Top speed': 4}",
        "item\tweight\trank\nCost\t1%\t4\nFuel cost\t2%\t3\nC1\t3%\t2\nTop speed\t4%\t1",
        "| item | weight |\n|--|--|\n| Cost | 1 |\n| Fuel cost | 2 |\n| C1 | 3 |\n| Top speed | 4 |",
    ],
)
def test_labels_are_matched_wherever_they_stand(text):
    assert matched(text) == (["4", "3", "2", "1"], [])


@pytest.mark.parametrize(
    "text",
    [
        "a,,1\nb,,2\nc,,3\nd,,4",
        "1,a\n2,b\n3,c\n4,d",
        "Cost,1\n,2\n,3\n,4",
        "Cost,1\nFuel,2\nC1,3\nTop speed,4",
        "a 1, b 2, c 3, d 4",
        "Cost 1, Cost 2, C1 = 3, Top speed 4",
        "Room 5, Cost 1, Fuel cost 2, C1 = 3, Top speed 4",
        "item,old,new\nCost,1,5\nFuel cost,2,6\nC1,3,7\nTop speed,4,8",
    ],
)
def test_labels_that_do_not_match_are_refused(text):
    with pytest.raises(InputError, match=r"are labelled|one row or column"):
        matched(text)


def test_a_matrix_without_labels():
    numbers = ("1", "2", "3")
    assert matched("3 1 2", numbers) == matched("2;1\n1;3\n3;2", numbers) == (["3", "1", "2"], [])
    weights, [note] = matched("c,3\na,1\nb,2", numbers)
    assert (weights, "keep their order: c, a, b" in note) == (["3", "1", "2"], True)


def test_labels_beyond_an_empty_column(ahpcheck):
    weights = Path(__file__).with_name("misleading") / "weights-gap.csv"
    assert ahpcheck("analyze", LAPTOP, "--weights", weights).out.startswith("Efficient")


@pytest.mark.slow
@pytest.mark.parametrize("options", [(), ("--weights", "42%,42%,11%,5%")])
@pytest.mark.parametrize("labels", [None, ("Price", "C1", "a, b: c", "Top speed"), tuple("1234")])
def test_the_reports_own_weights_are_read_back(ahpcheck, tmp_path, labels, options):
    text = LAPTOP.read_text()
    own = ("Price", "Battery", "Screen", "Keyboard")
    for old, new in zip(own, labels or own, strict=True):
        text = text.replace(old, f'"{new}"')
    (path := tmp_path / "matrix.csv").write_text(text)
    out = ahpcheck("analyze", path, *options, "--html", page := tmp_path / "page.html").out
    [line] = re.findall(r"(?m)^(?:Use these|That comes to).*", out)
    printed = re.findall(r"(?m)^item .*\n─+\n(?:.+\n){4}", out)
    copied = [
        re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>", "\t", "".join(html.split("\n"))).replace("</tr>", "\n"))
        for html in re.findall(r"(?s)<table.*?</table>", page.read_text())
        if ">rank<" in html
    ]  # fmt: skip
    read = [matched(x, labels or own)[0] for x in (line, *printed, *copied)]
    assert (len(printed), len(copied), read[1:4]) == (3, 3, read[4:])
    assert read[0] == read[2] != read[1]  # the table of the proof holds the dominating weights
    for table in printed:
        last = [row.split()[-2].removesuffix("%") for row in table.splitlines()[2:]]
        assert matched(table, labels or own)[0] == matched(" ".join(last))[0]
