"""The estimate, the ranking, and the campaign that follows it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import campaign
import open_sets
from benchmark_search import exact_counts

from catalogue import Family, ParameterSet, SearchOptions
from catalogue.formats.run_files import read_runs
from catalogue.maths.integers import elements_of
from catalogue.search.lift.ranking import ranked
from catalogue.search.methods import tasks_for
from catalogue.search.two_pass.cost import classes_of


def test_the_estimate_is_within_a_factor_of_three_of_most_exact_counts():
    spaces = exact_counts()[::3]
    assert sum(plan.multipliers != (1,) for plan, _ in spaces) >= 10
    assert len(spaces) >= 30
    close = [1 / 3 < classes_of(plan) / count < 3 for plan, count in spaces]
    assert sum(close) > 0.8 * len(close)


def test_prospects_rank_spaces_and_show_what_was_tried(empty, run):
    before = empty.prospects(213)
    assert [row.seconds for row in before] == sorted(row.seconds for row in before)
    best = before[0]
    assert (best.order, best.twist, best.method, best.tried_seconds) == (852, "70", "lift", 0)
    assert run("search", 213, "--method", "lift", "--first", "--jobs", 1).status == 0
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
    plans = {plan.multipliers: plan for plan in task.plans}
    assert plans[1, 62].blocks < plans[1, 8].blocks
    assert list(plans).index((1, 8)) < list(plans).index((1, 62))


def test_a_campaign_adds_up_across_runs_and_stops_at_a_find(monkeypatch):
    monkeypatch.setattr(campaign, "ROOT", Path())
    monkeypatch.setattr(campaign, "SHORTEST_PIECE", 0.01)
    survey = campaign._survey

    def go(v, hours, memory=1 << 20):
        with ThreadPoolExecutor(1) as pool:
            campaign.campaign([v], campaign.Records(Path()), hours, pool, 1, memory)
        return campaign.Records(Path()).runs[v]

    *_, found = go(213, 1, 1 << 30)
    assert (found.classes, campaign.Records(Path()).is_settled(213)) == (1, True)

    spaces = survey(1 << 30, 213)
    vain = replace(found, classes=0, sizes=ranked(spaces)[0].sizes, core_seconds=60)
    assert ranked(spaces)[0].sizes == vain.sizes == ranked(spaces, [vain])[-1].sizes

    hard = spaces[0]._replace(group=spaces[0].group.of(119), twist=(50,), generators=((18,),))
    hard = hard._replace(sizes=(51, 58, 53))
    monkeypatch.setattr(campaign, "_survey", lambda memory, v: [hard])
    hours = campaign.Records(Path()).hours + 1e-9
    (first,) = go(119, hours)
    assert go(119, hours) == [first]
    (second,) = go(119, hours + first.core_seconds / 3600)
    assert (second.command, second.classes) == (first.command, 0)
    assert second.shards_done > first.shards_done
    assert second.blocks > first.blocks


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
    assert task.seconds == 3 * task.plans[0].estimate().seconds_to_find > 100


def test_the_tool_for_open_sets_stops_at_a_find_or_when_its_hours_are_spent(monkeypatch):
    monkeypatch.setattr(open_sets, "ROOT", Path())
    easy, empty = ParameterSet.parse("27:12,11,10"), ParameterSet.parse("49:21,21,21")
    open_sets.settle([easy], Path(), 1, 60, 1 << 24)
    record, (blocks, *_) = read_runs(Path(f"{easy.slug}.xz"))[-1]
    assert Family(27, map(elements_of, blocks)).parameter_sets == [easy]
    assert record.parameters == str(easy)
    for calls in 1, 2:
        open_sets.settle([empty], Path(), 1e-9, 0.05, 1 << 24)
        assert [(r.seed, r.classes) for r, _ in read_runs(Path(f"{empty.slug}.xz"))] == [
            (seed, 0) for seed in range(calls)
        ]
    assert not list(Path(".state").iterdir())


def test_thousands_of_classes_are_written_out(empty, run):
    first_row = run("prospects", 213).out.splitlines()[2].split()
    assert first_row[6] == f"{round(empty.prospects(213)[0].classes, -2):,.0f}"
