"""Work on files that needs no database: read, deduplicate and compare."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, compress, islice
from math import prod
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from catalogue import formats
from catalogue.errors import CatalogueError, NotAFamilyError
from catalogue.formats.pieces import Options, Square
from catalogue.formats.stream import Text, open_text
from catalogue.maths.batch import Finds, verify
from catalogue.maths.classes import Blocks, FamilyClass, Listed
from catalogue.maths.edges import Edge
from catalogue.maths.family import Family, family_of
from catalogue.maths.group import Group, GroupSpec, parse_factors
from catalogue.maths.integers import elements_of
from catalogue.maths.properties import properties
from catalogue.records import FileMatrix, Problem, Tally, rejections

if TYPE_CHECKING:
    from catalogue.maths.matrices import Matrix
    from catalogue.maths.recognition import Found

FilePath = Path | str
Lacking = Callable[[list[FamilyClass]], Iterable[bool]]
T = TypeVar("T")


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


def _only(found: Iterable[T], path: FilePath, noun: str) -> T:
    first = list(islice(found, 2))
    if len(first) != 1:
        count = "more than one" if first else "no"
        raise CatalogueError(
            f"{path}: it holds {count} {noun}, and one is needed; dedupe compares many"
        )
    return first[0]


def read_one(path: FilePath, *, v: int | None = None, group: GroupSpec | None = None) -> Family:
    """Return the only family of a file."""
    return _only(read_families(path, v=v, group=group), path, "family")


def _as_written(entries: "Matrix", line: int, found: "Found | None") -> FileMatrix:
    family = found and Family(found[0], map(elements_of, found[1]), bordered=True)
    return FileMatrix(entries, line, family)


def _contents(
    text: Text, options: Options, note: Callable[[Problem], None]
) -> Iterator[tuple[int, Family] | FileMatrix]:
    """Yield each family after its line, and each matrix as it is written."""
    from catalogue.maths.matrices import is_hadamard
    from catalogue.maths.recognition import families_of

    if text.array is not None and is_hadamard(text.array):  # of any order, even 1, 2 or 4
        families = families_of(text.array, options.factors) if len(text.array) > 4 else []
        yield _as_written(text.array, 1, next(iter(families), None))
        return
    for found in _members(_checked(text, replace(options, matrices=True), note)):
        if isinstance(found, Square):
            yield _as_written(found.entries, found.line, found.family)
        else:
            yield found


def read_family_or_square(
    path: FilePath, *, v: int | None = None, group: GroupSpec | None = None
) -> Family | FileMatrix:
    """Return the only family of a file, or its only square of signs, Hadamard or not."""
    options = replace(options_for(v, group, None), any_square=True)
    with open_text(path, hashed=False) as text:
        found = _only(_contents(text, options, _refuse), path, "family or matrix")
    return found if isinstance(found, FileMatrix) else found[1]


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
    options, note = options_for(v, group, format), tally.note if tally else _refuse
    with open_text(path, hashed=False) as text:
        for found in _contents(text, options, note):
            if isinstance(found, FileMatrix):
                yield found
            elif (matrix := _built(found[1])) is not None:
                yield FileMatrix(matrix, *found, is_written=False)
            else:
                cause = "no edge was found for this bordered family, so it gives no matrix"
                note(Problem(text.name, found[0], "error", cause))


def read_matrix(
    path: FilePath, *, v: int | None = None, group: GroupSpec | None = None
) -> "Matrix":
    """Return a file's Hadamard matrix: as it is written, or else the GS array of its family."""
    return _only(matrices_in(path, v=v, group=group), path, "matrix or family").entries


def _first_of_each_matrix(
    matrices: Iterable[FileMatrix], tally: Tally, lacking: Lacking | None = None
) -> Iterator[FileMatrix]:
    from catalogue.maths.hadamard import HadamardClasses, Profiled

    classes = HadamardClasses()
    for found in matrices:
        is_kept = classes.add(Profiled(found.entries)) is None
        if is_kept and lacking and found.family:
            (is_kept,) = lacking([found.family.family_class])
        tally.add(is_kept, 1)
        if is_kept:
            yield found


def dedupe_matrices(
    *paths: FilePath,
    v: int | None = None,
    group: GroupSpec | None = None,
    format: str | None = None,
    tally: Tally | None = None,
) -> Iterator[FileMatrix]:
    """Yield the first matrix of each Hadamard class in the files. A family means its GS array."""
    read = partial(matrices_in, v=v, group=group, format=format, tally=tally)
    return _first_of_each_matrix(chain.from_iterable(map(read, paths)), tally or Tally())


def _first_of_each_class(
    chunks: Iterable[list[Finds]], tally: Tally, lacking: Lacking | None
) -> Iterator[Listed]:
    seen: dict[Group, set[Hashable]] = defaultdict(set)

    def first_rows(finds: Finds) -> tuple[Finds, list[int]]:
        keys = finds.keys()
        rows = finds.first_rows(keys, seen[finds.group])
        seen[finds.group].update(keys)
        return finds, rows

    for chunk in chunks:
        kept = [found for found, _ in _in_order(map(first_rows, chunk))]
        if lacking:
            kept = list(compress(kept, lacking(kept)))
        tally.add(len(kept), sum(len(finds.lines) for finds in chunk))
        yield from map(Listed.of, kept)


def dedupe(
    *paths: FilePath,
    v: int | None = None,
    group: GroupSpec | None = None,
    format: str | None = None,
    hadamard: bool = False,
    lacking: Lacking | None = None,
    tally: Tally | None = None,
) -> Iterator[Listed]:
    """Yield one family of each class in the files, in the order of first appearance.

    With `hadamard`, classes are those of the matrices, and blocks stay as given; a matrix in no
    known array has none, and needs `dedupe_matrices`. Pass a catalogue's method as `lacking` to
    keep only what it lacks. `tally` collects the counts and the problems; without one, a rejected
    family raises an error.
    """
    options, note = options_for(v, group, format), tally.note if tally else _refuse

    def with_blocks(path: FilePath) -> Iterator[FileMatrix]:
        for found in matrices_in(path, v=v, group=group, format=format, tally=tally):
            if found.family:
                yield found
            else:
                cause = "this matrix is in no known array, so it has no blocks; use dedupe_matrices"
                note(Problem(str(path), found.line, "error", cause))

    if hadamard:
        matrices = chain.from_iterable(map(with_blocks, paths))
        kept = _first_of_each_matrix(matrices, tally or Tally(), lacking)
        yield from filter(None, (found.listed for found in kept))
    else:
        chunks = (chunk for path in paths for chunk in _finds(path, options, note))
        yield from _first_of_each_class(chunks, tally or Tally(), lacking)
