"""The standard streams: any text may be written to them, and a pipe's reader may leave."""

import errno
import io
import os
import stat
import sys
from contextlib import suppress
from typing import Any, BinaryIO, TextIO

ON_WINDOWS = sys.platform == "win32"


class _WindowsPipe(io.RawIOBase):
    """Windows calls a write to a closed pipe an invalid argument. Only here can we tell which."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._pipe.fileno()

    def write(self, content: Any) -> int:
        try:
            written = self._pipe.write(content)
            self._pipe.flush()
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
            raise
        return written


def _is_pipe(stream: TextIO) -> bool:
    with suppress(OSError):
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    return False


def prepare_streams() -> None:
    """Escape what the encoding lacks, and have a closed pipe raise BrokenPipeError everywhere."""
    for name in "stdout", "stderr":
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
            if ON_WINDOWS and _is_pipe(stream):
                pipe = io.BufferedWriter(_WindowsPipe(stream.buffer))
                settings = stream.encoding, stream.errors
                setattr(sys, name, io.TextIOWrapper(pipe, *settings, line_buffering=True))


def silence(stream: TextIO) -> None:
    """Send what is left nowhere, once the reader of a pipe has gone."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
