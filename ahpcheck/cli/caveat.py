"""The warning that `hunt`, `replay` and `census` give of a guess that rounds."""

from ahpcheck.cli import output


def warn_of_rounding(place: str | None, failed: bool, as_json: bool) -> None:
    """End a report with the warning, if there is a place. Beside JSON it goes to standard error."""
    if place:
        doubt = "a failure may be no counterexample" if failed else "rounding may hide a failure"
        say = output.tell if as_json else output.say
        say(f"\nThe guess used inexact arithmetic on {place}, so {doubt}.")
