"""Symmetric, skew and plain orders and matrices, and those that rest on a border."""

import csv
import json
from collections import Counter
from itertools import product
from pathlib import Path

import check_orders
import numpy as np
import plain
import plain_borders
import pytest
from places import ROOT

from catalogue import CatalogueError, Family, hadamard, read_families
from catalogue.maths.kinds import Kind

PUBLISHED = ROOT / "data" / "published"
OPEN_SKEW = {404, 428, 596, 612, 668, 708, 716, 764, 772, 804, 892, 900, 916, 932, 940}


@pytest.fixture(scope="module")
def tables(shipped):
    return {kind: {x.order: x for x in shipped.orders("4-10000", kind=kind)} for kind in Kind}


def fault(matrix, kind):
    return check_orders.fault(matrix.entries, matrix.shape[0], Kind(kind))


def bordered(name, order):
    record = next(
        r
        for r in plain_borders.records(name)
        if r.get("order", 4 * (r["v"] + r.get("border", 0))) == order
    )
    return Family(record.get("group", record["v"]), record["blocks"], bordered=True)


def test_each_kind_has_its_own_table_of_the_literature(tables):
    skew, others = tables[Kind.SKEW], tables[Kind.ANY]
    unreported = {n for n, row in skew.items() if n <= 1000 and n % 8 and not row.reported_by}
    assert unreported == OPEN_SKEW
    assert (skew[356].status, skew[356].reported_by) == ("reported", ["vxvware2026"])
    assert min(n for n, row in others.items() if not row.reported_by) == 2396
    assert others[4792].reported_by == ["kline2026c"]


def test_a_symmetric_or_skew_order_is_a_plain_one(tables):
    for n, row in tables[Kind.ANY].items():
        assert row.steps or not (tables[Kind.SYMMETRIC][n].steps or tables[Kind.SKEW][n].steps)


def test_what_a_published_recipe_reaches_is_not_marked(tables):
    symmetric = tables[Kind.SYMMETRIC]
    for n in 940, 3148, 3532, 4356, 5700, 8740, 2716, 5980, 8892, 7972, 8612:
        assert symmetric[n].steps and not symmetric[n].unreported, n
    assert symmetric[4356].reported_by == ["kline2026b"]
    assert "gritsenko2021" in symmetric[4356].credit


def test_a_published_family_is_named_beside_ours(tables):
    row = tables[Kind.SKEW][148]
    assert "djokovic1992b" in row.credit + row.known_from
    row = tables[Kind.ANY][428]
    assert "kharaghani2005" in row.credit + row.known_from


@pytest.mark.parametrize("kind", Kind)
def test_matrix_carries_out_the_derivation_of_each_kind(shipped, tables, kind):
    rows = {x.steps[-1].recipe: x for x in list(tables[kind].values())[300::-1] if x.steps}
    assert len(rows) >= 6
    for row in rows.values():
        matrix = shipped.matrix(row.order, kind=kind)
        assert matrix.steps == row.steps
        assert fault(matrix, kind) is None


def test_the_commands_take_a_kind(empty, run):
    assert "Skew Hadamard matrices, 250 orders" in run("orders", "--kind", "skew").out
    assert "catalogue search --order 404 --kind skew\n" in run("orders", 404, "--kind", "skew").out
    assert "catalogue search --order 956\n" in run("orders", 956).out
    assert "catalogue matrix 20 --kind any" in run("orders", 20, "--kind", "any").out
    exported = run("export", "orders", "400-404", "--kind", "skew", "--format", "csv").out
    assert [row["status"] for row in csv.DictReader(exported.splitlines())] == ["built", "open"]
    assert "a skew Hadamard matrix" in run("export", "orders", 4, "--kind", "skew").out
    for kind, old in ("skew", ["--skew"]), ("any", ["--array", "gs"]), ("symmetric", []):
        assert run("matrix", 36, "--kind", kind).out == run("matrix", 36, *old).out != ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["orders", "--kind", "plane"], "symmetric, skew, any"),
        (["export", "orders", "--kind", "propus"], "symmetric, skew, any"),
        (["matrix", 12, "--skew", "--kind", "symmetric"], "--skew cannot go with"),
        (["matrix", 12, "--array", "gs", "--kind", "skew"], "does not give a skew matrix"),
    ],
)
def test_a_wrong_kind_is_refused(empty, run, arguments, words):
    result = run(*arguments)
    assert result.status == 2 and words in result.err


@pytest.mark.parametrize("kind", Kind)
@pytest.mark.parametrize("order", [12, 28, 56])
def test_a_normalised_matrix_keeps_its_kind(empty, run, kind, order):
    assert "normalised" in run("matrix", order, "--kind", kind, "--normalised", "-o", "h.npy").err
    h = np.load("h.npy")
    assert check_orders.fault(h, order, kind) is None
    assert (h[0] == 1).all() and (h[1:, 0] == (-1 if kind is Kind.SKEW else 1)).all()


@pytest.mark.parametrize("kind", Kind)
def test_a_matrix_has_a_shape_a_transpose_and_a_product(empty, kind):
    matrix = empty.matrix(204, kind=kind)
    dense, x = np.asarray(matrix), np.full((204, 2), 100, np.int8)
    assert matrix.shape == (204, 204) and np.array_equal(matrix.T, dense.T)
    assert np.array_equal(matrix @ matrix.T, 204 * np.eye(204))
    assert np.array_equal(matrix @ x, dense @ x)
    assert np.array_equal(x.T @ matrix, x.T @ dense)
    assert np.array_equal(x.T.tolist() @ matrix, x.T @ dense)
    assert str(matrix.T.T) == str(matrix)


def test_a_family_with_a_skew_block_settles_its_skew_order(empty, run):
    family = next(f for f in read_families(PUBLISHED / "djokovic1992b.jsonl") if f.v == 43)
    Path("f.json").write_text(json.dumps({"v": 43, "blocks": family.blocks}))
    assert empty.orders(172, kind="skew")[0].status == "reported"
    said = run("import", "f.json").out
    assert "Skew Hadamard matrices that can now be built:\n  order 172, which was reported" in said
    assert fault(empty.matrix(172, kind="skew"), "skew") is None


def twisted_skew_family():
    """Search Z15 for (A, σA, C, D) with A skew, -σC = C and σD = D, where σ multiplies by 4."""
    g = plain.group(15)

    def fixed_by(unit):
        orbits = {frozenset({x, unit * x % 15}) for x in range(15)}
        return [set().union(*pick) for pick in product(*[[(), orbit] for orbit in orbits])]

    def paf(*blocks):
        return [15 - 4 * (len(x) - np.array(plain.counts(g, x))) for x in blocks]

    lasts = {tuple(-sum(paf(d))): d for d in fixed_by(4)}
    thirds = [(c, sum(paf(c))) for c in fixed_by(11)]
    for a in product(*[(x, 15 - x) for x in range(1, 8)]):
        b = [4 * x % 15 for x in a]
        own = sum(paf(a, b))
        for c, other in thirds:
            if (d := lasts.get(tuple(own + other))) is not None:
                return Family(15, [a, b, c, d])
    raise AssertionError("there is none")


def test_a_twisted_skew_family_gives_its_skew_order(empty):
    family = twisted_skew_family()
    assert fault(empty.matrix(family, kind="skew"), "skew") is None
    empty.add(family, source="mine")
    assert empty.orders(120, kind="skew")[0].credit == ["mine"]
    matrix = empty.matrix(120, kind="skew")
    assert matrix.label == family.label and fault(matrix, "skew") is None


def test_a_twisted_bordered_family_settles_its_symmetric_order(empty):
    assert empty.orders(428)[0].status == "open"
    family = bordered("bordered", 428)
    report = empty.add(family, source="mine")
    assert [tuple(row) for row in report.orders[:2]] == [(428, "open"), (856, "open")]
    row, double = empty.orders(range(428, 857, 428))
    assert row.unreported and double.unreported and row.credit[0] == "mine"
    for order, group in (428, None), (856, None), (428, "2x52"):
        matrix = empty.matrix(order, group=group)
        assert matrix.label == family.label and fault(matrix, "symmetric") is None
    with pytest.raises(CatalogueError, match="no family in Z104"):
        empty.matrix(428, group=104)
    empty.retract(report.imports[0])
    assert empty.orders(428)[0].status == "open"


def test_a_bordered_family_that_is_not_twisted_settles_only_its_plain_order(empty):
    report = empty.add(bordered("bordered-published", 668), source="alpoge2026")
    assert (report.orders, report.skew_orders) == ([], [])
    assert report.plain_orders[0] == (668, "reported")
    assert fault(empty.matrix(668, kind="any"), "any") is None
    assert empty.orders(668)[0].status == "open"


def test_the_published_bordered_families_ship_with_their_edges(shipped, tables):
    for n in 668, 716, 1676, 1772, 1916:
        row = tables[Kind.ANY][n]
        assert row.steps and "alpoge2026" in row.credit + row.known_from
    assert shipped.count(kind="bordered", source="alpoge2026") == 7
    assert fault(shipped.matrix(1916, kind="any"), "any") is None


def test_each_shipped_edge_gives_its_symmetric_matrix(shipped, tables):
    rows = [x for x in tables[Kind.SYMMETRIC].values() if x.recipe.startswith("Bordered family")]
    assert {428, 716, 892, 996} <= {row.order for row in rows if row.unreported}
    for row in rows:
        assert fault(shipped.matrix(row.order), "symmetric") is None
    assert fault(hadamard(856, kind="symmetric"), "symmetric") is None


def test_the_docs_give_the_counts_of_each_kind(tables):
    text = (ROOT / "docs" / "orders.md").read_text(encoding="utf-8")
    for kind, table in tables.items():
        counts = Counter(row.status for row in table.values())
        small = sum(bool(row.steps) for n, row in table.items() if n <= 1000)
        figures = f"| {small} | {counts['built']:,} | {counts['reported']} | {counts['open']} |"
        line = next(line for line in text.splitlines() if line.startswith(f"| `{kind}` |"))
        assert line.endswith(figures)


def test_the_shipped_catalogue_builds_every_plain_order_to_1000_and_most_beyond(tables):
    built = {kind: {n for n, row in tables[kind].items() if row.steps} for kind in Kind}
    assert set(range(4, 1001, 4)) <= built[Kind.ANY]
    assert len(built[Kind.ANY]) >= 2250 and len(built[Kind.SKEW]) >= 1530
