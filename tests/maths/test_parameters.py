import pytest
from places import PRINTED, table_cells

from catalogue import CatalogueError, ParameterSet
from catalogue.constructions.series import construct
from catalogue.maths.parameters import select, series_at, series_on


def test_odd_v_below_50_have_the_sets_of_the_paper_in_its_order():
    cells = [cell for row in table_cells(PRINTED.read_text()) for cell in row[::2]]
    assert len(cells) == 76
    assert list(map(str, select(range(3, 50, 2)))) == cells


def test_sets_agree_with_trying_all_sizes():
    for v in range(2, 45):
        sizes = range(v // 2 + 1)
        assert [(p.x, p.y, p.z) for p in ParameterSet.all(v)] == [
            (x, y, z)
            for x in sizes
            for y in sizes
            for z in range(x + 1)
            if (v - 2 * x) ** 2 + 2 * (v - 2 * y) ** 2 + (v - 2 * z) ** 2 == 4 * v
        ]


def test_theorems_1_and_2_up_to_the_limit():
    barred = {2 ** (2 * k + 1) * (8 * m + 7) for k in range(6) for m in range(200)}
    assert {v for v in range(2, 2501) if not ParameterSet.all(v)} == {
        v for v in barred if v <= 2500
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("43:19,18,17", "not 4v = 172"),
        ("43:18,18,19", "x ≥ z"),
        ("(43;19,18,17,18;30)", "middle sizes"),
        ("(43;19,18,18,18;31)", "λ must be"),
        ("43:19", "not a parameter set"),
        ("50-40", "empty range"),
        ("2501", "limit of v ≤ 2,500"),
        ("abc", "not V, V1-V2 or PARAMS"),
    ],
)
def test_a_malformed_selection_names_its_cause(text, cause):
    with pytest.raises(CatalogueError, match=cause):
        select(text)


def test_the_series_land_where_their_families_do():
    """The large v have q = 5^4, 3^6, 3^7 and 7^4."""
    for v in *range(2, 130), 313, 365, 547, 1201:
        built = {name: construct(name, v).parameter_sets for name in series_at(v)}
        assert built == {
            name: sets
            for name in "TX"
            if (sets := [p for p in ParameterSet.all(v) if name in series_on(p)])
        }
