"""The result of a census, for people."""

from typing import Any

from ahpcheck.census.job import Job
from ahpcheck.cli import output
from ahpcheck.text import counted
from refimpl import ReciprocalMatrix, to_decimal
from refimpl.internal import to_text


def print_profiles(job: Job, summary: dict[str, Any]) -> None:
    examples = {name: _upper(matrix) for name, matrix in summary["examples"].items()}
    names = *summary["profiles"], "inefficient", "total"
    _print_counts(job, summary, "profiles", "profile", names, examples)
    output.say(f"\n{summary['examined']:,} examined, {summary['settled_by_refimpl']:,} by refimpl.")
    if summary["contradict_theorem_1"]:
        output.say(f"Theorem 1 is CONTRADICTED by {' and '.join(summary['contradict_theorem_1'])}.")
    elif job.sample:
        output.say("No sampled matrix contradicts Theorem 1.")
    else:
        output.say("Theorem 1 holds for every matrix counted, by exhaustion.")


def print_verdicts(job: Job, summary: dict[str, Any]) -> None:
    name, counts, total = summary["guess_name"], summary["guess"], summary["total"]
    _print_counts(job, summary, "guess", "verdict", (*counts, "total"), None)
    output.say(f"\n{summary['examined']:,} examined.")
    checked = summary["relabellings_checked"]
    labels_assumed = job.by_class and checked + summary["up_to_permutation"]["total"] < total
    if labels_assumed:
        tried = counted(checked, "relabelling")
        output.say(f"Each stands for its class, if the guess ignores labels. It did on {tried}.")
    elif job.by_class:
        output.say("Each stands for its class, and every relabelling was tried too.")
    if counts["undecided"]:
        output.say("\nAmong the undecided:")
        _print_cases(summary["undecided_examples"][:3])
    if counts["refuted"]:
        output.say(f"\n{name} fails. The simplest such matrices, by their upper triangles:")
        _print_cases(summary["counterexamples"])
    elif not (counts["held"] or counts["undecided"]):
        output.say(f"No matrix examined meets the premise of {name}.")
    elif job.sample or counts["undecided"] or summary["floats_seen_on"]:
        output.say(f"\nNo counterexample to {name} was found. That is no proof.")
    elif job.trial and job.trial.source is None:  # one of our claims
        output.say(f"{name} holds for every matrix counted, by exhaustion.")
    else:
        premise = "its arithmetic is exact" + (" and it ignores labels" if labels_assumed else "")
        output.say(f"{name} never failed. That is a proof by exhaustion if {premise}.")


def _print_counts(
    job: Job,
    summary: dict[str, Any],
    key: str,
    heading: str,
    names: tuple[str, ...],
    examples: dict[str, str] | None,
) -> None:
    """Print the settings, and a row for each name, which is under `key` or beside it."""
    _print_settings(job, summary)

    def counts(part: dict[str, Any]) -> list[int]:
        return [part[key].get(name, part.get(name)) for name in names]

    columns = {
        "matrices": [f"{count:,}" for count in counts(summary)],
        "share": [f"{count / max(summary['total'], 1):.4%}" for count in counts(summary)],
    }
    if job.sample:
        intervals = (summary["intervals"].get(name, ()) for name in names)
        columns["95 % interval"] = [" to ".join(f"{x:.4%}" for x in ends) for ends in intervals]
    elif job.by_class:
        columns["up to permutation"] = [f"{c:,}" for c in counts(summary["up_to_permutation"])]
    numeric = [*columns]
    if examples is not None:
        columns["example"] = [examples.get(name, "") for name in names]
    output.say()
    output.say_table((heading, *columns), zip(names, *columns.values(), strict=True), right=numeric)


def _print_settings(job: Job, summary: dict[str, Any]) -> None:
    which = "A sample of" if job.sample else "All" if job.matrices > 1 else "The"
    matrices, scale = counted(job.matrices, "matrix", "matrices"), ", ".join(summary["scale"])
    seed = f", seed {job.seed}" if job.sample else ""
    output.say(f"{which} {matrices} of size {job.size} on {{{scale}}}{seed}")
    if (bound := job.family.max_cr) is not None:
        index = job.family.random_index
        words = f", with random index {to_decimal(index, 10)}" if index else ""
        output.say(f"Counted if the consistency ratio is at most {to_decimal(bound, 10)}{words}")


def _print_cases(cases: list[dict[str, Any]]) -> None:
    for case in cases:
        parts = [_upper(case["matrix"])]
        if "vertex" in case:
            parts.append(f"vertex {case['vertex'] + 1}")
        if "pair" in case:
            parts.append(f"pair ({case['pair'][0] + 1}, {case['pair'][1] + 1})")
        output.say_line(f"  {', '.join(parts)}: {case['reason']}")
    if any("vertex" in case or "pair" in case for case in cases):
        output.say("  Vertices count from 1 here.")


def _upper(rows: list[list[str]]) -> str:
    return f"U({', '.join(map(to_text, ReciprocalMatrix(rows).upper))})"
