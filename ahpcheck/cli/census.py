"""ahpcheck census"""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ahpcheck.census import compiled
from ahpcheck.census.job import Job, Trial
from ahpcheck.census.run import run_census
from ahpcheck.census.summary import summarise, summarise_trial
from ahpcheck.cli import output
from ahpcheck.cli.caveat import warn_of_rounding
from ahpcheck.cli.census_text import print_profiles, print_verdicts
from ahpcheck.guess.family import Family
from ahpcheck.options import check_seconds
from ahpcheck.parallel import cores
from ahpcheck.text import counted
from refimpl import InputError

_HUGE, _HUGE_FOR_A_GUESS = 10**9, 10**7


def census(
    size: Annotated[int, typer.Option(min=1, metavar="N", help="The size of the matrices.")],
    scale: Annotated[
        str, typer.Option(metavar="saaty|V1,V2,...", help="Entries; 1 and reciprocals are added.")
    ] = "saaty",
    max_cr: Annotated[
        str | None, typer.Option(metavar="X", help="Count only consistency ratios up to this.")
    ] = None,
    random_index: Annotated[
        str | None, typer.Option(metavar="X", help="For --max-cr. [default: Saaty's table]")
    ] = None,
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Count N random matrices instead.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, metavar="S", help="For --sample.")] = 0,
    guess: Annotated[
        str | None,
        typer.Option(metavar="CLAIM|FILE.py:FUNCTION", help="Count this guess's verdicts instead."),
    ] = None,
    every_labelling: Annotated[
        bool, typer.Option("--every-labelling", help="Run the guess on all matrices of a class.")
    ] = False,
    timeout: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS", help=f"For one call of the guess. [default: {Trial.timeout}]"
        ),
    ] = None,
    workers: output.WorkersOption = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Save progress here, and resume from it.")
    ] = None,
    as_json: output.JsonFlag = False,
) -> None:
    """Count profiles, or try a guess, on a whole scale."""
    if workers and scheduler:
        raise InputError("give either --workers or --scheduler")
    family = Family.from_options(scale, max_cr, random_index, size).at_size(size)
    trial = _trial(guess, every_labelling, timeout)
    job = Job(size, family, sample, seed if sample else None, trial)
    _announce(job)
    with output.progress() as update:
        report = _reporter(job, update)
        tally = run_census(job, workers or cores(), scheduler, checkpoint, report, output.tell)
    summary = summarise_trial(job, trial, tally) if trial else summarise(job, tally)
    if as_json:
        output.say_json(summary)
    else:
        (print_verdicts if trial else print_profiles)(job, summary)
    if trial:
        raise typer.Exit(_status_of_guess(summary, as_json))
    raise typer.Exit(1 if summary["contradict_theorem_1"] else 0)


def _trial(guess: str | None, every_labelling: bool, timeout: float | None) -> Trial | None:
    if guess is None:
        if every_labelling or timeout is not None:
            option = "--every-labelling" if every_labelling else "--timeout"
            raise InputError(f"{option} has no effect without --guess")
        return None
    check_seconds("--timeout", timeout)
    from ahpcheck.guess.running import guess_source

    return Trial(guess, guess_source(guess), every_labelling, timeout or Trial.timeout)


def _announce(job: Job) -> None:
    output.tell(
        f"{counted(job.matrices, 'matrix', 'matrices')}: about {job.examined:,} to examine, "
        f"in {counted(job.shards, 'shard')}"
    )
    if job.examined > (_HUGE_FOR_A_GUESS if job.trial else _HUGE):
        unit, per_hour = ("millisecond", 3.6e6) if job.trial else ("microsecond", 3.6e9)
        output.tell(
            f"This is a huge job: about {job.examined / per_hour:,.1f} core-hours for each "
            f"{unit} that a matrix takes. Ctrl-C stops it, and --checkpoint lets it resume."
        )
        if not (job.trial or compiled.available()):
            output.tell("With the extra [fast] installed, it runs several times as fast.")


def _status_of_guess(summary: dict[str, Any], as_json: bool) -> int:
    counts = summary["guess"]
    failed = bool(counts["refuted"] or summary["failed_in_floats"])
    warn_of_rounding(min(summary["floats_seen_on"], default=None), failed, as_json)
    if counts["refuted"]:
        return 1
    if summary["failed_in_floats"]:
        raise InputError("the guess failed only where rounding may have decided: make it exact")
    if counts["undecided"] and not counts["held"]:
        raise InputError("no matrix within the premise was decided, so nothing was tested")
    return 0


def _reporter(job: Job, update: Callable[[float, str], None]) -> Callable[[int], None]:
    start, first = time.monotonic(), None

    def report(done: int) -> None:
        nonlocal first
        first = done if first is None else first
        words = f"{done:,} of {counted(job.shards, 'shard')}"
        if done > first:
            left = round((time.monotonic() - start) / (done - first) * (job.shards - done))
            words += f", {left // 3600:,}:{left // 60 % 60:02}:{left % 60:02} left"
        elif done:
            words += ", from the checkpoint"
        update(done / job.shards, words)

    return report
