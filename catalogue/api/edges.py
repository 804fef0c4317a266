"""The edge of a bordered family: the one that is stored, or one that is found now."""

from functools import partial

from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.maths.classes import Blocks, FamilyClass
from catalogue.maths.edge_search import EdgeWatch, find_edge
from catalogue.maths.edges import Edge
from catalogue.maths.shapes import PROPUS, TWISTED
from catalogue.store.edges import edge_of

_SYMMETRIC_ARRAYS = (PROPUS.name, TWISTED.name)


def edge_for(
    db: Connection,
    found: FamilyClass,
    blocks: Blocks | None,
    array: str | None,
    watch: EdgeWatch | None,
    given: Edge | None = None,
) -> Edge:
    """Return an edge for the array that is asked for, or say why there is none.

    It fits `blocks` as they are, if `given` does or one is found for them. By default it is for the
    twisted array, if the class fits that.
    """
    if array not in (None, "gs", *_SYMMETRIC_ARRAYS):
        raise CatalogueError(f"{found.label} is bordered, so it fills no {array} array")
    if array in _SYMMETRIC_ARRAYS and not found.shape:
        raise CatalogueError(
            f"{found.label} is not propus or twisted, so it gives no symmetric matrix"
        )
    plain = array == "gs" or not found.shape
    if given and given.is_symmetric != plain:
        return given
    stored = edge_of(db, found)
    if stored and array and stored.is_symmetric == plain:
        stored = None
    if stored and blocks in (None, stored.blocks, found.representative()):
        return stored
    sought = find_edge(found, blocks, watch and partial(watch, found.label), plain=plain)
    if edge := sought or stored:
        return edge
    advice = "" if plain else " For a plain matrix, try the array gs."
    raise CatalogueError(
        f"no edge was found for {found.label}, which has a border of type {found.border}, so it "
        f"gives no matrix of order {found.order}. The search is bounded, and does not show that "
        f"there is none.{advice}"
    )
