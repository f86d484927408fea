"""A Numba type for 64 floats side by side, one from each of 64 matrices.

Each operation is one LLVM vector instruction with no fast-math flag, so each lane is rounded just
as IEEE 754 says, on any processor. A plain number in an operation stands for 64 copies of itself.
Comparing gives a 64-bit integer with one bit for each lane. Nothing here checks an index.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending, types

WIDTH = 64
RUN = 16

numba: Any = extending  # its annotations do not describe compiled code
_intrinsic: Callable[[Any], Any] = numba.intrinsic


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@numba.register_model(Lanes)
class _Model(numba.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        item = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(item, WIDTH))


@_intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """Read one row of a contiguous array of shape (any, WIDTH)."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.mul(values[1], values[1].type(WIDTH))
        return builder.load(_address(context, builder, rows, values[0], start, WIDTH), align=1)

    return Lanes(rows.dtype)(rows, types.intp), build


@_intrinsic
def store(_: Any, rows: Any, row: Any, lanes: Any) -> Any:
    """Write one row of such an array."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.mul(values[1], values[1].type(WIDTH))
        builder.store(values[2], _address(context, builder, rows, values[0], start, WIDTH), align=1)

    return types.void(rows, types.intp, Lanes(rows.dtype)), build


@_intrinsic
def store_run(_: Any, array: Any, start: Any, first: Any, step: Any) -> Any:
    """Write RUN integers first, first + step, … from a flat index of a contiguous array."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        firsts, steps = (_copies(builder, value, RUN) for value in values[2:])
        run = builder.add(firsts, builder.mul(steps, firsts.type(list(range(RUN)))))
        builder.store(run, _address(context, builder, array, values[0], values[1], RUN), align=1)

    return types.void(array, types.intp, array.dtype, array.dtype), build


@_intrinsic
def lowest_lane(_: Any, mask: Any) -> Any:
    """Return the first lane whose bit is set."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.int64), build


def larger(a: Any, b: Any) -> Any:
    """Return a where a > b, and else b. So b replaces a NaN."""
    raise TypeError("only for compiled code")


def smaller(a: Any, b: Any) -> Any:
    """Return a where a < b, and else b."""
    raise TypeError("only for compiled code")


def multiply_add(a: Any, b: Any, c: Any) -> Any:
    """Return a·b + c, with one rounding if the processor can, and else with two."""
    raise TypeError("only for compiled code")


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any, width: int) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    vector = ir.VectorType(context.get_data_type(kind.dtype), width)
    return builder.bitcast(builder.gep(data, [start]), vector.as_pointer())


def _copies(builder: Any, value: Any, width: int) -> Any:
    index = ir.IntType(32)
    single = builder.insert_element(ir.VectorType(value.type, width)(None), value, index(0))
    return builder.shuffle_vector(single, single, ir.VectorType(index, width)(None))


def _fused(builder: Any, *values: Any) -> Any:
    vector = values[0].type
    name = f"llvm.fmuladd.v{WIDTH}{vector.element.intrinsic_name}"
    kind = ir.FunctionType(vector, [vector] * 3)
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, values)


def _define(function: Any, emit: Callable[..., Any], arity: int = 2, result: Any = None) -> None:
    """Make `function` take lanes of one precision, and plain numbers among them."""

    def typer(a: Any, b: Any, c: Any = None) -> Any:
        kinds = {kind for kind in (a, b, c) if isinstance(kind, Lanes)}
        return (result or kinds.pop()) if len(kinds) == 1 else None

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        dtype = next(kind.dtype for kind in signature.args if isinstance(kind, Lanes))
        operands = [
            value
            if isinstance(kind, Lanes)
            else _copies(builder, context.cast(builder, value, kind, dtype), WIDTH)
            for kind, value in zip(signature.args, values, strict=True)
        ]
        return emit(builder, *operands)

    numba.type_callable(function)(lambda context: typer)
    for kinds in [(Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes)]:
        numba.lower_builtin(function, *kinds, *[Lanes] * (arity - 2))(build)


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(multiply_add, _fused, arity=3)
_define(larger, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(smaller, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_define(
    operator.gt,
    lambda builder, a, b: builder.bitcast(builder.fcmp_ordered(">", a, b), ir.IntType(WIDTH)),
    result=types.int64,
)
