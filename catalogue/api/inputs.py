"""Work on files that needs no database: read, deduplicate and compare."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from itertools import compress, islice
from math import prod
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from catalogue import formats
from catalogue.errors import CatalogueError, NotAFamilyError
from catalogue.formats.pieces import Options, Square
from catalogue.formats.stream import Text, open_text
from catalogue.maths.batch import Finds, verify
from catalogue.maths.classes import Blocks, FamilyClass, Listed
from catalogue.maths.edges import Edge
from catalogue.maths.family import Family, family_of
from catalogue.maths.group import Group, GroupSpec, parse_factors
from catalogue.maths.properties import properties
from catalogue.records import Problem, Tally, rejections

if TYPE_CHECKING:
    from catalogue.maths.matrices import Matrix

FilePath = Path | str


def options_for(v: int | None, group: GroupSpec | None, format: str | None) -> Options:
    """Check --v, --group and --format against each other."""
    spec = group or v
    factors = parse_factors(spec) if spec is not None else None
    if v and factors and prod(factors) != v:
        raise CatalogueError(f"--group {group} has order {prod(factors)}, but --v is {v}")
    return Options(factors, format)


def _checked(
    text: Text, options: Options, note: Callable[[Problem], None]
) -> Iterator[list[Finds] | Square | Edge]:
    """Check every candidate of a file exactly. One that fails becomes a problem."""
    for item in formats.read_all(text, options):
        if isinstance(item, Problem):
            note(item)
        elif isinstance(item, Square | Edge):
            yield item
        elif isinstance(item, list):
            results = list(map(verify, item))
            for batch, (_, failed) in zip(item, results, strict=True):
                for problem in rejections(batch, failed, text.name):
                    note(problem)
            yield [finds for finds, _ in results]


def _finds(
    path: FilePath, options: Options, note: Callable[[Problem], None]
) -> Iterator[list[Finds]]:
    with open_text(path, hashed=False) as text:
        yield from (x for x in _checked(text, options, note) if isinstance(x, list))


def _in_order(parts: Iterable[tuple[Finds, list[int]]]) -> list[tuple[FamilyClass, Blocks]]:
    """Return the classes and blocks at some rows of each batch, in the file's order."""
    members: list[tuple[int, FamilyClass, Blocks]] = []
    for finds, rows in parts:
        if rows:
            classes = properties(finds.group, finds.forms[rows]).classes()
            blocks = map(tuple, finds.masks[rows].tolist())
            members += zip(finds.lines[rows].tolist(), classes, blocks, strict=True)
    return [(found, blocks) for _, found, blocks in sorted(members, key=itemgetter(0))]


def _whole(chunk: list[Finds]) -> list[tuple[FamilyClass, Blocks]]:
    return _in_order((finds, list(range(len(finds.lines)))) for finds in chunk)


def _members(items: Iterable[list[Finds] | Square | Edge]) -> Iterator[tuple[int, Family] | Square]:
    """Yield each family after its line, with the edge that came before it; and each matrix."""
    edges: dict[tuple[Group, Blocks], Edge] = {}
    for item in items:
        if isinstance(item, Edge):
            edges[item.group, item.blocks] = item
        elif isinstance(item, Square):
            yield item
        else:
            lines = sorted(line for finds in item for line in finds.lines.tolist())
            for line, (found, blocks) in zip(lines, _whole(item), strict=True):
                yield line, family_of(found, blocks, edges.pop((found.group, blocks), None))


def _refuse(problem: Problem) -> None:
    if problem.severity == "error":
        raise NotAFamilyError(f"{problem.file}:{problem.line}: {problem.message}")


def read_families(
    path: FilePath,
    *,
    v: int | None = None,
    group: GroupSpec | None = None,
    format: str | None = None,
) -> Iterator[Family]:
    """Yield the families of a file with their blocks as given. A rejected one raises an error."""
    options = options_for(v, group, format)
    with open_text(path, hashed=False) as text:
        members = _members(_checked(text, options, _refuse))
        yield from (member[1] for member in members if not isinstance(member, Square))


def read_one(path: FilePath, *, v: int | None = None, group: GroupSpec | None = None) -> Family:
    """Return the only family of a file."""
    families = list(islice(read_families(path, v=v, group=group), 2))
    if len(families) != 1:
        count = "more than one family" if families else "no family"
        raise CatalogueError(f"{path}: it holds {count}, and one is needed; dedupe compares many")
    return families[0]


class FileMatrix(NamedTuple):
    """A Hadamard matrix in a file."""

    entries: "Matrix"
    line: int
    family: Family | None = None
    """The blocks that it was built from, if the file gives those and not the matrix."""


def _built(family: Family) -> "Matrix | None":
    """Return the GS array of the blocks as given. A bordered family needs an edge."""
    from catalogue.maths.edge_search import find_edge
    from catalogue.maths.matrices import gs_array

    if not family.border:
        return gs_array(family.group, family.masks)
    edge = family.given_edge or find_edge(family.family_class, family.masks)
    return edge.matrix().astype("int8") if edge else None


def matrices_in(
    path: FilePath,
    *,
    v: int | None = None,
    group: GroupSpec | None = None,
    format: str | None = None,
    tally: Tally | None = None,
) -> Iterator[FileMatrix]:
    """Yield a file's Hadamard matrices in order: each as it is written, or else from its blocks.

    `tally` collects the problems, and counts nothing else. Without one, an error is raised.
    """
    from catalogue.maths.matrices import is_hadamard

    options = replace(options_for(v, group, format), matrices=True)
    note = tally.note if tally else _refuse
    with open_text(path, hashed=False) as text:
        if text.array is not None and is_hadamard(text.array):  # of any order, even 1, 2 or 4
            yield FileMatrix(text.array, 1)
            return
        for found in _members(_checked(text, options, note)):
            if isinstance(found, Square):
                yield FileMatrix(*found)
            elif (matrix := _built(found[1])) is not None:
                yield FileMatrix(matrix, *found)
            else:
                cause = "no edge was found for this bordered family, so it gives no matrix"
                note(Problem(text.name, found[0], "error", cause))


def read_matrix(
    path: FilePath, *, v: int | None = None, group: GroupSpec | None = None
) -> "Matrix":
    """Return a file's Hadamard matrix: as it is written, or else the GS array of its family."""
    found = list(islice(matrices_in(path, v=v, group=group), 2))
    if len(found) != 1:
        count = "more than one matrix or family" if found else "no matrix"
        raise CatalogueError(f"{path}: it holds {count}, and one is needed; dedupe compares many")
    return found[0].entries


Sieve = Callable[[list[Finds]], list[tuple[FamilyClass, Blocks]]]


def _first_of_class() -> Sieve:
    seen: dict[Group, set[Hashable]] = defaultdict(set)

    def first_rows(finds: Finds) -> tuple[Finds, list[int]]:
        keys = finds.keys()
        rows = finds.first_rows(keys, seen[finds.group])
        seen[finds.group].update(keys)
        return finds, rows

    return lambda chunk: _in_order(map(first_rows, chunk))


def _first_of_hadamard_class() -> Sieve:
    from catalogue.maths.hadamard import HadamardClasses

    classes = HadamardClasses()

    def is_first(member: tuple[FamilyClass, Blocks]) -> bool:
        matrix = _built(family_of(*member))
        return matrix is None or classes.add(matrix)

    return lambda chunk: list(filter(is_first, _whole(chunk)))


def dedupe(
    *paths: FilePath,
    v: int | None = None,
    group: GroupSpec | None = None,
    format: str | None = None,
    hadamard: bool = False,
    lacking: Callable[[list[FamilyClass]], Iterable[bool]] | None = None,
    tally: Tally | None = None,
) -> Iterator[Listed]:
    """Yield one family of each class in the files, in the order of first appearance.

    With `hadamard`, classes are those of the matrices, and blocks stay as given. Pass a
    catalogue's method as `lacking` to keep only what it lacks. `tally` collects the counts and
    the problems; without one, a rejected family raises an error.
    """
    options, counts = options_for(v, group, format), tally or Tally()
    sieve = _first_of_hadamard_class() if hadamard else _first_of_class()
    for path in paths:
        for chunk in _finds(path, options, tally.note if tally else _refuse):
            kept = sieve(chunk)
            if lacking:
                kept = list(compress(kept, lacking([found for found, _ in kept])))
            counts.add(len(kept), sum(len(finds.lines) for finds in chunk))
            for found, blocks in kept:
                listed = Listed.of(found)
                yield listed._replace(masks=blocks, parameters=None) if hadamard else listed
