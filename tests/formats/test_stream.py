"""Damaged archives and NumPy files are refused whole, by name."""

import bz2
import gzip
import io
import lzma
from pathlib import Path

import numpy as np
import pytest
from places import INPUTS
from reading import read

from catalogue import CatalogueError, read_matrix

LINE = b"[[0,1,8],[0,2,5],[0,2,5],[0,1,4]]\n"
COMPRESSORS = [lzma.compress, bz2.compress, gzip.compress]
MATRIX = np.loadtxt(INPUTS / "matrix.csv", delimiter=",", skiprows=1)


@pytest.mark.parametrize("compress", COMPRESSORS)
@pytest.mark.parametrize("padding", [0, 4, 1 << 17])
def test_every_stream_of_an_archive_is_read(compress, padding):
    stream = compress((b" " * 1000 + LINE) * 100) + bytes(padding)  # more than a buffer holds
    assert len(read(stream + compress(b"") + stream).families) == 200


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_no_damage_to_a_later_stream_loses_a_family_in_silence(compress):
    stream = compress(LINE * 3)
    changed = [stream[:i] + bytes([stream[i] ^ 85]) + stream[i + 1 :] for i in range(len(stream))]
    for later in *changed, *(stream[:i] for i in range(1, len(stream))), LINE:
        try:
            assert len(read(stream + later).families) == 6  # gzip does not check its date
        except CatalogueError as error:
            assert str(error).startswith("input.txt: cannot be read to its end")


def saved(*arrays, save=np.save):
    file = io.BytesIO()
    for array in arrays:
        save(file, array)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["i1", ">i4", "f2", "f8"])
@pytest.mark.parametrize("order", "CF")
def test_a_numpy_matrix_is_read_as_it_was_saved(kind, order):
    Path("h.npy.gz").write_bytes(gzip.compress(saved(np.array(MATRIX, kind, order=order))))
    assert np.array_equal(read_matrix("h.npy.gz"), MATRIX)


def test_no_damage_to_a_numpy_header_gives_a_traceback():
    whole, refused = saved(MATRIX.astype("i1")), 0
    for i in range(80):
        for byte in b"\0(}'9\xff":
            Path("h.npy").write_bytes(whole[:i] + bytes([byte]) + whole[i + 1 :])
            try:
                assert np.array_equal(read_matrix("h.npy"), MATRIX)
            except CatalogueError as error:
                refused += str(error).startswith("h.npy: ")
    assert refused > 400


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (saved(MATRIX).replace(b"), }", b"(, }"), "its header is damaged"),
        (saved(MATRIX, save=np.savez), "a zip archive"),
        (saved(MATRIX)[:-1], "cut short"),
        (saved(MATRIX, MATRIX), "must hold one matrix"),
        (saved(MATRIX / 2), "must hold one matrix"),
        (saved(MATRIX[:0]), "must hold one matrix"),
        (saved(MATRIX).replace(b"(44, 44), }      ", b"(20000, 20000), }"), "limit of order"),
    ],
    ids=range(7),
)
def test_an_unfit_numpy_file_is_refused_with_the_cause(run, content, cause):
    Path("h.npy").write_bytes(content)
    for command in ["dedupe", "h.npy"], ["equiv", "--hadamard", "h.npy", "h.npy"]:
        result = run(*command)
        assert result.status == 2
        assert cause in " ".join(result.err.split())
