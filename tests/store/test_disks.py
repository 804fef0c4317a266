"""Full disks, and kills in the middle of a write: no file is ever left in part."""

import json
import lzma
import os
import shlex
import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import apart
import pytest
from places import COMMAND, FIXTURES, INPUTS

from catalogue import Catalogue, files

TWO = INPUTS / "comma-words.txt"  # two classes that the paper lacks
OLD = lzma.decompress((FIXTURES / "format-0001.db.xz").read_bytes())  # with 104 classes
either_ending = pytest.mark.parametrize("ending", ["killed", "full"])


def cut_short(ending, *arguments, room=50_000):
    """Run a command that is killed, or is refused more room, when a file reaches this size."""
    status, _, errors = apart.run(arguments, FSIZE=room, is_killed=ending == "killed")
    assert status == (-signal.SIGXFSZ if ending == "killed" else 2), errors
    return errors


def outgrow_the_cache():
    """SQLite writes a small file only as it commits, and a large one as it goes."""
    with closing(sqlite3.connect("test.db")) as db:
        db.execute("CREATE TABLE padding AS SELECT zeroblob(3000000)")


def names(pattern="*"):
    return sorted(path.name for path in Path().glob(pattern))


@either_ending
def test_a_first_backup_is_whole_or_absent(printed, run, ending):
    outgrow_the_cache()
    cut_short(ending, "backup", "copy.db")
    assert names("copy*") == []
    assert run("backup", "copy.db").status == 0
    assert names() == ["copy.db", "test.db"]
    assert Catalogue("copy.db").count() == 72


@either_ending
def test_a_later_backup_leaves_the_earlier_one_as_it_was(printed, ending):
    printed.backup("copy.db")
    before = Path("copy.db").read_bytes()
    printed.import_files(TWO)
    cut_short(ending, "backup", "copy.db")
    assert (names("copy*"), Path("copy.db").read_bytes()) == (["copy.db"], before)


@either_ending
def test_the_copy_before_a_migration_is_whole_or_absent(ending):
    Path("test.db").write_bytes(OLD)
    outgrow_the_cache()
    cut_short(ending, "list")
    assert names("test*.bak*") == []
    assert Catalogue().count() == 104
    assert names() == ["test.db", "test.db.format-0001.bak"]
    assert Catalogue("test.db.format-0001.bak").count() == 104


def test_an_interrupted_migration_leaves_no_copy():
    def interrupted(sizes):
        raise KeyboardInterrupt

    Path("test.db").write_bytes(OLD)
    with pytest.raises(KeyboardInterrupt):
        Catalogue(track=interrupted)
    assert names() == ["test.db"]


@either_ending
@pytest.mark.parametrize("state", ["sound", "damaged", "gone"])
def test_a_restore_that_is_cut_short_changes_nothing(printed, run, ending, state):
    printed.backup("copy.db")
    printed.import_files(TWO)
    path = Path("test.db")
    if state == "damaged":
        path.write_bytes(b"?" * 4096)
    elif state == "gone":
        path.unlink()
    before = path.exists() and path.read_bytes()
    cut_short(ending, "restore", "copy.db")
    assert (path.exists() and path.read_bytes(), names("test*.bak*")) == (before, [])
    assert run("restore", "copy.db").status == 0
    assert (Catalogue().count(), names(".*")) == (72, [])


@either_ending
@pytest.mark.parametrize("room", [0, 2000, 50_000])
def test_a_creation_that_is_cut_short_is_begun_again(run, ending, room):
    cut_short(ending, "init", "--empty", room=room)
    assert run("init", "--empty").status == 0
    assert Catalogue().import_files(TWO).new == 2
    assert names() == ["test.db"]


@pytest.mark.parametrize(
    "arguments", [["backup", "new.db"], ["--db", "new.db", "restore", "test.db"]]
)
def test_a_copy_takes_the_place_of_a_killed_creation(printed, run, arguments):
    cut_short("killed", "--db", "new.db", "init", "--empty")
    assert run(*arguments).status == 0
    assert (names(), Catalogue("new.db").count()) == (["new.db", "test.db"], 72)


def test_a_draft_with_our_own_process_number_is_not_continued(printed):
    Path(f"{files._draft_prefix()}{os.getpid()}.copy.db").write_bytes(b"?" * 4096)
    printed.backup("copy.db")
    assert (names(), Catalogue("copy.db").count()) == (["copy.db", "test.db"], 72)


def test_an_export_without_room_names_its_file(printed):
    Path("out.json").write_text("old")
    assert "out.json: " in cut_short("full", "export", "table", "-o", "out.json", room=1000)
    assert Path("out.json").read_text() == "old"


READER = """
import resource, sys
from catalogue import Catalogue
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
classes = Catalogue().classes()
next(classes)
print("reading", flush=True)
sys.stdin.readline()
print(1 + sum(1 for _ in classes))
"""


def test_a_reader_without_room_is_safe_from_a_writer_with_room(printed):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-B", "-c", READER], **pipes) as reader:
        assert reader.stdout.readline() == "reading\n"
        before = Path("test.db").stat().st_mtime_ns
        printed.retract(1)
        assert (printed.count(), Path("test.db").stat().st_mtime_ns) == (0, before)
        assert reader.communicate("\n")[0] == "72\n"


@pytest.fixture
def on_a_full_disk():
    """Run a command on a copy of test.db, on a small disk of its own that holds TMPDIR too."""
    mount = "mount -t tmpfs -o size=2m,nr_inodes=20 none disk"
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    Path("disk").mkdir()
    if not shutil.which("unshare") or subprocess.run([*private, mount]).returncode:
        pytest.skip("a private file system cannot be mounted here")

    def invoke(*arguments, fill="cat /dev/zero > disk/filler"):
        command = shlex.join([*COMMAND, "--db", "disk/test.db", *map(str, arguments)])
        script = f"{mount} && cp test.db* disk && ! {fill} 2> /dev/null && TMPDIR=disk {command}"
        return subprocess.run([*private, script], capture_output=True, text=True)

    return invoke


@pytest.mark.parametrize("log_left", [False, True])
def test_a_full_disk_can_be_read_and_backed_up(printed, on_a_full_disk, log_left):
    if log_left:
        killed = f"""import os, catalogue
reader = catalogue.Catalogue().classes()
next(reader)
catalogue.Catalogue().import_files({str(TWO)!r})
os._exit(0)"""
        subprocess.run([sys.executable, "-c", killed], check=True)
        Path("test.db-shm").unlink()
    held = 74 if log_left else 72
    assert json.loads(on_a_full_disk("list", "--json").stdout)["total"] == held
    assert on_a_full_disk("backup", "copy.db").returncode == 0
    assert Catalogue("copy.db").count() == held
    refused = on_a_full_disk("construct", 45)
    assert (refused.returncode, "the disk is full" in refused.stderr) == (2, True)


def test_a_disk_without_room_for_an_empty_file_can_be_backed_up(printed, on_a_full_disk):
    assert on_a_full_disk("backup", "copy.db", fill="touch $(seq -f disk/%g 20)").returncode == 0
    assert Catalogue("copy.db").count() == 72


def test_an_old_format_on_a_full_disk_can_be_backed_up(on_a_full_disk):
    Path("test.db").write_bytes(OLD)
    assert on_a_full_disk("backup", "copy.db").returncode == 0
    assert Catalogue("copy.db").count() == 104
