"""Run a command in a process with limits. It is forked from one that has done the slow imports."""

import multiprocessing
import os
import signal
import sys

import pytest
from typer.testing import CliRunner

from catalogue.cli import app

resource = pytest.importorskip("resource")
_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(["pytest", "numpy", "catalogue.cli", "catalogue.api.catalogue"])


def _child(arguments, environment, limits, is_killed, pipe):
    os.environ.update(environment)
    sys.dont_write_bytecode = True
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL if is_killed else signal.SIG_IGN)
    for name, limit in ({"CORE": 0} | limits).items():
        resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (limit, limit))
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    pipe.send((result.stdout, result.stderr))
    sys.exit(result.exit_code)


def run(arguments, *, is_killed=False, **limits):
    """Return the status, stdout and stderr. With `is_killed`, a file past FSIZE ends it."""
    reader, writer = _SERVER.Pipe(duplex=False)
    given = list(arguments), dict(os.environ), limits, is_killed, writer
    process = _SERVER.Process(target=_child, args=given)
    process.start()
    writer.close()
    try:
        out, err = reader.recv()
    except EOFError:
        out = err = ""
    process.join()
    return process.exitcode, out, err
