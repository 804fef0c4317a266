import random
from itertools import combinations

import numpy as np
import plain
import plain_borders
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalogue import CatalogueError, Family
from catalogue.maths.cliques import Effort, OutOfEffortError, find_clique
from catalogue.maths.edge_search import edge_over, find_edge
from catalogue.maths.edges import Edge, EdgeError
from catalogue.maths.shapes import Border

PROTOTYPE = {record["order"]: record for record in plain_borders.records("bordered")}
NARROW = [x for x in plain_borders.records("bordered-published") if x["border"] <= 3]
Z8 = np.add.outer(range(8), range(8)) % 8


def disguised(record):
    blocks = plain_borders.disguise(record, random.Random(5))
    return Family(plain_borders.factors(record), blocks, bordered=True)


@pytest.mark.parametrize("order", PROTOTYPE)
def test_a_disguised_family_gets_an_edge_and_a_symmetric_matrix(order):
    family = disguised(PROTOTYPE[order])
    edge = find_edge(family.family_class, family.masks)
    assert plain_borders.is_hadamard(edge.matrix(), order, symmetric=True)
    assert Family(edge.group, edge.to_json()["blocks"], bordered=True).label == family.label
    assert Edge.from_json(edge.to_json()) == edge == find_edge(family.family_class, family.masks)


@pytest.mark.parametrize("order", PROTOTYPE)
def test_the_prototypes_own_edges_are_read(order):
    edge = Edge.from_json(PROTOTYPE[order])
    assert plain_borders.is_hadamard(edge.matrix(), order, symmetric=True)
    assert edge.to_json()["twist"] == PROTOTYPE[order]["twist"]


@pytest.mark.parametrize("record", NARROW, ids=lambda record: record["v"])
def test_a_family_with_no_twist_gives_a_plain_matrix(record):
    edge = find_edge(disguised(record).family_class)
    order = 4 * (record["v"] + record["border"])
    assert not edge.is_symmetric
    assert plain_borders.is_hadamard(edge.matrix(), order, symmetric=False)
    assert Edge.from_json(edge.to_json()) == edge


@pytest.mark.parametrize("factors", [(4,), (6,), (8,), (2, 4), (9,)])
def test_small_families_of_narrow_types_all_give_matrices(factors):
    g = plain.group(*factors)
    families = [x for x, kind in plain_borders.all_bordered_families(g) if kind[0] in (1, 3)]
    for blocks in random.Random(1).sample(families, min(len(families), 12)):
        found = Family(factors, blocks, bordered=True).family_class
        matrix = find_edge(found).matrix()
        assert plain_borders.is_hadamard(matrix, found.order, symmetric=bool(found.shape))


def test_an_edge_may_need_one_block_to_be_translated():
    family = Family(8, [[0], [0, 1, 3], [0, 1, 3], [3, 7]], bordered=True)
    assert find_edge(family.family_class, family.masks, attempts=1) is None
    edge = find_edge(family.family_class, family.masks, attempts=2)
    assert plain_borders.is_hadamard(edge.matrix(), 60, symmetric=True)


def test_an_image_alone_is_enough_and_cosets_may_have_any_numbers():
    record = PROTOTYPE[668]
    family = Family(record["group"], record["blocks"], bordered=True)
    cosets = [3 * c % 8 for c in record["cosets"]]
    sums = [[20 - 2 * sum(cosets[g] == c for g in x) for c in range(8)] for x in record["blocks"]]
    rows = edge_over(Z8, 3 * np.arange(8) % 8, np.array(sums), Border(7, 8))
    edge = Edge.over(family.group, family.masks, Edge.from_json(record).twist, cosets, rows)
    assert plain_borders.is_hadamard(edge.matrix(), 668, symmetric=True)


def test_a_search_that_fails_ends_and_tells_its_progress():
    found, shares = Family("2x2", plain_borders.NO_EDGE, bordered=True), []
    assert find_edge(found.family_class, watch=shares.append, attempts=2) is None
    assert shares == sorted(shares)
    assert 0 == shares[0] < shares[-1] < 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda r: {"edge": r["edge"][1:]}, "has 12 rows of 16 signs"),
        (lambda r: {"edge": [r["edge"][1], *r["edge"][1:]]}, "not orthogonal"),
        (lambda r: {"edge": [row[4:] + row[:4] for row in r["edge"]]}, "corner"),
        (lambda r: {"twist": [22, 1]}, r"not \(A, B, σB, D\)"),
        (lambda r: {"twist": [0, 1]}, "not an automorphism"),
        (lambda r: {"twist": "x"}, "wrong form"),
        (lambda r: {"cosets": sorted(r["cosets"])}, "cosets are not those"),
        (lambda r: {"blocks": [[0], *r["blocks"][1:]]}, "not a bordered family"),
        (lambda r: {"blocks": [[-1], *r["blocks"][1:]]}, "elements in 0..43"),
    ],
)
def test_a_wrong_edge_is_refused_with_the_cause(change, message):
    with pytest.raises(EdgeError, match=message):
        Edge.from_json(PROTOTYPE[188] | change(PROTOTYPE[188]))


def test_a_gs_family_has_no_edge():
    with pytest.raises(CatalogueError, match="not bordered"):
        find_edge(Family(3, [[0], [0], []]).family_class)


@given(st.integers(0, 10_000), st.sampled_from([0, 600]))
def test_backtracking_agrees_with_trying_every_subset(seed, tabulated):
    rng = np.random.default_rng(seed)
    graph = np.triu(rng.random((11, 11)) < 0.65, 1)
    graph |= graph.T
    quotas = np.array([[True] * 11, rng.random(11) < 0.5])
    cliques = [
        list(four)
        for four in combinations(range(11), 4)
        if graph[np.ix_(four, four)].sum() == 12 and quotas[1, four].sum() == 2
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("catalogue.maths.cliques._TABULATED", tabulated)
        found = find_clique(lambda a, b: graph[np.ix_(a, b)], quotas, [4, 2], Effort(10**6))
    assert found in (cliques or [None])
    with pytest.raises(OutOfEffortError):
        find_clique(lambda a, b: graph[np.ix_(a, b)], quotas, [4, 2], Effort(1))
