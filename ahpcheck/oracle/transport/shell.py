"""Read, start and write down a command, on POSIX and on Windows."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterable
from typing import TypeAlias

from refimpl import InputError

WINDOWS = os.name == "nt"
_NEW_PROCESS_GROUP = 0x200

Command: TypeAlias = str | list[str]


def parse(text: str) -> Command:
    """Split a command into words. Windows takes the line whole: there each program splits it."""
    if WINDOWS:
        return text.strip()
    try:
        return shlex.split(text)
    except ValueError as error:
        raise InputError(f"--command cannot be split into words: {error}") from None


def join(words: Iterable[str]) -> str:
    """Write a command to be pasted into this system's shell."""
    return " ".join(map(_quoted_for_windows, words)) if WINDOWS else shlex.join(words)


def _quoted_for_windows(word: str) -> str:
    """Double a quote: cmd.exe would take a backslashed one for the end of the quotation."""
    if re.fullmatch(r"[\w./\\:-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def start(command: Command) -> "subprocess.Popen[bytes]":
    """Start a piped process in a group of its own, which our Ctrl-C does not reach."""
    pipe, flags = subprocess.PIPE, _NEW_PROCESS_GROUP if WINDOWS else 0
    try:
        return subprocess.Popen(
            command,
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            start_new_session=True,
            creationflags=flags,
        )
    except OSError as error:
        name = command if isinstance(command, str) else command[0]
        raise InputError(f"cannot run {name!r}: {error.strerror}") from None
