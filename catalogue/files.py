"""Writing files whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from catalogue.errors import CatalogueError


def check_writable(path: Path) -> None:
    """Refuse a path that cannot be written, before the work that would fill it."""
    if path.is_dir():
        raise CatalogueError(f"{path}: cannot write: it is a directory")
    if not path.parent.is_dir():
        raise CatalogueError(f"{path}: cannot write: there is no directory {path.parent}")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` if no exception comes."""
    check_writable(path)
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
