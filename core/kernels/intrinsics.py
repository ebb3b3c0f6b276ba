"""Machine instructions that numba has no name for. Those on counters order memory among threads."""

import platform
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ..schema import Array

CAN_PAUSE = platform.machine().lower() in ("x86_64", "amd64")


def _address(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    indices = [row, *[row.type(0)] * (kind.ndim - 1)]
    whole = context.make_array(kind)(context, builder, array)
    return cgutils.get_item_pointer(context, builder, kind, whole, indices)


def _read_counter(_typing_context: Any, counters: Any, _at: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, counters, *arguments), "acquire", 8)

    return numba.int64(counters, numba.int64), generate


def _changing_counter(operation: str) -> Callable[[Array, int, int], int]:
    """Return an atomic operation, which gives back what the counter held before."""

    def change(_typing_context: Any, counters: Any, _at: Any, _value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            counter = _address(context, builder, counters, *arguments[:2])
            return builder.atomic_rmw(operation, counter, arguments[2], "acq_rel")

        return numba.int64(counters, numba.int64, numba.int64), generate

    return intrinsic(change)


def _pause(_typing_context: Any) -> Any:
    """Tell the processor that this is a loop that only waits."""

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        if CAN_PAUSE:
            kind = ir.FunctionType(ir.VoidType(), [])
            name = "llvm.x86.sse2.pause"
            builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [])
        return context.get_dummy_value()

    return numba.none(), generate


def _fetch_row(_typing_context: Any, table: Any, _row: Any, _to_write: Any) -> Any:
    """Start to bring a row of a contiguous table into this core's cache."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        whole, number = context.make_array(table)(context, builder, arguments[0]), ir.IntType(32)
        start = builder.bitcast(
            _address(context, builder, table, *arguments[:2]), cgutils.voidptr_t
        )
        kind = ir.FunctionType(ir.VoidType(), [start.type, number, number, number])
        fetch = builder.module.declare_intrinsic("llvm.prefetch", [start.type], kind)
        size = builder.extract_value(whole.strides, 0)
        with (
            cgutils.for_range_slice(builder, size.type(0), size, size.type(64)) as (offset, _),
            builder.if_else(arguments[2]) as branches,
        ):
            for to_write, branch in zip((1, 0), branches, strict=True):
                with branch:
                    line = builder.gep(start, [offset])
                    builder.call(fetch, [line, number(to_write), number(3), number(1)])
        return context.get_dummy_value()

    return numba.none(table, numba.int64, numba.boolean), generate


def _count_bits(_typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.ctpop(arguments[0]), word, numba.int64)

    return numba.int64(word), generate


def _lowest_bit(_typing_context: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return numba.int64(numba.int64), generate


def _top_bit(_typing_context: Any, _word: Any) -> Any:
    """Give the number of a word's highest bit that is set."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.sub(arguments[0].type(63), builder.ctlz(arguments[0], cgutils.false_bit))

    return numba.int64(numba.int64), generate


def _copy_row(_typing_context: Any, target: Any, _to: Any, source: Any, _row: Any) -> Any:
    """Do target[to] = source[row], for two tables alike, without numba's check for an overlap."""
    if not (target.layout == source.layout == "C" and target.dtype == source.dtype):
        return None

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        table = context.make_array(source)(context, builder, arguments[2])
        cgutils.raw_memcpy(
            builder,
            _address(context, builder, target, *arguments[:2]),
            _address(context, builder, source, *arguments[2:]),
            builder.extract_value(table.shape, 1),
            table.itemsize,
        )
        return context.get_dummy_value()

    return numba.none(target, numba.int64, source, numba.int64), generate


def _copy_items(_typing_context: Any, target: Any, _to: Any, source: Any) -> Any:
    """Do target[to : to + len(source)] = source, without numba's check for an overlap."""
    if not (target.layout == source.layout == "C" and target.dtype == source.dtype):
        return None

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        items = context.make_array(source)(context, builder, arguments[2])
        start = _address(context, builder, target, *arguments[:2])
        cgutils.raw_memcpy(builder, start, items.data, items.nitems, source.dtype.bitwidth // 8)
        return context.get_dummy_value()

    return numba.none(target, numba.int64, source), generate


def _move_items(_typing_context: Any, items: Any, _to: Any, _start: Any, _count: Any) -> Any:
    """Do items[to : to + count] = items[start : start + count], without a copy in between."""
    if items.layout != "C" or items.ndim != 1:
        return None

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, to, start, count = arguments
        cgutils.raw_memmove(
            builder,
            _address(context, builder, items, array, to),
            _address(context, builder, items, array, start),
            count,
            items.dtype.bitwidth // 8,
        )
        return context.get_dummy_value()

    return numba.none(items, numba.int64, numba.int64, numba.int64), generate


def _four_words(context: Any, builder: Any, kind: Any, array: Any, row: Any) -> Any:
    vector = ir.VectorType(ir.IntType(64), 4)
    return builder.bitcast(_address(context, builder, kind, array, row), vector.as_pointer())


def _are_words(*arrays: Any) -> bool:
    return all(array.layout == "C" and array.dtype == numba.int64 for array in arrays)


def _or_four(_typing_context: Any, rows: Any, _at: Any, masks: Any, _mask: Any, _by: Any) -> Any:
    """Do rows[at : at + 4] |= masks[mask : mask + 4] << by, as one vector."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        target = _four_words(context, builder, rows, *arguments[:2])
        bits = builder.load(_four_words(context, builder, masks, *arguments[2:4]), align=8)
        by = bits.type(ir.Undefined)
        for lane in range(4):
            by = builder.insert_element(by, arguments[4], ir.IntType(32)(lane))
        both = builder.or_(builder.load(target, align=8), builder.shl(bits, by))
        builder.store(both, target, align=8)
        return context.get_dummy_value()

    signature = numba.none(rows, numba.int64, masks, numba.int64, numba.int64)
    return (signature, generate) if _are_words(rows, masks) else None


def _are_apart(_typing_context: Any, rows: Any, _at: Any, masks: Any, _mask: Any) -> Any:
    """Tell whether rows[at : at + 4] and masks[mask : mask + 4] share no bit."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        one, other = (
            builder.load(_four_words(context, builder, kind, *place), align=8)
            for kind, place in ((rows, arguments[:2]), (masks, arguments[2:]))
        )
        shared = builder.bitcast(builder.and_(one, other), ir.IntType(256))
        return builder.icmp_unsigned("==", shared, shared.type(0))

    signature = numba.boolean(rows, numba.int64, masks, numba.int64)
    return (signature, generate) if _are_words(rows, masks) else None


read_counter: Callable[[Array, int], int] = intrinsic(_read_counter)
add_to_counter, set_counter = _changing_counter("add"), _changing_counter("xchg")
pause: Callable[[], None] = intrinsic(_pause)
or_four: Callable[[Array, int, Array, int, int], None] = intrinsic(_or_four)
are_apart: Callable[[Array, int, Array, int], bool] = intrinsic(_are_apart)
fetch_row: Callable[[Array, int, bool], None] = intrinsic(_fetch_row)
count_bits: Callable[[Any], int] = intrinsic(_count_bits)
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)
top_bit: Callable[[int], int] = intrinsic(_top_bit)
copy_row: Callable[[Array, int, Array, int], None] = intrinsic(_copy_row)
copy_items: Callable[[Array, int, Array], None] = intrinsic(_copy_items)
move_items: Callable[[Array, int, int, int], None] = intrinsic(_move_items)
