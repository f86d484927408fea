"""A test case: a rational matrix and the arguments that go with it, and the ways to write one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from textwrap import indent
from typing import Any

from refimpl import InputError, Number, ReciprocalMatrix, Weights
from refimpl.internal import Pair, as_matrix, checked, positive, to_text, vertex_pair


@dataclass(frozen=True)
class Case:
    """The arguments of one call of a check. `draws` are n numbers that make its free choices."""

    matrix: ReciprocalMatrix
    weights: Weights | None = None
    draws: Weights | None = None
    vertex: int | None = None
    pair: Pair | None = None
    """Two different vertices, in either order."""
    factor: Fraction | None = None
    """Above 1."""
    other: ReciprocalMatrix | None = None
    """A second matrix of the same size."""

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> "Case":
        """Check and convert the arguments that are present. Other keys are passed over."""
        matrix = as_matrix(data.get("matrix", ()))
        return Case(matrix, **{k: _argument(k, data[k], matrix) for k in ARGUMENTS if k in data})

    @property
    def size(self) -> int:
        return len(self.matrix)

    @property
    def arguments(self) -> dict[str, Any]:
        """All that is present beside the matrix, by name."""
        return {k: value for k in ARGUMENTS if (value := getattr(self, k)) is not None}

    @property
    def vectors(self) -> dict[str, Weights]:
        """The vectors that are present, by name, in the order in which a check takes them."""
        return {k: v for k, v in (("weights", self.weights), ("draws", self.draws)) if v}

    @property
    def matrices(self) -> dict[str, ReciprocalMatrix]:
        return {"matrix": self.matrix} | ({"other": self.other} if self.other else {})

    @property
    def numbers(self) -> list[Number]:
        """The entries above each diagonal, then the factor, then those of the vectors."""
        return [
            *(x for matrix in self.matrices.values() for x in matrix.upper),
            *([self.factor] if self.factor else []),
            *(x for vector in self.vectors.values() for x in vector),
        ]

    def only(self, names: Iterable[str]) -> "Case":
        """Keep the matrix and these arguments."""
        return Case(self.matrix, **{name: getattr(self, name) for name in names})

    def to_json(self) -> dict[str, Any]:
        return {k: _json(v) for k, v in ({"matrix": self.matrix} | self.arguments).items()}

    def to_python(self) -> str:
        names = "ReciprocalMatrix, Weights" if self.vectors else "ReciprocalMatrix"
        imports = ["from fractions import Fraction"] if self.factor else []
        lines = (f"{name} = {value!r}" for name, value in self.arguments.items())
        return "\n".join(
            (*imports, f"from refimpl import {names}", f"matrix = {self.matrix!r}", *lines)
        )

    def to_latex(self) -> str:
        """Write the case as a paper would, with vertices counted from 1."""
        parts = [f"A = {to_latex(self.matrix)}"]
        parts += (f"{name[0]} = {to_latex(vector)}^T" for name, vector in self.vectors.items())
        if self.vertex is not None:
            parts.append(f"k = {self.vertex + 1}")
        if self.pair:
            parts.append(f"(i, j) = ({self.pair[0] + 1}, {self.pair[1] + 1})")
        if self.factor:
            parts.append(f"t = {to_latex(self.factor)}")
        if self.other:
            parts.append(f"B = {to_latex(self.other)}")
        return ",\\quad ".join(parts)

    def __str__(self) -> str:
        lines = [str(self.matrix)]
        lines += (f"{name}: {', '.join(map(to_text, v))}" for name, v in self.vectors.items())
        if self.vertex is not None:
            lines.append(f"vertex: {self.vertex + 1}, counting from 1")
        if self.pair:
            lines.append(f"pair: {self.pair[0] + 1} and {self.pair[1] + 1}, counting from 1")
        if self.factor:
            lines.append(f"factor: {to_text(self.factor)}")
        if self.other:
            lines.append(f"other:\n{indent(str(self.other), '  ')}")
        return "\n".join(lines)


ARGUMENTS = tuple(field.name for field in fields(Case))[1:]
"""The names of all that a case can hold beside its matrix."""


def _argument(name: str, value: Any, matrix: ReciprocalMatrix) -> Any:
    n = len(matrix)
    match name:
        case "vertex":
            if isinstance(value, bool) or not hasattr(value, "__index__") or not 0 <= value < n:
                raise InputError(f"the vertex {value!r} is not a whole number from 0 to {n - 1}")
            return int(value)
        case "pair":
            if len(set(pair := vertex_pair(value, n))) < 2:
                raise InputError(f"the pair {value!r} is not two different vertices")
            return pair
        case "factor":
            if not isinstance(factor := positive(value, "the factor"), Fraction) or factor <= 1:
                raise InputError(f"the factor is {factor}, but must be a rational above 1")
            return factor
        case "other":
            try:
                other = as_matrix(value)
            except InputError as error:
                raise type(error)(f"in the other matrix, {error}") from None
            if len(other) != n:
                raise InputError(f"the other matrix has size {len(other)}, but the first has {n}")
            return other
    return checked(matrix, value)[1]


def _json(value: object) -> Any:
    """Write vertices as numbers, and exact numbers as text."""
    if isinstance(value, tuple | ReciprocalMatrix):
        return list(map(_json, value))
    return value if isinstance(value, int) else to_text(value)


def to_latex(value: Any) -> str:
    """Write a number, a matrix, or any collection of them."""
    if isinstance(value, ReciprocalMatrix):
        rows = " \\\\\n".join("  " + " & ".join(map(to_latex, row)) for row in value)
        return f"\\begin{{pmatrix}}\n{rows}\n\\end{{pmatrix}}"
    if isinstance(value, Iterable):
        items = value.items() if isinstance(value, dict) else value
        left, right = ("(", ")") if isinstance(value, list | tuple) else ("\\{", "\\}")
        return f"\\left{left}{', '.join(map(to_latex, items))}\\right{right}"
    if isinstance(value, Fraction) and value.denominator > 1:
        return "\\frac{" + to_text(value).replace("/", "}{") + "}"
    return to_text(value)
