"""What would settle an order, in words."""

from catalogue.api.literature import conference_in_print
from catalogue.constructions.ingredients import Edges, Families, Form, Ingredient, Need

_PHRASES: dict[Ingredient, str] = {
    Families.PROPUS: "a propus family with v =",
    Families.TWISTED: "a twisted family with v =",
    Families.GS: "a GS family with v =",
    Families.SKEW: "a family with a skew block with v =",
    Families.PROPUS_SKEW: "a propus family with a skew block with v =",
    Families.WILLIAMSON: "a Williamson family with v =",
    Families.GOLAY: "a periodic Golay pair of length",
    Edges.SYMMETRIC: "a twisted bordered family with an edge, for order",
    Edges.ANY: "a bordered family with an edge, for order",
    Form.CONFERENCE: "a conference matrix of order",
}
_EITHER = "a propus or twisted family with v ="


def _size(sort: Ingredient, n: int) -> str:
    """Say if the thing is in print. Then the order follows from the literature, though unreported.

    >>> _size(Form.CONFERENCE, 86)
    '86 (in print, but not held: arXiv:2610.08893)'
    """
    where = conference_in_print().get(n) if sort is Form.CONFERENCE else None
    return f"{n} (in print, but not held: {where})" if where else str(n)


def wanted_texts(wanted: list[Need]) -> list[str]:
    """Put what is missing into words. A general sort stands for its special cases.

    >>> wanted_texts([(Families.PROPUS, 235), (Families.TWISTED, 235), (Form.CONFERENCE, 118)])
    ['a propus or twisted family with v = 235', 'a conference matrix of order 118']
    """
    sizes: dict[Ingredient, list[int]] = {}
    for sort, n in wanted:
        general = Families.GS if isinstance(sort, Families) else Edges.ANY
        if sort in (general, Form.CONFERENCE) or (general, n) not in wanted:
            sizes.setdefault(sort, []).append(n)
    phrases = _PHRASES
    if sizes.get(Families.PROPUS, ()) == sizes.get(Families.TWISTED):
        sizes = {Families.PROPUS: sizes.pop(Families.TWISTED)} | sizes
        phrases = _PHRASES | {Families.PROPUS: _EITHER}
    return [
        f"{phrases[sort]} {' or '.join(_size(sort, n) for n in sorted(values))}"
        for sort, values in sizes.items()
    ]
