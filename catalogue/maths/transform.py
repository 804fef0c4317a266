"""Apply a Kronecker product of small matrices of ±1, a factor at a time, with BLAS."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalogue.errors import CatalogueError
from catalogue.maths.matrices import Matrix

Numbers = NDArray[Any]
NumberType = np.dtype[Any]

_TILE_BYTES = 1 << 18
"""A tile of this size stays in the cache through all the stages."""
_LEAST_COLUMNS = 1024
"""Gathering a narrow strip of a wide operand costs more than the cache then saves."""


class Stage(NamedTuple):
    """One factor. In a skew product, each has a skew matrix of its order too."""

    matrix: Matrix
    skew: Matrix | None = None


def number_types(x: Numbers, order: int) -> tuple[NumberType, NumberType]:
    """Return a type in which sums of `order` entries of x are safe, and the type of the result.

    Integers go through floating point where that is exact, since only that has BLAS.

    >>> [str(t) for t in number_types(np.array([1, 100], np.int8), 2)]
    ['float32', 'int64']
    """
    own = x.dtype.newbyteorder("=")
    if own.kind not in "biufcO":
        raise CatalogueError(f"a Hadamard matrix multiplies numbers, not values of type {x.dtype}")
    if own == np.float16:
        largest = float(np.abs(x).max(initial=0))
        fits = order * largest <= float(np.finfo(np.float16).max)
        return np.dtype(np.float32), own if fits else np.dtype(np.float32)
    if own.kind in "fcO":
        return own, own
    bound = order * max(int(x.max(initial=0)), -int(x.min(initial=0)))
    if bound > np.iinfo(np.int64).max:
        return np.dtype(object), np.dtype(object)
    result = own if own.kind == "i" and bound <= np.iinfo(own).max else np.dtype(np.int64)
    for exact in np.float32, np.float64:
        if bound <= 2 ** (np.finfo(exact).nmant + 1):
            return np.dtype(exact), result
    return np.dtype(np.int64), result


def _multiply(matrix: Numbers, tile: Numbers, inner: int, out: Numbers) -> Numbers:
    """Apply a matrix along the axis of the tile whose entries lie `inner` apart."""
    m = len(matrix)
    shape = -1, m, inner
    if inner == 1:
        np.matmul(tile.reshape(-1, m), matrix.T, out=out.reshape(-1, m))
    elif m > 4 * inner:  # BLAS would spend its time on packing the matrix for each thin product
        wide = matrix @ tile.reshape(shape).swapaxes(0, 1).reshape(m, -1)
        out.reshape(shape)[...] = wide.reshape(m, -1, inner).swapaxes(0, 1)
    else:
        np.matmul(matrix, tile.reshape(shape), out=out.reshape(shape))
    return out


class _Product:
    """Applies the stages to contiguous tiles of shape (rows, order, columns)."""

    def __init__(self, stages: Sequence[Stage], working: NumberType, size: int) -> None:
        # In Fortran order, the transpose that the first stage takes is contiguous.
        self._matrices = [np.asfortranarray(stage.matrix, working) for stage in stages[::-1]]
        self._skew_parts = [
            np.asfortranarray(stage.skew - np.eye(len(stage.skew), dtype=np.int8), working)
            for stage in stages[::-1]
            if stage.skew is not None
        ]
        self._buffers = np.empty((2, size), working)

    def __call__(self, tile: Numbers, out: Numbers) -> None:
        """A skew product is I plus, for each stage, its skew part times the later matrices."""
        inner, last = tile.shape[2], len(self._matrices) - 1
        if self._skew_parts:
            out[...] = tile
        for i, matrix in enumerate(self._matrices):
            spare = self._buffers[i % 2, : out.size]
            if self._skew_parts:
                out += _multiply(self._skew_parts[i], tile, inner, spare).reshape(out.shape)
            if i < last:
                tile = _multiply(matrix, tile, inner, spare)
            elif not self._skew_parts:
                _multiply(matrix, tile, inner, out)
            inner *= len(matrix)


def transform(
    stages: Sequence[Stage], x: Numbers, working: NumberType, result: NumberType
) -> Numbers:
    """Apply the product of the stages along the middle one of the three axes of x."""
    out = np.empty(x.shape, result)
    if not x.size:
        return out
    height, order, width = x.shape
    # Each tile reads the core once, so a large core takes enough vectors to be worth that.
    core = len(stages[0].matrix)
    vectors = max(1, max(_TILE_BYTES // working.itemsize, core * min(core, 512)) // order)
    columns = min(width, max(vectors, _LEAST_COLUMNS))
    rows = min(height, max(1, vectors // columns))
    product = _Product(stages, working, rows * order * columns)
    spare = np.empty(rows * order * columns, working)
    for row in range(0, height, rows):
        for column in range(0, width, columns):
            place = np.s_[row : row + rows, :, column : column + columns]
            tile, target = np.ascontiguousarray(x[place], working), out[place]
            if result == working and target.flags.c_contiguous:
                product(tile, target)
            else:
                whole = spare[: tile.size].reshape(tile.shape)
                product(tile, whole)
                target[...] = whole
    return out
