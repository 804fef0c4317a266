"""The first schema."""

from alembic import op

revision = "0001"
down_revision = None

_SCHEMA = """
CREATE TABLE setting (
    "key" VARCHAR NOT NULL PRIMARY KEY,
    value VARCHAR NOT NULL
);
CREATE TABLE source (
    id INTEGER NOT NULL PRIMARY KEY,
    "key" VARCHAR NOT NULL,
    authors VARCHAR,
    title VARCHAR,
    year INTEGER,
    month INTEGER,
    arxiv VARCHAR,
    doi VARCHAR,
    url VARCHAR,
    note VARCHAR,
    implicit BOOLEAN NOT NULL,
    UNIQUE ("key")
);
CREATE TABLE import (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    source_id INTEGER NOT NULL REFERENCES source (id),
    kind VARCHAR NOT NULL, -- file, merge, search, T or X
    file VARCHAR NOT NULL,
    sha256 VARCHAR NOT NULL,
    options VARCHAR NOT NULL,
    shipped BOOLEAN NOT NULL,
    time VARCHAR NOT NULL,
    version VARCHAR NOT NULL
);
CREATE TABLE parameter_set (
    id INTEGER NOT NULL PRIMARY KEY,
    v INTEGER NOT NULL,
    x INTEGER NOT NULL,
    y INTEGER NOT NULL,
    z INTEGER NOT NULL,
    lam INTEGER NOT NULL,
    group_name VARCHAR NOT NULL, -- v for a cyclic group, or else as in 5x5
    UNIQUE (v, x, y, z, group_name)
);
CREATE TABLE class (
    id INTEGER NOT NULL PRIMARY KEY,
    label VARCHAR NOT NULL,
    group_name VARCHAR NOT NULL,
    v INTEGER NOT NULL,
    form VARCHAR NOT NULL, -- four hexadecimal masks: bit g is set if g is in the block
    symmetric INTEGER NOT NULL, -- bit i is set if block i has a symmetric translate
    skew INTEGER NOT NULL,
    propus BOOLEAN NOT NULL
);
CREATE INDEX ix_class_label ON class (label);
CREATE INDEX ix_class_v ON class (v, propus);
CREATE TABLE membership (
    parameter_set_id INTEGER NOT NULL REFERENCES parameter_set (id),
    class_id INTEGER NOT NULL REFERENCES class (id),
    a_symmetric BOOLEAN NOT NULL,
    d_symmetric BOOLEAN NOT NULL,
    digest INTEGER NOT NULL, -- the first 36 bits of the label's hash
    PRIMARY KEY (parameter_set_id, class_id)
) WITHOUT ROWID;
CREATE TABLE occurrence (
    id INTEGER NOT NULL PRIMARY KEY,
    class_id INTEGER NOT NULL REFERENCES class (id),
    import_id INTEGER NOT NULL REFERENCES import (id),
    line INTEGER NOT NULL,
    blocks VARCHAR NOT NULL -- as they were given, written like a form
);
CREATE INDEX ix_occurrence_class_id ON occurrence (class_id);
CREATE INDEX ix_occurrence_import_id ON occurrence (import_id);
CREATE TABLE claim (
    id INTEGER NOT NULL PRIMARY KEY,
    parameter_set_id INTEGER NOT NULL REFERENCES parameter_set (id),
    import_id INTEGER NOT NULL REFERENCES import (id),
    line INTEGER NOT NULL,
    flags VARCHAR NOT NULL,
    complete BOOLEAN NOT NULL
);
CREATE TABLE run (
    id INTEGER NOT NULL PRIMARY KEY,
    parameter_set_id INTEGER REFERENCES parameter_set (id), -- null for Golay pairs
    import_id INTEGER NOT NULL REFERENCES import (id),
    group_name VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    multipliers VARCHAR NOT NULL,
    seed INTEGER NOT NULL,
    shards INTEGER NOT NULL,
    shards_done INTEGER NOT NULL,
    finished BOOLEAN NOT NULL,
    blocks INTEGER NOT NULL,
    classes INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    core_seconds FLOAT NOT NULL,
    version VARCHAR NOT NULL
);
CREATE VIEW proof AS -- the runs that set out to list a whole parameter set, and did
SELECT * FROM run
WHERE method = 'exhaustive' AND multipliers = '1' AND finished AND shards_done = shards;
CREATE VIEW construction AS -- where the series land
SELECT i.kind AS series, m.parameter_set_id, m.class_id, i.source_id
FROM import i
CROSS JOIN occurrence o ON o.import_id = i.id
CROSS JOIN class c ON c.id = o.class_id
CROSS JOIN parameter_set p ON p.v = c.v
CROSS JOIN membership m ON m.parameter_set_id = p.id AND m.class_id = c.id
WHERE i.kind IN ('T', 'X');
CREATE VIEW tally AS -- what the stored classes of each set add up to
SELECT p.*, count(m.class_id) AS classes, coalesce(sum(m.digest), 0) AS checksum,
    coalesce(sum(m.a_symmetric AND NOT m.d_symmetric), 0) AS a_only,
    coalesce(sum(m.d_symmetric AND NOT m.a_symmetric), 0) AS d_only,
    coalesce(sum(m.a_symmetric AND m.d_symmetric), 0) AS ad
FROM parameter_set p LEFT JOIN membership m ON m.parameter_set_id = p.id
GROUP BY p.v, p.x, p.y, p.z, p.group_name;
CREATE VIEW evidence AS -- a proof counts only while it matches the stored classes
SELECT t.*, EXISTS (
    SELECT 1 FROM proof r
    WHERE r.parameter_set_id = t.id AND r.classes = t.classes AND r.checksum = t.checksum
) AS complete
FROM tally t;
CREATE VIEW flags AS -- the verified flags of each set, beside all that sources claim
SELECT e.*, printf('(%d;%d,%d,%d,%d;%d)', v, x, y, y, z, lam) AS parameters,
    CASE
        WHEN classes = 0 THEN CASE WHEN complete THEN 'No' ELSE '?' END
        WHEN ad THEN 'AD'
        WHEN x = z OR (a_only AND d_only) THEN 'A,D'
        WHEN a_only THEN 'A'
        ELSE 'D'
    END
    || CASE WHEN id IN (SELECT parameter_set_id FROM construction WHERE series = 'T')
        THEN ',T' ELSE '' END
    || CASE WHEN id IN (SELECT parameter_set_id FROM construction WHERE series = 'X')
        THEN ',X' ELSE '' END AS verified,
    (
        SELECT group_concat(s."key" || ': ' || c.flags, ' / ')
        FROM claim c JOIN import i ON i.id = c.import_id JOIN source s ON s.id = i.source_id
        WHERE c.parameter_set_id = e.id AND c.flags != ''
    ) AS claimed
FROM evidence e;
CREATE VIEW credit AS -- who found each class
SELECT c.label, s."key" AS source, s.year, s.month, i.id AS import_id, i.file, o.line,
    o.class_id, o.blocks
FROM occurrence o
JOIN class c ON c.id = o.class_id
JOIN import i ON i.id = o.import_id
JOIN source s ON s.id = i.source_id
"""


def upgrade() -> None:
    for statement in _SCHEMA.split(";\n"):
        op.get_bind().exec_driver_sql(statement)
