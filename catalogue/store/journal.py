"""The logs that SQLite keeps beside a file: which kind works where, and those left over."""

import os
import re
import shutil
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

from catalogue.errors import CatalogueError
from catalogue.files import LOG_SUFFIXES, replacing

MOUNTS = Path("/proc/self/mounts")
_NETWORK = re.compile(
    r"nfs.*|cifs|smb.*|afpfs|webdav|lustre|gpfs|beegfs|ceph|afs|9p|panfs|wekafs|ocfs2|gfs2?"
    r"|orangefs|pvfs2|dvs|virtiofs|vboxsf|fuse\.(sshfs|glusterfs|ceph.*|rclone|s3fs|gcsfuse|dfuse)"
)
_WINDOWS_REMOTE_DRIVE = 4
_JOURNAL_MAGIC = bytes.fromhex("d9d505f920a163d7")

FileState = list[tuple[Path, int, int, int]]
"""A file and its logs, each with its inode, size and time of change."""


def _mounts() -> list[tuple[str, str]]:
    """Each mount point with its type of file system, in the order of mounting."""
    if MOUNTS.exists():
        rows = (line.split() for line in os.fsdecode(MOUNTS.read_bytes()).splitlines())
        return [(row[1].replace("\\040", " "), row[2]) for row in rows]
    if program := shutil.which("mount"):  # macOS and the BSDs
        import subprocess

        listing = subprocess.run([program], capture_output=True, text=True, errors="replace")
        return re.findall(r" on (.+) \(([\w.]+)", listing.stdout)
    return []


def is_on_network(path: Path) -> bool:
    path = path.resolve()
    if sys.platform == "win32":
        from ctypes import windll

        return bool(windll.kernel32.GetDriveTypeW(path.anchor) == _WINDOWS_REMOTE_DRIVE)
    above = set(map(str, path.parents))
    holders = sorted((m for m in _mounts() if m[0] in above), key=lambda mount: len(mount[0]))
    return bool(holders and _NETWORK.fullmatch(holders[-1][1]))


def required_journal(path: Path) -> str | None:
    """The journal mode that the file must have, if any. A write-ahead log needs shared memory."""
    chosen = os.environ.get("CATALOGUE_JOURNAL", "").lower()
    if chosen not in ("", "wal", "delete"):
        raise CatalogueError(f"CATALOGUE_JOURNAL must be wal or delete, not {chosen!r}")
    return chosen or ("delete" if is_on_network(path) else None)


def logs_of(path: Path) -> list[Path]:
    return [Path(f"{path.resolve()}{suffix}") for suffix in LOG_SUFFIXES]


def state_of(path: Path) -> FileState:
    """Return something that changes whenever a database does."""
    state = []
    for part in path.resolve(), *logs_of(path)[::2]:
        with suppress(FileNotFoundError):
            facts = part.stat()
            state.append((part, facts.st_ino, facts.st_size, facts.st_mtime_ns))
    return state


def is_unborn(path: Path) -> bool:
    """Whether the file's first transaction has not ended, so that undoing it leaves nothing.

    A rollback journal starts with a magic number, and has the former number of pages at byte 16.
    """
    try:
        with logs_of(path)[2].open("rb") as journal:
            header = journal.read(20)
    except OSError:
        return False
    return header.startswith(_JOURNAL_MAGIC) and header[16:] == bytes(4)


def unused_name(path: Path, tag: str) -> Path:
    """Return PATH.TAG.bak, or else PATH.TAG-2.bak and so on."""
    names = (Path(f"{path}.{tag}{f'-{n}' if n > 1 else ''}.bak") for n in count(1))
    return next(name for name in names if not name.exists())


def save_stale_log(path: Path) -> Path | None:
    """Copy a write-ahead log that has lost its file: it may hold the last changes of that file."""
    log = logs_of(path)[0]
    try:
        if log.stat().st_size and not (path.exists() and path.stat().st_size):
            with replacing(saved := unused_name(log, "stale")) as draft:
                shutil.copy(log, draft)
            return saved
    except FileNotFoundError:
        pass
    return None
