"""One JSON document: the records of JSON Lines, and their sources."""

import json
from collections.abc import Iterator

from catalogue.publish import json_lines
from catalogue.publish.document import Document


def _document(key: str, records: Iterator[str], document: Document) -> Iterator[str]:
    yield f'{{\n"{key}": ['
    for i, record in enumerate(records):
        yield f"{',' * bool(i)}\n  {record.rstrip()}"
    sources = json.dumps([s.to_json() for s in document.sources()], indent=2, ensure_ascii=False)
    yield f'\n],\n"sources": {sources}\n}}\n'


def table(document: Document) -> Iterator[str]:
    return _document("parameter_sets", json_lines.table(document), document)


def families(document: Document) -> Iterator[str]:
    return _document("families", json_lines.families(document), document)


def orders(document: Document) -> Iterator[str]:
    records = (json.dumps(row.to_json(), ensure_ascii=False) for row in document.orders)
    return _document("orders", records, document)


def matrices(document: Document) -> Iterator[str]:
    return _document("matrices", json_lines.matrices(document), document)
