"""A file for GAP's Read: the list PropusFamilies of records, and their sources."""

from collections.abc import Iterator

from catalogue.publish.document import Document
from catalogue.publish.literals import literal


def _string(text: str) -> str:
    """GAP's strings are bytes, so other characters pass through as UTF-8."""
    return '"{}"'.format(
        "".join(c if c.isprintable() and c not in '"\\' else _octal(c) for c in text)
    )


def _octal(character: str) -> str:
    return "".join(f"\\{byte:03o}" for byte in character.encode())


def families(document: Document) -> Iterator[str]:
    yield "# Elements count from zero. With several factors, they are mixed-radix indices.\n"
    yield "PropusFamilies := [\n"
    for form in document.fitted():
        listed, group = form.listed, form.listed.family_class.group
        forms = "".join(
            f",\n    {key} := {literal(value, 'rec', ' := ', 'fail')}"
            for key, value in form.forms.items()
        )
        yield (
            f'rec(label := "{listed.label}", parameters := "{listed.heading}", '
            f"v := {group.order}, factors := {list(group.factors)}, "
            f"source := {_string(listed.source or '')},\n"
            f"    blocks := {listed.blocks}{forms}),\n"
        )
    yield "];;\nPropusSources := [\n"
    for source in document.sources():
        fields = [
            f"{name} := {_string(value) if isinstance(value, str) else value}"
            for name, value in source.to_json().items()
            if value is not None
        ]
        yield f"rec({', '.join(fields)}),\n"
    yield "];;\n"


def matrices(document: Document) -> Iterator[str]:
    yield "HadamardMatrices := [\n"
    yield from (f"{matrix.entries.tolist()},\n" for matrix in document.matrices)
    yield "];;\n"
