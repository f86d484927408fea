"""ahpcheck hunt, and ahpcheck replay"""

from pathlib import Path
from textwrap import indent
from typing import Annotated, Any

import typer

from ahpcheck.cli import output
from ahpcheck.cli.caveat import warn_of_rounding
from ahpcheck.files import check_writable
from ahpcheck.guess.family import Family
from ahpcheck.guess.running import Verdict
from ahpcheck.hunt import saved
from ahpcheck.hunt.director import Account, run_case, run_hunt
from ahpcheck.hunt.worker import Find, Hunt
from ahpcheck.options import check_seconds, parse_sizes
from ahpcheck.parallel import cores
from ahpcheck.text import counted
from properties.cases import Case
from refimpl import InputError
from refimpl.internal import MAX_SIZE

_NAME = "[FILE.py:]NAME"
_LOST = {
    Verdict.HUNG: "hung",
    Verdict.ROUNDED: "failed where rounding may decide, which is no counterexample",
    Verdict.UNDECIDED: "had no verdict",
}


def hunt(
    guess: Annotated[str, typer.Argument(metavar="CLAIM|FILE.py:FUNCTION", hidden=True)],
    sizes: Annotated[
        str | None, typer.Option(metavar="4-8", help="[default: 3-9, or any with --strategy]")
    ] = None,
    seconds: Annotated[float, typer.Option(metavar="T", help="How long to search.")] = 30,
    seed: output.SeedOption = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save a find here.")] = None,
    scale: Annotated[
        str | None,
        typer.Option(metavar="saaty|V1,V2,...", help="Only these entries, 1 and reciprocals."),
    ] = None,
    max_cr: Annotated[
        str | None, typer.Option(metavar="X", help="Only consistency ratios up to this.")
    ] = None,
    random_index: Annotated[
        str | None, typer.Option(metavar="X", help="For --max-cr. [default: Saaty's table]")
    ] = None,
    strategy: Annotated[
        str | None,
        typer.Option(
            metavar=_NAME,
            help="A Hypothesis strategy of matrices, or of dictionaries of the guess's arguments.",
        ),
    ] = None,
    score: Annotated[
        str | None, typer.Option(metavar=_NAME, help="A function of the same arguments to climb.")
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="T", help="Seconds for one case. [default: --seconds/6, at least 2]"),
    ] = None,
    workers: output.WorkersOption = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Search for a small counterexample to a claim or a guess."""
    check_seconds("--seconds", seconds)
    check_seconds("--timeout", timeout)
    file = guess.rpartition(":")[0]
    strategy, score = (f"{file}:{x}" if x and ":" not in x else x for x in (strategy, score))
    span = (
        range(1, MAX_SIZE + 1) if strategy and not sizes else parse_sizes(sizes or "3-9", MAX_SIZE)
    )
    family = Family.from_options(scale, max_cr, random_index, span[-1])
    if strategy and family != Family():
        raise InputError("give either --strategy, or --scale and --max-cr: each names the matrices")
    settings = Hunt(guess, span, output.pick_seed(seed), strategy, score, family)
    if out:
        check_writable(out, *(x.rpartition(":")[0] for x in (guess, strategy, score) if x))
    with output.progress() as update:

        def report(done: float, account: Account) -> None:
            doing = "found one, shrinking" if account.find else "searching"
            update(done, f"{doing}: {counted(account.met.total(), 'case')} met the premise")

        update(0, f"hunting with seed {settings.seed}")
        account = run_hunt(settings, seconds, workers or cores(), report, timeout)
    if account.deaths:
        output.tell(f"warning: {counted(account.deaths, 'worker')} died during the search")
    if account.trouble and (account.find or account.interrupted):
        output.tell(f"warning: {account.trouble}")
    try:  # the file first, so that a closed pipe cannot lose it
        if account.find and out:
            saved.save(out, guess, account.find.case, account.find.reason)
            output.tell(f"saved in {out}")
    finally:
        if as_json:
            output.say_json(_describe(settings, account))
        else:
            _print(settings, account)
        failed = bool(account.find) or Verdict.ROUNDED in account.first
        warn_of_rounding(account.inexact_place, failed, as_json)
    if not (account.find or account.interrupted) and (doubt := _doubt(account)):
        raise InputError(doubt)
    raise typer.Exit(1 if account.find else 130 if account.interrupted else 0)


def replay(
    file: Annotated[Path, typer.Argument(metavar="FILE", hidden=True)],
    guess: Annotated[
        str | None, typer.Option(metavar="CLAIM|FILE.py:FUNCTION", help="Use this guess instead.")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="T", help="Seconds for the case.")] = 30,
    as_json: output.JsonFlag = False,
) -> None:
    """Check a saved counterexample again.

    FILE is a find that hunt --out saved. The exit status is 1 if it still refutes its guess.
    """
    check_seconds("--timeout", timeout)
    name, case = saved.load(file, guess)
    output.tell(f"running {name}")
    case, verdict, reason, place = run_case(name, case, timeout)
    status = Verdict.UNDECIDED if verdict in _LOST else verdict
    if as_json:
        result = {"status": status, "reason": reason, "floats": place, "case": case.to_json()}
        output.say_json({"guess": name} | result)
    else:
        words = {
            Verdict.REFUTED: f"{_fate(place)}: {reason}",
            Verdict.HELD: "holds on this case",
            Verdict.OUTSIDE_PREMISE: "says nothing of this case, which is outside its premise",
            Verdict.UNDECIDED: f"is undecided: {reason.removeprefix('undecided: ')}",
        }
        output.say(f"{name} {words[status]}\n\n{indent(str(case), '    ')}")
    warn_of_rounding(place, verdict in (Verdict.REFUTED, Verdict.ROUNDED), as_json)
    raise typer.Exit({Verdict.REFUTED: 1, Verdict.UNDECIDED: 2}.get(status, 0))


def _doubt(account: Account) -> str | None:
    """Say why a hunt that found nothing cannot be trusted, if it cannot."""
    if account.trouble:
        return f"the result cannot be trusted, as {account.trouble}"
    if Verdict.ROUNDED in account.first:
        return (
            "the guess failed where the rounding in its arithmetic may decide, so the search "
            "cannot be trusted. Stay exact with Fraction, refimpl.root and refimpl.geometric_mean"
        )
    if Verdict.HUNG in account.first:
        none = "" if account.met.total() else "no case was finished in time: "
        return (
            f"{none}a case hung, so the search cannot be trusted. "
            "If the guess is only slow, raise --timeout"
        )
    if not account.met.total():
        why = "was decided" if account.first else "met the premise"
        return f"no case {why}, so nothing was tested"
    return None


def _fate(inexact_place: str | None) -> str:
    return "fails in inexact arithmetic" if inexact_place else "is refuted"


def _describe(settings: Hunt, account: Account) -> dict[str, Any]:
    def shown(find: Find) -> dict[str, Any]:
        return find.case.to_json() | {"reason": find.reason, "python": find.case.to_python()}

    find = account.find
    return {
        "guess": settings.guess,
        "seed": settings.seed,
        **settings.family.to_json(),
        "status": "refuted" if find else "undecided" if _doubt(account) else "not-refuted",
        "interrupted": account.interrupted,
        "floats_seen_on": [account.inexact_place] if account.inexact_place else [],
        "workers_died": account.deaths,
        "tried": account.counts.total(),
        "cases": account.met.total(),
        "cases_by_size": account.met,
        **{verdict: account.by_size(verdict).total() for verdict in _LOST},
        **{f"first_{v}": shown(account.first[v]) if v in account.first else None for v in _LOST},
        "counterexample": find
        and shown(find)
        | {
            "shrunk": account.shrunk,
            "floats": account.inexact_place,
            "latex": find.case.to_latex(),
        },
    }


def _print(settings: Hunt, account: Account) -> None:
    if account.interrupted:
        output.say("Interrupted. This is what the hunt has so far.\n")
    if account.find:
        _print_find(settings, account, account.find)
    else:
        output.say(f"No counterexample to {settings.guess} was found, with seed {settings.seed}.")
        output.say("Only these cases were searched, so the guess may still be false.\n")
        _print_counts(account)
    for verdict, words in _LOST.items():
        if first := account.first.get(verdict):
            cases = counted(account.by_size(verdict).total(), "case")
            output.say(f"\n{cases} {words}. On the first, {first.reason}")
            output.say(f"\n{indent(first.case.to_python(), '    ')}")


def _print_find(settings: Hunt, account: Account, find: Find) -> None:
    size = f" at size {find.case.size}" if find.case.size else ""
    output.say(f"{settings.guess} {_fate(account.inexact_place)}{size}: {find.reason}")
    output.say(f"\n{indent(str(find.case), '    ')}\n")
    output.say(f"Python:\n{find.case.to_python()}\n\nLaTeX:\n{find.case.to_latex()}\n")
    what = "matrix" if isinstance(find.case, Case) else "input"
    state = f"Shrunk, and it fails again on this exact {what}." if account.shrunk else "Not shrunk."
    tried = counted(account.counts.total(), "case")
    output.say(f"{state} {tried} tried, with seed {settings.seed}.")


def _print_counts(account: Account) -> None:
    columns = {"tried": account.by_size(*Verdict), "met the premise": account.met}
    for verdict in reversed(_LOST):
        if verdict is Verdict.UNDECIDED or verdict in account.first:
            columns[verdict.value] = account.by_size(verdict)
    rows = [(n or "none", *(f"{c[n]:,}" for c in columns.values())) for n in columns["tried"]]
    rows.append(("all", *(f"{column.total():,}" for column in columns.values())))
    output.say_table(("size", *columns), rows, right=("size", *columns))
