import numpy as np
import plain
import pytest
from places import ROOT, class_counts

from catalogue import ParameterSet, SearchOptions, read_families, search_to_file
from catalogue.maths.group import Group
from catalogue.maths.integers import subgroup
from catalogue.search.run.tasks import Observer
from catalogue.search.two_pass.layout import layout


class UntilFound(Observer):
    def advanced(self, shards, classes):
        return classes > 0


def found(selection, observer=None, **options):
    report = search_to_file(selection, SearchOptions(**options), out="out.jsonl", observer=observer)
    return {c for run in report.runs for c in run.classes}


def test_exhaustive_search_gives_the_reference_counts(empty):
    expected = {p: row for p, row in class_counts().items() if ParameterSet.parse(p).v <= 33}
    for text in expected:
        empty.search(text, SearchOptions(method="exhaustive"))
    rows = {str(row.parameters): row for row in empty.status("2-33") if row.complete}
    assert {text: (row.classes, *row.split) for text, row in rows.items()} == expected
    assert rows["(5;1,2,2,1;1)"].verified == rows["(25;10,10,10,10;15)"].verified == ("No",)


@pytest.mark.parametrize(
    "factors", [(9,), (12,), (13,), (15,), (3, 3), (2, 2), (2, 4), (2, 6), (2, 2, 2)]
)
def test_exhaustive_search_agrees_with_brute_force(factors):
    g = plain.group(*factors)
    for p in ParameterSet.all(g.v):
        assert {c.form for c in found(p, group=factors)} == plain.propus_forms(g, p.x, p.y, p.z)


def test_the_general_search_agrees_with_the_cyclic_one(monkeypatch):
    cyclic = [found(v) for v in (15, 18, 21)]
    assert found(15, group="3x5") == cyclic[0]
    from catalogue.search.two_pass import enumeration

    # Search Z_v as any other group is searched.
    monkeypatch.setattr(enumeration, "modulus_of", lambda layout: 1)
    monkeypatch.setattr(enumeration, "_MOST_SHARE", 0)
    enumeration._half.cache_clear()
    try:
        assert enumeration.enumeration(layout(Group.of(21)), 9).third_modulus == 1
        assert [found(v) for v in (15, 18, 21)] == cyclic
    finally:
        enumeration._half.cache_clear()


def has_fixed_member(listed, multipliers):
    """For odd v: whether each block has a translate that the multipliers fix."""
    v = listed.family_class.group.order
    return all(
        any(
            all({(h * (x + t)) % v for x in b} == {(x + t) % v for x in b} for h in multipliers)
            for t in range(v)
        )
        for b in listed.blocks
    )


@pytest.mark.parametrize(
    ("v", "u"),
    [(13, 3), (19, 7), (21, 4), (21, 8), (25, 6), (27, 10), (31, 5), (37, 36), ("43:19,18,18", 6)],
)
def test_orbit_search_gives_the_classes_of_the_census_with_such_a_member(shipped, v, u):
    expected = {
        x.family_class
        for x in shipped.classes(v)
        if x.family_class.group.is_cyclic and x.family_class.placements and has_fixed_member(x, [u])
    }
    assert found(v, multipliers=(u,)) == expected


def test_orbit_search_finds_the_published_family_at_133():
    published = next(read_families(ROOT / "data/published/kishan2026.jsonl"))
    assert published.family_class in found(
        "(133;61,64,64,57;113)", method="orbits", multipliers=(26,)
    )


def test_without_multipliers_the_subgroups_are_tried_and_prove_nothing(empty, run):
    report = empty.search("25:10,10,10", SearchOptions(method="orbits", time=1000))
    assert subgroup([6], 25) in [r.record.multipliers for r in report.runs]
    assert all(r.record.finished for r in report.runs)
    (row,) = empty.status("25:10,10,10")
    assert row.open
    assert not row.complete
    assert "H={1,24}" in run("status", "25:10,10,10").out


@pytest.mark.parametrize(
    ("method", "text"),
    [
        ("sample", "43:19,18,18"),
        ("sample", "45:19,20,18"),
        ("crown", "19:9,7,7"),
        ("crown", "16:6,6,6"),
    ],
)
def test_random_methods_find_classes_of_the_census(shipped, method, text):
    classes = found(text, UntilFound(), method=method, time=300, seed=3)
    assert classes
    assert not any(shipped.lacking(list(classes)))


def test_a_finished_sample_is_no_proof(empty):
    assert empty.search("5:1,2,1", SearchOptions(method="sample")).runs[0].record.finished
    assert empty.status("5:1,2,1")[0].open


@pytest.mark.parametrize("v", [10, 20, 26, 34])
def test_golay_pairs(empty, run, v):
    empty.search(v, SearchOptions(golay=True, time=300), observer=UntilFound())
    label = next(empty.classes(v)).label
    pair = [line[4:] for line in run("show", label).out.splitlines() if line[:3] in ("P =", "Q =")]
    p, q = np.array([[int(sign + "1") for sign in word] for word in pair])
    assert not any(p @ np.roll(p, s) + q @ np.roll(q, s) for s in range(1, v))
    for what in label, 2 * v:
        matrix = empty.matrix(what, array="two-circulant").entries.astype(int)
        assert (matrix @ matrix.T == 2 * v * np.eye(2 * v)).all()
    assert empty.verify().ok


def test_the_papers_question_and_its_control_in_z5_by_z5(empty, shipped):
    for text in "25:10,10,10", "25:12,9,12":
        empty.search(text, SearchOptions(group="5x5"))
        ours, theirs = (c.status(text, group="5x5")[0] for c in (empty, shipped))
        assert ours.complete
        assert (ours.verified, ours.classes) == (theirs.verified, theirs.classes)
    (cyclic,) = empty.status("25:10,10,10")
    assert (cyclic.flags, [other.flags for other in cyclic.other_groups]) == (["?"], [["No"]])
    classes = list(empty.classes(25))
    assert classes
    for listed in classes:
        assert plain.is_family(plain.group(5, 5), listed.blocks)
        matrix = empty.matrix(listed.label).entries.astype(int)
        assert (matrix == matrix.T).all()
        assert (matrix @ matrix == 100 * np.eye(100)).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["43:19,18,17"], "(43;19,18,18,18;30)"),
        ([65, "--method", "exhaustive"], "--method orbits"),
        ([65, "--method", "crown"], "up to 63"),
        ([14], "v = 13 and 15"),
        ([133, "--multipliers", 7], "not a unit"),
        ([283, "--multipliers", 44], "more multipliers"),
        ([81, "--method", "sample"], "odd v below 80"),
        ([64, "--method", "sample"], "up to 63"),
        ([25, "--golay"], "must be even"),
        ([12, "--golay"], "sum of two squares"),
        ([27, "--group", "5x5"], "order 25"),
        ([9, "--memory", "lots"], "not a size"),
        ([9, "--method", "guess"], "choose from exhaustive"),
    ],
)
def test_a_refusal_names_what_would_work(run, tmp_path, arguments, message):
    result = run("search", *arguments)
    assert result.status == 2
    assert message in result.err
    assert not list(tmp_path.iterdir())


def test_a_search_that_finds_nothing_writes_an_empty_file(run, tmp_path):
    result = run("search", "5:1,2,1", "-o", "out.jsonl")
    assert (result.status, (tmp_path / "out.jsonl").read_text()) == (0, "")
    assert "Chose exhaustive" in result.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.jsonl", "out.jsonl.run.json"]
