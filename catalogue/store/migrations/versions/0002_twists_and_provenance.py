"""Twists and multipliers of classes, journals, the details of runs, and what is the user's own."""

import json
from uuid import uuid4

from alembic import op

revision = "0002"
down_revision = "0001"

_SCHEMA = """
ALTER TABLE source ADD COLUMN journal VARCHAR;
ALTER TABLE source ADD COLUMN volume VARCHAR;
ALTER TABLE source ADD COLUMN pages VARCHAR;
ALTER TABLE source ADD COLUMN as_shipped VARCHAR /* in JSON, what a release last gave */;
ALTER TABLE class ADD COLUMN twisted BOOLEAN NOT NULL DEFAULT 0 /* never set with propus */;
ALTER TABLE class ADD COLUMN multipliers INTEGER NOT NULL DEFAULT 1 /* their number */;
ALTER TABLE run ADD COLUMN details VARCHAR NOT NULL DEFAULT '{}' /* the record's other keys */;
CREATE TABLE retraction (
    id INTEGER NOT NULL PRIMARY KEY, -- of an import that was retracted
    sha256 VARCHAR, -- null, like the time, if that was done in the first format
    time VARCHAR
);
CREATE INDEX ix_run_parameter_set_id ON run (parameter_set_id);
WITH RECURSIVE used(id) AS (
    SELECT seq FROM sqlite_sequence WHERE name = 'import'
    UNION ALL SELECT id - 1 FROM used WHERE id > 1
) INSERT INTO retraction (id) SELECT id FROM used WHERE id NOT IN (SELECT id FROM import)
"""

# The sources as format 0001 shipped them. A field that differs was changed by the user.
_SHIPPED = [
    {
        "key": "turyn1972",
        "authors": "R. J. Turyn",
        "title": "An infinite class of Williamson matrices",
        "year": 1972,
        "note": "The series T. See also Di Matteo, Đoković and Kotsireas, arXiv:1503.04226",
    },
    {
        "key": "xia2005",
        "authors": "M. Xia, T. Xia, J. Seberry, J. Wu",
        "title": "An infinite family of Goethals-Seidel arrays",
        "year": 2005,
        "note": "Di Matteo, Đoković and Kotsireas made the propus series X from it, "
        "in arXiv:1503.04226",
    },
    {
        "key": "dimatteo2015",
        "authors": "O. Di Matteo, D. Ž. Đoković, I. S. Kotsireas",
        "title": "Symmetric Hadamard matrices of order 116 and 172 exist",
        "year": 2015,
        "month": 3,
        "arxiv": "1503.04226",
    },
    {
        "key": "balonin2017",
        "authors": "N. A. Balonin, Y. N. Balonin, D. Ž. Đoković, D. A. Karbovskiy, M. B. Sergeev",
        "title": "Construction of symmetric Hadamard matrices",
        "year": 2017,
        "month": 8,
        "arxiv": "1708.05098",
    },
    {
        "key": "vxvware2026",
        "authors": "vxvware",
        "title": "Hunting Hadamards",
        "year": 2026,
        "url": "https://github.com/vxvware/goethals-seidel-challenge",
        "note": "not refereed",
    },
    {
        "key": "kishan2026",
        "authors": "vatskishan03",
        "title": "Hadamard, symmetric/532, 732 and 876",
        "year": 2026,
        "url": "https://github.com/vatskishan03/Hadamard",
        "note": "not refereed",
    },
    {
        "key": "census",
        "authors": "The propus-catalogue project",
        "title": "Census of propus families by exhaustive search",
        "year": 2026,
        "month": 12,
    },
    {
        "key": "searches",
        "authors": "The propus-catalogue project",
        "title": "Propus families from sampled and orbit searches",
        "year": 2026,
        "month": 12,
    },
]


def upgrade() -> None:
    sql = op.get_bind().exec_driver_sql
    for statement in _SCHEMA.split(";\n"):
        sql(statement)
    first = sql("SELECT time || ' ' || sha256 FROM import ORDER BY id LIMIT 1").scalar()
    sql("INSERT OR IGNORE INTO setting VALUES ('identity', ?)", (first or uuid4().hex,))
    if sql("SELECT 1 FROM setting WHERE key = 'data/sources.yaml'").first():
        for source in _SHIPPED:
            sql(
                "UPDATE source SET as_shipped = ? WHERE key = ?",
                (json.dumps(source), source["key"]),
            )
    sql("INSERT INTO setting SELECT 'underived', '1' WHERE EXISTS (SELECT 1 FROM class)")
