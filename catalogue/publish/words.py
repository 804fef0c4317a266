"""Lines of four +/- words, under a comment that gives their parameters."""

from collections.abc import Iterator

from catalogue.maths.integers import word_of
from catalogue.publish.document import Document


def families(document: Document) -> Iterator[str]:
    heading = ""
    for listed in document.families:
        if heading != (heading := listed.heading):
            yield f"# {heading}\n"
        yield (
            " ".join(word_of(mask, listed.family_class.group.order) for mask in listed.masks) + "\n"
        )
