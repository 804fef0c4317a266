import gc
import json
import os
import shutil
import subprocess
import time
from functools import cache
from typing import NamedTuple

import pytest
import typer.main
import typer.testing
from hypothesis import settings
from places import COMMAND, PRINTED
from typer.testing import CliRunner

from catalogue import Catalogue
from catalogue.cli import app

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests are already one to a core
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each new process compiles the package again
typer.testing._get_command = cache(typer.main.get_command)  # or each `run` builds every command
os.fsync = lambda descriptor: None  # only a power cut would show the difference
gc.set_threshold(100_000)  # as the command line does
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """With these last, no worker waits while another fills the shipped catalogue."""
    items.sort(key=lambda item: "shipped" in getattr(item, "fixturenames", ()))


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _own_directory(tmp_path, monkeypatch):
    """No test touches the user's catalogue."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CATALOGUE_DB", str(tmp_path / "test.db"))
    monkeypatch.setenv("COLUMNS", "80")


@pytest.fixture
def run():
    """Run a command in this process. An exception that escapes it fails the test."""

    def invoke(*arguments, stdin=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False)
        return Result(result.exit_code, result.stdout, result.stderr)

    return invoke


@pytest.fixture
def empty():
    return Catalogue(empty=True)


@pytest.fixture(scope="session")
def _paper(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    catalogue = Catalogue(folder / "paper.db", empty=True)
    catalogue.import_files(PRINTED)
    catalogue.backup(folder / "copy.db")
    return folder / "copy.db"


@pytest.fixture
def printed(_paper):
    """An empty catalogue with the paper's table and families."""
    shutil.copy(_paper, os.environ["CATALOGUE_DB"])
    return Catalogue()


@pytest.fixture(scope="session")
def shipped(tmp_path_factory):
    """The catalogue of a fresh install, built once for all workers. Tests must not change it."""
    base = tmp_path_factory.getbasetemp()
    path = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "shipped.db"
    try:
        path.with_suffix(".lock").mkdir()
    except FileExistsError:
        while not path.with_suffix(".done").exists():
            time.sleep(0.2)
    else:
        try:
            subprocess.run([*COMMAND, "--db", path, "init"], check=True, capture_output=True)
        finally:
            path.with_suffix(".done").touch()
    return Catalogue(path)


@pytest.fixture
def few_orders(monkeypatch):
    """Planning every order takes most of the time of a small import, and of a site."""
    for module in "site", "orders":
        monkeypatch.setattr(f"catalogue.api.{module}.EVERY_ORDER", range(4, 200, 4))


@pytest.fixture
def wait_for():
    """Wait until something has happened in another process."""

    def wait(condition, process):
        while not condition():
            assert process.poll() is None, "the process ended first"
            time.sleep(0.005)

    return wait


@pytest.fixture
def humble():
    """What to put before a command so that it respects permissions, even as root."""
    if os.geteuid():
        return []
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    if not shutil.which("setpriv") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip("root cannot be made to respect permissions here")
    return prefix
