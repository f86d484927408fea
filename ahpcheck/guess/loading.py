"""Load a user's Python file, and say what went wrong in it."""

import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ahpcheck.files import read_bytes
from ahpcheck.namesake import users_properties
from refimpl import InputError

FILE_TEXTS: dict[str, bytes] = {}
"""The text of each file loaded here. The file itself may have changed, or be on another machine."""


def split_name(name: str) -> tuple[str, str]:
    r"""Split FILE.py:NAME. The file may have a colon of its own.

    >>> split_name(r"C:\guess.py:f")
    ('C:\\guess.py', 'f')
    """
    file, _, attribute = name.rpartition(":")
    if not file.endswith(".py") or not attribute.isidentifier():
        raise InputError(f"{name!r} must have the form FILE.py:NAME")
    return file, attribute


def read_source(path: Path) -> bytes:
    return read_bytes(path, 2**24)


def load_name(name: str, source: bytes | None = None) -> Any:
    """Return the object that FILE.py:NAME stands for. Given its source, the file is not read."""
    file, attribute = split_name(name)
    FILE_TEXTS[file] = read_source(Path(file)) if source is None else source
    module = _load_file(file, FILE_TEXTS[file])
    if not hasattr(module, attribute):
        raise InputError(f"{file} defines no {attribute}")
    return getattr(module, attribute)


def describe(error: BaseException, name: str) -> str:
    """Say what was raised, and on which line of the user's file."""
    file = name.rpartition(":")[0] or name
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return f"{type(error).__name__}{f' on line {lines[-1]}' if lines else ''}: {error}"


@cache
def _load_file(file: str, source: bytes) -> ModuleType:
    module = ModuleType(f"ahpcheck_guess_{len(sys.modules)}")
    module.__file__, sys.modules[module.__name__] = file, module
    sys.path.append(str(Path(file).resolve().parent))
    try:
        with users_properties():
            # optimize=0 keeps the guess's asserts under `python -O`.
            exec(compile(source, file, "exec", dont_inherit=True, optimize=0), vars(module))
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        raise InputError(f"loading {file} raised {describe(error, f'{file}:')}") from None
    return module
