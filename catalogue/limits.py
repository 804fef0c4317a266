"""The limits on input. Past one of them the catalogue refuses at once and names it."""

from catalogue.errors import CatalogueError, LimitError

MAX_V = 2500
MAX_ORDER = 4 * MAX_V
MAX_DENSE_ORDER = 20_000
MAX_COMPARED_ORDER = 2000
MAX_ROW = 4 * MAX_V
MAX_LINE_MIB = 16
MAX_DOCUMENT_MIB = 256
MAX_DEPTH = 64
MAX_ALIAS_VALUES = 1_000_000
MAX_AUTOMORPHISM_TABLE = 10_000_000


def check_order(v: int) -> int:
    """Return v if it is a group order that the catalogue handles."""
    if v > MAX_V:
        raise LimitError(f"v = {v} is past the limit of v ≤ {MAX_V:,}")
    if v < 2:
        raise CatalogueError(f"v = {v} is too small: the group needs at least 2 elements")
    return v


def too_deep(place: str) -> LimitError:
    return LimitError(f"{place}: past the limit of {MAX_DEPTH} levels of nesting")
