import json
import random
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import plain_borders
import pytest

from catalogue import Catalogue, CatalogueError, Family, read_families, read_matrix
from catalogue.api.deliveries import of_run
from catalogue.formats.run_files import read_edges, read_runs, write_runs
from catalogue.maths.classes import checksum
from catalogue.maths.edges import Edge
from catalogue.maths.run_record import RunRecord

RECORDS = {record["order"]: record for record in plain_borders.records("bordered")}
GS = Family(7, [[1, 2, 4], [1, 2, 4], [0]])
NO_EDGE = Family("2x2", plain_borders.NO_EDGE, bordered=True)


def family(order, seed=None):
    record = RECORDS[order]
    blocks = plain_borders.disguise(record, random.Random(seed)) if seed else record["blocks"]
    return Family(record["group"], blocks, bordered=True)


def run_of(found):
    return RunRecord(
        *("lift", found.group.name, None, (1,), 0, 0, 1, False, 10, 1, checksum([found]), 1.0, "1"),
        **{"twist": "11:32", "sizes": (18, 20), "shape": "twisted", "border": "3/4", "chain": "11"},
    )


def execute(sql, *values):
    with closing(sqlite3.connect("test.db")) as db, db:
        return db.execute(sql, values).fetchall()


@pytest.fixture
def held(empty):
    empty.add([GS, family(92), family(188), NO_EDGE], source="smith")
    return empty


def test_bordered_families_are_deduplicated_and_credited_and_set_no_flag(empty):
    first = empty.add([family(188), NO_EDGE], source="smith")
    again = empty.add([family(188, 1), family(188, 2)], source="jones")
    assert [tuple(x) for x in first.bordered] == [
        (family(188).label, "3/4", 188, "symmetric"),
        (NO_EDGE.label, "2/2", 24, None),
    ]
    assert (first.changes, again.new, again.duplicate, again.bordered) == ([], 0, 2, [])
    credits = {c.source.key: c.occurrences for c in empty.credits(family(188).label)}
    assert credits == {"smith": 1, "jones": 2}
    assert execute("SELECT * FROM parameter_set") == []
    assert empty.verify().ok


def test_they_are_left_out_unless_they_are_asked_for(held, caplog):
    assert ([x.label for x in held.classes()], held.count()) == ([GS.label], 1)
    assert len(list(held.export("families", format="jsonl"))) == 1
    assert [record.message[:32] for record in caplog.records] == [
        "3 bordered classes are left out."
    ]
    counts = [held.count(kind=kind) for kind in ("bordered", "any", "propus", "twisted", "golay")]
    assert counts == [3, 4, 1, 0, 0]
    assert held.family(family(188).label).border.cosets == 4


@pytest.mark.parametrize("command", [["list", "--json"], ["export", "families", "--format=json"]])
def test_commands_say_on_stderr_what_they_leave_out(held, run, command):
    key = "classes" if command[0] == "list" else "families"
    default, asked = run(*command), run(*command, "--kind", "bordered")
    assert (len(default.json[key]), default.err.count("3 bordered classes are left out")) == (1, 1)
    assert ([record["border"] for record in asked.json[key]], asked.err) == ([2, 1, 3], "")
    assert "left out" not in run(*command, 7).err


def test_list_and_show_give_the_type_the_order_and_the_lack_of_an_edge(held, run):
    listing = " ".join(run("list", "--kind", "any").out.split())
    assert "3/4 188 symmetric smith" in listing
    assert "2/2 24 no edge smith" in listing
    assert "no edge was found" in " ".join(run("show", NO_EDGE.label).out.split())
    shown = run("show", family(188).label, "--json").json
    assert (shown["type"], shown["order"], shown["kinds"]) == ("3/4", 188, ["bordered", "twisted"])
    assert plain_borders.is_hadamard(Edge.from_json(shown["edge"]).matrix(), 188, symmetric=True)


def test_a_label_gives_its_matrix_from_the_stored_edge(held, monkeypatch):
    monkeypatch.delattr("catalogue.api.edges.find_edge")
    assert plain_borders.is_hadamard(held.matrix(family(188).label), 188, symmetric=True)


def test_a_family_gives_its_matrix_without_an_import(empty):
    as_given, disguised = empty.matrix(family(140)), empty.matrix(family(140, 3))
    assert plain_borders.is_hadamard(disguised, 140, symmetric=True)
    assert np.flatnonzero(as_given.entries[20, 20:50] == 1).size == len(RECORDS[140]["blocks"][0])
    assert str(as_given).endswith("with a border of type 5/6, as given")
    assert empty.count(kind="any") == 0


def test_a_family_without_an_edge_gives_no_symmetric_matrix(held):
    with pytest.raises(CatalogueError, match=r"no edge was found .* try the array gs"):
        held.matrix(NO_EDGE.label)
    with pytest.raises(CatalogueError, match="fills no skew array"):
        held.matrix(NO_EDGE.label, array="skew")
    assert plain_borders.is_hadamard(held.matrix(NO_EDGE.label, array="gs"), 24, symmetric=False)


def test_an_edge_leaves_with_its_class_and_not_before(held):
    other = held.add(family(188, 1), source="jones")
    held.retract(1)
    assert held.edge(family(188)).order == 188
    held.retract(other.imports[0])
    assert execute("SELECT * FROM edge") == []


def test_a_merge_brings_the_edges(held, monkeypatch):
    ours = Catalogue("ours.db", empty=True)
    monkeypatch.setattr("catalogue.store.door.find_edge", lambda *_, **__: None)
    assert ours.import_files(held.path).new == 4
    assert ours.edge(family(188)) == held.edge(family(188)) is not None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("record = replace(record, '\"+', '\"-')", "edge"),
        ("record = 'x'", "not JSON"),
        ("symmetric = 0", "its matrix is symmetric"),
        ("record = (SELECT record FROM edge ORDER BY class_id LIMIT 1)", "are in the class 22."),
    ],
)
def test_verify_finds_a_damaged_edge(held, change, message):
    execute(f"UPDATE edge SET {change} WHERE class_id = (SELECT max(class_id) FROM edge)")
    (damage,) = held.verify().damage
    assert damage.startswith("edge row")
    assert message in damage
    if change.startswith("record"):
        with pytest.raises(CatalogueError, match="damaged; run catalogue verify"):
            held.matrix(family(188).label)


def test_a_run_file_carries_edges_and_a_run_keeps_its_fields(empty):
    found, given = family(188).family_class, Edge.from_json(RECORDS[188])
    record, path = run_of(found), Path("runs.xz")
    write_runs(path, [(record, [found])])
    assert [edge.family_class for edge in read_edges(path)] == [found]
    write_runs(path, [(replace(record, classes=0), []), (record, [found])], [given])
    assert (read_edges(path), read_runs(path)[1]) == ([given], (record, [found.form]))
    empty._admit(lambda db: [of_run("a space", record, [found], "ours", [given])])
    assert (empty.edge(family(188)), empty._runs()) == (given, [record])
    assert json.loads(execute("SELECT details FROM run")[0][0])["border"] == "3/4"
    assert empty.verify().ok


def test_an_edge_that_comes_later_is_kept(empty, monkeypatch):
    found = family(188).family_class
    monkeypatch.setattr("catalogue.store.door.find_edge", lambda *_, **__: None)
    for edges, expected in ([], None), ([Edge.from_json(RECORDS[188])], "symmetric"):
        delivery = of_run("a space", run_of(found), [found], "ours", edges)
        assert [x.matrix for x in empty._admit(lambda db, d=delivery: [d]).bordered] == [expected]
    assert empty.edge(found.label).order == 188


def test_the_edge_in_a_file_spares_every_search(empty, monkeypatch):
    path, given = Path("one.jsonl"), Edge.from_json(RECORDS[140])
    path.write_text(json.dumps(RECORDS[140]))
    for module in "api.edges", "store.door", "maths.edge_search":
        monkeypatch.setattr(f"catalogue.{module}.find_edge", None)
    assert (empty.matrix(path).entries == given.matrix()).all()
    assert (read_matrix(path) == given.matrix()).all()
    empty.add(read_families(path), source="smith")
    assert empty.edge(path) == given


def test_the_command_line_takes_a_disguised_file_from_import_to_matrix(empty, run):
    records = [family(716, 1), family(92, 2), NO_EDGE]
    lines = [json.dumps({"v": x.v, "group": x.group.factors, "blocks": x.blocks}) for x in records]
    Path("finds.jsonl").write_text("\n".join(lines))
    result = run("import", "finds.jsonl")
    assert (result.status, "order 716, which was open" in result.out) == (0, True)
    assert f"Bordered classes:\n  {NO_EDGE.label}: type 2/2, for order 24, but no" in result.out
    assert run("matrix", 716, "-o", "h.npy").status == 0
    assert plain_borders.is_hadamard(np.load("h.npy"), 716, symmetric=True)


@pytest.mark.parametrize("name", ["jsonl", "latex", "words", "csv", "gap"])
def test_exports_of_bordered_families_import_again(held, run, name):
    exported = run("export", "families", "--kind", "any", "--format", name).out
    report = run("import", "-", "--json", "--source", "again", stdin=exported).json
    assert (report["new"], report["duplicate"], report["rejected"]) == (0, 4, 0)
