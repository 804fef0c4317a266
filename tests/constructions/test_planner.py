import pytest

from catalogue import ParameterSet
from catalogue.api.shipped import known_sources
from catalogue.api.stock import tabled
from catalogue.constructions.ingredients import Families, Form, Table
from catalogue.constructions.planner import Planner
from catalogue.constructions.recipes import EARLIER_RECIPES, RECIPES, of_families, plugs

# What the first release held, beyond the series.
PROPUS = {*range(3, 58, 2), 61, 63, 65, 67, 73, 79, 91, 93, 97, 133, 183, 219}
HELD = {Families.PROPUS: PROPUS, Families.SKEW: {13, 19, 25, 31, 43, 61}}
PAIRS = {Families.GOLAY: {50, 74, 194}}
ORDERS = range(4, 10_001, 4)


def test_the_recipes_of_the_literature_reach_the_counts_that_were_worked_out_for_them():
    """The figures are from a separate computation, which did not put the series T in plug form."""

    def counts(held):
        planner = Planner(held, [r for r in EARLIER_RECIPES if r is not plugs.SERIES_T])
        orders = [n for n in ORDERS if planner.plan(Form.SYMMETRIC, n)]
        return sum(n <= 1000 for n in orders), len(orders)

    more = {Families.PROPUS: PROPUS | {59, 109, 191}, Families.TWISTED: {213, 247, 259, 267, 403}}
    assert counts(HELD) == (227, 1791)
    assert counts(HELD | more | PAIRS) == (238, 1830)


@pytest.mark.parametrize(
    ("name", "orders"),
    {
        "Design": [756, 1892],
        "Spence": [612, 1300],
        "Miyamoto": [324, 356, 772],
        "Seberry–Balonin": [1804, 1836],
        "Yamada–Kiyasu": [412, 508, 604],
        "Golay": [404, 596, 1556],
        "Conference product": [952, 1672],
        "Wallis–Whiteman": [4356],
        "Kline": [8740],
        "Quaternary product": [4120, 5768, 6424, 7304, 7832, 9064, 9928],
    }.items(),
)
def test_the_first_orders_that_need_each_recipe(name, orders):
    planner = Planner(HELD | PAIRS | tabled())
    assert {planner.plan(Form.SYMMETRIC, n).recipe.name for n in orders} == {name}


@pytest.mark.parametrize("form", [Form.SYMMETRIC, Form.SKEW, Form.ANY])
def test_each_family_that_is_wanted_would_settle_its_order(form):
    planner, tried = Planner(HELD), set()
    for n in ORDERS[:400]:
        wanted = planner.wanted(form, n)
        assert bool(wanted) != bool(planner.plan(form, n))
        for sort, v in wanted:
            if isinstance(sort, Families):
                assert Planner(HELD | {sort: {v, *HELD.get(sort, ())}}).plan(form, n)
                tried.add(sort)
    assert Families.SKEW in tried
    assert (Families.PROPUS in tried) == (form is not Form.SKEW)


def test_nothing_is_wanted_that_sums_of_squares_rule_out():
    assert (Form.CONFERENCE, 214) not in Planner({}).wanted(Form.SYMMETRIC, 428)  # 213 = 3 · 71
    assert (Families.GOLAY, 78) not in Planner({}).wanted(Form.TWO_CIRCULANT, 156)
    for v in range(2, 130):
        wanted = Planner({}, of_families(RECIPES)).wanted(Form.SYMMETRIC, 4 * v)
        assert not wanted or ((Families.PROPUS, v) in wanted) == bool(ParameterSet.all(v))


def test_every_recipe_and_table_credits_a_shipped_source():
    keys = {key for recipe in RECIPES for key in recipe.sources}
    keys |= {entry.source for table in Table for entry in tabled()[table].values()}
    assert keys <= set(known_sources())
