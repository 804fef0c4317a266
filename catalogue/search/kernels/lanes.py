"""Vectors of 32 floats for the kernels, with + and *.

A row of a spectrum is too short for the compiler's loop vectoriser, which falls back to narrow
code for it. LLVM lowers these explicit vectors to whatever the processor has. Positions are
flat indices into contiguous arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

LANES = 32
PROBES = 8
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    """The Numba type of a vector."""


_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda dmm, kind: models.PrimitiveModel(dmm, kind, _VECTOR))


def _pointer(context: Any, builder: Any, signature: Any, args: Any, vector: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())


def _as_word(builder: Any, marks: Any) -> Any:
    return builder.zext(builder.bitcast(marks, ir.IntType(marks.type.count)), ir.IntType(64))


def _repeat(builder: Any, vector: Any, value: Any) -> Any:
    first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _load(_typing: Any, array: Any, at: Any) -> Any:
    """The vector that starts at a position."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, args, _VECTOR), align=4)

    return _lanes(array, types.intp), emit


def _store(_typing: Any, array: Any, at: Any, vector: Any) -> Any:
    """Write a vector at a position."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _pointer(context, builder, signature, args, _VECTOR), align=4)

    return types.void(array, types.intp, vector), emit


def _spread(_typing: Any, value: Any) -> Any:
    """The vector with one value in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _repeat(builder, _VECTOR, args[0])

    return _lanes(types.float32), emit


def _above(_typing: Any, left: Any, right: Any) -> Any:
    """A word with one bit for each lane in which left > right."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return _as_word(builder, builder.fcmp_ordered(">", *args))

    return types.uint64(left, right), emit


def _larger(_typing: Any, left: Any, right: Any) -> Any:
    """The larger value in each lane."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *args), *args)

    return _lanes(left, right), emit


def _probe(_typing: Any, keys: Any, at: Any, shift: Any, bits: Any, mask: Any) -> Any:
    """Look up (key + shift) & mask in an array of bits, for the PROBES keys at a position."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        int32 = ir.IntType(32)
        vector = ir.VectorType(int32, PROBES)
        values = builder.load(_pointer(context, builder, signature, args, vector), align=4)
        places = builder.add(values, _repeat(builder, vector, args[2]))
        places = builder.and_(places, _repeat(builder, vector, args[4]))
        data = context.make_array(signature.args[3])(context, builder, args[3]).data
        indices, words = builder.lshr(places, vector([5] * PROBES)), vector(None)
        for lane in map(int32, range(PROBES)):
            index = builder.zext(builder.extract_element(indices, lane), ir.IntType(64))
            words = builder.insert_element(words, builder.load(builder.gep(data, [index])), lane)
        tops = builder.shl(words, builder.and_(places, vector([31] * PROBES)))
        return _as_word(builder, builder.icmp_signed("<", tops, vector(None)))

    return types.uint64(keys, types.intp, types.uint32, bits, types.uint32), emit


def _overflows(_typing: Any, table: Any, block: Any, room: Any, at: Any, places: Any) -> Any:
    """Add up a row of 32 x and 32 y, as bytes, for each byte of a block. Mark x² + y² > room.

    The block is a pair of words, of which `places` numbers the bytes that count.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        narrow, wide = (ir.VectorType(ir.IntType(bits), LANES) for bits in (8, 16))
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        rows, number = builder.bitcast(data, narrow.as_pointer()), ir.IntType(64)
        power = wide(None)
        for part in range(2):
            total = narrow(None)
            for byte in range(places.count):
                half = builder.extract_value(args[1], byte // 8)
                value = builder.and_(builder.lshr(half, number(8 * (byte % 8))), number(255))
                row = builder.add(builder.shl(value, number(1)), number(512 * byte + part))
                total = builder.add(total, builder.load(builder.gep(rows, [row]), align=1))
            power = builder.add(power, builder.mul(*[builder.sext(total, wide)] * 2))
        limits = context.make_array(signature.args[2])(context, builder, args[2]).data
        limits = builder.bitcast(builder.gep(limits, [args[3]]), wide.as_pointer())
        return _as_word(builder, builder.icmp_signed(">", power, builder.load(limits, align=2)))

    return types.uint64(table, block, room, types.intp, places), emit


def _nonzero(_typing: Any, array: Any, at: Any) -> Any:
    """A word with one bit for each non-zero byte among the 32 at a position."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(8), LANES)
        values = builder.load(_pointer(context, builder, signature, args, vector), align=1)
        return _as_word(builder, builder.icmp_unsigned("!=", values, vector(None)))

    return types.uint64(array, types.intp), emit


def _define(symbol: Callable[[Any, Any], Any], instruction: str) -> None:
    def typer(_typing: Any, left: Any, right: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            return getattr(builder, instruction)(*args, flags=["contract"])

        return _lanes(left, right), emit

    apply = intrinsic(typer)
    overload(symbol)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _lanes else None)


_define(operator.add, "fadd")
_define(operator.mul, "fmul")
load, store, spread, above, nonzero = map(intrinsic, (_load, _store, _spread, _above, _nonzero))
larger, probe, overflows = map(intrinsic, (_larger, _probe, _overflows))
