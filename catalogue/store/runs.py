"""Run records as rows. What has no column of its own is kept as JSON."""

import json
from typing import Any

from sqlalchemy import Connection

from catalogue.maths.parameters import written
from catalogue.maths.run_record import RunRecord
from catalogue.store.rows import insert_row

_COLUMNS = (
    *("method", "seed", "shards", "shards_done", "finished"),
    *("blocks", "classes", "checksum", "core_seconds", "version"),
)


def save_run(db: Connection, run: RunRecord, import_id: int, parameter_set_id: int | None) -> None:
    details = run.to_json()
    del details["parameters"]
    columns = {name: details.pop(name) for name in _COLUMNS}
    insert_row(
        db,
        "run",
        import_id=import_id,
        parameter_set_id=parameter_set_id,
        group_name=details.pop("group"),
        multipliers=",".join(map(str, details.pop("multipliers"))),
        details=json.dumps(details),
        **columns,
    )


def _record(row: Any) -> RunRecord:
    return RunRecord.from_json(
        json.loads(row.details)
        | {name: getattr(row, name) for name in _COLUMNS}
        | {
            "group": row.group_name,
            "parameters": row.v and written(row.v, (row.x, row.y, row.y, row.z)),
            "multipliers": [int(u) for u in row.multipliers.split(",") if u],
            "finished": bool(row.finished),
        }
    )


def stored_runs(
    db: Connection, span: tuple[int, int] | None = None
) -> list[tuple[int | None, RunRecord]]:
    """Return each run with the id of its set: all, or those on sets with v in the span."""
    rows = db.exec_driver_sql(
        f"""SELECT run.*, v, x, y, z FROM run LEFT JOIN parameter_set p ON p.id = parameter_set_id
        {"WHERE v BETWEEN ? AND ?" * bool(span)} ORDER BY run.id""",
        span or (),
    )
    return [(row.parameter_set_id, _record(row)) for row in rows]
