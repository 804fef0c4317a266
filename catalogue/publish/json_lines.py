"""JSON Lines: one record for each family, set or matrix."""

import json
from collections.abc import Iterator

from catalogue.publish.document import Document


def table(document: Document) -> Iterator[str]:
    return (json.dumps(row.to_json(), ensure_ascii=False) + "\n" for row in document.rows)


def families(document: Document) -> Iterator[str]:
    return (json.dumps(form.to_json()) + "\n" for form in document.fitted())


def matrices(document: Document) -> Iterator[str]:
    return (json.dumps(record) + "\n" for record in document.matrix_records())
