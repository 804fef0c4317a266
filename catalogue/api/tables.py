"""The shipped tables that are read in place. Reading them needs no database."""

from functools import cache

from catalogue.errors import CatalogueError
from catalogue.files import shipped_folder


def lines_of(name: str) -> list[str]:
    """Return the lines of a file under data, without its comments."""
    path = shipped_folder("data") / name
    try:
        lines = path.read_text(encoding="utf-8").splitlines()
    except (OSError, UnicodeError):
        raise CatalogueError(f"{path}: missing or damaged; reinstall") from None
    return [line for line in lines if line and not line.startswith("#")]


@cache
def table(name: str) -> list[list[str]]:
    """Return the rows of a table, without its header."""
    return [line.split("\t") for line in lines_of(name)[1:]]
