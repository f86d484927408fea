"""What `ahpcheck analyze` prints for people: a report, a list of matrices, or a survey."""

import shutil
import sys
import textwrap
from collections.abc import Sequence

from rich.cells import cell_len

from ahpcheck.cli import output
from ahpcheck.report.advice import Advice, tally
from ahpcheck.report.body import Body
from ahpcheck.report.survey import Counts, Group, Result
from ahpcheck.report.wording import Section, Table
from ahpcheck.text import counted, printable

_MOST_NOTES = 8
_MOST_PADDING = 40
_MOST_COLUMNS = 30


def say_results(results: Sequence[Result], groups: Sequence[Group]) -> None:
    if groups or len(results) > 1:
        _say_list(results, with_tally=sum(len(group.members) for group in groups) < len(results))
    else:
        _say_report(results[0])
    for group in groups:
        _say_group(group)


def _say_list(results: Sequence[Result], *, with_tally: bool) -> None:
    """The cause of an error is a message, so it goes to standard error and not here."""
    names = [printable(result.name) for result in results]
    width, digits = min(max(map(cell_len, names)), _MOST_PADDING), max(len(str(len(names))), 3)
    for k, (name, (reading, found)) in enumerate(zip(names, results, strict=True), start=1):
        summary = Advice(found, reading.labels).summary() if found else "ERROR, not analysed"
        output.say_line(f"{k:>{digits}}  {name}{' ' * (width - cell_len(name))}  {summary}")
    count = tally(Counts.of(results), "matrix", "matrices") + " " if with_tally else ""
    output.say(f"\n{count}Add --matrix K for a full report.")
    # Warnings are printed with their group.
    notes = list(dict.fromkeys(x for r, _ in results for x in r.notes if x not in r.warnings))
    for note in notes[:_MOST_NOTES]:
        output.say_line(note)
    if len(notes) > _MOST_NOTES:
        more = counted(len(notes) - _MOST_NOTES, "more note")
        output.say(f"--json has {more} on how the file was read.")


def _say_report(result: Result) -> None:
    reading, found = result
    if found:
        _say_advice(Advice(found, reading.labels))
        for section in Body(found, reading.labels).sections(reading.title):
            _say_section(section)
        output.say()
        subject = f"The matrix of {reading.title}" if reading.title else "The matrix"
        _say_paragraph(" ".join((f"{subject} was found at {reading.where}.", *reading.notes)))


def _say_group(group: Group) -> None:
    reading, found = group.aggregate
    _say_section(Section(reading.title, [tally(group.counts, "respondent"), *reading.warnings]))
    if found is None:
        return
    output.say("\nThe verdict on their aggregate matrix:")
    _say_advice(Advice(found, reading.labels))
    words = Body(found, reading.labels)
    if found.has_matrix:
        notes = " ".join(filter(None, (*reading.notes, words.rounding())))
        fits = found.size <= _MOST_COLUMNS
        matrix = words.judgements() if fits else "It is too wide to print: see --json or --html."
        _say_section(Section("Aggregate matrix", [matrix, notes]))
    if spreads := group.spread():
        _say_section(Section("Spread of the respondents' weights", [words.spread(spreads)]))
    for section in words.sections():
        _say_section(section)


def _say_advice(advice: Advice) -> None:
    for text in (advice.verdict(), *advice.steps(), *advice.warnings()):
        _say_paragraph(text)


def _say_section(section: Section) -> None:
    title, blocks = printable(section.title), section.blocks
    output.say(f"\n{title}\n{'=' * min(cell_len(title), 80)}")
    for k, block in enumerate(blocks):
        if k and (isinstance(block, Table) or isinstance(blocks[k - 1], Table)):
            output.say()
        if isinstance(block, Table):
            output.say_table(block.headings, block.rows, right=block.headings[1:])
        else:
            _say_paragraph(block)


def _say_paragraph(text: str) -> None:
    text = printable(text)
    width = shutil.get_terminal_size().columns if sys.stdout and sys.stdout.isatty() else len(text)
    output.say(
        "\n".join(textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False))
    )
