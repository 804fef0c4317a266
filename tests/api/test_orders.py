import csv
import hashlib
import json
import random
import re
import shutil
from functools import cache
from pathlib import Path

import check_orders
import manifest
import numpy as np
import plain
import pytest
from places import FIXTURES, ROOT

from catalogue import (
    Catalogue,
    CatalogueError,
    Family,
    LimitError,
    Tally,
    compare_matrices,
    dedupe,
    read_families,
    write_matrix,
)
from catalogue.api import literature
from catalogue.api import shipped as loader
from catalogue.api.orders import settled
from catalogue.constructions.ingredients import Families
from catalogue.constructions.series import construct
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import gs_array

OPEN = {428, 476, 652, 668, 716, 836, 852, 856, 892, 956, 980, 996}
REFERENCE = ROOT.parent / "shared" / "reference" / "symmetric-orders.tsv"
PAIR = ROOT / "data" / "published" / "djokovic2015.jsonl"


@pytest.fixture(scope="module")
def table(shipped):
    return {row.order: row for row in shipped.orders("4-10000")}


def test_the_shipped_catalogue_builds_nearly_all_that_is_known(table):
    small = [row for n, row in table.items() if n <= 1000]
    assert sum(row.status == "built" for row in small) >= 249
    assert sum(row.status == "built" for row in table.values()) >= 1963
    assert [row.order for row in small if row.status == "reported"] == []
    assert {row.order for row in small if row.status == "open" or row.unreported} == OPEN


def test_the_example_of_the_design(shipped, run):
    (row,) = run("--db", shipped.path, "orders", 356, "--json").json["orders"]
    assert (row["order"], row["status"], row["reported_by"]) == (356, "built", ["kishan2026"])
    assert [(step["order"], step["recipe"], step["source"]) for step in row["steps"]] == [
        (44, "Paley I", "paley1933"),
        (356, "Miyamoto", "kishan2026"),
    ]


@pytest.mark.skipif(not REFERENCE.exists(), reason="the reference table is not in ../shared")
def test_the_reports_are_those_of_the_reference_table(table):
    lines = [line.split() for line in REFERENCE.read_text().splitlines() if line[0].isdigit()]
    later = {int(v): key for v, key in lines}
    assert (len(later), list(later.values()).count("-")) == (595, 486)
    later |= {4356 // 4: "kline2026b", 8740 // 4: "kline2026"}  # ORDERS.md adds these to it
    for v in range(1, 2500, 2):
        for n in (4 * v << k for k in range(12) if 4 * v << k <= 10_000):
            key = later.get(v, "census2025")
            assert table[n].reported_by == [] if key == "-" else key in table[n].reported_by


def test_every_source_of_the_literature_has_a_citation():
    keys = {key for n in range(4, 10_000, 8) for key in literature.reports(n)}
    assert len(keys) == 12
    assert keys | set(literature.searches_in_print(63)) <= set(loader.known_sources())


def test_nothing_that_was_known_is_marked_as_ours(table):
    assert table[852].unreported and table[1704].unreported
    assert table[1304].steps[0].source == "paley1933"  # the table of orders has only 4 · 163
    assert not table[1304].unreported and not table[4048].unreported  # which is 44 · 92
    assert not any(row.unreported and row.reported_by for row in table.values())
    earlier = {92: "balonin2017", 172: "dimatteo2015", 236: "abuzin2019", 436: "balonin2018b"}
    for n, key in (earlier | {764: "djokovic2022", 988: "vxvware2026"}).items():
        assert key in table[n].cells[-1]
    assert "paley1933" in table[36].cells[-1] and "paley1933" in table[72].cells[-1]


def test_a_report_is_not_a_matrix(empty):
    (row,) = empty.orders(172)
    assert (row.status, row.steps, row.reported_by) == ("reported", [], ["census2025"])
    with pytest.raises(CatalogueError, match=r"reported by census2025.*family with v = 43"):
        empty.matrix(172)


def test_an_import_settles_an_order_and_what_follows_from_it(empty, run):
    assert [row.status for row in empty.orders(range(596, 1193, 596))] == ["reported"] * 2
    assert "596" in run("import", PAIR, "--source", "pair").out
    row, double = empty.orders(range(596, 1193, 596))
    assert [step.recipe for step in double.steps] == ["Golay", "Doubling"]
    assert row.steps[-1].sources == ("kishan2026", "pair")
    assert check_orders.fault(empty.matrix(596).entries, 596, "symmetric") is None
    assert [row.order for row in settled({}, {Families.TWISTED: {213}})[Kind.SYMMETRIC]] == [
        852,
        1704,
    ]
    assert not any(settled({Families.GS: {3}}, {Families.GS: {3, 5}}).values())


def test_matrix_carries_out_the_derivation_that_orders_shows(shipped, table):
    rows = {row.steps[-1].recipe: row for row in list(table.values())[:250] if row.steps}
    assert len(rows) >= 12
    for row in rows.values():
        matrix = shipped.matrix(row.order)
        assert matrix.steps == row.steps
        assert check_orders.fault(matrix.entries, row.order, "symmetric") is None


def test_the_tool_finds_each_kind_of_fault(empty):
    matrix = empty.matrix(12).entries
    assert "not skew" in check_orders.fault(matrix, 12, "skew")
    assert "not symmetric" in check_orders.fault(matrix[::-1], 12, "symmetric")
    matrix[11, 11] *= -1
    assert "row 11" in check_orders.fault(matrix, 12, "symmetric")


@pytest.mark.parametrize(
    ("array", "order"), [("skew", 648), ("skew", 1296), ("gs", 824), ("gs", 356)]
)
def test_the_other_arrays_gain_from_the_recipes(empty, array, order):
    assert check_orders.fault(empty.matrix(order, array=array).entries, order, array) is None


def test_the_orders_of_the_first_release_keep_their_matrices(shipped):
    """Among them are those where a family or a pair that shipped later would come first."""
    for line in (FIXTURES / "matrices.tsv").read_text().splitlines()[2:]:
        array, order, digest = line.split()
        entries = shipped.matrix(order, array=array).entries
        assert hashlib.sha256(entries.tobytes()).hexdigest()[:16] == digest, line


def test_new_shipped_data_changes_no_matrix_but_a_users_family_is_used(tmp_path, monkeypatch):
    (tmp_path / "data" / "published").mkdir(parents=True)
    shutil.copy(ROOT / "data" / "sources.yaml", tmp_path / "data")
    shutil.copy(PAIR, tmp_path / "data" / "published")
    monkeypatch.setattr(loader, "DATA", tmp_path / "data")
    manifest.main()
    catalogue = Catalogue()
    assert catalogue.matrix(296, array="gs").origin == "the series T at v = 37"
    assert catalogue.matrix(148, array="two-circulant").label.startswith("74.")
    catalogue.import_files(PAIR, source="mine")
    assert catalogue.matrix(296, array="gs").label.startswith("74.")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([668], ["is open in the sources that we hold, as of November 2026", "v = 167"]),
        ([856], ["is open", "covers only 4v with v odd", "v = 107 or 214"]),
        ([7292], ["reported by", "v = 1823", "conference matrix of order 3646"]),
        ([5848], ["86 (in print, but not held: arXiv:2610.08893)"]),
        ([1180], ["a family with a skew block with v = 37"]),
        ([356, "--skew"], ["reported by vxvware2026", "skew block with v = 89"]),
        ([668, "--array", "gs"], ["reported by math74", "or by a GS family with v = 167"]),
        ([60, "--array", "two-circulant"], ["No family could give it"]),  # 30 is no a² + b²
        ([100, "--group", "5x5"], ["no such family in Z5 × Z5"]),
        ([104, "--group", "5x5"], ["no family in Z5 × Z5 gives order 104"]),
    ],
)
def test_a_refusal_says_what_is_known_and_what_would_settle_it(empty, run, arguments, words):
    result = run("matrix", *arguments)
    assert result.status == 2
    assert all(text in result.err for text in words), result.err


def test_the_views_of_the_command(shipped, run):
    @cache
    def shown(*arguments):
        return " ".join(run("--db", shipped.path, "orders", *arguments).out.split())

    assert len(run("--db", shipped.path, "orders").out.splitlines()) < 20
    assert "Only reported, by census2025: 7292." in shown("7280-7300")
    assert re.search("with no report in those sources: [0-9, ]*852", shown())
    assert "956." in shown("--open") and "940" not in shown("--open")
    assert "Kishan Kumar, New Hadamard matrices" in shown(356) and "not refereed" in shown(356)
    assert "first" not in shown(852) + shown(236) + shown("800-1000", "--all")
    assert [
        row["order"] for row in json.loads(shown("900-1000", "--open", "--json"))["orders"]
    ] == [956]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("10", "multiple of 4"), ("0", "multiple of 4"), ("x", "N1-N2"), ("9-5", "write 5-9")],
)
def test_bad_orders_are_refused(empty, text, cause):
    with pytest.raises(CatalogueError, match=cause):
        empty.orders(text)


@pytest.mark.parametrize("selection", [10_004, "4-10004", range(10**12)])
def test_the_limit_is_named(empty, selection):
    with pytest.raises(LimitError, match="10,000"):
        empty.orders(selection)


def test_exports_agree_with_the_table(shipped, table):
    def exported(format):
        return "".join(shipped.export("orders", "840-960", format=format, standalone=True))

    expected = [(n, table[n].status) for n in range(840, 961, 4)]
    document = json.loads(exported("json"))
    assert [(row["order"], row["status"]) for row in document["orders"]] == expected
    assert {"paley1933", "kishan2026"} <= {source["key"] for source in document["sources"]}
    rows = csv.DictReader(exported("csv").splitlines())
    assert [(int(row["order"]), row["status"]) for row in rows] == expected
    assert "| 852 | built † |" in exported("markdown")
    assert "| 956 | open |  |  |  |" in exported("markdown")


@pytest.mark.parametrize("factors", [(8,), (3, 3), (2, 4)])
def test_a_twisted_class_gives_a_symmetric_matrix_in_any_disguise(empty, factors):
    g, rng = plain.group(*factors), random.Random(0)
    families = {f.label: f for f in (Family(factors, x) for x in plain.all_gs_families(g))}
    twisted = [f for f in families.values() if f.family_class.twisted]
    assert twisted
    for family in twisted:
        matrix = empty.matrix(Family(factors, plain.disguise(g, family.blocks, rng)))
        assert matrix.array == "twisted"
        assert check_orders.fault(matrix.entries, 4 * g.v, "symmetric") is None


@pytest.mark.parametrize("v", [213, 245])
@pytest.mark.parametrize("orbits", [False, True])
def test_latex_gives_a_twisted_class_in_twisted_form(shipped, v, orbits):
    labels = [x.label for x in shipped.classes(v, kind="twisted")]
    text = "".join(shipped.export("families", v, kind="twisted", orbits=orbits))
    Path("twisted.tex").write_text(text, encoding="utf-8")
    tally = Tally()
    assert [x.label for x in dedupe("twisted.tex", tally=tally)] == labels
    assert not tally.problems
    family = next(read_families("twisted.tex"))
    group, images = family.group, map(int, re.search(r"sigma=.mbox.([0-9:]+)", text)[1].split(":"))
    rows = np.array([group.coordinates[image] for image in images])
    a, b, c, d = ({group.coordinates[g] for g in block} for block in family.blocks)

    def twisted(block, sign=1):
        return {tuple(sign * np.array(x) @ rows % group.factors) for x in block}

    assert (twisted(a, -1), twisted(b), twisted(d)) == (a, c, d)


@pytest.mark.parametrize("array", [np.zeros((4, 4)), np.ones(4), np.array([["+"]])])
def test_a_numpy_file_that_is_no_matrix_of_signs_is_refused(array):
    np.save("x.npy", array)
    with pytest.raises(CatalogueError, match=r"x\.npy: a NumPy file must hold"):
        list(read_families("x.npy"))
    Path("x.npy").write_bytes(Path("x.npy").read_bytes()[:-2])
    with pytest.raises(CatalogueError, match=r"x\.npy: (cannot be read|a NumPy file must)"):
        list(read_families("x.npy"))


@pytest.mark.parametrize(("order", "group", "name"), [(852, 213, "h.npy"), (980, "7x35", "h.txt")])
def test_a_twisted_matrix_reads_back_as_its_family(shipped, order, group, name):
    write_matrix(matrix := shipped.matrix(order), name)
    (family,) = read_families(name, group=group)
    assert family.label == matrix.label


def test_twisted_blocks_are_used_as_given(shipped):
    from catalogue.maths.integers import elements_of
    from catalogue.maths.twists import twisted_form

    twist, masks = twisted_form(next(shipped.classes(213, kind="twisted")).family_class)
    a, b, c, d = ({2 * g % 213 for g in elements_of(mask)} for mask in masks)
    matrix = shipped.matrix(Family(213, [a, b, c, d])).entries
    assert matrix[0, :213].tolist() == [1 if twist[y] in a else -1 for y in range(213)]
    assert matrix[213, :213].tolist() == [-1 if -twist[y] % 213 in c else 1 for y in range(213)]


def test_a_file_a_family_and_a_listing_serve_as_a_label(printed, run):
    listed = next(printed.classes(19))
    for value in listed, printed.family(listed.label):
        assert np.array_equal(printed.matrix(value), printed.matrix(listed.label))

    family = construct("X", 21)
    a, b, _, d = family.blocks
    Path("given.txt").write_text(str([list(a), list(b), list(b), list(d)]))
    Path("shuffled.txt").write_text(str([list(b), list(a), list(d), list(b)]))
    count = printed.count()
    for name, note in ("given.txt", "as given"), ("shuffled.txt", "rearranged"):
        assert note in run("matrix", name, "-o", "h.npy").err
        assert check_orders.fault(np.load("h.npy"), 84, "symmetric") is None
    run("matrix", "given.txt", "--skew", "-o", "h.npy")
    assert np.array_equal(np.load("h.npy"), gs_array(family.group, family.masks))
    assert printed.count() == count
    assert "overwrite" in run("matrix", "given.txt", "-o", "given.txt").err


def test_a_matrix_is_safe_to_multiply(empty):
    matrix = empty.matrix(204)
    write_matrix(matrix, "h.npy")
    assert matrix.entries.dtype == np.int8
    for h in np.asarray(matrix), np.load("h.npy"):
        assert np.array_equal(h @ h.T, 204 * np.eye(204))
    assert compare_matrices(empty.matrix(12), empty.matrix(12, array="skew")).equivalent
    with pytest.raises(CatalogueError, match="not a matrix of ±1"):
        write_matrix(np.eye(4), "h.txt")


def test_a_long_check_reports_its_progress_and_reads_every_row(empty):
    from catalogue.maths.matrices import is_hadamard

    shares = []
    entries = empty.matrix(1104, watch=shares.append).entries
    assert shares == sorted(shares) and 0 <= shares[0] < shares[-1] <= 1
    for copy, original in (1103, 0), (1103, 1102), (512, 511):
        wrong = entries.copy()
        wrong[copy] = wrong[original]
        assert not is_hadamard(wrong)
