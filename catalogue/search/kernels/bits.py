"""Word-level building blocks of the kernels."""

import re
import sys
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Words = NDArray[np.uint64]
Array = NDArray[Any]

# Numba turns a sum of signed and unsigned words into a float, so kernels use unsigned constants.
word: Any = np.uint64
signed: Any = np.int64  # it compiles a kernel once more for each plain constant that it is passed
ZERO, ONE = word(0), word(1)


_OPTIONS = {
    "nogil": True,
    "no_cfunc_wrapper": True,
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
}


@cache
def keeps_kernels() -> bool:
    """Whether Numba has a folder for compiled code: in the install, the home, or as it was told."""
    try:
        numba.njit(cache=True)(lambda: None)
    except RuntimeError:
        return False
    return True


@cache
def _sources(module: str) -> frozenset[bytes]:
    """The text of a module, and of every module of the package that it imports from."""
    text = Path(str(sys.modules[module].__file__)).read_bytes()
    used = re.findall(rb"^from (catalogue\.search\S*) import", text, re.MULTILINE)
    return frozenset({text}).union(*(_sources(name.decode()) for name in used))


def _compiled(function: Function, **options: bool) -> Function:
    # Numba checks only a kernel's own file, though it builds in constants and kernels from others.
    # Its cache goes by the name, so the name says which code the kernel was made from.
    digest = sha256(b"".join(sorted(_sources(function.__module__))))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    return cast(Function, numba.njit(cache=keeps_kernels(), **options, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let threads run it side by side."""
    return _compiled(function, _nrt=True)


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so is spared atomic reference counts on its arrays."""
    return _compiled(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def macro(function: Function) -> Function:
    """A part of one kernel. It is pasted in, so that its callees are not optimised twice."""
    return cast(Function, numba.njit(inline="always")(function))


def _instruction(emit: Callable[[Any, Any], Any]) -> Callable[[Any], int]:
    def typer(_context: Any, _value: Any) -> Any:
        return numba.int64(numba.uint64), lambda _c, builder, _s, args: emit(builder, args[0])

    return cast(Callable[[Any], int], intrinsic(typer))


popcount = _instruction(lambda builder, x: builder.ctpop(x))
lowest_bit = _instruction(lambda builder, x: builder.cttz(x, cgutils.false_bit))


@kernel
def mix(x: Any) -> Any:
    """Scramble a word one-to-one, by the finaliser of SplitMix64 (Steele, Lea and Flood)."""
    x = (x ^ x >> word(30)) * word(0xBF58476D1CE4E5B9)
    x = (x ^ x >> word(27)) * word(0x94D049BB133111EB)
    return x ^ x >> word(31)


def words_of(bits: Array) -> Words:
    """Pack rows of zeros and ones into rows of words.

    >>> words_of(np.eye(65)[[1, 64]]).tolist()
    [[2, 0], [0, 1]]
    """
    whole = np.pad(bits.astype(bool), [(0, 0), (0, -bits.shape[1] % 64)])
    return np.ascontiguousarray(np.packbits(whole, axis=1, bitorder="little")).view("<u8")


def bits_of(words: Words) -> Array:
    """Undo `words_of`. A row of one word may be given as that word."""
    rows = np.ascontiguousarray(words[:, None] if words.ndim == 1 else words, "<u8")
    return np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")


def subset_sums(rows: Array, add: np.ufunc = np.add) -> Array:
    """Return the sum of each subset of the rows, indexed by the subset's mask."""
    sums = np.zeros((1, *rows.shape[1:]), rows.dtype)
    for row in rows:
        sums = np.concatenate([sums, add(sums, row)])
    return sums


def piece_sums(rows: Array, pieces: int, bits: int, add: np.ufunc = np.add) -> Array:
    """Return `subset_sums` for each piece of `bits` rows, so that a sum takes a few lookups."""
    rows = np.pad(rows, [(0, pieces * bits - len(rows))] + [(0, 0)] * (rows.ndim - 1))
    sums = np.array([subset_sums(piece, add) for piece in np.split(rows, pieces)])
    table = aligned_zeros(sums.shape, sums.dtype)
    table[...] = sums
    return table


def aligned_zeros(shape: int | tuple[int, ...], dtype: Any) -> Array:
    """Return zeros that start on a cache line, so that a vector load touches one line, not two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    return np.asarray(room[-room.ctypes.data % 64 :][:size].view(dtype).reshape(shape))
