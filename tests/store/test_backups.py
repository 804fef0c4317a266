"""Logs that are left over, what a backup may replace, restoring, and where a catalogue may live."""

import lzma
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import pytest
from places import FIXTURES, INPUTS, PRINTED

from catalogue import Catalogue, Source
from catalogue.store import backups, connections, journal

TWO = INPUTS / "comma-words.txt"  # two classes that the paper lacks


def leave_a_log(catalogue):
    """Import behind a stalled reader, and keep the files as a kill would leave them."""
    with closing(catalogue.classes()) as stalled:
        next(stalled)
        catalogue.import_files(TWO)
        left = {path: path.read_bytes() for path in Path().glob("test.db*")}
    assert left[Path("test.db-wal")]
    for path, content in left.items():
        path.write_bytes(content)


def sound(path="test.db"):
    """The number of classes, in a file that passes every check."""
    catalogue = Catalogue(path)
    assert catalogue.verify().ok
    return catalogue.count()


def journal_mode(path="test.db"):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA journal_mode").fetchone()[0]


def overwrite_last_pages(path):
    Path(path).write_bytes(Path(path).read_bytes()[:-8192] + b"\xff" * 8192)


def test_a_new_file_never_meets_a_stale_log_and_the_log_is_kept(printed, run):
    leave_a_log(printed)
    Path("test.db").rename("moved.db")
    result = run("init", "--empty")
    assert (result.status, sound()) == (0, 0)
    assert "test.db-wal.stale.bak" in result.err
    Path("test.db-wal.stale.bak").rename("moved.db-wal")
    assert sound("moved.db") == 74


def test_a_new_file_is_parted_from_a_reader_of_the_former_one(printed, run):
    with closing(printed.classes()) as stalled:
        next(stalled)
        printed.import_files(TWO)
        Path("test.db").unlink()
        Catalogue(empty=True).construct(7)
        assert sound() == 2
    assert sound() == 2


@pytest.mark.parametrize("target", ["removed", "there", "damaged"])
def test_a_backup_never_meets_a_stale_log(printed, run, target):
    printed.backup("copy.db")
    leave_a_log(printed)
    if target == "removed":
        Path("test.db").unlink()
    elif target == "damaged":
        Path("test.db").write_bytes(b"?" * 4096)
    force = ["--force"] * (target != "removed")
    assert run("--db", "copy.db", "backup", "test.db", *force).status == 0
    assert sound() == 72


@pytest.mark.parametrize("state", ["log left", "damaged", "gone"])
def test_restore_gives_the_backup_and_keeps_what_was_there(printed, run, state):
    printed.backup("copy.db")
    leave_a_log(printed)
    if state == "damaged":
        Path("test.db").write_bytes(b"?" * 4096)
    elif state == "gone":
        Path("test.db").unlink()
    kept = run("restore", "copy.db", "--json").json["kept"]
    assert sound() == 72
    if state == "log left":
        assert sound(kept) == 74
    else:
        assert (kept and Path(kept).read_bytes()) == (b"?" * 4096 if state == "damaged" else None)


@pytest.mark.parametrize("resized", ["test.db", "copy.db"])
def test_restore_takes_a_backup_with_another_page_size(printed, run, resized):
    printed.backup("copy.db")
    printed.import_files(TWO)
    with closing(sqlite3.connect(resized)) as db:
        db.executescript(
            "PRAGMA journal_mode = delete; PRAGMA page_size = 8192; VACUUM;"
            "PRAGMA journal_mode = wal"
        )
        assert db.execute("PRAGMA page_size").fetchone() == (8192,)
    with closing(printed.classes()) as reader:
        next(reader)
        result = run("restore", "copy.db", "--json")
        assert (result.status, 1 + sum(1 for _ in reader)) == (0, 74)
    assert (sound(), sound(result.json["kept"]), journal_mode()) == (72, 74, "wal")


def test_a_backup_that_is_being_read_is_renewed_around_its_reader(printed):
    printed.backup("nightly.db")
    printed.import_files(TWO)
    with closing(sqlite3.connect("nightly.db", isolation_level=None)) as reader:
        count = "SELECT count(*) FROM class"
        reader.execute("BEGIN")
        assert reader.execute(count).fetchone() == (72,)
        printed.backup("nightly.db")
        assert reader.execute(count).fetchone() == (72,)
        reader.execute("COMMIT")
        assert reader.execute(count).fetchone() == (74,)


def test_a_catalogue_that_appears_during_a_backup_is_not_replaced(printed, run, monkeypatch):
    def fill_beside_a_rival(*arguments, fill=backups._fill):
        fill(*arguments)
        Catalogue("theirs.db", empty=True).import_files(TWO)

    monkeypatch.setattr(backups, "_fill", fill_beside_a_rival)
    result = run("backup", "theirs.db")
    assert (result.status, sound("theirs.db")) == (2, 2)
    assert "another command is using it" in result.err


@pytest.mark.parametrize("mode", ["wal", "delete"])
def test_an_import_during_a_restore_is_not_lost(printed, run, monkeypatch, mode):
    def keep_then_import(*arguments, keep=backups._copy_anew):
        keep(*arguments)
        printed.import_files(TWO)

    monkeypatch.setenv("CATALOGUE_JOURNAL", mode)
    Catalogue().backup("copy.db")
    with monkeypatch.context() as patch:
        patch.setattr(backups, "_copy_anew", keep_then_import)
        result = run("restore", "copy.db")
    assert (result.status, sound()) == (2, 74)
    assert "another command is using it" in result.err
    assert (run("restore", "copy.db").status, sound(), journal_mode()) == (0, 72, mode)


def test_a_windows_network_drive_holds_a_catalogue(printed, run, monkeypatch):
    """There the first part of a path is the host of its URI."""
    monkeypatch.setattr(Path, "as_uri", lambda path: f"file:/{quote(path.as_posix())}")
    assert run("backup", "victim.db").status == 0
    assert "it is a database" in run("export", "table", "-o", "victim.db").err
    assert sound("victim.db") == 72


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("victim.db", ["export", "table", "-o"]),
        ("victim.db", ["dedupe", TWO, "--rejects"]),
        ("victim.db-wal", ["dedupe", TWO, "-o"]),
    ],
)
def test_a_file_that_sqlite_cannot_open_is_not_replaced(printed, run, monkeypatch, name, options):
    def connect(name, *arguments, connect=sqlite3.connect, **settings):
        return connect(name.replace("victim.db", "no/such.db"), *arguments, **settings)

    printed.backup("victim.db")
    before = Path("victim.db").read_bytes()
    monkeypatch.setattr(sqlite3, "connect", connect)
    result = run(*options, name)
    assert (result.status, Path("victim.db").read_bytes()) == (2, before)
    assert "victim.db: cannot tell whether it is a database" in result.err


def test_a_bad_backup_is_not_restored(printed, run):
    printed.backup("broken.db")
    overwrite_last_pages("broken.db")
    for name, cause in ("broken.db", "damaged"), (TWO, "not a catalogue"), ("no.db", "No such"):
        result = run("restore", name)
        assert (result.status, sound()) == (2, 72)
        assert f"{name}: " in result.err
        assert cause in result.err


@pytest.mark.parametrize("target", ["another", "text", "copy with import", "copy with source"])
def test_backup_replaces_nothing_else_without_force(empty, run, target):
    if target == "text":
        Path("theirs.db").write_text("my notes")
    elif target == "another":
        Catalogue("theirs.db", empty=True).import_files(PRINTED)
    else:
        empty.backup("theirs.db")
        theirs = Catalogue("theirs.db")
        theirs.import_files(TWO) if "import" in target else theirs.add_source(Source("mine"))
        empty.retract(*empty.construct(9).imports)  # which has the number of their import
    before, result = Path("theirs.db").read_bytes(), run("backup", "theirs.db")
    assert (result.status, Path("theirs.db").read_bytes()) == (2, before)
    assert "--force" in result.err
    assert (run("backup", "theirs.db", "--force").status, sound("theirs.db")) == (0, 0)


@pytest.mark.parametrize("released", [False, True])
def test_a_nightly_backup_replaces_its_own_earlier_copy(run, released):
    if released:
        Path("test.db").write_bytes(lzma.decompress((FIXTURES / "format-0001.db.xz").read_bytes()))
        shutil.copy("test.db", "nightly.db")
    catalogue = Catalogue(empty=True)
    (number,) = catalogue.import_files(TWO, source="tonight").imports
    assert run("backup", "nightly.db").status == 0
    catalogue.retract(number)
    catalogue.construct(45)
    assert run("backup", "nightly.db").status == 0
    assert sound("nightly.db") == catalogue.count()


def test_a_damaged_catalogue_does_not_replace_its_good_backup(printed, run):
    printed.backup("nightly.db")
    overwrite_last_pages("test.db")
    assert (run("backup", "nightly.db").status, sound("nightly.db")) == (2, 72)


def test_a_damaged_catalogue_to_merge_takes_the_blame(empty, run):
    Catalogue("broken.db", empty=True).import_files(PRINTED)
    overwrite_last_pages("broken.db")
    result = run("import", "broken.db")
    assert (result.status, sound()) == (2, 0)
    assert "broken.db: the file is damaged" in result.err
    assert "test.db" not in result.err


@pytest.mark.parametrize(
    ("system", "mode"), [("nfs4", "delete"), ("lustre", "delete"), ("xfs", "wal")]
)
def test_a_network_file_system_gets_a_journal_that_works(tmp_path, monkeypatch, system, mode):
    Catalogue("earlier.db", empty=True)
    Path("mounts").write_text(
        f"a / nfs rw 0 0\nb {tmp_path} {system} rw 0 0\nc {tmp_path}x ext4 rw 0 0"
    )
    monkeypatch.setattr(journal, "MOUNTS", tmp_path / "mounts")
    for name in "test.db", "earlier.db":
        catalogue = Catalogue(name, empty=True)
        catalogue.import_files(TWO)
        catalogue.backup(f"copy-{name}")
        assert (journal_mode(name), journal_mode(f"copy-{name}"), sound(name)) == (mode, mode, 2)


def test_the_journal_can_be_chosen_and_an_old_format_migrates_under_either(monkeypatch, run):
    Path("test.db").write_bytes(lzma.decompress((FIXTURES / "format-0001.db.xz").read_bytes()))
    for mode in "delete", "wal":
        monkeypatch.setenv("CATALOGUE_JOURNAL", mode)
        assert (sound(), journal_mode()) == (104, mode)
    monkeypatch.setenv("CATALOGUE_JOURNAL", "off")
    assert "wal or delete" in run("status").err


def test_an_old_sqlite_is_named(monkeypatch, run):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    connections.check_sqlite.cache_clear()
    result = run("status", 43)
    assert (result.status, list(Path().iterdir())) == (2, [])
    assert "needs 3.32 or later, with JSON" in result.err
