"""The rows of parameter sets: which are in use, and which are kept though they are not."""

from sqlalchemy import Connection

from catalogue.maths.parameters import ParameterSet
from catalogue.store.shipped import wants_data

LISTED_BELOW = 200
"""With shipped data, every set of a cyclic group below this order has a row, so that SQL sees the
open ones. It is as far as the series are stored."""

_IN_USE = " OR ".join(
    f"EXISTS (SELECT 1 FROM {table} WHERE parameter_set_id = parameter_set.id)"
    for table in ("membership", "claim", "run")
)
_OF_SOURCE = (
    "import_id IN (SELECT i.id FROM import i JOIN source s ON s.id = source_id AND key = ?1)"
)
_CLAIMED = f"SELECT parameter_set_id FROM claim WHERE {_OF_SOURCE}"
_TOUCHED = f"""{_CLAIMED} UNION SELECT parameter_set_id FROM run WHERE {_OF_SOURCE}
    UNION SELECT parameter_set_id FROM occurrence JOIN membership USING (class_id)
    WHERE {_OF_SOURCE}"""

Placed = tuple[ParameterSet, str]
"""A set, and the name of a group."""


def list_small_sets(db: Connection) -> None:
    sets = (p for v in range(2, LISTED_BELOW) for p in ParameterSet.all(v))
    db.exec_driver_sql(
        "INSERT OR IGNORE INTO parameter_set (v, x, y, z, lam, group_name) VALUES (?,?,?,?,?,?)",
        [(p.v, p.x, p.y, p.z, p.lam, str(p.v)) for p in sets],
    )


def remove_unused_sets(db: Connection) -> None:
    db.exec_driver_sql(
        f"""DELETE FROM parameter_set WHERE NOT ({_IN_USE})
        AND NOT (v < ? AND group_name = CAST(v AS TEXT))""",
        (LISTED_BELOW if wants_data(db) else 0,),
    )


def _sets(db: Connection, condition: str, *values: str) -> list[Placed]:
    rows = db.exec_driver_sql(
        f"SELECT v, x, y, z, group_name FROM parameter_set WHERE {condition}", values
    )
    return sorted((ParameterSet(v, x, y, z), group) for v, x, y, z, group in rows)


def sets_in_use(db: Connection, source: str | None = None) -> list[Placed]:
    """Return the sets with a class, a claim or a run: of one source, or of any."""
    return _sets(db, f"id IN ({_TOUCHED})", source) if source else _sets(db, _IN_USE)


def orders_in_use(db: Connection) -> set[int]:
    """Return the v of which a class, a claim or a run is stored."""
    orders = f"SELECT DISTINCT v FROM class UNION SELECT v FROM parameter_set WHERE {_IN_USE}"
    return set(db.exec_driver_sql(orders).scalars())


def sets_flagged_by(db: Connection, source: str) -> list[Placed]:
    """Return the sets of which a source's table gives the flags."""
    return _sets(db, f"id IN ({_CLAIMED} AND flags != '')", source)
