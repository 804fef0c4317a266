"""The member of a class that fills its array, which is what is shown and exported."""

from typing import TYPE_CHECKING, Any, NamedTuple

from catalogue.maths.classes import Listed

if TYPE_CHECKING:
    from catalogue.maths.edges import Edge


class Fitted(NamedTuple):
    """A class by its representative, and by the member that gives its matrix."""

    listed: Listed
    member: Listed
    """If there is a twist, its blocks are (A, B, σB, D). If there is an edge, they fit it."""
    twist: tuple[int, ...] | None = None
    """The images of the generators under σ."""
    edge: "Edge | None" = None

    @property
    def written_twist(self) -> str:
        """The twist as the command line takes it, such as 35:6, or nothing."""
        return ":".join(map(str, self.twist or ()))

    @property
    def heading(self) -> str:
        """The heading of the member, with any twist."""
        return self.member.heading + (f", σ = {self.written_twist}" if self.twist else "")

    @property
    def edge_lines(self) -> dict[str, list[str]]:
        """The coset of each element and the rows of the edge, under their printed names."""
        record = self.edge.to_json() if self.edge else {}
        keys = (key for key in ("cosets", "edge", "column_edge") if key in record)
        return {key.replace("_", " "): list(map(str, record[key])) for key in keys}

    @property
    def forms(self) -> dict[str, Any]:
        """The keys `twisted` and `edge`, for a class that has them."""
        forms: dict[str, Any] = {}
        if self.twist and self.listed.family_class.twisted:
            forms["twisted"] = {"twist": list(self.twist), "blocks": self.member.blocks}
        if self.edge:
            forms["edge"] = self.edge.to_json()
        return forms

    def to_json(self) -> dict[str, Any]:
        """Return the record that JSON Lines holds."""
        record = self.listed.to_json()
        return record | self.forms if self.twist or self.edge else record


def fitted(listed: Listed, edge: "Edge | None" = None) -> Fitted:
    """Return a class with the member that its edge fits, or else with its twisted form."""
    found = listed.family_class
    if edge:
        twist, blocks = edge.twist, edge.blocks
    elif found.twisted:
        from catalogue.maths.twists import twisted_form

        twist, blocks = twisted_form(found) or (None, listed.masks)
    else:
        return Fitted(listed, listed)
    images = twist and tuple(twist[g] for g in found.group.generators)
    return Fitted(listed, listed._replace(masks=blocks), images, edge)
