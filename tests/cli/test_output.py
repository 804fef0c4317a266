"""Where output goes: redirections, replaced files, closed pipes, encodings and signals."""

import os
import signal
import stat
import subprocess
from pathlib import Path

import pytest
import yaml
from places import COMMAND, INPUTS

from catalogue import Source


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_output_to_a_redirection_is_added_to_it(name):
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        command = [*COMMAND, "dedupe", INPUTS / "four-words.txt", "-o", name]
        subprocess.run(command, stdout=log, check=True)
    first, *families = Path("log").read_text().splitlines()
    assert (first, len(families)) == ("earlier", 3)


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_replaced_file_keeps_its_mode_and_is_synced_first(printed, run, monkeypatch, mode):
    out, seen = Path("table.tex"), []
    out.write_text("old")
    out.chmod(mode)
    monkeypatch.setattr(os, "fsync", lambda fd: seen.append((os.fstat(fd).st_ino, out.read_text())))
    assert run("export", "table", "-o", out).status == 0
    assert stat.S_IMODE(out.stat().st_mode) == mode
    assert seen[0] == (out.stat().st_ino, "old")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_no_draft_outlives_a_command_that_is_ended(wait_for, run, stop):
    Path("out.jsonl").write_text("old")
    with subprocess.Popen(
        [*COMMAND, "dedupe", "-", "-o", "out.jsonl"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # even under nohup
    ) as process:
        wait_for(lambda: list(Path().glob(".*out.jsonl")), process)
        process.send_signal(stop)
        process.wait()
    assert Path("out.jsonl").read_text() == "old"
    if stop == signal.SIGKILL:
        run("dedupe", INPUTS / "four-words.txt", "-o", "out.jsonl")
    else:
        assert process.returncode == 128 + stop
    assert list(Path().iterdir()) == [Path("out.jsonl")]


def test_outputs_that_clash_are_refused_by_name(printed, run):
    result = run("dedupe", INPUTS / "cut-short.txt", "-o", "x.txt", "--rejects", "./x.txt")
    assert (result.status, Path("x.txt").exists()) == (2, False)
    assert "--rejects would overwrite the output of -o" in result.err
    assert "part of a database" in run("export", "table", "-o", "test.db-wal").err


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["status", "51-99", "--open"], 0),
        (["export", "table"], 0),
        (["--help"], 0),
        (["import", INPUTS / "cut-short.txt", "--json"], 1),
    ],
)
def test_a_closed_pipe_does_not_change_the_exit_status(printed, arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert (done.returncode, "rror" in done.stderr) == (status, False)


def test_exports_are_utf_8_whatever_the_streams_encoding(printed):
    printed.add_source(Source("balonin2017", "Đoković"))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    export, _ = (
        subprocess.run([*COMMAND, *arguments], env=environment, capture_output=True, check=True)
        for arguments in (["export", "table", "43", "--format", "yaml"], ["source", "list"])
    )
    assert yaml.safe_load(export.stdout.decode())["sources"][0]["authors"] == "Đoković"
