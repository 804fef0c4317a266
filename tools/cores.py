"""The text of data/cores.jsonl, from which `hadamard(n)` builds without a database."""

import json
from typing import Any

from catalogue import Catalogue
from catalogue.api.derivations import Deriver, edges_held, families_held
from catalogue.constructions.ingredients import Edges, Families
from catalogue.maths.classes import FamilyClass
from catalogue.maths.edges import Edge
from catalogue.store.database import Database


def _fields(value: FamilyClass | Edge) -> dict[str, Any]:
    if isinstance(value, Edge):
        return {"edge": value.to_json()}
    return {"group": value.group.name, "masks": [f"{mask:x}" for mask in value.form]}


def cores(shipped: Catalogue) -> str:
    """One line for each class that the recipes take from the shipped catalogue."""
    records: dict[str, dict[str, Any]] = {}
    with Database(shipped.path).reading() as db:
        deriver = Deriver(db)
        for sort, sizes in (families_held(db) | edges_held(db)).items():
            assert isinstance(sort, Families | Edges)
            for size in sizes:
                value, label, finders = deriver.choice(sort, size)
                record = {"size": size, "label": label, "source": finders[0], "sorts": []}
                records.setdefault(label, record | _fields(value))["sorts"].append(sort.value)
    ordered = sorted(records.values(), key=lambda record: (record["size"], record["label"]))
    return "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in ordered)
