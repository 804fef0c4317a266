"""Real processes against one catalogue: kills, a full disk, rival writers, readers."""

import json
import lzma
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from places import COMMAND, FIXTURES, INPUTS, ROOT

from catalogue import Catalogue, CatalogueError
from catalogue.formats.run_files import read_runs
from catalogue.maths.integers import word_of
from catalogue.store import database

resource = pytest.importorskip("resource")
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture
def large():
    """A file of families that the paper does not have, and their number."""
    ((_, families),) = read_runs(ROOT / "data/census/43-19-18-18.xz")
    lines = (" ".join(word_of(block, 43) for block in blocks) + "\n" for blocks in families)
    Path("large.txt").write_text("".join(lines))
    return len(families)


@pytest.fixture
def unfinished(printed, large):
    """An import that has stored thousands of families, and waits for the rest of its input."""
    with subprocess.Popen([*COMMAND, "import", "-"], stdin=subprocess.PIPE, **QUIET) as process:
        process.stdin.write(Path("large.txt").read_bytes() * 4)
        process.stdin.flush()
        yield process


def test_a_kill_at_any_point_leaves_all_of_the_import_or_none(printed, large):
    shutil.copy("test.db", "clean.db")
    start = time.monotonic()
    subprocess.run([*COMMAND, "import", "large.txt"], check=True, **QUIET)
    duration, rng = time.monotonic() - start, random.Random(0)
    for _ in range(3):
        shutil.copy("clean.db", "test.db")
        with subprocess.Popen([*COMMAND, "import", "large.txt"], **QUIET) as process:
            time.sleep(duration * rng.uniform(0.6, 1))
            process.kill()
        assert printed.count() in (72, 72 + large)
        assert printed.verify().ok


def test_status_works_during_an_import_and_a_kill_undoes_it(printed, unfinished, run, monkeypatch):
    assert run("status", "43:19,18,18", "--json").json["parameter_sets"][0]["open"]
    monkeypatch.setattr(database, "_WAIT_SECONDS", 0)
    with pytest.raises(CatalogueError, match="another command is writing"):
        printed.import_files(INPUTS / "sheet.csv")
    unfinished.kill()
    unfinished.wait()
    assert printed.count() == 72
    assert printed.verify().ok


def test_two_writers_both_finish(printed, unfinished, large):
    with subprocess.Popen(
        [*COMMAND, "import", "large.txt", INPUTS / "arrays.js"], **QUIET
    ) as other:
        unfinished.stdin.close()
    assert (unfinished.wait(), other.returncode) == (0, 0)
    assert printed.count(source="large") == printed.count(source="stdin") == large
    assert printed.verify().ok


def test_a_full_disk_stores_nothing(printed, large):
    def little_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))

    command = [*COMMAND, "import", "large.txt"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=little_room)
    assert done.returncode == 2
    assert "the disk is full" in done.stderr
    assert printed.count() == 72
    assert printed.verify().ok


def test_status_works_on_a_read_only_file(printed, tmp_path, humble):
    Path("test.db").chmod(0o444)
    tmp_path.chmod(0o555)
    read, write = (
        subprocess.run([*humble, *COMMAND, *arguments], capture_output=True, text=True)
        for arguments in (["status", "43"], ["import", INPUTS / "sheet.csv"])
    )
    tmp_path.chmod(0o755)
    assert "4 open" in read.stdout
    assert write.returncode == 2
    assert "read-only" in write.stderr
    assert os.listdir() == ["test.db"]  # noqa: PTH208


READER = """
import sys
from catalogue import Catalogue
catalogue = Catalogue()
classes = catalogue.classes()
next(classes)
print("reading", flush=True)
sys.stdin.readline()
print(1 + sum(1 for _ in classes), catalogue.count())
"""


@pytest.mark.parametrize("owner_has_it_open", [False, True])
def test_a_reader_without_write_access_survives_the_owners_writing(
    printed, large, tmp_path, humble, owner_has_it_open
):
    (number,) = printed.import_files("large.txt").imports
    with ExitStack() as stack:
        if owner_has_it_open:
            next(stack.enter_context(closing(printed.classes())))
        for path in tmp_path, *tmp_path.glob("test.db*"):
            path.chmod(0o555)
        command = [*humble, sys.executable, "-c", READER]
        reader = stack.enter_context(subprocess.Popen(command, text=True, **PIPES))
        assert reader.stdout.readline() == "reading\n"
        for path in tmp_path, *tmp_path.glob("test.db*"):
            path.chmod(0o755)
        printed.retract(number)
        printed.import_files(INPUTS / "comma-words.txt")
        assert reader.communicate("\n")[0].split() == [str(72 + large), "74"]


def test_an_old_format_is_read_without_write_access(tmp_path, humble):
    frozen = lzma.decompress((FIXTURES / "format-0001.db.xz").read_bytes())
    Path("test.db").write_bytes(frozen)
    Path("test.db").chmod(0o444)
    done = subprocess.run([*humble, *COMMAND, "list", "--json"], capture_output=True, check=True)
    assert json.loads(done.stdout)["total"] == 104
    assert (os.listdir(), Path("test.db").read_bytes()) == (["test.db"], frozen)  # noqa: PTH208


def test_commands_that_start_together_make_one_catalogue():
    command = [
        sys.executable,
        "-c",
        "from catalogue import Catalogue; Catalogue(empty=True).construct(7)",
    ]
    rivals = [subprocess.Popen(command) for _ in range(3)]
    assert [rival.wait() for rival in rivals] == [0, 0, 0]
    assert Catalogue().count() == 2
