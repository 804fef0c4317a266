"""Exports, pictures and the web site.

To add a format, write a module with any of `table(document)`, `families(document)`,
`orders(document)` and `matrices(document)`, each yielding text, and name it in `FORMATS`.
"""

from collections.abc import Callable, Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from catalogue.errors import CatalogueError
from catalogue.files import plain_name
from catalogue.maths.classes import Listed

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from catalogue.publish.document import Document
    from catalogue.publish.gathering import Scope
    from catalogue.publish.orders import Order
    from catalogue.records import FileMatrix

FORMATS = {
    "latex": ("latex", ".tex"),
    "longtable": ("longtable",),
    "markdown": ("markdown", ".md"),
    "csv": ("spreadsheet", ".csv"),
    "json": ("json_document", ".json"),
    "jsonl": ("json_lines", ".jsonl", ".ndjson"),
    "yaml": ("yaml_document", ".yaml", ".yml"),
    "words": ("words", ".txt"),
    "gap": ("gap", ".g"),
    "sage": ("sage", ".sage", ".py"),
    "bibtex": ("bibtex", ".bib"),
}
"""Each format's module, and the extensions that choose it."""
EXTENSIONS = {suffix: name for name, (_, *suffixes) in FORMATS.items() for suffix in suffixes}


def extension_of(out: Path | None) -> str:
    """Return a file's extension, less any for compression."""
    return Path(plain_name(out.name)).suffix.lower() if out else ""


def format_for(out: Path | None, default: str) -> str:
    """Return the format that a file's extension asks for."""
    return EXTENSIONS.get(extension_of(out), default)


def _writers(format: str) -> dict[str, Callable[["Document"], Iterator[str]]]:
    return vars(import_module(f"{__name__}.{FORMATS[format][0]}"))


def can_write(format: str, shape: str) -> bool:
    return format in FORMATS and shape in _writers(format)


def _writer(format: str, shape: str) -> Callable[["Document"], Iterator[str]]:
    if not can_write(format, shape):
        able = ", ".join(name for name in FORMATS if can_write(name, shape))
        raise CatalogueError(f"{format!r} is not a format for the {shape}; choose from {able}")
    return _writers(format)[shape]


def render(db: "Connection", what: str, scope: "Scope", format: str) -> Iterator[str]:
    """Yield the table, the appendix or the families of a scope."""
    from catalogue.publish.gathering import gather

    if what not in ("table", "appendix", "families"):
        raise CatalogueError(f"cannot export {what!r}; choose table, appendix, families or orders")
    write = _writer(format, "table" if what == "table" else "families")
    document = gather(db, what, scope)
    if document.orbits and format != "latex":
        raise CatalogueError(f"orbit representatives are written only in latex, not in {format}")
    return write(document)


def render_orders(rows: list["Order"], format: str, standalone: bool) -> Iterator[str]:
    """Yield a table of orders."""
    from catalogue.publish.document import Document
    from catalogue.publish.orders import cited

    document = Document(orders=rows, sources=lambda: cited(rows), standalone=standalone)
    return _writer(format, "orders")(document)


def render_families(families: Iterable[Listed], format: str) -> Iterator[str]:
    """Yield families that come from no catalogue."""
    from catalogue.publish.document import Document

    return _writer(format, "families")(Document(families=families))


def matrix_writer(format: str) -> Callable[[Iterable["FileMatrix"]], Iterator[str]]:
    """Return what writes a list of matrices, or refuse the format before there is one."""
    from catalogue.publish.document import Document

    write = _writer(format, "matrices")
    return lambda matrices: write(Document(matrices=matrices))
