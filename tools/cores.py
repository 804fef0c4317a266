"""The text of data/cores.jsonl, from which `hadamard(n)` builds without a database."""

import json
from typing import Any

from catalogue import Catalogue
from catalogue.api.derivations import Deriver
from catalogue.constructions.ingredients import Families
from catalogue.store.classes import holdings
from catalogue.store.database import Database


def cores(shipped: Catalogue) -> str:
    """One line for each class that the recipes take from the shipped catalogue."""
    records: dict[str, dict[str, Any]] = {}
    with Database(shipped.path).reading() as db:
        deriver = Deriver(db)
        for sort, sizes in holdings(db).items():
            for size in sizes:
                found, label, finders = deriver.choice(Families(sort), size)
                record = {"size": size, "label": label, "source": finders[0], "sorts": []}
                record |= {"group": found.group.name, "masks": [f"{x:x}" for x in found.form]}
                records.setdefault(label, record)["sorts"].append(sort)
    ordered = sorted(records.values(), key=lambda record: (record["size"], record["label"]))
    return "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in ordered)
