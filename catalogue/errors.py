"""The exceptions that the library raises. Each message names the place and the cause."""


class CatalogueError(Exception):
    """A request that cannot be carried out."""


class NotAFamilyError(CatalogueError, ValueError):
    """Blocks that fail the exact check. The message holds the evidence."""


class LimitError(CatalogueError):
    """Input past one of the documented limits."""
