"""The page in Chromium, on a desktop and on a phone. Run by `tox -e browser`."""

import shutil
from fractions import Fraction as F

import pytest

from tests.ahpcheck.report.helpers import (
    EXAMPLE_6,
    EXAMPLES,
    HOSTILE,
    LAPTOP,
    U,
    saaty_matrices,
    write_matrix,
    write_survey,
)

playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright: tox -e browser")
pytestmark = pytest.mark.slow
LONG = [
    "Total cost of ownership, with upkeep and resale " * 4,
    "W" * 150,
    "التكلفة الكلية",
    "מחיר (₪)",
]
CLIPPED = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const right = x => x.getBoundingClientRect().right;
    return [
        ...all('.frame, th, td, p, li, .label, span').filter(x => x.scrollWidth > x.clientWidth),
        ...all('svg text').filter(x => right(x) > right(x.closest('svg'))),
    ].map(x => x.textContent.slice(0, 80));
}"""
"""A script that lists each text that is wider than its box."""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    assert path, "chromium must be on the path"
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def window(browser):
    """One page for all the tests, with a list of what it ran or fetched."""
    page, events = browser.new_page(), []
    for event in ("request", "dialog", "console", "pageerror"):
        page.on(event, lambda what: events.append(what))
    return page, events


@pytest.fixture
def show(window, ahpcheck, tmp_path):
    """Yield a file's page at each width. It must show all its text, and run and fetch nothing."""
    page, events = window

    def open_report(file, *options, widths=(1100, 375)):
        assert ahpcheck("analyze", file, *options, "--html", tmp_path / "report.html").status == 0
        events.clear()
        page.goto((tmp_path / "report.html").as_uri())
        assert [event.url for event in events] == [page.url]
        for width in widths:
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate(CLIPPED) == []
            yield page

    return open_report


def boxes(page, selector):
    return page.locator(selector).evaluate_all("all => all.map(x => x.getBoundingClientRect())")


def is_unfolded(page, selector):
    return page.locator(f"{selector} thead").first.is_hidden()


def test_the_bars_are_as_long_as_the_weights(show):
    weights = [0.4227, 0.4186, 0.1102, 0.04849, 0.4307, 0.4128, 0.1086, 0.04783]
    for page in show(LAPTOP):
        now, better = boxes(page, ".bar.now"), boxes(page, ".bar.dominating")
        scale = better[0]["width"] / weights[4]
        assert better[0]["width"] > 150
        assert [box["width"] for box in now + better] == pytest.approx(
            [scale * w for w in weights], abs=1
        )
        assert all(a["x"] == b["x"] and a["y"] < b["y"] for a, b in zip(now, better, strict=True))
        assert page.locator("thead:visible").count() == page.locator("table").count()
        assert "by 1.033." in page.locator(".step").first.inner_text()


@pytest.mark.parametrize("labels", [HOSTILE, LONG], ids=["hostile", "long"])
def test_labels_stay_text_and_leave_room(show, tmp_path, labels):
    for page in show(write_matrix(tmp_path / "a.json", EXAMPLE_6, labels)):
        assert page.locator(".weights .label").first.inner_text() == labels[0].strip()
        assert page.locator("script").count() == 0
        legend, nodes = boxes(page, "svg > text[x='40']"), boxes(page, "svg circle")
        assert max(box["right"] for box in legend) < min(box["x"] for box in nodes)
        assert boxes(page, ".bar.dominating")[0]["width"] > 150


def test_a_groups_matrix_unfolds_where_it_would_be_clipped(show):
    pages = show(EXAMPLES / "survey.csv", widths=(1100, 640, 481, 420, 375, 320))
    unfolded = [is_unfolded(page, "#group-1 .matrix") for page in pages]
    assert (unfolded[0], unfolded[-2]) == (False, True)


def test_a_large_matrix_and_long_numbers_are_not_clipped(show, tmp_path):
    t = F(1, 10**40)
    near_tie = U([1 - t, 1 + 2 * t, 1 - t, 1 + t, 1 + 2 * t, 1 + 3 * t])
    for matrix in near_tie, *saaty_matrices(1, 40):
        for page in show(write_matrix(tmp_path / "a.json", matrix)):
            assert page.locator(".matrix td:visible").count() == len(matrix) ** 2


def test_too_many_respondents_to_show_in_full(show, tmp_path):
    answers = [matrix.upper for matrix in saaty_matrices(60, 4)]
    for page in show(write_survey(tmp_path / "s.csv", (["Cost", "Use", "Style", "מחיר"], answers))):
        bad = page.locator(".list .inefficient").count()
        assert (page.locator(".list li").count(), page.locator("article").count()) == (60, 1)
        assert f"{60 - bad} efficient, {bad} inefficient" in page.locator(".tally").inner_text()
        parts = [boxes(page, f".spread .track .{name}") for name in ("range", "half", "median")]
        assert len(parts[0]) == 4
        for whole, half, median in zip(*parts, strict=True):
            assert whole["x"] < half["x"] < median["x"] < half["right"] < whole["right"]
