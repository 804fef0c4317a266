"""Work on files that needs no database: read, deduplicate and compare."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from math import prod
from pathlib import Path
from typing import TYPE_CHECKING

from catalogue import formats
from catalogue.errors import CatalogueError, NotAFamilyError
from catalogue.formats.pieces import Options, Piece
from catalogue.formats.stream import open_text
from catalogue.maths.classes import FamilyClass
from catalogue.maths.family import Family, family_of
from catalogue.maths.group import GroupSpec, parse_factors
from catalogue.records import Find, Listed, Problem, Tally
from catalogue.store.verified import verified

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


def _batches(
    path: FilePath, options: Options, note: Callable[[Problem], None]
) -> Iterator[list[Find]]:
    with open_text(path) as text:
        for batch in verified(formats.read(text, options), text.name):
            if isinstance(batch, Problem):
                note(batch)
            elif isinstance(batch, list):
                yield batch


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
    for batch in _batches(path, options_for(v, group, format), _refuse):
        yield from (family_of(find.family_class, find.blocks) for find in batch)


def read_one(path: FilePath, *, v: int | None = None, group: GroupSpec | None = None) -> Family:
    """Return the only family of a file."""
    families = list(islice(read_families(path, v=v, group=group), 2))
    if len(families) != 1:
        count = "more than one family" if families else "no family"
        raise CatalogueError(f"{path}: it holds {count}, and one is needed; dedupe compares many")
    return families[0]


def read_matrix(
    path: FilePath, *, v: int | None = None, group: GroupSpec | None = None
) -> "Matrix":
    """Return a file's Hadamard matrix: as it is written, or else the GS array of its family."""
    import numpy as np

    from catalogue.formats.matrix import as_matrix
    from catalogue.maths.matrices import gs_array, is_hadamard

    rows: list[Piece] = []
    if Path(path).suffix == ".npy":
        try:
            matrix = np.load(path, mmap_mode="r")
            if matrix.dtype.kind in "if" and is_hadamard(matrix):
                return np.array(matrix, np.int8)
        except (ValueError, EOFError):
            pass
        raise CatalogueError(f"{path}: not a Hadamard matrix in NumPy's format")
    if str(path) != "-":  # standard input cannot be read twice, so it must hold a family
        with open_text(path) as text:
            pieces = formats.events(text, formats.detect(text), Options())
            rows = [piece for piece in pieces if isinstance(piece, Piece) and piece.length > 4]
    if rows and {row.length for row in rows} == {len(rows)}:
        if not is_hadamard(matrix := as_matrix(rows)):
            raise CatalogueError(f"{path}: its matrix of order {len(rows)} is not Hadamard")
        return matrix
    family = read_one(path, v=v, group=group)
    return gs_array(family.group, family.masks)


def _first_of_class() -> Callable[[Find], bool]:
    seen: dict[str, set[int]] = {}

    def is_first(find: Find) -> bool:
        group, (a, b, c, d), _, _ = find.family_class
        v, forms = group.order, seen.setdefault(group.name, set())
        known = len(forms)
        forms.add(((a << v | b) << v | c) << v | d)  # a fifth of the memory of a tuple
        return len(forms) > known

    return is_first


def _first_of_hadamard_class() -> Callable[[Find], bool]:
    from catalogue.maths.hadamard import HadamardClasses
    from catalogue.maths.matrices import gs_array

    classes = HadamardClasses()
    return lambda find: classes.add(gs_array(find.family_class.group, find.blocks))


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
    is_first = _first_of_hadamard_class() if hadamard else _first_of_class()
    for path in paths:
        for batch in _batches(path, options, tally.note if tally else _refuse):
            finds = list(filter(is_first, batch))
            if lacking:
                marks = lacking([find.family_class for find in finds])
                finds = [find for find, new in zip(finds, marks, strict=True) if new]
            counts.add(len(finds), len(batch))
            for find in finds:
                listed = Listed.of(find.family_class)
                yield listed._replace(masks=find.blocks, parameters=None) if hadamard else listed
