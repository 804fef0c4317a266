"""A catalogue of propus families and Hadamard matrices.

The names in `__all__` are the public API; docs/python.md describes them. Each is loaded on first
use, so importing this package does no work.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from catalogue.version import __version__

if TYPE_CHECKING:
    from catalogue.api.catalogue import Catalogue
    from catalogue.api.cores import hadamard
    from catalogue.api.inputs import dedupe, dedupe_matrices, read_families, read_matrix
    from catalogue.api.searches import search_to_file
    from catalogue.api.shipped import cite
    from catalogue.errors import CatalogueError, LimitError, NotAFamilyError
    from catalogue.maths.equivalence import compare
    from catalogue.maths.family import Family
    from catalogue.maths.hadamard import compare_matrices
    from catalogue.maths.parameters import ParameterSet
    from catalogue.publish.pictures import write_matrix
    from catalogue.records import Tally
    from catalogue.search.request import SearchOptions
    from catalogue.store.sources import Source

__all__ = [
    "Catalogue",
    "CatalogueError",
    "Family",
    "LimitError",
    "NotAFamilyError",
    "ParameterSet",
    "SearchOptions",
    "Source",
    "Tally",
    "__version__",
    "cite",
    "compare",
    "compare_matrices",
    "dedupe",
    "dedupe_matrices",
    "hadamard",
    "read_families",
    "read_matrix",
    "search_to_file",
    "write_matrix",
]

_HOMES = {
    "errors": ("CatalogueError", "LimitError", "NotAFamilyError"),
    "api.catalogue": ("Catalogue",),
    "api.cores": ("hadamard",),
    "maths.equivalence": ("compare",),
    "maths.family": ("Family",),
    "maths.hadamard": ("compare_matrices",),
    "maths.parameters": ("ParameterSet",),
    "publish.pictures": ("write_matrix",),
    "api.inputs": ("dedupe", "dedupe_matrices", "read_families", "read_matrix"),
    "search.request": ("SearchOptions",),
    "api.searches": ("search_to_file",),
    "api.shipped": ("cite",),
    "store.sources": ("Source",),
    "records": ("Tally",),
}


def __dir__() -> list[str]:
    return list(__all__)


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
