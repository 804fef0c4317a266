"""Lifting as a whole: against brute force, and from the command line."""

import json
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import solve_quotients
from plain_lifts import Plain

from catalogue import SearchOptions, read_families
from catalogue.search.lift import cost, step
from catalogue.search.lift.chains import named
from catalogue.search.lift.plan import lift
from catalogue.search.lift.small_quotients import unsolvable_quotient
from catalogue.search.plan import Output
from catalogue.search.quotients import quotients
from catalogue.search.request import read_command
from catalogue.search.space import Space


def space_of(text):
    subject, options = read_command(f"catalogue search {text}")
    return Space.of(subject, options), options


def compare_with_brute_force(text):
    """Return the number of families that lifting found."""
    (given, options), count = space_of(text), 0
    for bare, sizes in (
        (x, y) for x in given.with_each_border() for y in x.shape.sizes(x.group.order)
    ):
        space, expected = replace(bare, sizes=sizes), Plain(bare).families(sizes)
        if unsolvable_quotient(space):
            assert not expected
            continue
        plan = lift(space, options)
        shards = (plan.work(shard)[0] for shard in range(6 if expected else 1))
        rows = next((rows for rows in shards if len(rows)), [])
        found = plan.families([Output(0, len(rows), lambda rows=rows: rows)], 0).masks.tolist()
        assert set(map(tuple, found)) <= expected
        assert bool(found) == bool(expected), sizes
        count += len(found)
    return count


@pytest.mark.parametrize(
    "text",
    [
        *("2", "3", "5", "7", "9", "12 --twist 5", "15 --twist 4", "15 --multipliers 4"),
        *("21 --twist 8 --multipliers 4", "25 --multipliers 6", "33 --twist 10 --multipliers 4"),
        *("39 --twist 14 --multipliers 16", "19 --multipliers 7", "28 --twist 13 --multipliers 9"),
        *("9 --group 3x3 --twist 3:2", "8 --group 2x4 --twist 4:3", "8 --group 2x4 --twist 6:1"),
        "25 --group 5x5 --twist 5:4 --multipliers 10:1",
        *(f"{v} --border 1/1 --twist {twist}" for v, twist in [(7, 1), (8, 3), (10, 1), (12, 7)]),
        *(f"12 --border {kind} --twist 5" for kind in ["2/2", "3/3", "3/4", "5/6"]),
        *("12 --group 2x6 --border 3/4 --twist 9:1", "16 --border 7/8 --twist 7 --multipliers 9"),
        *("9 --shape skew", "19 --shape skew --multipliers 7", "13 --shape skew --multipliers 12"),
        *("15 --shape twisted-skew --twist 4", "21 --shape twisted-skew --twist 8 --multipliers 4"),
        *("5 --shape paired-skew", "13 --shape paired-skew --multipliers 3"),
    ],
)
def test_lifting_finds_a_family_just_where_brute_force_does(text, monkeypatch):
    monkeypatch.setattr(step, "_WORTH_PARITY", 0)
    compare_with_brute_force(text)


@pytest.mark.parametrize(
    "text",
    [
        "15 --twist 4 --multipliers 1 --chain 5,3",
        "28 --twist 13 --multipliers 9 --chain 7,14,4,28",
        "12 --twist 5 --multipliers 1 --chain 3,6,4",
        "15 --shape twisted-skew --twist 4 --multipliers 1 --chain 5,3",
    ],
)
def test_so_does_a_chain_with_a_side(text):
    assert compare_with_brute_force(text)


@pytest.mark.parametrize(
    "text",
    [
        "12 --twist 5 --multipliers 1 --chain 2,6",
        "12 --border 5/6 --cosets 6 --twist 5 --multipliers 1 --chain 3,6",
        "12 --group 2x6 --border 3/4 --cosets 2 --twist 9:1 --multipliers 1 --chain 4",
        "28 --twist 13 --multipliers 9 --chain 2,14",
    ],
)
def test_solving_every_quotient_counts_the_families_of_brute_force(text):
    (bare, options), counts = space_of(text), []
    plain, chain = Plain(bare), [quotients(bare.orbits)[0]]
    chain += [quotient for (quotient,) in named(bare, options.chain)]
    for sizes in bare.shape.sizes(plain.v):
        counts.append(len(list(solve_quotients.solutions(replace(bare, sizes=sizes), chain))))
        assert counts[-1] == len(plain.families(sizes))
    assert any(counts)


def test_a_side_is_taken_only_where_it_pays():
    assert lift(*space_of("119 --twist 50 --sizes 59,52,57")).chain == "17,7,119"
    assert lift(*space_of("213 --twist 70 --multipliers 199 --sizes 95,101,102")).chain == "71,213"


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("287 --twist 83 --multipliers 141 --sizes 142,132,139", 7),
        ("104 --border 3/4 --cosets 4 --twist 25 --sizes 49,45,52", 8),
        ("213 --twist 70 --multipliers 199 --sizes 95,101,102", None),
    ],
)
def test_a_quotient_rules_out_blocks_that_exist(text, order):
    assert unsolvable_quotient(space_of(text)[0]) == order


def test_a_find_is_stored_with_a_command_that_repeats_it(empty, run):
    result = run("search", 213, "--twist", 70, "--multipliers", 199, "--first", "--jobs", 1)
    (listed,) = empty.classes(213)
    assert "twisted" in listed.family_class.kinds
    assert not empty.status(213)[0].classes
    command = result.out.split("To repeat it: catalogue ")[1].splitlines()[0]
    assert "--chain 71,213" in command
    assert run(*shlex.split(command), "--jobs", 1, "-o", "again.jsonl").status == 0
    assert [family.label for family in read_families("again.jsonl")] == [listed.label]
    (record,) = json.loads(Path("again.jsonl.run.json").read_text())["runs"]
    assert (record["twist"], record["parameters"], record["finished"]) == ("70", None, False)
    assert empty.verify().ok


def test_a_command_gives_the_same_shards_whatever_the_estimate_says(monkeypatch):
    text = "248 --border 1/1 --twist 61 --multipliers 25 --sizes 123,124,124"
    plan = lift(*space_of(text))
    rows = [plan.work(shard) for shard in range(4)]
    monkeypatch.setattr(cost, "_best", lambda ways, most=1: [max(ways, key=lambda x: x.effort)])
    assert lift(*space_of(text)).chain != plan.chain
    subject, options = read_command(plan.details["command"])
    again = lift(Space.of(subject, options), options)
    assert again == plan
    for shard, (found, tried) in enumerate(rows):
        assert (np.array_equal(again.work(shard)[0], found), again.work(shard)[1]) == (True, tried)


def test_an_ambiguous_chain_is_written_out():
    text = "104 --group 2x52 --border 3/4 --cosets 2 --twist 52:53 --multipliers 1 --sizes 49,45,52"
    assert lift(*space_of(f"{text} --chain 13,26,52")).chain.count("/") == 1


@pytest.mark.parametrize(
    ("arguments", "kind"),
    [("--order 92 --border 1/1", "symmetric"), ("--order 60 --kind skew", "skew")],
)
def test_a_search_for_an_order_stops_at_a_matrix(empty, run, arguments, kind):
    result = run("search", *arguments.split(), "--jobs", 1, "--json")
    assert sum(record["classes"] for record in result.json["runs"]) == 1
    order, (listed,) = int(arguments.split()[1]), empty.classes(kind="any")
    matrix = empty.matrix(listed.label, kind=kind).entries.astype(int)
    assert (matrix @ matrix.T == order * np.eye(order)).all()
    assert (
        matrix == matrix.T if kind == "symmetric" else matrix + matrix.T == 2 * np.eye(order)
    ).all()


def test_with_no_twist_it_finds_propus_families_and_proves_nothing(empty):
    report = empty.search("35:16,15,13", SearchOptions(method="lift", twist=1, first=True))
    (row,) = empty.status("35:16,15,13")
    assert (row.classes, row.open, row.complete) == (len(report.families()), False, False)
    assert not empty.search("5:1,2,1", SearchOptions(method="lift")).families()
    assert empty.status("5:1,2,1")[0].open


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("213 --twist 2", "the twist 2 is no involution of Z213: its square is 4"),
        ("213 --twist 3", "the twist 3 is not a unit modulo 213"),
        ("213 --twist 1,70", "one automorphism"),
        ("213 --twist x", "not a list of units"),
        ("213 --twist 1:2", "one element of Z213 for each factor"),
        ("411 --twist 136 --multipliers 1", "411 orbits, and the limit is 400"),
        ("213 --chain 71", "--chain needs --twist and --multipliers"),
        (
            "213 --twist 70 --multipliers 25 --chain 5",
            "no quotient 5 of Z213; choose from 3 71 213",
        ),
        ("213 --twist 70 --multipliers 25 --chain 71,71", "no step leads to 71"),
        ("213 --twist 70 --multipliers 25 --chain 7-1", "not a list of quotients"),
        ("104 --border 3/5", "3/5 is no type of border"),
        ("106 --border 3/4", "needs a v that 4 divides"),
        ("104 --cosets 4", "--cosets goes with --border"),
        ("104 --border 3/4 --twist 1 --multipliers 1 --cosets 2", "Z104 has: 4"),
        ("43:19,18,18 --border 1/1", "give just v"),
        ("21 --kind skew --border 1/1", "a skew one has no border"),
        ("21 --method skew --twist 8", "that shape has no twist"),
        ("21 --shape round", "choose from twisted, skew"),
        ("--order 430", "a multiple of 4"),
        ("107 --order 428", "either"),
        ("", "either"),
        ("213 --twist 70 --sizes 1,2,3", "choose from"),
        ("213 --twist 70 --method orbits", "go with --method lift"),
        ("49 --group 7x7 --twist 7:6 --multipliers 8:1", "8:1 does not commute with the twist 7:6"),
        ("49 --group 7x7 --twist 7:14", "7:14 is not an automorphism of Z7 × Z7"),
        ("27 --group 3x9 --twist 1:9", "1:9 is not an automorphism"),
        ("49 --group 7x7 --multipliers 8:1", "--method lift takes"),
        ("343 --group 7x7x7 --method lift", "too many automorphisms"),
    ],
)
def test_a_bad_twist_or_multiplier_is_named(run, tmp_path, arguments, message):
    result = run("search", *arguments.split())
    assert (result.status, message in " ".join(result.err.split())) == (2, True), result.err
    assert not list(tmp_path.iterdir())
