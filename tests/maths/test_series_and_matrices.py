import sys

import numpy as np
import plain
import pytest
import series as series_tool
from places import PRINTED, ROOT

from catalogue import CatalogueError, Family, compare_matrices, dedupe, read_families
from catalogue.constructions.series import construct
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import check, gs_array

TWELVE = [[0, 1, 4, 7, 8], [0, 1, 2, 4, 7], [0, 1, 2, 4, 7]]


def matrix_of(family):
    return gs_array(family.group, family.masks)


def assert_hadamard(matrix, order):
    matrix = np.array(matrix, np.int64)
    assert set(matrix.flat) <= {1, -1}
    assert (matrix @ matrix.T == order * np.eye(order)).all()


def test_the_published_examples_of_the_series():
    assert construct("T", 7).blocks == ((0, 3, 4), (1, 6), (1, 6), (3, 4))
    assert construct("X", 11).blocks == ((1, 2, 3, 6, 7), (3, 6, 7, 9), (3, 6, 7, 9), (0, 2, 9))


def test_construct_flags_exactly_the_prime_powers(empty):
    assert empty.construct("3-199").rejected == 0
    rows = empty.status("3-199")
    for flag, k in ("T", 2), ("X", 4):
        flagged = [row.parameters.v for row in rows if flag in row.flags]
        assert flagged == [v for v in range(3, 200, 2) if plain.is_prime_power(k * v - 1)]
    assert not any(row.unverified for row in rows)
    assert empty.construct("3-9").imports == []


@pytest.mark.parametrize("name", "TX")
def test_the_shipped_series_are_what_the_tool_writes(name):
    assert (ROOT / f"data/series/{name}.jsonl").read_text() == "".join(series_tool.lines(name))


@pytest.mark.parametrize("order", [1, 2, 4, 8, 92, 116, 156, 172, 312, 532, 804])
def test_symmetric_matrices(shipped, order):
    matrix = shipped.matrix(order).entries
    assert_hadamard(matrix, order)
    assert (matrix == matrix.T).all()


@pytest.mark.parametrize("order", [4, 132, 264])
def test_skew_matrices(empty, order):
    matrix = empty.matrix(order, array="skew").entries
    assert_hadamard(matrix, order)
    assert (matrix + matrix.T == 2 * np.eye(order)).all()


def test_the_check_refuses_a_wrong_matrix():
    matrix = matrix_of(construct("X", 11))
    with pytest.raises(CatalogueError, match="not symmetric"):
        check(matrix, Kind.SYMMETRIC)
    with pytest.raises(CatalogueError, match="not skew"):
        check(-matrix, Kind.SKEW)
    matrix[3, 5] *= -1
    with pytest.raises(CatalogueError, match="not Hadamard"):
        check(matrix, Kind.ANY)


def test_the_papers_14_families_at_39_give_11_hadamard_classes(tmp_path):
    families = [family for family in read_families(PRINTED) if family.v == 39]
    (tmp_path / "39.txt").write_text("\n".join(str(list(map(list, f.blocks))) for f in families))
    assert (len(families), len(list(dedupe("39.txt", hadamard=True)))) == (14, 11)


def test_a_shuffled_and_negated_matrix_is_recognised(printed, run):
    label = next(printed.classes(39)).label
    rng, matrix = np.random.default_rng(0), printed.matrix(label).entries
    signs = rng.choice([1, -1], (2, 156))
    disguised = (matrix * signs[0] * signs[1][:, None])[rng.permutation(156)][
        :, rng.permutation(156)
    ]
    np.savetxt("disguised.csv", disguised, fmt="%d", delimiter=",")
    np.save("disguised.npy", disguised)
    assert run("equiv", "--hadamard", label, "disguised.csv").status == 0
    assert run("equiv", "--hadamard", "disguised.npy", label).status == 0


def test_a_class_does_not_determine_a_hadamard_class(tmp_path):
    one, other = Family(12, [*TWELVE, [0, 2, 4]]), Family(12, [*TWELVE, [1, 3, 5]])
    assert one.label == other.label
    assert not compare_matrices(matrix_of(one), matrix_of(other)).equivalent
    (tmp_path / "both.txt").write_text(f"{[*TWELVE, [0, 2, 4]]}\n{[*TWELVE, [1, 3, 5]]}")
    assert len(list(dedupe("both.txt", hadamard=True))) == 2


def test_without_igraph_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(CatalogueError, match=r"pip install '\.\[hadamard\]'"):
        compare_matrices(*[matrix_of(construct("T", 3))] * 2)


@pytest.mark.parametrize("suffix", ["txt", "csv", "npy", "png", "svg"])
def test_each_kind_of_file_holds_the_matrix(empty, run, tmp_path, suffix):
    import re

    from PIL import Image

    assert run("matrix", 44, "--skew", "-o", f"h.{suffix}").status == 0
    path = tmp_path / f"h.{suffix}"
    if suffix == "txt":
        matrix = [[int(sign + "1") for sign in row] for row in path.read_text().split()]
    elif suffix == "png":
        matrix = np.where(np.array(Image.open(path).convert("L"))[::18, ::18] < 128, -1, 1)
    elif suffix == "svg":
        matrix = np.ones((44, 44))
        for x, y, length in re.findall(r"M(\d+) (\d+)h(\d+)", path.read_text()):
            matrix[int(y), int(x) : int(x) + int(length)] = -1
    else:
        matrix = np.load(path) if suffix == "npy" else np.loadtxt(path, delimiter=",")
    assert np.array_equal(matrix, empty.matrix(44, array="skew").entries)
