"""Where output goes: redirections, replaced files, closed pipes, encodings and signals."""

import json
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from places import COMMAND, INPUTS, PRINTED

from catalogue import Source

WINDOWS_PIPES = """
import errno, io, sys
from catalogue.cli import app, streams

class Pipe(io.FileIO):
    def write(self, content):
        try:
            return super().write(content)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None

sys.stdout = sys.__stdout__ = io.TextIOWrapper(io.BufferedWriter(Pipe(1, "w", closefd=False)))
streams.ON_WINDOWS = True
app()
"""
AS_ON_WINDOWS = [sys.executable, "-c", WINDOWS_PIPES]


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
        (["import", INPUTS / "cut-short.txt"], 1),
    ],
)
@pytest.mark.parametrize("command", [COMMAND, AS_ON_WINDOWS], ids=["here", "windows"])
def test_a_closed_pipe_does_not_change_the_exit_status(printed, command, arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*command, *arguments], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    complaints = [line for line in done.stderr.splitlines() if "cut-short.txt" not in line]
    assert (done.returncode, "rror" in "".join(complaints)) == (status, False)


def test_an_open_pipe_on_windows_gets_everything(printed, run):
    for arguments in ["export", "table"], ["status", "43"]:
        done = subprocess.run([*AS_ON_WINDOWS, *arguments], capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (0, run(*arguments).out)


@pytest.mark.parametrize("key", ["𠮷田2027", r"\ud842\udfb7", "\\𠮷"])
def test_yaml_keeps_any_character(empty, run, key):
    empty.import_files(PRINTED, source=key)
    for what in "table", "families":
        as_yaml, as_json = (run("export", what, 43, "--format", x) for x in ("yaml", "json"))
        assert json.dumps(key) in json.dumps(as_json.json)
        for loader in yaml.SafeLoader, getattr(yaml, "CSafeLoader", yaml.SafeLoader):
            assert yaml.load(as_yaml.out, loader) == as_json.json


@pytest.mark.parametrize("command", ["import", "show", "backup", "restore", "source add"])
def test_a_missing_argument_is_named(run, command):
    result = run(*command.split())
    assert (result.status, "Missing argument" in result.err) == (2, True)


def test_exports_are_utf_8_whatever_the_streams_encoding(printed):
    printed.add_source(Source("balonin2017", "Đoković"))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    export, _ = (
        subprocess.run([*COMMAND, *arguments], env=environment, capture_output=True, check=True)
        for arguments in (["export", "table", "43", "--format", "yaml"], ["source", "list"])
    )
    assert yaml.safe_load(export.stdout.decode())["sources"][0]["authors"] == "Đoković"
