"""A Hadamard matrix as a small core times Sylvester's matrix, and its fast transform."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from catalogue.errors import CatalogueError, LimitError
from catalogue.limits import MAX_DENSE_ORDER
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import Matrix, doubled
from catalogue.maths.transform import Stage, number_types, transform

_STAGE_BITS = 5
"""Sylvester's matrix is applied as factors of order 32 at most. BLAS is slow on smaller ones, and
larger ones cost more arithmetic."""


class ShapeError(CatalogueError, ValueError):
    """An operand that does not fit the matrix. NumPy raises a ValueError for that."""


class Factors(NamedTuple):
    core: Matrix
    """Bytes of ±1, which cannot be changed."""
    sylvester: int
    """The order of Sylvester's matrix, a power of 2."""


@cache
def _doubled_unit(order: int, *, skew: bool) -> Matrix:
    if order == 1:
        return np.ones((1, 1), np.int8)
    return doubled(_doubled_unit(order // 2, skew=skew), skew=skew)


def _stage_orders(sylvester: int) -> list[int]:
    """Split a power of 2 into nearly equal factors, the largest last.

    >>> _stage_orders(2**14), _stage_orders(1)
    ([16, 32, 32], [])
    """
    bits = sylvester.bit_length() - 1
    count = -(-bits // _STAGE_BITS)
    return [1 << (bits + i) // count for i in range(count)]


@dataclass(frozen=True, eq=False, repr=False)
class FactoredMatrix:
    """The Kronecker product C⊗S of a core and Sylvester's matrix, which is never written out.

    That product is not skew. So a skew matrix is (C - I)⊗S + I⊗K instead, where K is the skew
    matrix that doubling [1] gives.

    >>> matrix = FactoredMatrix(Factors(np.ones((1, 1), np.int8), 4), Kind.SYMMETRIC)
    >>> (matrix @ [1, 2, 3, 4]).tolist()
    [10, -2, -4, 0]
    """

    factors: Factors
    kind: Kind
    _transposed: bool = False
    """Whether the core has been transposed, and so K must be."""

    ndim = 2

    @property
    def core(self) -> Matrix:
        return self.factors.core

    @property
    def order(self) -> int:
        return len(self.core) * self.factors.sylvester

    @property
    def shape(self) -> tuple[int, int]:
        return self.order, self.order

    @property
    def T(self) -> FactoredMatrix:
        factors = self.factors._replace(core=self.core.T)
        return replace(self, factors=factors, _transposed=not self._transposed)

    def __repr__(self) -> str:
        sizes = f"a core of order {len(self.core)} times Sylvester's {self.factors.sylvester}"
        return f"<{self.kind.noun} of order {self.order}: {sizes}>"

    def _stages(self) -> list[Stage]:
        skew, stages = self.kind is Kind.SKEW, []
        if len(self.core) > 1 or self.order == 1:
            stages.append(Stage(self.core, self.core if skew else None))
        for order in _stage_orders(self.factors.sylvester):
            k = _doubled_unit(order, skew=True)
            own = k.T if self._transposed else k
            stages.append(Stage(_doubled_unit(order, skew=False), own if skew else None))
        return stages

    def apply(self, operand: ArrayLike, axis: int = -1) -> NDArray[Any]:
        """Return the operand with each vector x along an axis replaced by Hx.

        The result has the operand's number type, unless that could overflow.
        """
        x = np.asarray(operand)
        if not -x.ndim <= axis < x.ndim:
            raise ShapeError(f"an operand of shape {x.shape} has no axis {axis}")
        if x.shape[axis] != self.order:
            raise ShapeError(
                f"the matrix has order {self.order}, but axis {axis % x.ndim} of an operand of "
                f"shape {x.shape} has length {x.shape[axis]}"
            )
        axis %= x.ndim
        folded = x.reshape(prod(x.shape[:axis]), self.order, prod(x.shape[axis + 1 :]))
        return transform(self._stages(), folded, *number_types(x, self.order)).reshape(x.shape)

    def __matmul__(self, operand: ArrayLike) -> NDArray[Any]:
        x = np.asarray(operand)
        return self.apply(x, -2 if x.ndim > 1 else -1)

    def __rmatmul__(self, operand: ArrayLike) -> NDArray[Any]:
        return self.T.apply(operand)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy comes here for `array @ matrix`. Whatever else it asks gets the dense matrix."""
        if ufunc is np.matmul and method == "__call__" and not options:
            first, second = inputs
            return self @ second if first is self else self.__rmatmul__(first)
        if any(isinstance(x, FactoredMatrix) for x in options.get("out", ())):
            return NotImplemented
        dense = (np.asarray(x) if isinstance(x, FactoredMatrix) else x for x in inputs)
        return getattr(ufunc, method)(*dense, **options)

    @property
    def entries(self) -> Matrix:
        """The dense matrix in bytes, whose products overflow."""
        if self.order > MAX_DENSE_ORDER:
            raise LimitError(
                f"order {self.order} is past the limit of {MAX_DENSE_ORDER:,} for a dense matrix; "
                "use @, or its factors"
            )
        sylvester = np.ones((1, 1), np.int8)
        dense = sylvester
        for stage in reversed(self._stages()):
            if stage.skew is None:
                dense = np.kron(stage.matrix, dense).astype(np.int8, copy=False)
            else:
                identity = np.eye(len(stage.skew), dtype=np.int8)
                parts = np.kron(stage.skew - identity, sylvester), np.kron(identity, dense)
                dense = np.add(*parts, dtype=np.int8)
                sylvester = np.kron(stage.matrix, sylvester).astype(np.int8, copy=False)
        return dense

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a factored matrix has no dense form to share")
        return self.entries.astype(np.int64 if dtype is None else dtype, copy=False)
