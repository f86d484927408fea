"""ahpcheck oracle"""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import typer

from ahpcheck.cli import output
from ahpcheck.options import parse_sizes
from ahpcheck.oracle.cases import case_text, parse_case
from ahpcheck.oracle.data.tables import known_tables, read_table
from ahpcheck.oracle.diagnosis.faults import Finding
from ahpcheck.oracle.examiner import Trial
from ahpcheck.oracle.judges.outcomes import Outcome
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.operations import OPERATIONS, find_operation
from ahpcheck.oracle.plan import Plan
from ahpcheck.oracle.run import Report, run_operation
from ahpcheck.oracle.transport import shell
from ahpcheck.oracle.transport.adapters import adapter_command, ignored, lacks, offered
from ahpcheck.oracle.transport.connection import Connection
from ahpcheck.text import first_few
from properties.strategies import MAX_SIZE
from refimpl import InputError
from refimpl.internal import parse_scale


def oracle(
    adapter: Annotated[str | None, typer.Argument(metavar="MODULE_OR_FILE", hidden=True)] = None,
    command: Annotated[
        str | None, typer.Option(metavar="CMD", help="A program that speaks the protocol.")
    ] = None,
    rtol: Annotated[str, typer.Option(metavar="X", help="Relative error allowed.")] = "1e-9",
    decimals: Annotated[int | None, typer.Option(metavar="D", help="Places it rounds to.")] = None,
    exact: Annotated[
        bool, typer.Option("--exact", help="Send fractions, and judge every gap.")
    ] = False,
    sizes: Annotated[str | None, typer.Option(metavar="3-9", help="Only these sizes.")] = None,
    scale: Annotated[
        str | None, typer.Option(metavar="saaty|V1,V2,...", help="Only these entries.")
    ] = None,
    operation: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this operation. Repeatable.")
    ] = None,
    known: Annotated[
        list[str] | None,
        typer.Option(metavar="SELECTOR=REASON", help="Accept a known failure. Repeatable."),
    ] = None,
    case: Annotated[
        str | None,
        typer.Option(metavar="UPPER[;WEIGHTS]", help="Only this case. A group is UPPER|UPPER."),
    ] = None,
    random_index: Annotated[
        str | None,
        typer.Option(metavar="NAME|V3,V4,...", help="The ratio's table. [default: worked out]"),
    ] = None,
    examples: Annotated[int, typer.Option(min=0, metavar="N", help="Fresh cases each.")] = 100,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="Wait for one answer.")] = 5,
    seed: output.SeedOption = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Judge another implementation against exact answers.

    Give a Python adapter as MODULE_OR_FILE, or any program as --command.
    """
    plan = Plan(
        Tolerance.of(rtol, decimals, exact),
        None if sizes is None else parse_sizes(sizes, MAX_SIZE),
        None if scale is None else parse_scale(scale),
        examples,
        output.pick_seed(seed),
        timeout,
        dict(entry.partition("=")[::2] for entry in known or ()),
        None if case is None else parse_case(case),
        None if random_index is None else read_table(random_index),
    )
    with Connection(_command(adapter, command), exact=exact, timeout=timeout) as connection:
        reports = _run(connection, operation or offered(connection), plan)
    again = [adapter] if adapter else ["--command", command or ""]
    again += _judging_options(plan, rtol, random_index)
    chatter = f"chatter on standard output was ignored: {connection.chatter!r}"
    notes = [*([chatter] if connection.chatter else []), *ignored(connection)]
    missing = [name for name in OPERATIONS if name not in offered(connection)]
    if as_json:
        described = [_describe(report, again) for report in reports]
        output.say_json(
            {"seed": plan.seed, "operations": described, "undefined": missing, "notes": notes}
        )
    else:
        _print(reports, again, [*notes, f"not defined: {', '.join(missing)}"] if missing else notes)
        output.say(f"seed: {plan.seed}")
    if all(report.status in (Outcome.UNSUPPORTED, Outcome.SKIPPED) for report in reports):
        raise InputError("no case was judged, so this is not a pass")
    raise typer.Exit(int(any(report.findings for report in reports)))


def _command(adapter: str | None, command: str | None) -> shell.Command:
    if adapter and command is None:
        return adapter_command(adapter)
    words = shell.parse(command or "")
    if adapter or not words:
        raise InputError("give either a Python adapter or --command")
    return words


def _run(connection: Connection, names: Sequence[str], plan: Plan) -> list[Report]:
    for name in names:
        find_operation(name)
        if name not in offered(connection):
            raise InputError(f"the implementation {lacks(connection, name)}")
    reports = []
    with output.progress() as update:
        for k, name in enumerate(names):
            update(k / len(names), f"judging {name}")
            reports.append(run_operation(connection, name, plan))
    return reports


def _judging_options(plan: Plan, rtol: str, random_index: str | None) -> Iterator[str]:
    """Yield the options that differ from their defaults and could change a verdict."""
    if plan.tolerance.rtol != Tolerance().rtol:
        yield from ("--rtol", rtol)
    if plan.tolerance.decimals:
        yield from ("--decimals", str(plan.tolerance.decimals))
    if plan.tolerance.exact:
        yield "--exact"
    if random_index and random_index not in known_tables():
        yield from ("--random-index", random_index)
    if plan.timeout != Plan.timeout:
        yield from ("--timeout", f"{plan.timeout:g}")


def _rerun(trial: Trial, report: Report, again: Sequence[str]) -> str:
    """One answer cannot show a library's table, so the command names it."""
    words = ["ahpcheck", "oracle", *again, "--operation", trial.operation]
    if report.table and report.table.name in known_tables():
        words += ["--random-index", report.table.name]
    return shell.join([*words, "--case", case_text(trial.case)])


def _describe(report: Report, again: Sequence[str]) -> dict[str, Any]:
    described = {
        "name": report.operation,
        "status": report.status,
        "counts": {outcome: report.counts[outcome] for outcome in Outcome},
        "notes": report.notes,
        "findings": [_describe_finding(finding, report, again) for finding in report.findings],
    }
    if report.table:
        described["random_index"] = {"name": report.table.name, "source": report.table.source}
    if report.efficiency:
        described["efficiency"] = report.efficiency.to_json()
    return described


def _describe_finding(finding: Finding, report: Report, again: Sequence[str]) -> dict[str, Any]:
    def shown(trial: Trial) -> dict[str, Any]:
        rerun = _rerun(trial, report, again)
        return {"message": str(trial.fault), "case": trial.case.to_json(), "rerun": rerun}

    worst = finding.worst
    return {
        "outcome": finding.smallest.outcome,
        "cases": len(finding.group),
        "cause": finding.cause,
        "hint": finding.hint,
        **shown(finding.smallest),
        "expected": finding.expected,
        "actual": finding.actual,
        "vectors": finding.vectors,
        "sizes": finding.sizes,
        "worst": worst and worst.fault and {"error": f"{worst.fault.error:.3g}", **shown(worst)},
    }


def _print(reports: Sequence[Report], again: Sequence[str], notes: Sequence[str]) -> None:
    seen = [outcome for outcome in Outcome if any(report.counts[outcome] for report in reports)]
    rows = ((r.operation, r.status, *(r.counts[outcome] for outcome in seen)) for r in reports)
    output.say_table(("operation", "outcome", *seen), rows, right=seen)
    output.say()
    for report, finding in ((r, finding) for r in reports for finding in r.findings):
        output.say(finding)
        if finding.vectors:
            output.say(f"  vectors:  {first_few(finding.vectors, 3)}")
        output.say(f"  again:    {_rerun(finding.smallest, report, again)}\n")
    for note in (*(f"{r.operation}: {note}" for r in reports for note in r.notes), *notes):
        output.say(" ".join(note.split()))
