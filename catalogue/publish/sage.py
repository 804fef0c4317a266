"""A file for Sage's load, which is plain Python too."""

from collections.abc import Iterator

from catalogue.publish.document import Document
from catalogue.publish.literals import literal


def families(document: Document) -> Iterator[str]:
    yield "# Elements count from zero. With several factors, they are mixed-radix indices.\n"
    yield "propus_families = [\n"
    for form in document.fitted():
        listed, group = form.listed, form.listed.family_class.group
        forms = "".join(
            f",\n     {key}={literal(value, 'dict', '=', 'None')}"
            for key, value in form.forms.items()
        )
        yield (
            f"dict(label={listed.label!r}, parameters={listed.heading!r}, v={group.order}, "
            f"factors={list(group.factors)}, source={listed.source!r},\n"
            f"     blocks={listed.blocks}{forms}),\n"
        )
    yield "]\npropus_sources = [\n"
    yield from (f"{source.to_json()!r},\n" for source in document.sources())
    yield "]\n"


def matrices(document: Document) -> Iterator[str]:
    yield "hadamard_matrices = [\n"
    yield from (f"{matrix.entries.tolist()},\n" for matrix in document.matrices)
    yield "]\n"
