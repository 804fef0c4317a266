"""Records as GAP and Python write them."""

import json
from typing import Any


def literal(value: Any, record: str, equals: str, nothing: str) -> str:
    """Write JSON's values in a language that makes a record by a call.

    >>> literal({"twist": None, "edge": ["+-"]}, "rec", " := ", "fail")
    'rec(twist := fail, edge := ["+-"])'
    """
    if not isinstance(value, dict):
        return nothing if value is None else json.dumps(value)
    fields = (key + equals + literal(x, record, equals, nothing) for key, x in value.items())
    return f"{record}({', '.join(fields)})"
