"""Read files within a limit, and write them whole or not at all."""

import json
import os
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from refimpl import InputError, LimitError

_REPLACE_TRIES = 20


class FileBusyError(InputError):
    """A file could not be replaced. It is as it was, and the new text lies beside it."""


def check_writable(path: Path, *inputs: str) -> None:
    """Refuse an output path that is hopeless, or is one of the inputs, before any long work.

    The input `-` is standard input, which the shell may have opened on that very file.
    """
    if os.path.isfile(path) and any(_is_same(path, 0 if x == "-" else x) for x in inputs):
        raise InputError(f"cannot write {path}: it is an input, and would be lost")
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text. A plain file is replaced whole, or stays as it was."""
    check_writable(path)
    data = text.encode()
    try:
        if (descriptor := _opened_by_shell(path)) is not None:
            print(end="", flush=True)  # what we printed before comes first
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(data)
        else:
            _replace(path, data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _opened_by_shell(path: Path) -> int | None:
    """Find the descriptor through which we were handed this file, as by `>> log` or `3> log`.

    /dev/stdout then leads to the log itself, and to replace that would wipe it.
    """
    listed = os.listdir("/dev/fd") if os.path.exists("/dev/fd") else ["1", "2"]  # noqa: PTH208
    same = (fd for fd in sorted(map(int, listed)) if fd and _is_same(path, fd))
    return next((fd for fd in same if os.get_inheritable(fd)), None)  # Python's own are not


def _is_same(path: Path, other: str | int) -> bool:
    try:
        return os.path.samefile(path, other)  # noqa: PTH121
    except (OSError, ValueError):
        return False


def _replace(path: Path, data: bytes) -> None:
    """Write a temporary file beside the target, with the target's permissions, and rename it."""
    target = path.resolve()
    partial = target.with_name(f".{target.name[:40]}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            if target.exists():
                if sys.platform != "win32":
                    with suppress(OSError):  # only root can give a file away
                        os.chown(partial, target.stat().st_uid, target.stat().st_gid)
                with suppress(OSError):  # some file systems have no modes
                    shutil.copymode(target, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        for _ in range(_REPLACE_TRIES):
            with suppress(PermissionError):  # Windows does not replace a file that is open
                partial.replace(target)
                return
            time.sleep(0.1)
    except BaseException:
        partial.unlink(missing_ok=True)
        raise
    raise FileBusyError(
        f"cannot replace {path}: is it open in another program? The new text is in {partial}"
    )


def read_bytes(path: Path, limit: int) -> bytes:
    """Read a whole file, or refuse it if it has more than `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:  # a NUL in the name
        raise InputError(f"cannot read {str(path)!r}: that is no file name") from None
    if len(data) > limit:
        raise LimitError(f"{path} is larger than the limit of {limit // 2**20} MiB")
    return data


def read_document(path: Path, kind: str) -> dict[str, Any]:
    """Read a JSON file that ahpcheck wrote: format 1, of the given kind."""
    data = read_bytes(path, 2**24)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(document, dict) or document.get("kind") != kind:
        raise InputError(f"{path} is not a {kind} file of ahpcheck")
    if document.get("format") != 1:
        raise InputError(f"{path} has format {document.get('format')!r}, but this release reads 1")
    return document
