"""Tell the user's code from libraries, and read what one of its lines mentions."""

import ast
import builtins
import sysconfig
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from ahpcheck.guess.loading import FILE_TEXTS

_ROOT = Path(__file__).parents[2]


@cache
def is_ours(file: str) -> bool:
    return any(Path(file).is_relative_to(_ROOT / x) for x in ("ahpcheck", "properties", "refimpl"))


def is_users(file: str) -> bool:
    """Count a guess's file, and any other that is neither ours, Python's nor installed."""
    return file in FILE_TEXTS or not _is_library(file)


def nodes_on(file: str, line: int | None) -> list[ast.AST]:
    """List the parts of the file's syntax tree that begin on this line."""
    return _nodes_by_line(file, FILE_TEXTS.get(file)).get(line, [])


def inside(code: CodeType, variables: Mapping[str, Any]) -> dict[str, Any]:
    """Hide the outer variables for whose names a function, or a generator in it, has its own."""
    generators = [c for c in code.co_consts if isinstance(c, CodeType) and c.co_name[0] == "<"]
    names = (name for c in (code, *generators) for name in c.co_varnames + c.co_cellvars)
    return {**variables, **dict.fromkeys(names)}


def value_of(node: ast.AST, variables: Mapping[str, Any]) -> Any:
    """Look up a name such as `x` or `numpy.linalg.eig`. Any other expression gives None."""
    match node:
        case ast.Name(name):
            return variables.get(name, vars(builtins).get(name))
        case ast.Attribute(base, name) if type(module := value_of(base, variables)) is ModuleType:
            return getattr(module, name, None)
    return None


@cache
def _is_library(file: str) -> bool:
    path = Path(file)
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    is_pythons = file.startswith("<") or path.is_relative_to(sysconfig.get_path("stdlib"))
    return is_installed or is_pythons or is_ours(file)


@cache
def _nodes_by_line(file: str, source: bytes | None) -> dict[int | None, list[ast.AST]]:
    lines = defaultdict(list)
    with suppress(OSError, SyntaxError, ValueError):  # a module may have no source
        for node in ast.walk(ast.parse(source or Path(file).read_bytes())):
            lines[getattr(node, "lineno", 0)].append(node)
    return lines
