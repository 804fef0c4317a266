"""Edges, and the Hadamard matrices that they make of bordered families.

Let M be a family's array, and S the same array over W = G/K, filled with the sums over the cosets.
An edge has 4s orthogonal rows of 4w signs, one for each block and coset. With an edge P for the
rows and Q for the columns, the corner is E = -P Sᵀ Qᵀ / 4w. If that has entries ±1, then

    [ E    P̃ ]
    [ Q̃ᵀ   M ]

is a Hadamard matrix, where a tilde repeats each sign over its coset. In the twisted array P = Q,
and the matrix is symmetric.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.maths.arrays import Integers, fill_gs, fill_twisted, negatives, signs
from catalogue.maths.automorphisms import addition
from catalogue.maths.borders import border_of, cosets_of
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of
from catalogue.maths.properties import classify
from catalogue.maths.shapes import PROPUS, Border


class EdgeError(CatalogueError):
    """An edge that does not fit its blocks. The message holds the evidence."""


class Image(NamedTuple):
    """A bordered family as W = G/K sees it. Whether there is an edge depends on nothing else."""

    add: Integers
    """The addition table of W."""
    twist: Integers | None
    """The image of each element of W under σ. With none, the family fills the GS array."""
    sums: Integers
    """[block, coset]: the sum of the block's signs over the coset."""
    border: Border

    @staticmethod
    def of(group: Group, blocks: Blocks, twist: Sequence[int] | None) -> "Image":
        """Return the image of a bordered family, with the cosets that `cosets_of` gives."""
        if not (border := border_of(group, blocks)):
            raise EdgeError("the blocks are not a bordered family, so they can have no edge")
        cosets = np.array(cosets_of(group, blocks))
        leaders = np.unique(cosets, return_index=True)[1]
        return Image(
            cosets[addition(group)[leaders][:, leaders]],
            None if twist is None else cosets[np.array(twist)[leaders]],
            signs(group.order, blocks) @ np.eye(border.cosets, dtype=np.int64)[cosets],
            border,
        )

    def array(self) -> Integers:
        """Return S."""
        return _filled(self.add, self.twist, np.asarray(self.sums))


def _filled(add: Integers, twist: Sequence[int] | Integers | None, functions: Integers) -> Integers:
    return fill_gs(add, functions) if twist is None else fill_twisted(add, twist, functions)


def _written(rows: Integers) -> tuple[str, ...]:
    return tuple("".join("+" if x > 0 else "-" for x in row) for row in rows.tolist())


def _read(rows: Sequence[str], border: Border) -> Integers:
    height, width = 4 * border.width, 4 * border.cosets
    if len(rows) != height or any(len(row) != width or row.strip("+-") for row in rows):
        raise EdgeError(f"an edge of type {border} has {height} rows of {width} signs, + or -")
    return np.array([[1 if sign == "+" else -1 for sign in row] for row in rows])


@dataclass(frozen=True)
class Edge:
    """An edge, with the member of a class that it fits. One that exists has been checked.

    Its signs go by block, and then by coset, as `cosets_of` numbers them.
    """

    group: Group
    blocks: Blocks
    twist: tuple[int, ...] | None
    """The image of each element under σ. With none, the blocks fill the GS array."""
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    """With a twist, these are the rows again."""

    def __post_init__(self) -> None:
        if self.twist is not None:
            self._check_twist(np.array(self.twist))
        image = Image.of(self.group, self.blocks, self.twist)
        n, border = 4 * image.border.cosets, image.border
        p, q = _read(self.rows, border), _read(self.columns, border)
        for rows in p, q:
            if (rows @ rows.T != n * np.eye(len(rows))).any():
                raise EdgeError("the rows of the edge are not orthogonal")
            if not border.has_trivial_character and rows.reshape(-1, border.cosets).sum(1).any():
                raise EdgeError(f"in type {border}, each row of an edge sums to 0 on each block")
        if (abs(p @ image.array().T @ q.T) != n).any():
            raise EdgeError("the edge does not fit these blocks: its corner is not all ±1")

    def _check_twist(self, twist: Integers) -> None:
        add, elements = addition(self.group), np.arange(self.group.order)
        is_map = twist.shape == elements.shape and (np.sort(twist) == elements).all()
        if not (
            is_map
            and (twist[twist] == elements).all()
            and all((twist[add[g]] == add[twist[g], twist]).all() for g in self.group.generators)
        ):
            raise EdgeError("the twist is not an automorphism with σ² = 1")
        a, b, c, d = signs(self.group.order, self.blocks)
        if ((a[negatives(add)[twist]] != a) | (b[twist] != c) | (d[twist] != d)).any():
            raise EdgeError("the blocks are not (A, B, σB, D), with -σA = A and σD = D")
        if self.rows != self.columns:
            raise EdgeError("a twisted family has one edge, for its rows and its columns")

    @staticmethod
    def over(
        group: Group,
        blocks: Sequence[int],
        twist: Sequence[int] | Integers | None,
        cosets: Sequence[int] | Integers,
        rows: Integers,
    ) -> "Edge":
        """Make an edge of what `edge_over` found, where `cosets` maps G onto the image's group."""
        numbers = list(map(int, cosets))
        order = list(dict.fromkeys(numbers))
        if sorted(order) != list(range(rows.shape[1] // 4)) or (
            tuple(map(order.index, numbers)) != cosets_of(group, blocks)
        ):
            raise EdgeError("the cosets are not those on which the border of these blocks lies")
        written = _written(rows.reshape(len(rows), 4, -1)[:, :, order].reshape(rows.shape))
        if twist is None:
            half = len(written) // 2
            return Edge(group, tuple(blocks), None, written[:half], written[half:])
        return Edge(group, tuple(blocks), tuple(map(int, twist)), written, written)

    @cached_property
    def family_class(self) -> FamilyClass:
        return next(found for found in classify(self.group, [self.blocks]) if found)

    @property
    def border(self) -> Border:
        return Border(len(self.rows) // 4, len(self.rows[0]) // 4)

    @property
    def order(self) -> int:
        """The order of the matrix."""
        return PROPUS.bordered(self.border).order(self.group.order)

    @property
    def is_symmetric(self) -> bool:
        return self.twist is not None

    @property
    def kind(self) -> str:
        """What its matrix is called."""
        return "symmetric" if self.is_symmetric else "plain"

    def matrix(self) -> Integers:
        """Return the Hadamard matrix, as bytes."""
        group, w = self.group, self.border.cosets
        p, q = _read(self.rows, self.border), _read(self.columns, self.border)
        corner = -(p @ Image.of(group, self.blocks, self.twist).array().T @ q.T) // (4 * w)
        spread = np.add.outer(w * np.arange(4), cosets_of(group, self.blocks)).ravel()
        corner, top, left = (x.astype(np.int8) for x in (corner, p[:, spread], q[:, spread].T))
        core = _filled(addition(group), self.twist, signs(group.order, self.blocks))
        return np.block([[corner, top], [left, core]])

    def to_json(self) -> dict[str, Any]:
        """`twist` has the images of the generators. With no twist, there is a `column_edge`."""
        group, twist = self.group, self.twist
        return {
            "order": self.order,
            "v": group.order,
            "group": list(group.factors),
            "border": self.border.width,
            "twist": twist and [twist[g] for g in group.generators],
            "blocks": [list(elements_of(block)) for block in self.blocks],
            "cosets": list(cosets_of(group, self.blocks)),
            "edge": list(self.rows),
        } | ({} if twist else {"column_edge": list(self.columns)})

    @staticmethod
    def from_json(record: Any) -> "Edge":
        """Undo `to_json`. The cosets may be numbered in any way."""
        try:
            return _from_json(record)
        except KeyError as error:
            raise EdgeError(f"the record of an edge lacks {error}") from None
        except (TypeError, ValueError, IndexError, AttributeError, OverflowError) as error:
            cause = error if isinstance(error, CatalogueError) else "a value has the wrong form"
            raise EdgeError(f"the record of an edge cannot be read: {cause}") from None


def _from_json(record: dict[str, Any]) -> Edge:
    factors = record.get("group") or [record["v"]]
    group = Group.of(factors)
    if list(group.factors) != factors:
        raise EdgeError(f"an edge needs its group written as {list(group.factors)}")
    if len(record["blocks"]) != 4 or any(
        not 0 <= g < group.order for block in record["blocks"] for g in block
    ):
        raise EdgeError(f"an edge needs four blocks, with elements in 0..{group.order - 1}")
    blocks = tuple(map(mask_of, record["blocks"]))
    border, twist = Image.of(group, blocks, None).border, None
    rows = _read(record["edge"], border)
    if record.get("twist") in (None, "null") and "column_edge" in record:  # YAML is read as text
        rows = np.vstack([rows, _read(record["column_edge"], border)])
    else:
        points = np.array(group.coordinates)
        twist = (points @ points[list(record["twist"])] % factors) @ group.generators
    return Edge.over(group, blocks, twist, record.get("cosets") or cosets_of(group, blocks), rows)
