"""Lines of four +/- words, under a comment that gives their parameters and any twist."""

from collections.abc import Iterator

from catalogue.maths.integers import word_of
from catalogue.publish.document import Document


def families(document: Document) -> Iterator[str]:
    heading, last = "", None
    for form in document.fitted():
        member, v = form.member, form.member.family_class.group.order
        is_same_set = last == (last := (member.parameters, member.group)) and member.parameters
        if not is_same_set and heading != (heading := form.heading):
            yield f"# {heading}\n"
        if form.edge:
            yield from (f"# {name}: {' '.join(x)}\n" for name, x in form.edge_lines.items())
        yield " ".join(word_of(mask, v) for mask in member.masks) + "\n"


def matrices(document: Document) -> Iterator[str]:
    """Rows of + and -, with an empty line after each matrix."""
    for record in document.matrix_records():
        yield "\n".join(record["rows"]) + "\n\n"
