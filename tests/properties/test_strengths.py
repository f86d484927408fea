"""docs/claims.md shows the true strength of each claim."""

import re
from pathlib import Path

import pytest

from ahpcheck.cli.prove import DEFAULT_UP_TO
from ahpcheck.cli.verify import EXHAUSTIVE_UP_TO
from properties.claims import CLAIMS
from properties.claims.model import Kind
from refimpl import ReciprocalMatrix, condensation, perron_vector
from tests.extras import need

DOCS = Path(__file__).parents[2] / "docs"
NONE = "–"


def column(heading):
    """Map each claim to its cell, in whichever table it stands."""
    lines = (DOCS / "claims.md").read_text("utf-8").splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines if line.startswith("| ")]
    [headings] = {tuple(row) for row in rows if row[0] == "Claim"}
    return {row[0].strip("`"): row[headings.index(heading)] for row in rows if "claims/" in row[-1]}


def written_proofs():
    """Map each claim that a theorem of docs/proofs.md names, and proves, to a link to it."""
    links = {}
    for section in (DOCS / "proofs.md").read_text("utf-8").split("\n## ")[1:]:
        anchor = re.sub(r"[^\w -]", "", section.partition("\n")[0]).lower().replace(" ", "-")
        for theorem in section.split("**Theorem** (")[1:]:
            assert re.search(r"\*Proof\.\*.*∎", theorem, re.DOTALL)
            names = re.findall(r"`(.*?)`", theorem.partition(")")[0])
            links |= dict.fromkeys(names, f"[here](proofs.md#{anchor})")
    return links


def test_in_writing():
    links = written_proofs()
    cited = {
        name: claim.source
        for name, claim in CLAIMS.items()
        if claim.kind in (Kind.PAPER, Kind.LITERATURE) and not claim.fixed
    }
    assert set(links) - set(cited) == {c.id for c in CLAIMS.values() if c.kind is Kind.PROVED}
    both = {name: f"{cited[name]}, and {links[name]}" for name in cited if name in links}
    assert column("In writing") == dict.fromkeys(CLAIMS, NONE) | cited | links | both


def test_by_the_solver():
    need("z3")
    from properties.proofs import PROOFS

    sizes = {name: proof.sizes(DEFAULT_UP_TO) for name, proof in PROOFS.items()}
    cells = {name: f"n {'=' if len(ns) == 1 else '≤'} {ns[-1]}" for name, ns in sizes.items()}
    assert column("Solver") == dict.fromkeys(CLAIMS, NONE) | cells


def exhaustion(claim):
    if claim.fixed:
        sizes = [case.size for case in claim.fixed()]
        return "its one case" if len(sizes) == 1 else f"its cases, n ≤ {max(sizes)}"
    assert claim.inputs  # the page says that all others are sampled
    return f"n ≤ {EXHAUSTIVE_UP_TO}" if claim.on_digraphs else NONE


@pytest.mark.slow
def test_by_exhaustion():
    cells = {name: exhaustion(claim) for name, claim in CLAIMS.items()}
    assert column("Exhaustion") == cells | {"saaty-revision": "n = 4"}  # a census of minutes


@pytest.mark.parametrize("m", [9, 1000])
def test_the_threshold_of_the_one_pair_cure_is_nearly_needed(m):
    for t, profile in ((f"{m**10}/2", (3, 1)), (4 * 4**2 * m**10, (4,))):
        a = ReciprocalMatrix.from_upper([t, m, f"1/{m}", f"1/{m}", m, 1])
        assert condensation(a, perron_vector(a)).profile == profile
