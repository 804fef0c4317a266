"""Writing files whole or not at all."""

import errno
import os
import re
import shutil
import sqlite3
import stat
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache, partial
from pathlib import Path, PurePath
from typing import Any
from zlib import crc32

from catalogue.errors import CatalogueError

LOG_SUFFIXES = ("-wal", "-shm", "-journal")
"""What SQLite adds to a database's name for the files that it keeps beside it."""

_HEADER_BYTES = 100
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_STANDARD = {"/dev/stdout": 1, "/dev/stderr": 2}


def shipped_folder(name: str) -> Path:
    """Return data or schemas. A wheel has them inside the package, and a checkout beside it."""
    packaged = Path(__file__).with_name(name)
    return packaged if packaged.is_dir() else Path(__file__).parents[1] / name


def plain_name(name: str) -> str:
    """Return a file's name without the extension of its compression.

    >>> plain_name("finds.jsonl.GZ")
    'finds.jsonl'
    """
    return re.sub(r"(?i)(\.(gz|xz|bz2))+$", "", name)


def sqlite_uri(path: PurePath, options: str) -> str:
    """Name an absolute path to SQLite, which takes a server as part of the path, not as a host.

    >>> from pathlib import PureWindowsPath
    >>> sqlite_uri(PureWindowsPath("//server/share/a b.db"), "mode=ro")
    'file:////server/share/a%20b.db?mode=ro'
    >>> sqlite_uri(PureWindowsPath("C:/a.db"), "mode=ro")
    'file:///C:/a.db?mode=ro'
    """
    return re.sub("^file://(?!/)", "file:////", path.as_uri()) + f"?{options}"


def application_id(path: Path) -> int | None:
    """Return a database's mark, -1 if it is too damaged to tell, or None for any other file.

    It takes no lock and changes nothing. SQLite does the reading, since closing a file that was
    opened in any other way would drop the locks that this process holds on it. If SQLite cannot
    say what the file is, that is an error: the caller may be about to replace it.
    """
    if not path.is_file() or path.stat().st_size < _HEADER_BYTES:
        return None
    try:
        with closing(sqlite3.connect(sqlite_uri(path.resolve(), "immutable=1"), uri=True)) as db:
            return int(db.execute("PRAGMA application_id").fetchone()[0])
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorname", "")
        if code == "SQLITE_NOTADB":
            return None
        if code.startswith("SQLITE_CORRUPT"):
            return -1
        raise CatalogueError(
            f"{path}: cannot tell whether it is a database ({error}), so it was left untouched"
        ) from error


def is_database(path: Path) -> bool:
    return application_id(path) is not None


def _are_one(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.is_file() and first.samefile(second)
    return first.resolve() == second.resolve()


def check_apart(outputs: dict[str, Path | None], inputs: Iterable[Path | str]) -> None:
    """Refuse an output that would take the place of an input, or of another option's output."""
    taken = {Path(path): "the input" for path in inputs if str(path) != "-"}
    for option, out in outputs.items():
        if out and str(out) != "-":
            if clash := next((use for path, use in taken.items() if _are_one(out, path)), None):
                raise CatalogueError(
                    f"{out}: {option} would overwrite {clash}; choose another name"
                )
            taken[out] = f"the output of {option}"


def check_writable(path: Path, *, database: bool = False) -> None:
    """Refuse a path that cannot be written, before the work that would fill it."""
    if not database and is_database(path):
        raise CatalogueError(f"{path}: it is a database, so it was left untouched")
    for suffix in LOG_SUFFIXES:
        if path.name.endswith(suffix) and is_database(Path(str(path).removesuffix(suffix))):
            raise CatalogueError(f"{path}: it is part of a database, so it was left untouched")
    if path.is_dir():
        raise CatalogueError(f"{path}: cannot write: it is a directory")
    if not path.parent.is_dir():
        raise CatalogueError(f"{path}: cannot write: there is no directory {path.parent}")


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout stands for, even behind links."""
    name = os.path.abspath(path)  # noqa: PTH100 - resolving it would go on past the name
    if numbered := re.fullmatch(rf"/(?:dev|proc/(?:self|{os.getpid()}))/fd/([0-9]+)", name):
        return int(numbered[1])
    if name not in _STANDARD and path.is_symlink():
        return _descriptor(path.parent / path.readlink())
    return _STANDARD.get(name)


@cache
def _draft_prefix() -> str:
    """It names this machine, since a process number means nothing on another."""
    import platform

    return f".draft-{crc32(platform.node().encode()):08x}-"


def _sweep(path: Path) -> None:
    """Remove the drafts of this file that killed processes left, with SQLite's logs of them."""
    prefix, logs = re.escape(_draft_prefix()), "|".join(LOG_SUFFIXES)
    draft = re.compile(rf"{prefix}([0-9]{{1,9}})\.{re.escape(path.name)}({logs})?")
    with suppress(OSError):
        for name in os.listdir(path.parent) if os.name == "posix" else ():  # noqa: PTH208
            if found := draft.fullmatch(name):
                try:
                    os.kill(int(found[1]), 0)  # which only asks whether it is there
                except ProcessLookupError:
                    path.with_name(name).unlink()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if os.name == "posix" else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _discard(draft: Path) -> None:
    for suffix in "", *LOG_SUFFIXES:
        with suppress(OSError):
            Path(f"{draft}{suffix}").unlink()


@contextmanager
def _appending(descriptor: int, name: str) -> Iterator[Path]:
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder:
        yield (draft := Path(folder) / name)
        with draft.open("rb") as text, open(descriptor, "wb", closefd=False) as out:
            shutil.copyfileobj(text, out)


@contextmanager
def replacing(path: Path, *, database: bool = False) -> Iterator[Path]:
    """Yield a draft that takes the place of `path`, with its mode, if no exception comes."""
    check_writable(path, database=database)
    if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
        yield path
        return
    if path.exists() and (descriptor := _descriptor(path)) is not None:  # nor a redirection
        with _appending(descriptor, path.name) as draft:
            yield draft
        return
    given, path = path, path.resolve()
    draft = path.with_name(f"{_draft_prefix()}{os.getpid()}.{path.name}")
    old = path.stat() if path.exists() else None
    _sweep(path)
    _discard(draft)  # in a container, a killed process may well have had our number
    try:
        try:
            draft.touch(0o600 if old else 0o666)
        except OSError as error:
            raise CatalogueError(f"{given}: cannot write: {error.strerror}") from None
        yield draft
        _sync(draft)
        if old:
            for owner in (-1, old.st_gid), (old.st_uid, -1):
                with suppress(OSError, AttributeError):
                    os.chown(draft, *owner)
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(path)
        with suppress(OSError):  # not every system can sync a directory
            _sync(path.parent)
    except OSError as error:
        if error.errno in _NO_ROOM and not error.filename:
            error.filename = str(given)
        raise
    finally:
        _discard(draft)


def write_text(path: Path, pieces: Iterable[str]) -> None:
    """Stream text into a file as UTF-8, compressed if its name ends in .gz, .xz or .bz2."""
    import bz2
    import gzip
    import lzma

    openers: dict[str, Any] = {
        ".gz": partial(gzip.open, compresslevel=4),
        ".xz": lzma.open,
        ".bz2": bz2.open,
    }
    opener = openers.get(path.suffix.lower(), open)
    with (
        replacing(path) as draft,
        opener(draft, "wt", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        file.writelines(pieces)
