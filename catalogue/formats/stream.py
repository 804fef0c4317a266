"""Bytes to lines: compression, encodings, line ends, the limits on size, and the file's hash."""

import bz2
import codecs
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import IO, Any

import numpy as np

from catalogue.errors import CatalogueError, LimitError
from catalogue.files import plain_name
from catalogue.limits import MAX_DOCUMENT_MIB, MAX_LINE_MIB

_MIB = 1 << 20
_CHUNK = 1 << 19
"""Characters: some thousands of records, whose arrays fit the processor's cache."""
_PEEK = 4096
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"BZh": bz2.open,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are read as Windows-1252.

    Only dashes and hard spaces matter to a family, and all the Windows-125x pages agree on those.
    """
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


class _Tap(io.RawIOBase):
    """Fills each read so that a peek sees enough, and can hash the bytes as they pass."""

    def __init__(self, source: IO[bytes], *, hashed: bool = False) -> None:
        self.source, self.hash, self._hashed = source, sha256(), hashed

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self.source.read(len(buffer))
        buffer[: len(data)] = data
        if self._hashed:
            self.hash.update(data)
        return len(data)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if 4 * start[offset::2].count(0) > len(start) > 8 * start[1 - offset :: 2].count(0):
            return encoding
    return "utf-8-sig"


def _rows_of_signs(name: str, data: IO[bytes]) -> bytes:
    """Write a NumPy file's matrix of ±1 as lines of + and -."""
    try:
        matrix = np.load(io.BytesIO(data.read()), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise CatalogueError(f"{name}: not a readable NumPy file: {error}") from None
    if matrix.ndim != 2 or matrix.dtype.kind not in "if" or not (abs(matrix) == 1).all():
        raise CatalogueError(f"{name}: a NumPy file must hold one matrix of 1 and -1")
    signs = np.where(matrix > 0, np.uint8(ord("+")), np.uint8(ord("-")))
    return np.pad(signs, [(0, 0), (0, 1)], constant_values=ord("\n")).tobytes()


class Text:
    """An input file as text. It is read once, so it may be a pipe."""

    def __init__(self, name: str, source: IO[bytes], *, hashed: bool = True) -> None:
        self.name = name
        self._tap = _Tap(source, hashed=hashed)
        data = io.BufferedReader(self._tap, 1 << 16)
        with self._explaining():
            for magic, decompressor in _DECOMPRESSORS.items():
                if data.peek(_PEEK).startswith(magic):
                    data = io.BufferedReader(_Tap(decompressor(data)), 1 << 16)
            if data.peek(_PEEK).startswith(b"\x93NUMPY"):
                data = io.BufferedReader(_Tap(io.BytesIO(_rows_of_signs(name, data))), 1 << 16)
            start = data.peek(_PEEK)[:_PEEK]
        encoding = _encoding(start)
        if (encoding == "utf-8-sig" and b"\0" in start.rstrip(b"\0")) or start.startswith(b"%PDF"):
            raise CatalogueError(f"{name}: not a text file; save it as text or CSV first")
        codecs.register_error("catalogue-windows", _as_windows)
        self.start = start.decode(encoding, "catalogue-windows").lstrip()
        """The first few thousand characters, from which the format is told."""
        self._file = io.TextIOWrapper(data, encoding, "catalogue-windows")

    @property
    def suffix(self) -> str:
        """The file's extension, less that of its compression."""
        return Path(plain_name(self.name.lower())).suffix

    def sha256(self) -> str:
        """Return the hash of the bytes read so far."""
        return self._tap.hash.hexdigest()

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (OSError, EOFError, lzma.LZMAError, zlib.error, UnicodeError) as error:
            raise CatalogueError(f"{self.name}: cannot be read to its end: {error}") from None

    def chunks(self) -> Iterator[tuple[int, int, str]]:
        """Yield many whole lines at a time: the number of the first, their count, and the text."""
        limit, first = MAX_LINE_MIB * _MIB, 1
        # Once glibc has freed a block this large, it keeps smaller ones for reuse. Otherwise each
        # chunk's arrays are fresh pages, whose faults cost as much as the reading.
        np.empty(16 * _MIB, np.uint8)
        with self._explaining():
            while chunk := self._file.read(_CHUNK):
                chunk += self._file.readline(limit + 2)
                chunk += "" if chunk[-1] == "\n" else "\n"
                count = int(np.count_nonzero(np.frombuffer(chunk.encode(), np.uint8) == ord("\n")))
                if len(chunk) - chunk.rfind("\n", 0, -1) - 2 > limit:
                    raise LimitError(
                        f"{self.name}:{first + count - 1}: past the limit of {MAX_LINE_MIB} MiB "
                        "for a line"
                    )
                yield first, count, chunk
                first += count

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number, and without its end."""
        for first, _, chunk in self.chunks():
            yield from enumerate(chunk.split("\n")[:-1], first)

    def whole(self) -> str:
        """Return the text, for a format that cannot be read in pieces."""
        parts: list[str] = []
        with self._explaining():
            while part := self._file.read(_MIB):
                parts.append(part)
                if len(parts) > MAX_DOCUMENT_MIB:
                    raise LimitError(
                        f"{self.name}: past the limit of {MAX_DOCUMENT_MIB} MiB for a JSON or "
                        "YAML document; JSON Lines can be of any size"
                    )
        return "".join(parts)


@contextmanager
def open_text(path: Path | str, *, hashed: bool = True) -> Iterator[Text]:
    """Open a file, or standard input for "-". Only one that is `hashed` has a true `sha256`."""
    if str(path) == "-":
        yield Text("stdin", sys.stdin.buffer, hashed=hashed)
        return
    try:
        file = Path(path).open("rb")  # noqa: SIM115 - only the opening belongs in the try
    except OSError as error:
        raise CatalogueError(f"{path}: {error.strerror}") from None
    with file:
        yield Text(str(path), file, hashed=hashed)


def check_readable(paths: Iterable[Path | str]) -> None:
    """Refuse a missing file before any work is done on the others."""
    for path in paths:
        if str(path) != "-" and not Path(path).exists():
            raise CatalogueError(f"{path}: No such file or directory")
