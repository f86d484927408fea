"""The result of a census, as a JSON document."""

import math
from collections import Counter
from collections.abc import Callable
from statistics import NormalDist
from typing import Any

from ahpcheck.batch import OUT_OF_BOUND, code_profile
from ahpcheck.census.count import exact_code
from ahpcheck.census.job import Job, Trial
from ahpcheck.census.tally import Tally
from properties.cases import Case
from properties.strategies.planted import is_perron_profile


def summarise(job: Job, tally: Tally) -> dict[str, Any]:
    """Name the profiles, after checking that their examples are right."""
    if any(exact_code(job, digits) != code for code, digits in tally.examples.items()):
        raise RuntimeError("refimpl and the batch pass disagree on an example")
    codes = sorted(set(tally.matrices) - {OUT_OF_BOUND}, key=code_profile, reverse=True)
    names = {code: ",".join(map(str, code_profile(code))) for code in codes}

    def counts(counter: Counter[int]) -> dict[str, Any]:
        return {
            "total": sum(counter[code] for code in codes),
            "inefficient": sum(counter[code] for code in codes if code.bit_count() > 1),
            "profiles": {names[code]: counter[code] for code in codes},
        }

    return _counted(job, tally, counts) | {
        "settled_by_refimpl": tally.by_refimpl,
        "examples": {
            names[c]: Case(job.matrix(tally.examples[c])).to_json()["matrix"] for c in codes
        },
        "contradict_theorem_1": [names[c] for c in codes if not is_perron_profile(code_profile(c))],
    }


def summarise_trial(job: Job, trial: Trial, tally: Tally) -> dict[str, Any]:
    """Name the verdicts of a guess."""
    from ahpcheck.census.trial import CODES, UNSETTLED, case_at
    from ahpcheck.guess.running import Verdict

    def counts(counter: Counter[int]) -> dict[str, Any]:
        verdicts = {
            "held": counter[CODES[Verdict.HELD]],
            "refuted": counter[CODES[Verdict.REFUTED]],
            "outside": counter[CODES[Verdict.OUTSIDE_PREMISE]],
            "undecided": sum(counter[CODES[verdict]] for verdict in UNSETTLED),
        }
        return {"total": sum(verdicts.values()), "guess": verdicts}

    def examples(*verdicts: Verdict) -> list[dict[str, Any]]:
        finds = [find for find in tally.finds if find.code in map(CODES.get, verdicts)]
        return [case_at(job, f).to_json() | {"reason": f.reason} for f in finds]

    return _counted(job, tally, counts) | {
        "guess_name": trial.name,
        "every_labelling": trial.every_labelling,
        "relabellings_checked": tally.relabelled,
        "counterexamples": examples(Verdict.REFUTED),
        "undecided_examples": examples(*UNSETTLED),
        "failed_in_floats": tally.matrices[CODES[Verdict.ROUNDED]],
        "hung": tally.matrices[CODES[Verdict.HUNG]],
        "floats_seen_on": sorted(tally.inexact_places),
    }


def _counted(
    job: Job, tally: Tally, counts: Callable[[Counter[int]], dict[str, Any]]
) -> dict[str, Any]:
    """Check that the tally is complete. Give the settings, and the counts that `counts` names."""
    if tally.matrices.total() != job.matrices:
        raise RuntimeError(f"the shards cover {tally.matrices.total()} of {job.matrices} matrices")
    summary = job.to_json() | counts(tally.matrices)
    if job.sample:
        shares = (
            summary.get("guess") or {"inefficient": summary["inefficient"]} | summary["profiles"]
        )
        summary["intervals"] = {k: wilson_interval(v, summary["total"]) for k, v in shares.items()}
    elif job.by_class:
        summary["up_to_permutation"] = counts(tally.classes)
    return summary | {"covered": job.matrices, "examined": tally.classes.total()}


def wilson_interval(hits: int, total: int) -> tuple[float, float]:
    """Return Wilson's 95 % confidence interval for a share."""
    z = NormalDist().inv_cdf(0.975)
    half = z * math.sqrt(hits * (total - hits) / max(total, 1) + z * z / 4)
    low, high = ((hits + z * z / 2 + sign * half) / (total + z * z) for sign in (-1, 1))
    return max(low, 0.0), min(high, 1.0)
