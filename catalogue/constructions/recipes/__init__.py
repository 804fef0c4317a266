"""Every recipe, in the order in which they are tried. docs/orders.md gives their notation.

Nothing here is trusted: whoever hands a matrix over checks it first.
"""

from collections.abc import Iterable

from catalogue.constructions.recipes import (
    conference,
    designs,
    plain,
    plugs,
    sequences,
    skew,
    symmetric,
)
from catalogue.constructions.recipes.rows import Recipe

EARLIER_RECIPES = (
    symmetric.UNIT,
    symmetric.PALEY_ONE,
    symmetric.PALEY_TWO,
    symmetric.FAMILY,
    symmetric.SERIES_T,
    symmetric.SERIES_X,
    symmetric.TWISTED_FAMILY,
    symmetric.DOUBLING,
    symmetric.KRONECKER,
    designs.DJOKOVIC,
    designs.KISHAN,
    designs.WITH_MATRIX,
    designs.SPENCE,
    plugs.MIYAMOTO,
    plugs.MIYAMOTO_FROM_ANY,
    plugs.SEBERRY_BALONIN,
    plugs.YAMADA_KIYASU,
    symmetric.GOLAY,
    plugs.SERIES_T,
    plugs.CONFERENCE_PRODUCT,
    conference.PALEY,
    conference.SKEW_SQUARE,
    skew.UNIT,
    skew.PALEY,
    skew.FAMILY,
    skew.SERIES_X,
    skew.DOUBLING,
    plain.UNIT,
    plain.FAMILY,
    plain.SERIES_T,
    plain.SERIES_X,
    plain.DOUBLING,
    plain.KRONECKER,
    plain.PAIR_UNIT,
    plain.PAIR,
    plain.PAIR_DOUBLING,
)
"""Those of the second release. The matrices of its orders rest on this very list."""

RECIPES = (
    *EARLIER_RECIPES,
    symmetric.BORDERED_FAMILY,
    symmetric.WALLIS_WHITEMAN,
    designs.KLINE,
    designs.WITH_FAMILY,
    plugs.QUATERNARY_OF_CONFERENCE,
    plugs.QUATERNARY_OF_PLUG,
    plugs.QUATERNARY_PRODUCT,
    conference.MATHON,
    conference.FROM_GRAPH,
    conference.FROM_COVER,
    skew.SZEKERES,
    skew.WHITEMAN,
    skew.TRIPLED,
    skew.AMICABLE_PRODUCT,
    plain.BORDERED_FAMILY,
    plain.T_SEQUENCES,
    plain.COOPER_WALLIS_SERIES,
    plain.COOPER_WALLIS,
    plain.COOPER_WALLIS_TABLE,
    plain.MIYAMOTO,
    sequences.FROM_GOLAY,
    sequences.FROM_TABLE,
)


def of_families(recipes: Iterable[Recipe]) -> list[Recipe]:
    """Return the rows that fill an array with a family, or double."""
    return [recipe for recipe in recipes if recipe.array or recipe.doubles]
