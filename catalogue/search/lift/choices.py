"""The groups of one order, and the twists and multipliers of one group, each counted once."""

from collections.abc import Iterator
from functools import lru_cache
from hashlib import sha256
from itertools import product
from math import gcd, prod
from random import Random

import numpy as np

from catalogue.errors import LimitError
from catalogue.limits import MAX_AUTOMORPHISM_TABLE
from catalogue.maths import maps
from catalogue.maths.group import Group
from catalogue.maths.integers import factorise, subgroup, units
from catalogue.maths.maps import Map
from catalogue.search.lift.setting import MAX_ORBITS, Setting, Sizes

Identity = tuple[str, bytes, Sizes]

_DRAWS = 300  # of multipliers for each twist, where they cannot be listed


def _partitions(n: int, most: int) -> Iterator[tuple[int, ...]]:
    if not n:
        yield ()
    for part in range(min(n, most), 0, -1):
        yield from ((part, *rest) for rest in _partitions(n - part, part))


def _primary(group: Group) -> list[tuple[int, int, int]]:
    """The cyclic factors of prime-power order, as (prime, order, axis)."""
    return sorted(
        (p, p**e, axis) for axis, m in enumerate(group.factors) for p, e in factorise(m).items()
    )


def automorphism_count(group: Group) -> int:
    """Count the endomorphisms, and the share that is invertible on each run of equal factors.

    >>> automorphism_count(Group.of("7x35")), automorphism_count(Group.of("2x4"))
    (8064, 8)
    """
    parts = _primary(group)
    count = prod(gcd(a, b) for a in group.factors for b in group.factors)
    for n, (p, order, _) in enumerate(parts):
        power = p ** sum(other == order for _, other, _ in parts[: n + 1])
        count = count // power * (power - 1)
    return count


def storable(group: Group) -> Group:
    """Return the group, if its classes have canonical forms."""
    if automorphism_count(group) * group.order > MAX_AUTOMORPHISM_TABLE:
        raise LimitError(
            f"{group} has too many automorphisms: the limit is "
            f"|Aut(G)|·|G| ≤ {MAX_AUTOMORPHISM_TABLE:,}"
        )
    return group


def groups_of_order(v: int) -> list[Group]:
    """Return the abelian groups whose classes can be stored, the cyclic one first.

    >>> [group.name for group in groups_of_order(343)]
    ['343', '7x49']
    """
    shapes = ([[p**k for k in part] for part in _partitions(e, e)] for p, e in factorise(v).items())
    groups = (Group.of([q for part in parts for q in part]) for parts in product(*shapes))
    return [group for group in groups if automorphism_count(group) * v <= MAX_AUTOMORPHISM_TABLE]


@lru_cache(maxsize=4)
def unit_groups(n: int) -> dict[tuple[int, ...], tuple[int, ...]]:
    """Return every group of units modulo n, with a few generators."""
    cyclic = {subgroup([u], n): u for u in reversed(units(n))}
    found: dict[tuple[int, ...], tuple[int, ...]] = {(1,): ()}
    for whole, u in sorted(cyclic.items(), key=lambda item: (-len(item[0]), item[1])):
        for members, generators in list(found.items()):
            if u not in members:
                joined = tuple(np.unique(np.outer(members, whole) % n).tolist())
                if joined not in found or len(generators) + 1 < len(found[joined]):
                    found[joined] = (*generators, u)
    return found


def _from_matrix(group: Group, matrix: list[list[int]]) -> Map:
    """Read a map from its matrix on the factors of prime-power order."""
    parts = _primary(group)
    rows = np.zeros((len(group.factors),) * 2, int)
    for (_, order, axis), row in zip(parts, matrix, strict=True):
        inverse = pow(group.factors[axis] // order, -1, order)
        for (_, other, image), entry in zip(parts, row, strict=True):
            rows[axis, image] += inverse * entry * (group.factors[image] // other)
    return tuple(maps.elements(group, rows).tolist())


def twists(group: Group) -> list[Map]:
    """Return involutions, with 1 first. For odd order, every involution is conjugate to one."""
    if group.is_cyclic:
        return [(u,) for u in units(group.order) if u * u % group.order == 1]
    signs = product((1, -1), repeat=len(_primary(group)))
    return list(dict.fromkeys(_from_matrix(group, np.diag(s).tolist()) for s in signs))


def _power(group: Group, f: Map, rng: Random) -> Map:
    """Return a power of f whose order is a random divisor of f's, and mostly an odd one."""
    powers, images = [f], maps.table(group, f).tolist()
    while (following := tuple(images[g] for g in powers[-1])) != f:
        powers.append(following)
    order = len(powers)
    wanted = [d for d in range(2, order + 1) if order % d == 0 and (d % 2 or rng.random() < 0.3)]
    return powers[order // rng.choice(wanted or [1]) - 1]


def _commuting(group: Group, twist: Map, rng: Random) -> Map:
    """Draw an automorphism that keeps the parts of the group that the twist fixes and negates."""
    parts, images = _primary(group), maps.table(group, twist)
    axes = maps.scalar(group, 1)
    bases = [group.multiply(group.factors[axis] // order, axes[axis]) for _, order, axis in parts]
    sides = [(p, images[g] == g) for (p, _, _), g in zip(parts, bases, strict=True)]
    for _ in range(100):
        diagonal = rng.random() < 0.3
        matrix = [
            [
                rng.randrange(other) * (other // gcd(order, other))
                if i == j or (sides[i] == sides[j] and not diagonal)
                else 0
                for j, (_, other, _) in enumerate(parts)
            ]
            for i, (_, order, _) in enumerate(parts)
        ]
        f = _from_matrix(group, matrix)
        own = maps.table(group, f)
        if own[1:].all() and (own[images] == images[own]).all():
            return _power(group, f, rng)
    return axes


def _multipliers(group: Group, twist: Map) -> Iterator[tuple[Map, ...]]:
    for generators in unit_groups(group.factors[-1]).values():
        yield tuple(maps.scalar(group, u) for u in generators)
    if not group.is_cyclic:
        rng = Random(0)
        drawn = [_commuting(group, twist, rng) for _ in range(_DRAWS)]
        yield from ((f,) for f in dict.fromkeys(drawn))
        yield from (tuple(rng.sample(drawn, 2)) for _ in range(_DRAWS))


@lru_cache(maxsize=4)
def _unit_multiples(group: Group) -> maps.Table:
    factors = np.array(units(group.factors[-1]))
    return maps.elements(group, maps.points(group)[:, None] * factors[:, None]).astype(np.int16)


@lru_cache(maxsize=4096)
def _signatures(group: Group, twist: Map, generators: tuple[Map, ...]) -> list[bytes]:
    """For σ and for -σ: what conjugating σ and H leaves alone. In Z_v it is just H and σH."""
    setting = Setting(group, twist, generators)
    labels = setting.orbit_of
    chosen, lengths = maps.firsts(labels), np.bincount(labels)
    reached = labels[_unit_multiples(group)[chosen]]
    found = []
    for f in twist, setting.opposite:
        marks = [reached == labels[g][:, None] for g in (chosen, maps.table(group, f)[chosen])]
        rows = np.column_stack([np.packbits(np.hstack(marks), axis=1), lengths])
        found.append(sha256(b"".join(sorted(map(bytes, rows)))).digest())
    return found


def identity(setting: Setting, sizes: Sizes = (0, 0, 0)) -> Identity:
    """Return what equivalent spaces share. Rare inequivalent ones in other groups than Z_v do."""
    own, opposite = _signatures(setting.group, setting.twist, setting.generators)
    return setting.group.name, *min((own, sizes), (opposite, sizes[::-1]))


def settings(
    group: Group, twist: Map | None = None, generators: tuple[Map, ...] | None = None
) -> Iterator[Setting]:
    """Yield the settings that have few enough orbits, with the twist or multipliers if given."""
    seen, done = set(), set()
    for sigma in twists(group) if twist is None else [twist]:
        if Setting(group, sigma).opposite in done:
            continue
        done.add(sigma)
        for chosen in _multipliers(group, sigma) if generators is None else [generators]:
            setting = Setting(group, sigma, chosen)
            commutes = all(
                maps.compose(group, h, sigma) == maps.compose(group, sigma, h) for h in chosen
            )
            if commutes and setting.orbits <= MAX_ORBITS and identity(setting) not in seen:
                seen.add(identity(setting))
                yield setting
