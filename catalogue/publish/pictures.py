"""A matrix as text, CSV, NumPy or a picture. In pictures, -1 is dark."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from catalogue.errors import CatalogueError
from catalogue.files import check_writable, replacing
from catalogue.maths.matrices import Matrix

_DARK, _LIGHT = (24, 48, 82), (247, 244, 236)
_PIXELS = 800


def signs(matrix: Matrix) -> Iterator[str]:
    """Yield each row as a line of + and -."""
    for row in matrix:
        yield np.where(row < 0, np.uint8(ord("-")), np.uint8(ord("+"))).tobytes().decode() + "\n"


def _text(matrix: Matrix, path: Path) -> None:
    with path.open("w") as file:
        file.writelines(signs(matrix))


def _csv(matrix: Matrix, path: Path) -> None:
    with path.open("w") as file:
        for row in signs(matrix):
            file.write(row.replace("-", "-1,").replace("+", "1,")[:-2] + "\n")


def _npy(matrix: Matrix, path: Path) -> None:
    """As 64-bit integers, so that H @ H.T does not overflow, but widened a row at a time."""
    with path.open("wb") as file:
        header = {"descr": "<i8", "fortran_order": False, "shape": matrix.shape}
        np.lib.format.write_array_header_1_0(file, header)
        file.writelines(row.astype("<i8").tobytes() for row in matrix)


def _png(matrix: Matrix, path: Path) -> None:
    from PIL import Image

    scale = max(1, _PIXELS // len(matrix))
    image = Image.fromarray((matrix < 0).astype(np.uint8).repeat(scale, 0).repeat(scale, 1))
    image.putpalette([*_LIGHT, *_DARK])
    image.save(path, "PNG", bits=1)


def _svg(matrix: Matrix, path: Path) -> None:
    n = len(matrix)
    with path.open("w") as file:
        file.write(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {n} {n}" width="{_PIXELS}" '
            f'height="{_PIXELS}" shape-rendering="crispEdges"><title>A Hadamard matrix of order {n}'
            f'</title><rect width="{n}" height="{n}" fill="rgb{_LIGHT}"/>'
            f'<path fill="rgb{_DARK}" d="'
        )
        file.writelines(
            f"M{run.start()} {y}h{len(run[0])}v1H{run.start()}z"
            for y, row in enumerate(signs(matrix))
            for run in re.finditer("-+", row)
        )
        file.write('"/></svg>\n')


_WRITERS: dict[str, Callable[[Matrix, Path], None]] = {
    "": _text,
    ".txt": _text,
    ".csv": _csv,
    ".npy": _npy,
    ".png": _png,
    ".svg": _svg,
}


def check_destination(out: Path) -> None:
    """Refuse a file that cannot take a matrix, before the work of building one."""
    if out.suffix not in _WRITERS:
        raise CatalogueError(f"{out}: a matrix is written as {', '.join(filter(None, _WRITERS))}")
    check_writable(out)


def write_matrix(matrix: ArrayLike, path: Path | str) -> None:
    """Write an array of ±1, or what `Catalogue.matrix` returns, as the extension says."""
    check_destination(out := Path(path))
    entries = np.asarray(getattr(matrix, "entries", matrix))
    if entries.ndim != 2 or entries.dtype.kind not in "if" or (abs(entries) != 1).any():
        raise CatalogueError(f"{out}: not written, since what was given is not a matrix of ±1")
    with replacing(out) as temporary:
        _WRITERS[out.suffix](entries, temporary)
