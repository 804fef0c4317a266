"""Filters, values in place of labels, and answers that must not mislead."""

import json
import random
from pathlib import Path

import plain
import pytest
from places import INPUTS

from catalogue import CatalogueError, Family, compare, read_families


def facts(record):
    """What the filters ask of an exported family, by the plain definitions."""
    g = plain.group(*record.get("group", [record["v"]]))
    blocks = list(map(frozenset, record["blocks"]))
    shapes = [plain.least(g, block) for block in blocks]
    moved = [plain.translates(g, block) for block in blocks]
    symmetric = [any(plain.is_symmetric(g, x) for x in own) for own in moved]
    found = set()
    for a, b, c, d in plain.permutations(range(4)):
        if shapes[b] == shapes[c] and shapes[a][0] >= shapes[d][0]:
            marks = {"A": symmetric[a], "D": symmetric[d], "AD": symmetric[a] and symmetric[d]}
            found |= {name for name, holds in marks.items() if holds}
    everything = set(range(1, g.v))
    kinds = {
        "propus": bool(found),
        "twisted": not found and plain.has_twist(g, blocks),
        "williamson": all(symmetric),
        "skew": any(x == everything - {g.neg[y] for y in x} for own in moved for x in own),
        "golay": all(shapes.count(shape) % 2 == 0 for shape in shapes),
    }
    return found | {kind for kind, holds in kinds.items() if holds}, len(
        plain.multipliers(g, blocks)
    )


def test_each_filter_agrees_with_a_plain_count(empty, run):
    for factors in (9,), (8,), (10,), (3, 3), (2, 4):
        families = plain.all_gs_families(plain.group(*factors))
        empty.add([Family(factors, blocks) for blocks in families], source="all")
    records = list(map(json.loads, empty.export("families", format="jsonl")))
    known = {record["label"]: (record["v"], *facts(record)) for record in records}
    assert len(known) == len(records) == empty.count()
    filters = [("kind", k) for k in ("propus", "twisted", "williamson", "skew", "golay")]
    filters += [("symmetric", s) for s in ("A", "D", "AD")] + [
        ("min_multipliers", n) for n in (2, 3)
    ]
    for name, value in filters:
        due = {
            x: v
            for x, (v, has, n) in known.items()
            if value in has or (type(value) is int and n >= value)
        }
        assert 0 < len(due) < len(known), value
        for v in None, 8, 9:
            labels = sorted(label for label in due if v in (None, due[label]))
            assert sorted(x.label for x in empty.classes(v, **{name: value})) == labels
            assert empty.count(v, **{name: value}) == len(labels)
        exported = empty.export("families", format="jsonl", **{name: value})
        assert sorted(json.loads(line)["label"] for line in exported) == sorted(due)
        assert run("list", f"--{name.replace('_', '-')}", value, "--json").json["total"] == len(due)
    assert "choose from propus, twisted" in run("list", "--kind", "odd").err


def test_a_range_keeps_its_step(printed):
    printed.import_files(INPUTS / "four-words.txt")
    printed.add(Family(8, [[0, 2], [0, 1, 3, 4], [0, 2]]), source="mine")
    for span in range(3, 50, 2), range(8, 50, 2), range(9, 40, 10), range(39, 2, -6):
        due = sum(printed.count(v) for v in span)
        assert 0 < printed.count(span) == len(list(printed.classes(span))) == due < printed.count()
        assert sum(row.classes for row in printed.status(span)) >= due


def test_a_listing_a_family_or_a_file_serves_as_a_label(printed):
    listed, other = printed.classes(39, limit=2)
    family = Family(39, plain.disguise(plain.group(39), listed.blocks, random.Random(0)))
    Path("mine.txt").write_text(str(family.blocks).replace("(", "[").replace(")", "]"))
    assert listed.group == "39"
    assert [compare(listed, x).equivalent for x in (family, listed, other)] == [True, True, False]
    for value in listed, family, Path("mine.txt"):
        assert printed.family(value) == printed.family(listed.label)
        assert printed.credits(value) == printed.credits(listed.label)
    assert [printed.add(x, source="me").duplicate for x in (listed, [family, other])] == [1, 2]
    with pytest.raises(CatalogueError, match="expected a Family or a listing, not str"):
        compare(listed, listed.label)


def test_show_takes_a_file_and_says_who_had_its_class(printed, run):
    known, new = next(printed.classes(43)), next(read_families(INPUTS / "orbits.tex"))
    for name, blocks in ("known.txt", known.blocks), ("new.txt", new.blocks):
        Path(name).write_text(str(list(map(list, blocks))))
    assert "balonin2017 (2017-08, earliest)" in run("show", "known.txt").out
    assert "not in the catalogue" in run("show", "new.txt").out
    shown = run("show", "new.txt", "--orbits", "--json").json
    assert (shown["known"], shown["label"], printed.count()) == (False, new.label, 72)
    assert shown["multiplier_maps"] == [
        [f[1]] for f in plain.multipliers(plain.group(43), new.blocks)
    ]
    assert shown["orbits"]["multipliers"] == [1, 6, 36]
    Path("orbits.json").write_text(json.dumps({"v": 43} | shown["orbits"]))
    assert next(read_families("orbits.json")).label == new.label


def test_show_gives_a_twisted_class_with_its_twist(shipped, run):
    listed, g = next(shipped.classes(213, kind="twisted")), plain.group(213)
    Path("mine.txt").write_text(str(plain.disguise(g, listed.blocks, random.Random(1))))
    shown = run("--db", shipped.path, "show", "mine.txt", "--json").json
    (twist,), blocks = shown["twisted"].values()
    assert plain.is_twisted_by(g, [twist * x % 213 for x in range(213)], blocks)
    assert plain.is_family(g, blocks)
    assert f"Twist σ = {twist}" in run("--db", shipped.path, "show", listed.label).out
    assert all(row.flags == ["?"] for row in shipped.status(213))


def test_status_knows_the_series_at_every_v(shipped, empty, run):
    for v in 201, 243, 1001:
        claimed = {str(row.parameters): row.flags for row in shipped.status(v) if row.series}
        assert "not stored" in run("status", v).out
        empty.construct(v)
        assert claimed == {str(row.parameters): row.flags for row in empty.status(v) if row.classes}
        assert claimed
    assert "8 parameter sets, 7 open" in run("--db", shipped.path, "status", 201).out


def test_what_is_in_print_is_named_and_our_find_is_not_first(shipped, run):
    (row,) = shipped.status("151:71,71,66")
    assert (row.open, row.in_print) == (False, [])  # its blocks are held
    assert shipped.status("59:28,29,22")[0].in_print == ["abuzin2019"]
    assert "abuzin2019 has v = 59 in print" in run("--db", shipped.path, "status", 59).out
    ours = next(shipped.classes(109, source="searches"))
    assert [(c.source.key, c.first) for c in shipped.credits(ours)] == [("searches", False)]
    assert (
        "balonin2018b had a family at v = 109" in run("--db", shipped.path, "show", ours.label).out
    )


def test_list_and_status_say_what_they_cover(shipped, run):
    def said(*arguments):
        return run("--db", shipped.path, *arguments).out

    assert "362 classes (302 in Z25, 60 in Z5 × Z5)" in said("list", 25)
    assert "None of the 76 parameter sets with odd v < 50 is open" in said("status", "--open")
    sets = sum(row.open for row in shipped.status("51-99"))
    assert sets < len(said("status", "51-99", "--open").splitlines()) < sets + 15
    assert "tried orbits H=" in said("status", "99:44,47,42")
