import pytest

from catalogue import ParameterSet
from catalogue.api.shipped import known_sources
from catalogue.constructions.planner import Planner
from catalogue.constructions.recipes import FAMILIES, RECIPES, of_families

# What the first release held, beyond the series.
PROPUS = {*range(3, 58, 2), 61, 63, 65, 67, 73, 79, 91, 93, 97, 133, 183, 219}
HELD = {"propus": PROPUS, "skew": {13, 19, 25, 31, 43, 61}}
ORDERS = range(4, 10_001, 4)


def built(held, recipes=RECIPES):
    planner = Planner(held, recipes)
    return [n for n in ORDERS if planner.plan("symmetric", n)]


def test_the_recipes_of_the_literature_reach_the_counts_that_were_worked_out_for_them():
    """The figures are from a separate computation, which did not put the series T in plug form."""

    def counts(held):
        orders = built(held, [r for r in RECIPES if r.name != "Series T in plug form"])
        return sum(n <= 1000 for n in orders), len(orders)

    more = {"propus": PROPUS | {59, 109, 191}, "twisted": {213, 247, 259, 267, 403}}
    assert counts(HELD) == (227, 1791)
    assert counts(HELD | more | {"golay": {50, 74, 194}}) == (238, 1830)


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
    }.items(),
)
def test_the_first_orders_that_need_each_recipe(name, orders):
    planner = Planner(HELD | {"golay": {50, 74, 194}})
    assert {planner.plan("symmetric", n).recipe.name for n in orders} == {name}


def test_each_family_that_is_wanted_would_settle_its_order():
    planner, tried = Planner(HELD), set()
    for n in ORDERS[:650]:
        wanted = planner.wanted("symmetric", n)
        assert bool(wanted) != bool(planner.plan("symmetric", n))
        for kind, v in wanted:
            if key := FAMILIES.get(kind):
                assert Planner(HELD | {key: {v, *HELD.get(key, ())}}).plan("symmetric", n)
                tried.add(kind)
    assert tried >= {"propus family", "family with a skew block", "periodic Golay pair"}


def test_nothing_is_wanted_that_sums_of_squares_rule_out():
    assert ("conference", 214) not in Planner({}).wanted("symmetric", 428)  # 213 = 3 · 71
    assert ("periodic Golay pair", 78) not in Planner({}).wanted("two-circulant", 156)
    for v in range(2, 130):
        wanted = Planner({}, of_families("symmetric")).wanted("symmetric", 4 * v)
        assert not wanted or (("propus family", v) in wanted) == bool(ParameterSet.all(v))


def test_every_recipe_credits_a_shipped_source():
    assert {key for recipe in RECIPES for key in recipe.sources} <= set(known_sources())
