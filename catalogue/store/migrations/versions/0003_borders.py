"""Bordered classes, and their edges. No earlier format could hold either."""

from alembic import op

revision = "0003"
down_revision = "0002"

_SCHEMA = """
ALTER TABLE class ADD COLUMN border INTEGER NOT NULL DEFAULT 0 /* its width, or 0 for none */;
DROP INDEX ix_class_v;
CREATE INDEX ix_class_v ON class (v, propus, border);
CREATE TABLE edge (
    class_id INTEGER NOT NULL PRIMARY KEY REFERENCES class (id),
    symmetric BOOLEAN NOT NULL, -- whether its matrix is
    record VARCHAR NOT NULL -- in JSON, with the member of the class that it fits
)
"""


def upgrade() -> None:
    for statement in _SCHEMA.split(";\n"):
        op.get_bind().exec_driver_sql(statement)
