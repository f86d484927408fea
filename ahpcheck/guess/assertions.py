"""Tell whether a guess can reach an assertion. One that cannot says nothing by returning None.

It is not enough to see which assertions ran: a loop may be empty on this case, and a true guess
never runs its `raise AssertionError`. So the walk starts from the functions that were seen to
run, and follows whatever they mention. It reads the user's code only, since a library's own
asserts test the library. Of a library, it counts the functions called `assert…`.
"""

import ast
import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import islice
from types import CodeType, FunctionType, MethodType
from typing import Any

from ahpcheck.guess.loading import FILE_TEXTS
from ahpcheck.guess.users_code import inside, is_users, nodes_on, value_of
from refimpl import InputError

_CALLED_UNNAMED = "__call__", "__init__", "__post_init__", "__wrapped__"
_MAX_ITEMS = 1000


def can_assert(function: object, ran: Mapping[CodeType, Mapping[str, Any]]) -> bool:
    """Look from a guess, and from the code that it ran, given with that code's variables."""
    walk = _Walk()
    walk.follow(function)
    for code, variables in ran.items():
        walk.read(code, variables)
    return walk.found


class _Walk:
    def __init__(self) -> None:
        self.found = False
        self._seen: dict[tuple[int, frozenset[str]], object] = {}

    def read(self, code: CodeType, variables: Mapping[str, Any]) -> None:
        """Look through one function of the user's. Unreachable lines are not in its code."""
        file, lines = code.co_filename, {line for _, _, line in code.co_lines()}
        if sys.flags.optimize and file not in FILE_TEXTS:
            raise InputError(
                f"`python -O` has removed the asserts of {file}, if any: run without it"
            )
        nodes = [node for line in lines for node in nodes_on(file, line)]
        self.found |= any(isinstance(node, ast.Assert) for node in nodes)
        attributes = frozenset(node.attr for node in nodes if isinstance(node, ast.Attribute))
        names = attributes | {node.id for node in nodes if isinstance(node, ast.Name)}
        for inner in filter(inspect.iscode, code.co_consts):
            if inner.co_name in names or inner.co_name.startswith("<"):  # as in <lambda>
                self.read(inner, inside(inner, variables))
        for node in nodes:
            self.follow(value_of(node, variables), attributes)

    def follow(
        self, thing: Any, attributes: frozenset[str] = frozenset(), owner: object = None
    ) -> None:
        """Go wherever a call of `thing`, or of one of these attributes of it, may lead."""
        if (id(thing), attributes) in self._seen:
            return
        self._seen[id(thing), attributes] = thing  # kept, so that no other object gets its id
        match thing:
            case FunctionType() if is_users(thing.__code__.co_filename):
                known = {"self": owner, "cls": owner} | dict(_closure(thing))
                self.read(thing.__code__, inside(thing.__code__, thing.__globals__) | known)
            case FunctionType() if thing.__name__.startswith("assert"):
                self.found = True
            case type() if issubclass(thing, AssertionError):
                self.found = True
            case MethodType() | staticmethod() | classmethod():
                self.follow(thing.__func__, owner=getattr(thing, "__self__", owner))
            case _ if not inspect.ismodule(thing):  # `read` has looked up a module's attributes
                for part in islice(_contents(thing), _MAX_ITEMS):
                    self.follow(part, attributes)
                for name in (*attributes, *_CALLED_UNNAMED):
                    self.follow(inspect.getattr_static(thing, name, None), owner=thing)


def _contents(thing: object) -> Iterable[object]:
    if isinstance(thing, partial):
        return thing.func, *thing.args, *thing.keywords.values()
    if isinstance(thing, dict):
        return thing.values()
    return thing if isinstance(thing, list | tuple | set) else ()


def _closure(function: FunctionType) -> Iterator[tuple[str, object]]:
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable has no value yet
            yield name, cell.cell_contents
