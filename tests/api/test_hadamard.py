"""`hadamard(n)`, against dense products and plain formulas."""

import subprocess
import sys

import check_orders
import numpy as np
import pytest

import catalogue
from catalogue import CatalogueError, LimitError, hadamard, write_matrix
from catalogue.maths.kinds import Kind

ORDERS = [1, 2, 4, 12, 64, 96, 148, 296, 768, 1024]


def fault(matrix, kind):
    return check_orders.fault(np.asarray(matrix), matrix.shape[0], Kind(kind))


def sylvester(n):
    return [[(-1) ** (i & j).bit_count() for j in range(n)] for i in range(n)]


@pytest.mark.parametrize("kind", ["any", "symmetric"])
@pytest.mark.parametrize("n", [1, 2, 8, 128])
def test_a_power_of_two_is_sylvesters_matrix(kind, n):
    assert np.asarray(hadamard(n, kind=kind)).tolist() == sylvester(n)


@pytest.mark.parametrize("normalised", [False, True])
@pytest.mark.parametrize("kind", ["any", "symmetric", "skew"])
@pytest.mark.parametrize("n", ORDERS)
def test_it_is_of_its_kind_and_multiplies_as_the_dense_matrix_does(n, kind, normalised):
    matrix, rng = hadamard(n, kind=kind, normalised=normalised), np.random.default_rng(n)
    dense = np.asarray(matrix)
    assert dense.dtype == np.int64 and matrix.shape == (n, n)
    assert fault(matrix, kind) is None
    assert np.array_equal(matrix.T, dense.T) and np.array_equal(matrix.T.T, dense)
    for shape in (n,), (n, 3), (2, n, 1):
        x = rng.integers(-9, 9, shape)
        assert np.array_equal(matrix @ x, dense @ x)
        assert np.array_equal(matrix.T @ x, dense.T @ x)
    for shape in (n,), (3, n), (2, 2, n):
        x = rng.integers(-9, 9, shape)
        assert np.array_equal(x @ matrix, x @ dense)
        assert np.array_equal(x.tolist() @ matrix.T, x @ dense.T)
    if normalised:
        assert (dense[0] == 1).all() and (dense[1:, 0] == (-1 if kind == "skew" else 1)).all()


@pytest.mark.parametrize("kind", ["any", "skew"])
@pytest.mark.parametrize("shape", [(701, 192, 1), (1, 192, 1101), (37, 192, 19), (0, 192, 2)])
def test_every_tile_of_a_large_operand_is_transformed(kind, shape):
    matrix, x = hadamard(192, kind=kind), np.random.default_rng(0).standard_normal(shape)
    given = np.asfortranarray(x)
    assert np.allclose(matrix.apply(given, axis=1), np.asarray(matrix, float) @ x)
    assert np.array_equal(given, x)


@pytest.mark.parametrize(("n", "core"), [(13_696, 428), (18_944, 148), (3 << 40, 12), (956, 956)])
def test_the_factors_are_the_least_core_and_a_power_of_two(n, core):
    matrix = hadamard(n)
    assert (len(matrix.factors.core), matrix.factors.sylvester) == (core, n // core)
    assert check_orders.fault(matrix.core, core, Kind.ANY) is None
    with pytest.raises(ValueError, match="read-only"):
        matrix.core[0, 0] = 0


def test_the_factors_give_the_matrix():
    core, power = hadamard(1184).factors
    assert np.array_equal(np.kron(core, sylvester(power)), hadamard(1184))


@pytest.mark.parametrize("kind", ["any", "skew"])
def test_a_matrix_too_large_to_write_out_is_undone_by_its_transpose(kind):
    n = 148 << 10
    matrix, x = hadamard(n, kind=kind), np.random.default_rng(0).integers(-9, 9, n)
    assert np.array_equal(matrix.T @ (matrix @ x), n * x)
    assert kind != "skew" or np.array_equal(matrix @ x + x @ matrix, 2 * x)
    with pytest.raises(LimitError, match="20,000 for a dense matrix"):
        np.asarray(matrix)


@pytest.mark.parametrize(
    ("dtype", "value", "result"),
    [
        ("float32", 3, "float32"),
        ("float64", 3, "float64"),
        ("complex64", 3j, "complex64"),
        ("float16", 3, "float16"),
        ("float16", 4096, "float32"),
        ("int8", 5, "int8"),
        ("int8", -128, "int64"),
        ("uint8", 255, "int64"),
        ("bool", True, "int64"),
        ("int32", 2**20 + 1, "int32"),
        ("int32", 2**31 - 1, "int64"),
        (">i8", 2**55 + 1, "int64"),
        ("int64", 2**62 + 1, "object"),
        ("uint64", 2**64 - 1, "object"),
        ("object", 10**30, "object"),
    ],
)
def test_the_number_type_is_kept_unless_it_could_overflow(dtype, value, result):
    matrix = hadamard(24)
    product = matrix @ np.full(24, value, dtype)
    assert product.dtype == result
    assert product.tolist() == [value * sum(row) for row in np.asarray(matrix).tolist()]


def test_it_serves_where_numpy_wants_an_array():
    matrix = hadamard(24, kind="skew")
    assert np.array_equal(matrix @ matrix.T, 24 * np.eye(24))
    assert np.array_equal(np.add(matrix, matrix.T), 2 * np.eye(24))
    assert np.asarray(matrix, np.float32).dtype == np.float32
    write_matrix(matrix, "h.npy")
    assert (np.load("h.npy") == matrix).all()


@pytest.mark.parametrize(
    ("operand", "words"),
    [(np.ones(13), "order 12, but axis 0"), (3.0, "no axis"), (["a"] * 12, "multiplies numbers")],
)
def test_an_operand_that_does_not_fit_is_refused(operand, words):
    with pytest.raises(CatalogueError, match=words):
        hadamard(12) @ operand


@pytest.mark.parametrize(
    ("n", "kind", "words"),
    [
        (2396, "any", "cannot build a Hadamard matrix of order 2396.* 2392 and 2400"),
        (404, "skew", "a skew Hadamard matrix of order 404.* 400 and 408"),
        (3, "any", "multiple of 4.* 2 and 4"),
        (1001, "any", "multiple of 4.* 1000 and 1004"),
        (32_772, "any", "limit of 10,000.* 32768 and 32784"),
        (0, "any", "at least 1"),
        (12.0, "any", "an integer"),
        (2**70, "any", "limit"),
        (12, "odd", "symmetric, skew, any"),
    ],
)
def test_an_order_that_we_lack_gets_the_nearest_ones(n, kind, words):
    with pytest.raises(CatalogueError, match=words):
        hadamard(n, kind=kind)


@pytest.mark.parametrize("kind", ["symmetric", "skew", "any"])
def test_it_has_every_order_that_the_shipped_catalogue_builds(shipped, kind):
    from catalogue.api.cores import _least_core

    for row in shipped.orders("4-10000", kind=kind):
        assert bool(_least_core(row.order, Kind(kind))) == (row.status == "built"), row.order


def test_it_needs_no_database_and_no_heavy_package(tmp_path):
    script = """
import sys
from catalogue import hadamard
for n in 13696, 18944, 668, 92:
    try:
        hadamard(n)
    except Exception:
        assert n == 668
print({"sqlalchemy", "numba", "yaml", "rich"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
    assert not list(tmp_path.iterdir())


def test_dir_lists_the_public_names():
    assert dir(catalogue) == sorted(catalogue.__all__)
