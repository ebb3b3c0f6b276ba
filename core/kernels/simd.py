"""Work on many numbers at once, in LLVM's vectors, which it fits to any processor's registers.

numba unrolls a short loop into single steps, so it would not find these by itself.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

POINTS = 8  # in a block
MASKS = 160  # in a row: the most that ten registers of 256 bits hold

# LLVM takes a vector apart unless its length is a power of two, so a row is held in parts.
_PART = 32
_PARTS = range(MASKS // _PART)
_REALS = ir.VectorType(ir.DoubleType(), POINTS)


class _Row(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int) -> None:
        self.part = ir.VectorType(ir.IntType(bits), _PART)
        self.whole = ir.ArrayType(self.part, len(_PARTS))
        super().__init__(f"Row{bits}")


@register_model(_Row)
class _RowModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, row: _Row) -> None:
        super().__init__(manager, row, row.whole)


_MASK_ROW, _TALLY = _Row(16), _Row(32)


def _operation(result: Any, write: Callable[..., Any]) -> Callable[..., Any]:
    """Return an intrinsic. `write` takes LLVM's builder and the arguments, arrays as addresses."""

    def generate(context: Any, builder: Any, signature: Any, packed: Any) -> Any:
        values = [
            context.make_array(kind)(context, builder, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(
                signature.args[0], cgutils.unpack_tuple(builder, packed[0]), strict=True
            )
        ]
        return write(builder, *values) or context.get_dummy_value()

    def declare(_typing_context: Any, *arguments: Any) -> Any:
        return result(types.StarArgTuple.from_types(arguments)), generate

    declare.__name__ = write.__name__
    return intrinsic(declare)


def _load(builder: Any, data: Any, number: Any, vector: Any) -> Any:
    return builder.load(builder.gep(builder.bitcast(data, vector.as_pointer()), [number]), align=1)


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _behind(builder: Any, blocks: Any, block: Any, triangle: Any) -> Any:
    def spread(value: Any) -> Any:
        one = builder.insert_element(_REALS(ir.Undefined), value, ir.IntType(32)(0))
        return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), POINTS)(None))

    def mixed(a: Any, b: Any, c: Any, d: Any) -> Any:
        return builder.fadd(builder.fmul(a, b), builder.fmul(c, d))

    *corner, ux, uy, vx, vy, zu, zv, least, most = map(
        spread, cgutils.unpack_tuple(builder, triangle)
    )
    first = builder.mul(block, block.type(3))
    x, y, z = (
        builder.fsub(_load(builder, blocks, builder.add(first, block.type(axis)), _REALS), at)
        for axis, at in enumerate(corner)
    )
    u, v = mixed(x, ux, y, uy), mixed(x, vx, y, vy)
    pairs = (least, u), (least, v), (builder.fadd(u, v), most), (z, mixed(u, zu, v, zv))
    passes = reduce(builder.and_, (builder.fcmp_ordered("<", *pair) for pair in pairs))
    return builder.bitcast(passes, ir.IntType(POINTS))


def _row_of(builder: Any, table: Any, row: Any, part: Any) -> list[Any]:
    first = builder.mul(row, row.type(len(_PARTS)))
    return [_load(builder, table, builder.add(first, row.type(n)), part) for n in _PARTS]


def _pairs(builder: Any, *rows: Any) -> Iterator[tuple[Any, ...]]:
    return zip(*(cgutils.unpack_tuple(builder, row) for row in rows), strict=True)


def _masks_at(builder: Any, table: Any, row: Any) -> Any:
    return cgutils.pack_array(builder, _row_of(builder, table, row, _MASK_ROW.part))


def _either(builder: Any, masks: Any, others: Any) -> Any:
    return cgutils.pack_array(
        builder, [builder.or_(*two) for two in _pairs(builder, masks, others)]
    )


def _blank_tally(_builder: Any) -> Any:
    return _TALLY.whole(None)


def _with_clear_bits(builder: Any, tally: Any, masks: Any) -> Any:
    parts = []
    for counts, part in _pairs(builder, tally, masks):
        clear = _call(builder, f"llvm.ctpop.v{_PART}i16", part.type, builder.not_(part))
        parts.append(builder.add(counts, builder.zext(clear, counts.type)))
    return cgutils.pack_array(builder, parts)


def _weighted_sum(builder: Any, tally: Any, table: Any, row: Any) -> Any:
    reals, total = ir.VectorType(ir.DoubleType(), _PART), ir.DoubleType()(0)
    for n, weights in enumerate(_row_of(builder, table, row, reals)):
        terms = builder.fmul(builder.sitofp(builder.extract_value(tally, n), reals), weights)
        total = _call(builder, f"llvm.vector.reduce.fadd.v{_PART}f64", total.type, total, terms)
    return total


def _fence(builder: Any) -> None:
    builder.fence("acq_rel")


# (blocks, block, triangle): a bit for each point of blocks[block], (3, POINTS), that it covers.
# The triangle is a corner, the slopes of u and of v in x and y, those of z in u and v, the least
# that u and v may be, and the most that their sum may be.
behind = _operation(types.uint8, _behind)
# (table, row): of a contiguous array of uint16, (rows, MASKS).
masks_at = _operation(_MASK_ROW, _masks_at)
either = _operation(_MASK_ROW, _either)
blank_tally = _operation(_TALLY, _blank_tally)
# (tally, masks): each lane's count grows by the number of its mask's bits that are not set.
with_clear_bits = _operation(_TALLY, _with_clear_bits)
# (tally, table, row): the weights are a row of a contiguous array of float64, (rows, MASKS).
weighted_sum = _operation(types.float64, _weighted_sum)
# Other threads see what is written before it no later than what is written after it.
fence = _operation(types.none, _fence)
