"""Counterexample files. They hold numbers and the name of a guess, and are never executed."""

import json
import os
import re
from pathlib import Path
from typing import Any

from ahpcheck.files import read_document, write_text
from ahpcheck.guess.arguments import AnyCase, case_from_json
from ahpcheck.guess.loading import read_source
from refimpl import InputError

_KIND = "counterexample"


def save(path: Path, guess: str, case: AnyCase, reason: str) -> None:
    document: dict[str, Any] = {"format": 1, "kind": _KIND, "guess": guess}
    if file := guess.rpartition(":")[0]:
        document["guess_file"] = _way_to(file, path.parent)
    write_text(path, json.dumps(document | {"reason": reason} | case.to_json(), indent=1) + "\n")


def load(path: Path, guess: str | None = None) -> tuple[str, AnyCase]:
    """Return the guess to run, which is the saved one unless one is given, and the case."""
    document = read_document(path, _KIND)
    try:
        return guess or _saved_guess(path, document), case_from_json(document)
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def _way_to(file: str, folder: Path) -> str:
    """Give the path of a file from a folder, or the full path if it is on another drive."""
    try:
        way = os.path.relpath(file, folder)
    except ValueError:
        way = os.path.abspath(file)  # noqa: PTH100
    return way.replace(os.path.sep, "/")


def _saved_guess(path: Path, document: dict[str, Any]) -> str:
    """Find the guess's file beside the counterexample, or else as it was typed."""
    guess = document.get("guess")
    if not isinstance(guess, str):
        raise InputError("it names no guess")
    typed, _, function = guess.rpartition(":")
    if not typed:
        return guess
    # The file may come from anyone, so it must not make us run just any script, or itself.
    definition = re.compile(
        rb"^(def +)?%s *[(=:]" % re.escape(function.encode(errors="replace")), re.M
    )
    for file in (
        Path(os.path.normpath(path.parent / str(document.get("guess_file")))),
        Path(typed),
    ):
        usable = os.path.isfile(file) and not file.samefile(path)
        if usable and definition.search(read_source(file)):
            return f"{file}:{function}"
    raise InputError(f"cannot find its guess {guess}: name it with --guess FILE.py:FUNCTION")
