"""Writing files whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from catalogue.errors import CatalogueError

SQLITE_MAGIC = b"SQLite format 3\0"


def is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC


def check_apart(out: Path | None, inputs: Iterable[Path | str]) -> None:
    """Refuse an output that would take the place of an input."""
    if out and out.resolve() in [Path(path).resolve() for path in inputs]:
        raise CatalogueError(f"{out}: writing it would overwrite the input; choose another name")


def check_writable(path: Path, *, database: bool = False) -> None:
    """Refuse a path that cannot be written, before the work that would fill it."""
    if not database and is_database(path):
        raise CatalogueError(f"{path}: it is a database, so it was left untouched")
    if path.is_dir():
        raise CatalogueError(f"{path}: cannot write: it is a directory")
    if not path.parent.is_dir():
        raise CatalogueError(f"{path}: cannot write: there is no directory {path.parent}")


@contextmanager
def replacing(path: Path, *, database: bool = False) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` if no exception comes."""
    check_writable(path, database=database)
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        yield path
        return
    path = path.resolve()
    temporary = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """Stream text into a file, compressed if its name ends in .gz or .xz."""
    import gzip
    import lzma

    openers: dict[str, Any] = {".gz": partial(gzip.open, compresslevel=4), ".xz": lzma.open}
    opener = openers.get(path.suffix, open)
    with (
        replacing(path) as temporary,
        opener(temporary, "wt", encoding="utf-8", newline="") as file,
    ):
        file.writelines(pieces)
