"""The moves that turn one family into another, or what tells the two apart."""

from dataclasses import dataclass
from itertools import permutations, product
from typing import Any, Literal

from catalogue.maths.check import difference_count
from catalogue.maths.classes import Listed
from catalogue.maths.family import Family, as_family
from catalogue.maths.group import Group
from catalogue.maths.integers import elements_of, mask_of

RELATION = "translating, negating, complementing and permuting blocks, and automorphisms"
HADAMARD_RELATION = "permuting and negating the rows and columns of the matrices"


@dataclass(frozen=True)
class Move:
    """One move. Blocks count from 1.

    `value` is the unit for multiply, the image of each element for automorphism, the step for
    translate, and the old numbers of the blocks in their new order for permute.
    """

    kind: Literal["multiply", "automorphism", "complement", "negate", "translate", "permute"]
    block: int | None = None
    value: int | tuple[int, ...] | None = None

    def __str__(self) -> str:
        value = ", ".join(map(str, self.value)) if isinstance(self.value, tuple) else self.value
        return {
            "multiply": f"multiply every block by {value}",
            "automorphism": f"in every block, map the elements 0, 1, 2, … to {value}",
            "translate": f"translate block {self.block} by {value}",
            "permute": f"take the blocks in the order {value}",
        }.get(self.kind, f"{self.kind} block {self.block}")

    def to_json(self) -> dict[str, Any]:
        return {"move": self.kind, "block": self.block, "value": self.value}


@dataclass(frozen=True)
class Comparison:
    """Whether two things are equivalent: with the moves if so, and with the reason."""

    equivalent: bool
    reason: str
    moves: tuple[Move, ...] = ()


def _block_moves(group: Group, number: int, start: int, goal: int) -> list[Move] | None:
    for complement, negate in product((False, True), repeat=2):
        block = start ^ group.full if complement else start
        for t, moved in enumerate(group.translates(group.negate(block) if negate else block)):
            if moved == goal:
                moves = (
                    Move("complement", number),
                    Move("negate", number),
                    Move("translate", number, t),
                )
                return [m for m, used in zip(moves, (complement, negate, t), strict=True) if used]
    return None


def _moves_after(first: Family, second: Family, image: list[int]) -> list[Move] | None:
    """The fewest moves that follow the automorphism `image`, if any do."""
    group, opening = first.group, []
    if image != sorted(image):
        cyclic = Move("multiply", value=image[1])
        opening = [cyclic if group.is_cyclic else Move("automorphism", value=tuple(image))]
    moved = [mask_of(image[g] for g in elements_of(block)) for block in first.masks]
    links = [
        [_block_moves(group, i + 1, moved[i], goal) for goal in second.masks] for i in range(4)
    ]
    routes = []
    for order in permutations(range(4)):
        steps = [links[i][order.index(i)] for i in range(4)]
        if None not in steps:
            permutation = Move("permute", value=tuple(i + 1 for i in order))
            closing = [] if order == (0, 1, 2, 3) else [permutation]
            routes.append([*opening, *(move for step in steps for move in step or ()), *closing])
    return min(routes, key=len, default=None)


def _link(first: Family, second: Family) -> list[Move]:
    from catalogue.maths.automorphisms import automorphisms
    from catalogue.maths.canonical import canonical_forms
    from catalogue.maths.masks import as_masks

    group = first.group
    _, chosen = canonical_forms(group, as_masks(group, [first.masks, second.masks]))
    start, goal = automorphisms(group)[chosen]
    image = goal[start.argsort()].tolist()
    images = list(range(group.order)), *sorted([image, [group.multiply(-1, g) for g in image]])
    routes = (_moves_after(first, second, image) for image in images)
    return min((route for route in routes if route is not None), key=len)


def _invariants(family: Family) -> dict[str, Any]:
    found, group = family.family_class, family.group
    counts = ([difference_count(group, x, s) for s in range(1, family.v)] for x in found.form)
    return {
        "groups": group,
        "block sizes, after complementing,": list(found.sizes),
        "numbers of blocks that can be symmetric": found.symmetric.bit_count(),
        "numbers of blocks that can be skew": found.skew.bit_count(),
        "sums of squared difference counts, by block,": sorted(
            sum(n * n for n in block) for block in counts
        ),
        "canonical forms": found.label,
    }


def compare(first: Family | Listed, second: Family | Listed) -> Comparison:
    """Decide whether two families are equivalent.

    >>> one = Family(5, [[1, 4], [0], [2, 3]])
    >>> print(*compare(one, Family(5, [[1, 4], [0], [3], [2, 3]])).moves)
    translate block 3 by 3
    """
    first, second = as_family(first), as_family(second)
    if first.family_class == second.family_class:
        return Comparison(True, f"both are in the class {first.label}", tuple(_link(first, second)))
    ours, theirs = _invariants(first), _invariants(second)
    name = next(name for name in ours if ours[name] != theirs[name])
    return Comparison(False, f"the {name} differ: {ours[name]} and {theirs[name]}")
