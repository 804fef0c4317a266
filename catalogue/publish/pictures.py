"""A matrix as text, CSV, NumPy or a picture. In pictures, -1 is dark."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from catalogue.errors import CatalogueError
from catalogue.files import replacing
from catalogue.maths.matrices import Matrix

_DARK, _LIGHT = (24, 48, 82), (247, 244, 236)
_PIXELS = 800


def signs(matrix: Matrix) -> Iterator[str]:
    """Yield each row as a line of + and -."""
    for row in np.where(matrix < 0, np.uint8(ord("-")), np.uint8(ord("+"))):
        yield row.tobytes().decode() + "\n"


def _text(matrix: Matrix, path: Path) -> None:
    path.write_text("".join(signs(matrix)))


def _png(matrix: Matrix, path: Path) -> None:
    from PIL import Image

    scale = max(1, _PIXELS // len(matrix))
    image = Image.fromarray((matrix < 0).astype(np.uint8).repeat(scale, 0).repeat(scale, 1))
    image.putpalette([*_LIGHT, *_DARK])
    image.save(path, "PNG", bits=1)


def _svg(matrix: Matrix, path: Path) -> None:
    n = len(matrix)
    runs = "".join(
        f"M{run.start()} {y}h{len(run[0])}v1H{run.start()}z"
        for y, row in enumerate(signs(matrix))
        for run in re.finditer("-+", row)
    )
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {n} {n}" width="{_PIXELS}" '
        f'height="{_PIXELS}" shape-rendering="crispEdges"><title>A Hadamard matrix of order {n}'
        f'</title><rect width="{n}" height="{n}" fill="rgb{_LIGHT}"/>'
        f'<path fill="rgb{_DARK}" d="{runs}"/></svg>\n'
    )


_WRITERS: dict[str, Callable[[Matrix, Path], None]] = {
    "": _text,
    ".txt": _text,
    ".csv": lambda matrix, path: np.savetxt(path, matrix, fmt="%d", delimiter=","),
    ".npy": lambda matrix, path: np.save(path, matrix.astype(np.int64)),  # so H @ H.T is right
    ".png": _png,
    ".svg": _svg,
}


def write_matrix(matrix: Matrix, path: Path | str) -> None:
    """Write the matrix in the format that the extension names."""
    out = Path(path)
    if out.suffix not in _WRITERS:
        raise CatalogueError(f"{out}: a matrix is written as {', '.join(filter(None, _WRITERS))}")
    with replacing(out) as temporary:
        _WRITERS[out.suffix](matrix, temporary)
