"""The arguments of a guess under any names, as a user's strategy gives them in a dictionary.

They are kept as Python text. Each call of the guess reads that text afresh, so what is printed and
saved is what was tested, even if the guess changes a list that it was given.
"""

import ast
import keyword
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from textwrap import indent
from typing import Any, TypeAlias

from properties.cases import Case, to_latex
from refimpl import InputError, ReciprocalMatrix, Weights

_CONSTRUCTORS: dict[str, Callable[..., Any]] = {
    "Decimal": Decimal,
    "Fraction": lambda p, q: Fraction(p, q),  # never from text, where 1e999999999 would take ages
    "ReciprocalMatrix.from_upper": ReciprocalMatrix.from_upper,
    "Weights": Weights,
    "float": float,
    "frozenset": frozenset,
    "set": set,
}
_IMPORTS = {
    "decimal": ["Decimal"],
    "fractions": ["Fraction"],
    "refimpl": ["ReciprocalMatrix", "Weights"],
}


@dataclass(frozen=True)
class Arguments:
    """One call of a guess. It can be written in all the ways that a `Case` can."""

    texts: tuple[tuple[str, str], ...]
    """Each name, with its value as Python."""
    size: int
    """That of the largest matrix, or else of the longest `Weights`, or else 0."""

    @staticmethod
    def of(values: Mapping[Any, Any]) -> "Arguments":
        """Write down these values, or name one that cannot be written and read again."""
        texts = []
        for name, value in values.items():
            if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
                raise InputError(f"{name!r} cannot be the name of an argument")
            try:
                _read(text := _written(value))
            except (ValueError, RecursionError) as error:
                raise InputError(f"the argument {name} cannot be saved: {error}") from None
            texts.append((name, text))
        parts = list(_parts(list(values.values())))
        sizes = [[len(x) for x in parts if type(x) is kind] for kind in (ReciprocalMatrix, Weights)]
        return Arguments(tuple(texts), max(sizes[0] or sizes[1], default=0))

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> "Arguments":
        if not isinstance(texts := data["arguments"], dict):
            raise InputError("its arguments are not a dictionary")
        values: dict[str, Any] = (
            {"matrix": ReciprocalMatrix(data["matrix"])} if "matrix" in data else {}
        )
        for name, text in texts.items():
            try:
                values[name] = _read(text)
            except InputError as error:
                raise InputError(f"the argument {name} cannot be read: {error}") from None
        return Arguments.of(values)

    @property
    def values(self) -> dict[str, Any]:
        return {name: _read(text) for name, text in self.texts}

    def to_json(self) -> dict[str, Any]:
        """Write `matrix` by rows, as every find does, and the other arguments as Python."""
        texts, matrix = dict(self.texts), self.values.get("matrix")
        if not isinstance(matrix, ReciprocalMatrix):
            return {"arguments": texts}
        del texts["matrix"]
        return Case(matrix).to_json() | {"arguments": texts}

    def to_python(self) -> str:
        lines = "\n".join(map(" = ".join, self.texts))
        used = {module: [x for x in names if x in lines] for module, names in _IMPORTS.items()}
        return "".join(f"from {k} import {', '.join(v)}\n" for k, v in used.items() if v) + lines

    def to_latex(self) -> str:
        names = (name.replace("_", "\\_") for name, _ in self.texts)
        values = map(to_latex, self.values.values())
        return ",\\quad ".join(map("\\mathit{{{}}} = {}".format, names, values))

    def __str__(self) -> str:
        tables = {k: v for k, v in self.values.items() if isinstance(v, ReciprocalMatrix)}
        return "\n".join(
            f"{name}:\n{indent(str(tables[name]), '  ')}" if name in tables else f"{name}: {text}"
            for name, text in self.texts
        )


AnyCase: TypeAlias = Case | Arguments


def case_from_json(data: Mapping[str, Any]) -> AnyCase:
    return (Arguments if "arguments" in data else Case).from_json(data)


def _written(value: Any) -> str:
    """Write a value as Python. A subclass, such as a named tuple, would come back as another."""
    kind = type(value)
    if isinstance(value, Fraction):
        return f"Fraction({value.numerator}, {value.denominator})"
    if kind in (bool, int, type(None)) or (kind is float and math.isfinite(value)):
        return repr(value)
    if kind in (float, Decimal):
        return f"{kind.__name__}('{value}')"
    if kind in (ReciprocalMatrix, Weights):
        for number in getattr(value, "upper", value):
            _written(number)  # which refuses an irrational one
        return repr(value)
    if kind is dict:
        return "{" + ", ".join(f"{_written(k)}: {_written(v)}" for k, v in value.items()) + "}"
    if kind is tuple:
        return f"({', '.join(map(_written, value))}{',' * (len(value) == 1)})"
    if kind is list:
        return f"[{', '.join(map(_written, value))}]"
    if kind in (set, frozenset):
        return f"{kind.__name__}([{', '.join(sorted(map(_written, value)))}])"
    raise InputError(
        f"it holds a value of type {kind.__name__}. Give rationals, floats, Weights, "
        "ReciprocalMatrix, and tuples, lists, sets or dictionaries of them. "
        "Compute anything else, such as a Perron vector, in the guess"
    )


def _read(text: str) -> Any:
    """Read what `_written` writes. The text may come from anyone, and is never executed."""

    def value(node: Any) -> Any:
        match node:
            case ast.List(items) | ast.Tuple(items):
                return (list if isinstance(node, ast.List) else tuple)(map(value, items))
            case ast.Dict(keys, items):
                return dict(zip(map(value, keys), map(value, items), strict=True))
            case ast.Call(name, items, []) if ast.unparse(name) in _CONSTRUCTORS:
                return _CONSTRUCTORS[ast.unparse(name)](*map(value, items))
        return ast.literal_eval(node)

    try:
        return value(ast.parse(text, mode="eval").body)
    except InputError:
        raise
    except (ArithmeticError, MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        raise InputError("it is not a value as a hunt writes them") from None


def _parts(value: Any) -> Iterator[Any]:
    """Yield a value, and all that lies inside it."""
    yield value
    if type(value) in (dict, frozenset, list, set, tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _parts(item)
