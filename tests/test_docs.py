"""Run the examples of the README and the docs.

A `python` block that starts with `# name.py` is written to that file. A `pycon` block is a doctest.
A `console` block's commands are run, and `...` in their output stands for any text. An `sh` block
installs or starts something, and is not run here.
"""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ahpcheck as tools
import properties.strategies
from ahpcheck import oracle
from properties.claims import CLAIMS
from tests.extras import need

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
BLOCK = re.compile(r"^```(python|pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(PAGES[p])], ids=lambda p: p.name)
def test_examples(page, ahpcheck, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text in BLOCK.findall(PAGES[page]):
        if kind == "python":
            Path(text.split()[1]).write_text(text)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", text, re.MULTILINE):
            words = shlex.split(command)
            if words[:2] == ["ahpcheck", "prove"]:
                need("z3")
            if words[0] == "ahpcheck":
                out = ahpcheck(*words[1:]).out
            else:
                out = subprocess.run(
                    [sys.executable, "-m", *words], capture_output=True, text=True
                ).stdout
            assert doctest.OutputChecker().check_output(expected, out, FLAGS), out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve() if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[target], re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_docs_name_every_page_claim_and_public_name():
    readme, text = PAGES[ROOT / "README.md"], "".join(PAGES.values())
    assert all(f"docs/{page.name}" in readme for page in ROOT.glob("docs/*.md"))
    rows = re.findall(
        r"^\| `([\w-]+)` \| ([^|]*) \|.*claims/", PAGES[ROOT / "docs/claims.md"], re.MULTILINE
    )
    assert rows == [(claim.id, claim.statement) for claim in CLAIMS.values()]
    for package in (tools, properties.strategies, oracle):
        assert [name for name in package.__all__ if name not in text] == []


def test_ci_runs_the_readmes_command():
    [command] = [line for line in PAGES[ROOT / "README.md"].splitlines() if line.endswith("/tox")]
    assert command in (ROOT / ".ci/run").read_text().splitlines()


def test_the_readmes_drawing_is_current(ahpcheck, tmp_path):
    ahpcheck("analyze", ROOT / "examples/laptop.csv", "--svg", tmp_path / "laptop.svg")
    assert (tmp_path / "laptop.svg").read_bytes() == (ROOT / "docs/laptop.svg").read_bytes()
