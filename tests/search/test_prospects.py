"""The estimate, the ranking, and the campaign that follows it."""

from dataclasses import replace
from itertools import islice
from pathlib import Path

import campaign
import pytest
from benchmark_search import exact_counts

from catalogue import Family, ParameterSet, SearchOptions
from catalogue.formats.run_files import read_edges, read_runs
from catalogue.maths.integers import elements_of
from catalogue.maths.run_record import RunRecord
from catalogue.search.agenda import tasks_for
from catalogue.search.lift.plan import Lift
from catalogue.search.methods import choose
from catalogue.search.prospects import campaign as loop
from catalogue.search.prospects.ranking import Prospect, ranked
from catalogue.search.request import read_command
from catalogue.search.run.tasks import Observer, Progress
from catalogue.search.space import Space


def test_the_estimate_is_within_a_factor_of_three_of_most_exact_counts():
    spaces = exact_counts()[::3]
    assert sum(plan.multipliers != (1,) for plan, _ in spaces) >= 10
    assert len(spaces) >= 30
    close = [1 / 3 < plan.estimate_finds().classes / count < 3 for plan, count in spaces]
    assert sum(close) > 0.8 * len(close)


def test_prospects_rank_spaces_and_show_what_was_tried(empty, run, monkeypatch):
    before = empty.prospects(213)
    assert [row.seconds for row in before] == sorted(row.seconds for row in before)
    best = before[0]
    assert (best.order, best.twist, best.method, best.tried_seconds) == (852, "70", "lift", 0)
    monkeypatch.setattr(loop, "_FIRST_SURVEY", 1000)
    assert (
        run("search", 213, "--time", 1000, "--method", "lift", "--first", "--jobs", 1).status == 0
    )
    (found,) = [row for row in empty.prospects(213) if row.found]
    assert found.command == best.command
    assert not empty.prospects(213, only_open=True)


def test_more_memory_shortens_a_hard_lift_and_enters_its_command(empty, run):
    usual = empty.prospects("119:59,52,57")[0]
    roomy = run("prospects", "119:59,52,57", "--memory", "8G", "--json").json["prospects"][0]
    assert roomy["seconds"] < usual.seconds / 2
    assert roomy["command"].endswith(" --memory 8G")
    assert "--memory" not in usual.command
    assert "--memory 'lots' is not a size" in run("prospects", 119, "--memory", "lots").err


def test_a_prime_is_left_to_the_two_passes(empty, run):
    printed = run("prospects", "163:79,73,78").out
    assert "catalogue search 163:79,73,78 --method orbits --multipliers 58 --first" in printed
    assert "No space" in run("prospects", 167).out


def test_orbits_starts_where_the_estimate_expects_classes():
    (task,) = tasks_for("63:30,30,24", SearchOptions(method="orbits", time=1000))
    plans = {x.plan.multipliers: x.plan for x in task.pieces(Progress(1000, [], Observer()))}
    assert plans[1, 62].blocks < plans[1, 8].blocks
    assert list(plans).index((1, 8)) < list(plans).index((1, 62))


@pytest.fixture
def folder(monkeypatch):
    monkeypatch.setattr(campaign, "ROOT", Path())
    return Path()


def test_a_campaign_leaves_each_order_at_its_find_and_keeps_its_edge(folder):
    prospects = campaign.of_orders([44, 52], "symmetric", Path("surveys.tsv.xz"))
    bordered = [x for x in prospects if x.space.shape.border]
    campaign.campaign(bordered, "symmetric", folder, 1000, 1 << 24)
    for order in 44, 52:
        (edge,) = read_edges(path := Path(f"order-{order}.xz"))
        assert (edge.order, sum(record.classes for record, _ in read_runs(path))) == (order, 1)
    again = campaign.of_orders([44, 52], "symmetric", Path("surveys.tsv.xz"))
    assert [x.command for x in again] == [x.command for x in prospects]
    assert not list(Path(".state").iterdir())


def test_time_in_vain_adds_up_across_runs_and_moves_a_space_down(folder):
    p = ParameterSet.parse("119:59,52,57")
    hard = campaign.surveyed(campaign.targets(119, SearchOptions(), [p]), SearchOptions())
    best = ranked(hard)[0]
    for calls in 1, 2:
        campaign.campaign([best], "symmetric", folder, 1e-3, 1 << 24)
        records = campaign.records_in(folder)
        assert [(r.seed, r.classes) for r in records] == [(1000 + n, 0) for n in range(calls)]
    assert ranked([best], records)[0].tried == sum(record.core_seconds for record in records)
    assert ranked(hard, [replace(records[0], core_seconds=1e15)])[0].command != best.command


def test_an_order_has_every_type_of_border_and_one_can_be_chosen(empty, run):
    rows = empty.prospects(order=60)
    assert {row.border for row in rows} == {None, "1/1", "3/3", "3/4", "7/8"}
    assert {row.order for row in rows} == {60}
    chosen = run("prospects", "--order", 60, "--border", "3/4", "--json").json["prospects"]
    assert {(row["border"], row["group"]) for row in chosen} == {("3/4", "12"), ("3/4", "2x6")}
    assert {row.shape for row in empty.prospects(order=60, kind="skew")} == {"skew", "twisted-skew"}


def test_the_open_orders_under_1000_are_ranked_from_the_shipped_survey(shipped, monkeypatch):
    monkeypatch.delattr("catalogue.api.prospects.surveyed")
    orders = {row.order for row in shipped.orders("4-1000") if row.status == "open"}
    assert {row.order for row in shipped.prospects(only_open=True)} == orders


def test_open_sets_keeps_the_spaces_that_would_settle_one(empty, run):
    def sets():
        rows = run("prospects", 35, "--open-sets", "--json").json["prospects"]
        assert {(row["twist"], row["group"]) for row in rows} == {("1", "35")}
        return {(max(a, d), b, min(a, d)) for a, b, d in (row["sizes"] for row in rows)}

    assert sets() == {(p.x, p.y, p.z) for p in ParameterSet.all(35)}
    empty.search("35:16,15,13", SearchOptions(method="lift", twist=1, first=True))
    assert sets() == {(p.x, p.y, p.z) for p in ParameterSet.all(35)} - {(16, 15, 13)}


def test_a_search_for_a_first_find_gets_the_time_that_it_should_need():
    (task,) = tasks_for("65:27,31,27", SearchOptions(method="sample", first=True, jobs=1))
    assert task.seconds == 3 * task.plan.estimate().seconds_to_find > 100


def test_a_campaign_on_sets_stops_at_a_find(folder):
    p = ParameterSet.parse("27:12,11,10")
    campaign.campaign(campaign.of_sets([p]), None, folder, 1000, 1 << 24)
    record, (blocks, *_) = read_runs(Path(f"{p.slug}.xz"))[-1]
    assert Family(27, map(elements_of, blocks)).parameter_sets == [p]
    assert record.parameters == str(p)


def test_thousands_of_classes_are_written_out(empty, run):
    first_row = run("prospects", 213).out.splitlines()[2].split()
    assert first_row[6] == f"{round(empty.prospects(213)[0].classes, -3):,.0f}"


def test_open_sets_lists_a_space_once_for_a_and_d(empty):
    rows = empty.prospects(52, open_sets=True)
    spaces = [(row.multipliers, sorted(row.sizes[::2]), row.sizes[1]) for row in rows]
    assert sum(row.method == "lift" and row.sizes[0] != row.sizes[2] for row in rows) > 1
    assert all(spaces.count(space) == 1 for space in spaces)


def test_a_lift_with_no_twist_at_an_even_v_is_not_put_at_a_second(empty):
    """Such runs at v = 64 and 66 took from 5 to 30 s, and several found nothing in 15 s."""
    rows = [row for v in (64, 66) for row in empty.prospects(v, open_sets=True)]
    assert 5 < min(row.seconds for row in rows if row.multipliers == "1") < 100


def test_after_a_failure_other_chains_get_their_turns():
    subject, options = read_command(
        "catalogue search 264 --border 5/6 --cosets 6 --twist 43 --multipliers 65 "
        "--sizes 131,126,118"
    )
    plan = choose(space := Space.of(subject, options), options, ["lift"])
    failure = RunRecord("lift", "264", None, (1,), 0, 0, 1, False, 1, 0, 0, 10.0, "0")

    def chains(given):
        runs, known = [], [Prospect.of(space, plan)]
        campaign = loop.Campaign(iter(()), given, known=known)
        for piece in islice(campaign.pieces(Progress(1e9, runs, Observer())), 4):
            runs.append(replace(failure, **piece.plan.details))
        return [run.chain for run in runs]

    assert chains(options)[0] == plan.chain
    assert len(set(chains(options))) == 4
    assert set(chains(replace(options, chain=plan.chain))) == {plan.chain}

    failure = replace(failure, **plan.details)
    reached, stuck = (
        ranked([Prospect.of(space, plan)], [replace(failure, blocks=n)])[0] for n in (1, 0)
    )
    assert reached.tried == stuck.tried == 10
    assert stuck.seconds > 2 * reached.seconds


def test_the_find_is_the_last_run_of_a_search_for_a_first(empty, monkeypatch):
    """The spaces tried in vain stay open to the end, so they could be stored after it."""
    work, barren = Lift.work, {}

    def the_first_plan_fails(plan, shard):
        rows, blocks = work(plan, shard)
        return rows[:0] if barren.setdefault(plan.group, plan) == plan else rows, blocks

    monkeypatch.setattr(Lift, "work", the_first_plan_fails)
    report = empty.search(15, SearchOptions(twist=4, multipliers=(1,), first=True, jobs=1))
    *in_vain, last = (run.record.classes for run in report.runs)
    assert (set(in_vain), last) == ({0}, 1)
