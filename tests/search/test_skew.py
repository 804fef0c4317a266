import plain
import pytest

from catalogue import SearchOptions


@pytest.mark.parametrize(("v", "group"), [(3, None), (9, None), (37, None), (9, "3x3")])
def test_a_family_with_a_skew_block_is_found(empty, v, group):
    (listed,) = empty.search(
        v, SearchOptions(method="skew", group=group, first=True, jobs=1, time=4)
    ).families()
    g = plain.group(*listed.family_class.group.factors)
    assert plain.is_family(g, listed.blocks)
    sets = (x for block in listed.blocks for x in plain.translates(g, block))
    assert any(x | {g.neg[y] for y in x} == set(range(1, v)) and 2 * len(x) < v for x in sets)


def test_where_no_block_can_be_skew(run):
    assert "even" in run("search", 10, "--method", "skew").err
    result = run("search", 13, "--method", "skew", "--multipliers", -1, "-o", "out.jsonl")
    assert (result.status, "no suitable multipliers" in result.err) == (0, True)
