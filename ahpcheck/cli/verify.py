"""ahpcheck verify: check claims on generated cases, and report how each one fared."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from textwrap import indent
from typing import Annotated, Any

import typer

from ahpcheck.cli import output
from ahpcheck.parallel import cores, run_jobs
from ahpcheck.text import counted
from properties.cases import Case
from properties.claims import CLAIMS, find_claim
from properties.claims.model import Claim, Kind
from properties.claims.runner import DEFAULT_EXAMPLES, Result, run_claim

EXHAUSTIVE_UP_TO = 5
# Typer would list the argument with its Python type, so each command's docstring explains it.
ClaimsArgument = Annotated[list[str] | None, typer.Argument(metavar="CLAIM", hidden=True)]

_HEADINGS = {
    Kind.PAPER: "The paper's results",
    Kind.LITERATURE: "Theorems from other papers",
    Kind.PROVED: "Theorems proved in docs/proofs.md",
    Kind.CONJECTURE: "Conjectures",
    Kind.IMPLEMENTATION: "The code itself",
}


def verify(
    claims: ClaimsArgument = None,
    examples: Annotated[
        int, typer.Option(min=1, metavar="N", help="Generated cases that should meet each premise.")
    ] = DEFAULT_EXAMPLES,
    seed: output.SeedOption = None,
    exhaustive: Annotated[
        bool, typer.Option("--exhaustive", help="Also check every digraph up to 5 vertices.")
    ] = False,
    list_only: Annotated[bool, typer.Option("--list", help="Name the claims and stop.")] = False,
    workers: output.WorkersOption = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Check the paper's claims, and some beyond it, exactly.

    A CLAIM is an id from --list, such as theorem-1. The default is all of them.
    """
    wanted = {find_claim(name).id for name in claims or CLAIMS}
    chosen = [claim for claim in CLAIMS.values() if claim.id in wanted]
    if list_only:
        _list(chosen, as_json)
        return
    seed = output.pick_seed(seed)
    work = partial(_run, examples, seed, EXHAUSTIVE_UP_TO if exhaustive else None)
    results: dict[str, Result] = {}
    with output.progress() as update:
        update(0, f"checking {counted(len(chosen), 'claim')} with seed {seed}")
        ids = [claim.id for claim in reversed(chosen)]  # the slowest are listed last
        for name, result in run_jobs(work, ids, min(workers or cores(), len(ids))):
            results[name] = result
            update(len(results) / len(ids), f"{name}: {result.status}")
    if as_json:
        rows = [_describe(claim) | _outcome(results[claim.id]) for claim in chosen]
        output.say_json({"seed": seed, "examples": examples, "claims": rows})
    else:
        options = f"--examples {examples} --seed {seed}"
        _report(chosen, results, f"{options} --exhaustive" if exhaustive else options)
    raise typer.Exit(int(any(result.status != "held" for result in results.values())))


def _run(examples: int, seed: int, exhaustive_up_to: int | None, name: str) -> Result:
    return run_claim(CLAIMS[name], examples, seed, exhaustive_up_to=exhaustive_up_to)


def _list(claims: Sequence[Claim], as_json: bool) -> None:
    if as_json:
        output.say_json({"claims": list(map(_describe, claims))})
    else:
        rows = ((claim.id, claim.kind, claim.statement) for claim in claims)
        output.say_table(("claim", "kind", "statement"), rows, wrap="statement")


def _describe(claim: Claim) -> dict[str, Any]:
    return {
        "id": claim.id,
        "kind": claim.kind,
        "source": claim.source,
        "statement": claim.statement,
    }


def _outcome(result: Result) -> dict[str, Any]:
    return {
        "status": result.status,
        "cases": result.cases,
        "cases_by_input": result.by_input,
        "cases_by_size": dict(sorted(result.by_size.items())),
        "exhaustive_up_to": result.exhaustive_up_to,
        "reason": result.reason,
        "case": result.case and result.case.to_json(),
    }


def _in_words(claim: Claim, result: Result) -> str:
    if result.status != "held":
        return result.status.upper()
    if result.exhaustive_up_to:
        samples = counted(result.cases - result.by_input["exhaustive"], "sample")
        return f"held on every case up to n = {result.exhaustive_up_to}, and on {samples}"
    if claim.fixed:
        largest = max(result.by_size)
        return "held" if result.cases == 1 else f"held on every case up to n = {largest}"
    return f"held on {counted(result.cases, 'sample')}"


def say_case(case: Case) -> None:
    """Print a counterexample to read, and again to paste."""
    output.say(f"\n{indent(str(case), '    ')}\n")
    output.say(case.to_python())


def _report(claims: Sequence[Claim], results: dict[str, Result], options: str) -> None:
    for kind, group in groupby(claims, key=lambda claim: claim.kind):
        output.say(f"{_HEADINGS[kind]}\n")
        rows = (
            (c.id, c.statement, results[c.id].cases, _in_words(c, results[c.id])) for c in group
        )
        headings = "claim", "statement", "cases", "outcome"
        output.say_table(headings, rows, wrap="statement", right=["cases"])
        output.say()
    failed = [results[claim.id] for claim in claims if results[claim.id].status != "held"]
    for result in failed:
        output.say(f"{result.id} is {result.status}: {result.reason}")
        if result.case:
            say_case(result.case)
        output.say(f"\nRun it again: ahpcheck verify {result.id} {options}\n")
    held = len(claims) - len(failed)
    output.say(f"{held} of {counted(len(claims), 'claim')} held, with {options}")
