"""Bytes to lines: compression, encodings, line ends, the limits on size, and the file's hash."""

import bz2
import codecs
import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from catalogue.errors import CatalogueError, LimitError
from catalogue.files import plain_name
from catalogue.limits import MAX_DOCUMENT_MIB, MAX_LINE_MIB, MAX_ROW

_MIB = 1 << 20
_CHUNK = 1 << 19
"""Characters: some thousands of records, whose arrays fit the processor's cache."""
_PEEK = 4096
_BUFFER = 1 << 16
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


class _Joined(io.RawIOBase):
    """Parts as one file. It fills each read, so that a peek sees enough."""

    def __init__(self, parts: Iterable[bytes]) -> None:
        self._parts, self._rest = iter(parts), b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._rest
        while len(data) < len(buffer) and (part := next(self._parts, None)) is not None:
            data += part
        data, self._rest = data[: len(buffer)], data[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


def _unpacked(source: IO[bytes], decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """Decompress each stream. `lzma.open` and `bz2.open` take a damaged later one for padding."""
    data = b""
    while data or (data := source.read(_BUFFER)):
        if data := data.lstrip(b"\0"):
            stream = decompressor()
            yield stream.decompress(data, _BUFFER)
            while not stream.eof:
                data = source.read(_BUFFER) if stream.needs_input else b""
                if stream.needs_input and not data:
                    raise EOFError("the compressed data is cut short")
                yield stream.decompress(data, _BUFFER)
            data = stream.unused_data


_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Iterable[bytes]]] = {
    b"\x1f\x8b": lambda data: iter(partial(gzip.GzipFile(fileobj=data).read, _BUFFER), b""),
    b"\xfd7zXZ": lambda data: _unpacked(data, partial(lzma.LZMADecompressor, lzma.FORMAT_XZ)),
    b"BZh": lambda data: _unpacked(data, bz2.BZ2Decompressor),
}


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if 4 * start[offset::2].count(0) > len(start) > 8 * start[1 - offset :: 2].count(0):
            return encoding
    return "utf-8-sig"


def _array(name: str, data: "io.BufferedReader[_Joined]") -> NDArray[np.int8]:
    """Read a NumPy file's matrix of ±1, once its header has shown that it is within the limit."""
    header = io.BytesIO(data.peek(_PEEK))
    try:
        is_first = npy.read_magic(header) == (1, 0)
        read = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, by_columns, kind = read(header)
    except Exception:  # NumPy passes on whatever Python's own parser raises
        raise CatalogueError(f"{name}: not a readable NumPy file: its header is damaged") from None
    unfit = CatalogueError(f"{name}: a NumPy file must hold one matrix of 1 and -1")
    if len(shape) != 2 or min(shape) < 1 or kind.kind not in "if":
        raise unfit
    if shape[1] > MAX_ROW or shape[0] * shape[1] > MAX_ROW**2:
        size = f"{shape[0]:,} × {shape[1]:,}"
        raise LimitError(f"{name}: a matrix of {size} is past the limit of order {MAX_ROW:,}")
    data.read(header.tell())
    signs = np.empty(shape[0] * shape[1], np.int8)
    for part in np.split(signs, range(_BUFFER, len(signs), _BUFFER)):
        if len(raw := data.read(len(part) * kind.itemsize)) < len(part) * kind.itemsize:
            raise EOFError("the matrix is cut short")
        if (abs(entries := np.frombuffer(raw, kind)) != 1).any():
            raise unfit
        part[:] = entries
    if data.read(1):
        raise unfit
    return signs.reshape(shape, order="F" if by_columns else "C")


class Text:
    """An input file as text. It is read once, so it may be a pipe."""

    def __init__(self, name: str, source: IO[bytes], *, hashed: bool = True) -> None:
        self.name, self._hash = name, sha256()
        self.array: NDArray[np.int8] | None = None
        """The matrix of a NumPy file. Its text is then lines of + and -."""

        def parts() -> Iterator[bytes]:
            while part := source.read(_BUFFER):
                self._hash.update(part if hashed else b"")
                yield part

        data = io.BufferedReader(_Joined(parts()), _BUFFER)
        with self._explaining():
            for magic, decompressed in _DECOMPRESSORS.items():
                if data.peek(_PEEK).startswith(magic):
                    data = io.BufferedReader(_Joined(decompressed(data)), _BUFFER)
            if data.peek(_PEEK).startswith(npy.MAGIC_PREFIX):
                self.array = _array(name, data)
                rows = (np.where(row > 0, b"+", b"-").tobytes() + b"\n" for row in self.array)
                data = io.BufferedReader(_Joined(rows), _BUFFER)
            start = data.peek(_PEEK)[:_PEEK]
        if start.startswith(b"PK\3\4"):
            raise CatalogueError(
                f"{name}: not a text file but a zip archive, as .npz and .xlsx are; "
                "save it as text, CSV or .npy first"
            )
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
        return self._hash.hexdigest()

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
