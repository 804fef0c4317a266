"""YAML, with the content of the JSON document."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import yaml

from catalogue.publish.document import Document

_ESCAPE = re.compile(r"(?P<pair>\\ud[89ab]..\\ud[c-f]..)|\\.")


def _mend(escape: re.Match[str]) -> str:
    if not escape["pair"]:
        return escape[0]
    character = json.loads(f'"{escape[0]}"')
    return f"\\U{ord(character):08x}"


def _flow(value: Any) -> str:
    """Write JSON, which is much quicker, and is YAML too but for its surrogate pairs."""
    return _ESCAPE.sub(_mend, json.dumps(value))


def _document(key: str, records: Iterable[dict[str, Any]], document: Document) -> Iterator[str]:
    yield f"{key}:"
    empty = True
    for record in records:
        yield "\n- " + "\n  ".join(f"{name}: {_flow(value)}" for name, value in record.items())
        empty = False
    yield " []\n" if empty else "\n"
    sources = [source.to_json() for source in document.sources()]
    yield yaml.safe_dump({"sources": sources}, allow_unicode=True, sort_keys=False)


def table(document: Document) -> Iterator[str]:
    return _document("parameter_sets", (row.to_json() for row in document.rows), document)


def families(document: Document) -> Iterator[str]:
    return _document("families", (form.to_json() for form in document.fitted()), document)


def orders(document: Document) -> Iterator[str]:
    return _document("orders", (row.to_json() for row in document.orders), document)


def matrices(document: Document) -> Iterator[str]:
    return _document("matrices", document.matrix_records(), document)
