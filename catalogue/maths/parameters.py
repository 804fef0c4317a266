"""Propus parameter sets."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import isqrt

from catalogue.errors import CatalogueError
from catalogue.limits import check_order
from catalogue.maths.integers import factorise

_N = r"\s*([0-9]{1,9})\s*"
_LONG = re.compile(rf"\(?{_N};{_N},{_N},{_N},{_N}(?:;{_N})?\)?")
_SHORT = re.compile(rf"{_N}:{_N},{_N},{_N}")


def written(v: int, sizes: Sequence[int]) -> str:
    """Write the parameters of any GS family as (v;k1,k2,k3,k4;λ)."""
    return f"({v};{','.join(map(str, sizes))};{sum(sizes) - v})"


@dataclass(frozen=True, order=True)
class ParameterSet:
    """(v;x,y,y,z;λ) with z ≤ x ≤ v/2, y ≤ v/2 and (v-2x)² + 2(v-2y)² + (v-2z)² = 4v.

    Sets sort as in the table of Balonin et al. (2017).

    >>> print(ParameterSet.parse("43:19,18,18"))
    (43;19,18,18,18;30)
    """

    v: int
    x: int
    y: int
    z: int

    def __post_init__(self) -> None:
        v = check_order(self.v)
        total = sum((v - 2 * k) ** 2 for k in self.sizes)
        if total != 4 * v:
            cause = f"(v-2x)² + 2(v-2y)² + (v-2z)² is {total}, not 4v = {4 * v}"
        elif self.x < self.z or 2 * max(self.sizes) > v:
            cause = "sizes are written with x ≥ z, and none above v/2"
        else:
            return
        known = ", ".join(map(str, ParameterSet.all(v))) or "none"
        raise CatalogueError(
            f"{self} is not a propus parameter set: {cause}. The sets with v = {v}: {known}"
        )

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        return self.x, self.y, self.y, self.z

    @property
    def lam(self) -> int:
        """λ, the number of times that each non-zero difference occurs."""
        return sum(self.sizes) - self.v

    def __str__(self) -> str:
        return written(self.v, self.sizes)

    @property
    def slug(self) -> str:
        """A name fit for a file: v-x-y-z."""
        return f"{self.v}-{self.x}-{self.y}-{self.z}"

    @staticmethod
    def parse(text: str) -> "ParameterSet":
        """Read "(v;x,y,y,z;λ)" or "v:x,y,z"."""
        if short := _SHORT.fullmatch(text):
            return ParameterSet(*map(int, short.groups()))
        long = _LONG.fullmatch(text.strip())
        if not long:
            raise CatalogueError(
                f'{text!r} is not a parameter set: write "(43;19,18,18,18;30)" or 43:19,18,18'
            )
        v, x, y, y2, z = map(int, long.groups()[:5])
        if y != y2:
            raise CatalogueError(f"{text}: the two middle sizes must be equal, not {y} and {y2}")
        parameters = ParameterSet(v, x, y, z)
        if long[6] and int(long[6]) != parameters.lam:
            raise CatalogueError(f"{text}: λ must be x + 2y + z - v = {parameters.lam}")
        return parameters

    @staticmethod
    def all(v: int) -> list["ParameterSet"]:
        """Return every set with this v. There is none just when v = 2^(2k+1)·(8m+7).

        >>> [str(p) for p in ParameterSet.all(5)], ParameterSet.all(14)
        (['(5;1,2,2,1;1)', '(5;2,1,1,2;1)'], [])
        """
        sums = range(v % 2, min(isqrt(4 * check_order(v)), v) + 1, 2)
        roots = {c * c: c for c in sums}
        return sorted(
            ParameterSet(v, (v - a) // 2, (v - b) // 2, (v - roots[rest - a * a]) // 2)
            for b in sums
            if (rest := 4 * v - 2 * b * b) >= 0
            for a in range(v % 2, isqrt(rest // 2) + 1, 2)
            if rest - a * a in roots
        )


Selection = ParameterSet | range | int | str
"""Some parameter sets: one set, one v, a range of v, or the text of any of these."""


def parse_selection(selection: Selection) -> ParameterSet | range:
    """Read V, V1-V2 or PARAMS.

    >>> parse_selection("3-49")
    range(3, 50)
    """
    if isinstance(selection, ParameterSet | range):
        return selection
    span = re.fullmatch(rf"{_N}(?:(?:-|–|\.\.){_N})?", str(selection))
    if not span:
        if not re.search("[;:,]", str(selection)):
            raise CatalogueError(
                f"{selection!r} is not V, V1-V2 or PARAMS, such as 43, 3-49 or 43:19,18,18"
            )
        return ParameterSet.parse(str(selection))
    first, last = int(span[1]), check_order(int(span[2] or span[1]))
    if first > last:
        raise CatalogueError(f"{selection!r} is an empty range: write {last}-{first}")
    return range(max(first, 2), last + 1)


def select(selection: Selection) -> list[ParameterSet]:
    """Return the sets of a selection, in the order of the table."""
    chosen = parse_selection(selection)
    if isinstance(chosen, ParameterSet):
        return [chosen]
    return [parameters for v in chosen for parameters in ParameterSet.all(v)]


SERIES = {"T": 2, "X": 4}
"""Each series exists for the odd v where this multiple of v, less 1, is a prime power."""


def series_at(v: int) -> list[str]:
    """Return the series that have a family of order v.

    >>> series_at(7), series_at(11), series_at(29)
    (['T', 'X'], ['X'], [])
    """
    odd = v % 2 == 1 and v > 1
    return [name for name, k in SERIES.items() if odd and len(factorise(k * v - 1)) == 1]


def series_on(parameters: ParameterSet) -> list[str]:
    """Return the series that land on a set, without building them.

    The row sums of T write q as a² + b², with a even, and those of X write it as 2b² + d². In both
    b is prime to q, except that T has a = 0 if q is a power of a prime of the form 4k + 3.

    >>> [series_on(p) for p in ParameterSet.all(7)]
    [['T'], ['X']]
    """
    v = parameters.v
    a, b, _, d = (v - 2 * k for k in parameters.sizes)
    lands = []
    for name in series_at(v) if a == 1 or d == a + 2 else ():
        (prime,) = factorise(SERIES[name] * v - 1)
        if name == "T" and prime % 4 == 3:
            lands += [name] if a == d == 1 else []
        elif b % prime and (a == 1 if name == "X" else d == a + 2):
            lands.append(name)
    return lands
