"""ahpcheck prove: give claims to the solver, and report the sizes at which it proved them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ahpcheck.cli import output
from ahpcheck.cli.verify import ClaimsArgument, say_case
from ahpcheck.files import write_text
from ahpcheck.options import check_seconds
from ahpcheck.parallel import as_finished, cores, worker_pool
from ahpcheck.text import counted
from properties.claims import CLAIMS, find_claim
from refimpl import InputError

if TYPE_CHECKING:
    from properties.proofs.runner import Outcome

DEFAULT_UP_TO = 9
MAX_UP_TO = 30


def prove(
    claims: ClaimsArgument = None,
    up_to: Annotated[
        int, typer.Option(min=2, max=MAX_UP_TO, metavar="N", help="Prove every size up to this.")
    ] = DEFAULT_UP_TO,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The solver's time for each problem.")
    ] = 60,
    smtlib: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write each problem as SMT-LIB.")
    ] = None,
    workers: output.WorkersOption = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Prove theorems for every real matrix up to a size, with z3.

    A CLAIM is an id such as theorem-1. The default is all that have a formula for the solver.
    """
    check_seconds("--timeout", timeout)
    _require_z3()
    from properties.proofs.runner import SOLVER

    ids = _choose(claims, up_to)
    if smtlib:
        _make_folder(smtlib)
    done: dict[str, Outcome] = {}
    work, count = partial(_run, up_to, timeout, smtlib), min(workers or cores(), len(ids))
    # Even one worker is a process of its own. Inside z3, Ctrl-C would wait or be swallowed.
    with output.progress() as update, worker_pool(count) as pool:
        update(0, f"proving {counted(len(ids), 'claim')} up to size {up_to}")
        for name, outcome in as_finished(pool, work, ids, lambda: len(ids)):
            done[name] = outcome
            update(len(done) / len(ids), f"{name}: {outcome.status}")
    outcomes = [done[name] for name in ids]
    if as_json:
        output.say_json({"solver": SOLVER, "claims": list(map(_describe, outcomes))})
    else:
        _report(outcomes, up_to, SOLVER)
    statuses = {outcome.status for outcome in outcomes}
    raise typer.Exit(1 if "refuted" in statuses else 2 if "undecided" in statuses else 0)


def _require_z3() -> None:
    try:
        from z3 import Solver  # noqa: F401  (another package has the name z3, and no Solver)
    except ImportError:
        raise InputError(
            'prove needs the solver z3. In a clone of ahpcheck, run: pip install ".[prove]"'
        ) from None


def _choose(names: Sequence[str] | None, up_to: int) -> list[str]:
    """Return ids in the order of the report. Unless named, a claim may start above `up_to`."""
    from properties.proofs import PROOFS

    for name in names or ():
        if find_claim(name).id not in PROOFS:
            raise InputError(
                f"{name} has no formula for the solver: `ahpcheck verify {name}` checks it. "
                f"These have one: {', '.join(PROOFS)}"
            )
        PROOFS[name].require_sizes(up_to)
    wanted = [name for name in CLAIMS if name in (names or PROOFS)]
    if above := [name for name in wanted if not PROOFS[name].sizes(up_to)]:
        output.tell(f"left out, as they start above size {up_to}: {', '.join(above)}")
    return [name for name in wanted if name not in above]


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"cannot write into {folder}: it is not a folder") from None


def _run(up_to: int, seconds: float, folder: Path | None, name: str) -> Outcome:
    from properties.proofs import PROOFS
    from properties.proofs.runner import run_proof

    save = (lambda file, text: write_text(folder / file, text)) if folder else None
    return run_proof(PROOFS[name], up_to, seconds, save)


def _describe(outcome: Outcome) -> dict[str, Any]:
    return {
        "id": outcome.id,
        "statement": CLAIMS[outcome.id].statement,
        "status": outcome.status,
        "up_to": outcome.up_to,
        "sizes": list(outcome.sizes),
        "reason": outcome.reason,
        "case": outcome.case and outcome.case.to_json(),
    }


def _in_words(outcome: Outcome) -> str:
    ends = " to ".join(map(str, sorted({*outcome.sizes[:1], *outcome.sizes[-1:]})))
    words = [] if outcome.status == "proved" else [outcome.status.upper()]
    return "; ".join([*words, f"proved for n = {ends}"] if ends else words)


def _report(outcomes: Sequence[Outcome], up_to: int, solver: str) -> None:
    rows = ((o.id, CLAIMS[o.id].statement, _in_words(o)) for o in outcomes)
    output.say_table(("claim", "statement", "outcome"), rows, wrap="statement")
    output.say()
    failed = [outcome for outcome in outcomes if outcome.status != "proved"]
    for outcome in failed:
        output.say(f"{outcome.id} is {outcome.status} {outcome.reason}")
        if outcome.case:
            say_case(outcome.case)
        output.say()
    count = f"{len(outcomes) - len(failed)} of {counted(len(outcomes), 'claim')}"
    output.say(f"{count} proved for every real matrix up to size {up_to}, by {solver}")
