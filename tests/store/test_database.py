import json
import lzma
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from places import FIXTURES

from catalogue import Catalogue
from catalogue.store import database
from catalogue.store.tables import Table

FROZEN = sorted(FIXTURES.glob("format-*.db.xz"))


def execute(sql, path="test.db"):
    with closing(sqlite3.connect(path)) as db, db:
        return db.execute(sql).fetchall()


def test_the_migrations_build_the_tables_of_the_models(empty):
    with database.Database(empty.path).reading() as db:
        assert compare_metadata(MigrationContext.configure(db), Table.metadata) == []
    assert execute("SELECT * FROM alembic_version") == [(database.REVISIONS[-1],)]


def test_every_format_version_has_a_frozen_database():
    assert [path.name for path in FROZEN] == [f"format-{r}.db.xz" for r in database.REVISIONS]


@pytest.mark.parametrize("frozen", FROZEN, ids=lambda path: path.name)
def test_a_released_database_opens_whole(frozen, run):
    """The file and its answers are frozen. Later releases may only add keys to the answers."""

    def holds(actual, expected):
        if isinstance(expected, dict):
            return all(holds(actual[key], value) for key, value in expected.items())
        if isinstance(expected, list):
            return len(actual) == len(expected) and all(map(holds, actual, expected))
        return actual == expected

    Path("test.db").write_bytes(lzma.decompress(frozen.read_bytes()))
    answers = json.loads(frozen.with_name(frozen.name.replace(".db.xz", ".json")).read_text())
    for command, expected in answers.items():
        assert holds(run(*command.split(), "--json").json, expected), command


def test_a_migration_takes_a_backup_first(printed, monkeypatch, tmp_path):
    later = shutil.copytree(database.MIGRATIONS, tmp_path / "migrations")
    (later / "versions" / "next.py").write_text(
        f"from alembic import op\nrevision, down_revision = 'next', {database.REVISIONS[-1]!r}\n"
        "def upgrade():\n    op.execute('CREATE TABLE extra (x)')\n"
    )
    backup = f"test.db.format-{database.REVISIONS[-1]}.bak"
    monkeypatch.setattr(database, "MIGRATIONS", later)
    monkeypatch.setattr(database, "REVISIONS", (*database.REVISIONS, "next"))
    assert Catalogue().count() == 72
    assert execute("SELECT * FROM extra") == []
    assert execute("SELECT count(*) FROM sqlite_master WHERE name = 'extra'", backup) == [(0,)]


@pytest.mark.parametrize("kind", ["text", "other database", "newer", "cut short"])
def test_a_file_that_cannot_be_used_is_refused_untouched(run, kind):
    path = Path("test.db")
    if kind == "text":
        path.write_text("my notes")
    elif kind == "other database":
        execute("CREATE TABLE mine (x)")
    else:
        Catalogue(empty=True)
        execute("UPDATE alembic_version SET version_num = '9999'")
    if kind == "cut short":
        path.write_bytes(path.read_bytes()[:5000])
    before, result = path.read_bytes(), run("status", 43)
    message = {"newer": "a newer release", "cut short": "damaged"}.get(kind, "not a catalogue")
    assert (result.status, path.read_bytes()) == (2, before)
    assert "test.db: " in result.err
    assert message in result.err


def test_views_show_the_flags_in_plain_sqlite(printed):
    rows = execute("SELECT parameters, verified, claimed FROM flags WHERE v = 43 AND classes")
    assert rows == [("(43;21,21,21,15;35)", "D", "balonin2017: D")]


def test_no_migration_calls_live_code():
    """Or it would change whenever that does."""
    scripts = sorted((database.MIGRATIONS / "versions").glob("0*.py"))
    assert [path.name[:4] for path in scripts] == list(database.REVISIONS)
    for path in scripts:
        assert not re.search(r"^\s*(from|import) catalogue", path.read_text("utf-8"), re.M), path
