"""The Typer application, and the exit status of each way in which a command can stop."""

import errno
import io
import os
import sys
import tempfile
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from ahpcheck import __version__
from ahpcheck.cli.output import tell
from ahpcheck.parallel import DiedError
from ahpcheck.text import PLAIN_SIGNS
from refimpl import InputError, UndecidedError

COMMANDS = {
    "verify": "verify",
    "prove": "prove",
    "analyze": "analyze",
    "oracle": "oracle",
    "vectors": "vectors",
    "hunt": "hunt",
    "replay": "hunt",
    "census": "census",
}
"""Each command, and the module of this package that defines it."""
OUR_FAULT = "error: that is a fault in ahpcheck, so this run has no result"

_CLOSED_PIPE = 141
"""What a shell reports for a process that SIGPIPE has ended."""


def build(arguments: Sequence[str]) -> typer.Typer:
    """Build the application. If a command is named, no other is imported."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        command = getattr(import_module(f"ahpcheck.cli.{COMMANDS[name]}"), name)
        # A summary that is given is wrapped. One that Typer derives is cut to the line.
        app.command(short_help=(command.__doc__ or "").partition("\n")[0])(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print("ahpcheck", __version__)
        raise typer.Exit


def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact efficiency verdicts for AHP weight vectors, and checks of the theorems behind them.

    Exit status: 0 for done, 1 for something refuted or wrong, 2 for bad input or usage,
    or for a search whose result cannot be trusted.
    """


def run(app: typer.Typer, arguments: Sequence[str]) -> None:
    """Run the command and exit. Status 1 means "refuted", so no failure may end with it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=PLAIN_SIGNS)
    try:
        try:
            _call(app, arguments)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except SystemExit as end:
        if _is_closed_pipe(end.__context__):  # Click and Rich make it 1
            _abandon_output(_CLOSED_PIPE)
        raise
    except OSError as error:
        if _is_closed_pipe(error):
            _abandon_output(_CLOSED_PIPE)
        if error.errno == errno.ENOSPC:  # `write_text` names any other file that we write
            tell(f"error: cannot write {error.filename or 'standard output'}: {error.strerror}")
            _abandon_output(2)
        tell(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
    except Exception:
        tell(traceback.format_exc() + OUR_FAULT)
    sys.exit(2)


def _call(app: typer.Typer, arguments: Sequence[str]) -> None:
    """Let the command exit, or return after telling why it could not run."""
    try:
        # Hypothesis keeps caches, which must not land in the user's folder.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = scratch
            app(arguments, prog_name="ahpcheck")
    except (InputError, UndecidedError) as error:
        tell(f"error: {error}")
    except DiedError:
        tell("error: a worker process died. Is the machine short of memory?")


def _abandon_output(status: int) -> NoReturn:
    """Exit without Python's complaint that it cannot flush."""
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    sys.exit(status)


def _is_closed_pipe(error: BaseException | None) -> bool:
    is_windows_kind = sys.platform == "win32" and getattr(error, "errno", 0) == errno.EINVAL
    return isinstance(error, BrokenPipeError) or (
        is_windows_kind and not getattr(error, "filename", None)
    )
