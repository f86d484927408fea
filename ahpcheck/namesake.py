"""Live beside a user's own module called `properties`, which is also the name of our suite.

Python has one table of modules, so the two must take turns with the name. The commands hold it
for the suite, and hand it back while they load a user's file. The oracle, which runs inside a
user's tests, borrows it while it is imported. Whichever must wait is set aside and not unloaded,
so no module runs twice. Where the path has no such module, nothing is ever set aside.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

_NAME = "properties"
_FOLDER = Path(__file__).resolve().parents[1] / _NAME
_aside: dict[str, ModuleType] = {}
"""The modules of the `properties` that does not have the name just now."""


def hold_properties() -> None:
    """Make `properties` mean the suite."""
    if _NAME not in sys.modules or not _is_suite(_meaning()):
        _swap()
    if _NAME not in sys.modules:
        spec = ModuleSpec(_NAME, None, is_package=True)
        spec.submodule_search_locations = [str(_FOLDER)]
        sys.modules[_NAME] = module_from_spec(spec)


@contextmanager
def borrowed_properties() -> Iterator[None]:
    """Import from the suite, and leave the name with the user's module if there is one."""
    is_taken = not _is_suite(_meaning())
    if is_taken:
        hold_properties()
    try:
        yield
    finally:
        if is_taken:
            _swap()


@contextmanager
def users_properties() -> Iterator[None]:
    """Let a user's file import its own `properties`, if the path has one, and our strategies."""
    theirs = PathFinder.find_spec(_NAME)
    if not (theirs and theirs.origin):  # the suite has no __init__.py, so no origin
        yield
        return
    hold_properties()
    _swap()
    if not PathFinder.find_spec("strategies", theirs.submodule_search_locations or []):
        sys.modules.update({k: v for k, v in _aside.items() if k.startswith(f"{_NAME}.strategies")})
    try:
        yield
    finally:
        _swap()


def _meaning() -> ModuleSpec | None:
    """Find what `import properties` would give."""
    module = sys.modules.get(_NAME)
    return module.__spec__ if module else PathFinder.find_spec(_NAME)


def _is_suite(spec: ModuleSpec | None) -> bool:
    folders = list(spec.submodule_search_locations or ()) if spec and not spec.origin else []
    return [Path(folder).resolve() for folder in folders[:1]] == [_FOLDER]


def _swap() -> None:
    global _aside
    loaded = {k: sys.modules.pop(k) for k in list(sys.modules) if k.partition(".")[0] == _NAME}
    sys.modules.update(_aside)
    _aside = loaded
