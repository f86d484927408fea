"""Read files within a limit, and write them whole or not at all."""

import json
import os
import time
from pathlib import Path
from typing import Any

from refimpl import InputError, LimitError

_REPLACE_TRIES = 20


class FileBusyError(InputError):
    """A file could not be replaced. It is as it was, and the new text lies beside it."""


def check_writable(path: Path, *inputs: str) -> None:
    """Refuse an output path that is hopeless, or is one of the inputs, before any long work."""
    if path.is_file() and any(os.path.isfile(x) and path.samefile(x) for x in inputs):
        raise InputError(f"cannot write {path}: it is an input, and would be lost")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, through a temporary file beside the target."""
    check_writable(path)
    if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
        path.write_text(text, "utf-8")
        return
    target = path.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    with partial.open("w", encoding="utf-8", newline="") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    for _ in range(_REPLACE_TRIES):
        try:
            partial.replace(target)
            return
        except PermissionError:  # Windows does not replace a file that is open
            time.sleep(0.1)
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
