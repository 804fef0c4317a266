"""Run records as rows. What has no column of its own is kept as JSON."""

import json

from sqlalchemy import Connection
from sqlmodel import col, select

from catalogue.maths.parameters import written
from catalogue.maths.run_record import RunRecord
from catalogue.store.tables import ParameterSetRow, RunRow, add, fetch

_COLUMNS = (
    *("method", "seed", "shards", "shards_done", "finished"),
    *("blocks", "classes", "checksum", "core_seconds", "version"),
)


def save_run(db: Connection, run: RunRecord, import_id: int, parameter_set_id: int | None) -> None:
    details = run.to_json()
    del details["parameters"]
    columns = {name: details.pop(name) for name in _COLUMNS}
    add(
        db,
        RunRow,
        import_id=import_id,
        parameter_set_id=parameter_set_id,
        group_name=details.pop("group"),
        multipliers=",".join(map(str, details.pop("multipliers"))),
        details=json.dumps(details),
        **columns,
    )


def _record(row: RunRow, p: ParameterSetRow | None) -> RunRecord:
    return RunRecord.from_json(
        json.loads(row.details)
        | {name: getattr(row, name) for name in _COLUMNS}
        | {
            "group": row.group_name,
            "parameters": p and written(p.v, (p.x, p.y, p.y, p.z)),
            "multipliers": [int(u) for u in row.multipliers.split(",") if u],
        }
    )


def stored_runs(
    db: Connection, span: tuple[int, int] | None = None
) -> list[tuple[int | None, RunRecord]]:
    """Return each run with the id of its set: all, or those on sets with v in the span."""
    query = select(RunRow, ParameterSetRow).outerjoin(ParameterSetRow).order_by(col(RunRow.id))
    if span:
        query = query.where(col(ParameterSetRow.v).between(*span))
    return [(row.parameter_set_id, _record(row, p)) for row, p in fetch(db, query)]
