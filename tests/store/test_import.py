import json
import sqlite3
from contextlib import closing
from pathlib import Path

import plain
import pytest
from places import INPUTS, PAPER, PRINTED, needs_paper

from catalogue import Catalogue, Family, SearchOptions, Source
from catalogue.store import door

NINE = [[0, 1, 8], [0, 2, 5], [0, 1, 4]]


def dump(path="test.db"):
    with closing(sqlite3.connect(path)) as db:
        history = "sqlite_sequence", 'INTO "retraction"'  # which import numbers have been used
        return [line for line in db.iterdump() if not any(x in line for x in history)]


def claim(text, name="claims.tex"):
    Path(name).write_text(text)
    return name


@needs_paper
def test_the_paper_as_it_stands(empty, run):
    report = run("import", PAPER, "--json").json
    counts = [report[key] for key in ("claims", "read", "new", "duplicate", "rejected")]
    assert counts == [76, 75, 72, 3, 0]
    first, second = report["problems"]
    assert (first["line"], first["severity"], second["line"]) == (483, "warning", 602)
    assert "(17;7,6,6,7;9) family, under the heading (17;6,7,7,6;9)" in first["message"]
    assert "lines 602–604" in second["message"]

    before = dump()
    assert run("import", PAPER, "--json").json["new"] == 0
    assert dump() == before
    assert run("import", PRINTED, "--json").json["new"] == 0


def test_status_43_by_the_paper(printed, run):
    rows = run("status", 43, "--json").json["parameter_sets"]
    assert [row["open"] for row in rows] == [True] * 4 + [False]
    assert (
        rows[4].items()
        >= {
            "parameters": "(43;21,21,21,15;35)",
            "flags": ["D"],
            "unverified": [],
            "classes": 1,
            "complete": False,
            "claims": {"balonin2017": ["D"]},
        }.items()
    )
    assert "A undecided" in run("status", 43).out
    assert len(run("status", 43, "--open", "--json").json["parameter_sets"]) == 4


def test_a_claim_is_starred_until_a_run_backs_it(printed, run):
    assert "No*" in run("status", "5:1,2,1").out
    assert {
        "parameters": "(5;1,2,2,1;1)",
        "source": "balonin2017",
        "flags": ["No"],
    } in printed.verify().unbacked
    printed.search("5-7")
    assert printed.status("5:1,2,1")[0].unverified == []
    assert "A impossible" in run("status", "7:3,3,1").out


def test_a_family_that_contradicts_a_no_is_stored_as_a_conflict(empty, run):
    empty.import_files(claim("(9;3,3,3,3;3) & No \\\\"))
    report = empty.add([Family(9, NINE)], source="mine")
    assert report.conflicts == ["(9;3,3,3,3;3): claims says No, but a family is stored"]
    assert empty.status("9:3,3,3")[0].flags == ["A", "D"]
    assert run("verify").status == 1


def test_a_family_that_is_not_propus_sets_no_flag(empty, run):
    families = [Family(9, blocks) for blocks in plain.all_gs_families(plain.group(9))]
    empty.add([family for family in families if not family.parameter_sets], source="gs")
    assert all(row.open for row in empty.status(9))
    assert "11 classes of GS families that are not propus" in run("status", 9).out


def test_credit_goes_by_date_and_not_by_the_order_of_import(empty):
    for key, year in ("late", 2020), ("undated", None), ("early", 2001):
        empty.add_source(Source(key, year=year))
        empty.add([Family(9, NINE)], source=key)
    credits = [(c.source.key, c.first) for c in empty.credits("9.")]
    assert credits == [("early", True), ("late", False), ("undated", False)]


def test_only_the_same_content_source_and_options_make_a_repeat(empty):
    path = INPUTS / "four-words.txt"
    attempts = {}, {}, {"source": "other"}, {"v": 19}, {"v": 19}
    assert [len(empty.import_files(path, **a).imports) for a in attempts] == [1, 0, 1, 1, 0]


def test_identity_rests_on_the_form_and_not_on_the_hash(empty, monkeypatch):
    monkeypatch.setattr(
        door, "name_forms", lambda _, forms: (["19.clash"] * len(forms), [1] * len(forms))
    )
    assert empty.import_files(INPUTS / "four-words.txt").new == 3


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--dry-run"], 0),
        ([INPUTS / "cut-short.txt", "--strict"], 1),
        ([INPUTS / "half-masks.tsv"], 2),
        (["missing.txt"], 2),
    ],
)
def test_nothing_is_stored(empty, run, arguments, status):
    before = dump()
    assert run("import", INPUTS / "four-words.txt", *arguments).status == status
    assert dump() == before


def test_retract_restores_every_row_and_keeps_what_others_found(printed, run):
    before = dump()
    mine = claim(
        f"(43;19,18,18,18;30) & A \\\\\n(9;3,3,3,3;3)\n{NINE}\n"
        + (INPUTS / "orbits.tex").read_text()
    )
    (number,) = printed.import_files(mine).imports
    (search,) = printed.search("25:10,10,10").runs[0].stored.imports
    assert printed.status("43:18,21,16")[0].classes == 2
    result = run("retract", number, "--json").json
    assert (result["removed"], result["kept"]) == (2, 1)
    printed.retract(search)
    assert dump() == before
    assert run("retract", number).status == 2


def test_a_merge_keeps_credits_checks_families_and_takes_runs_as_claims(empty, run):
    theirs = Catalogue("theirs.db", empty=True)
    theirs.add_source(Source("smith", "Smith", "Theirs", 2019))
    empty.add_source(Source("smith", "Smith", "Ours", 2018))
    theirs.import_files(INPUTS / "four-words.txt", source="smith")
    theirs.search("5-7", SearchOptions())
    theirs.construct(11)
    with closing(sqlite3.connect("theirs.db")) as db, db:
        db.execute("UPDATE occurrence SET blocks = '1,2,3,4' WHERE id = 1")
    untouched = dump("theirs.db")

    report = empty.import_files("theirs.db")
    assert (report.new, report.rejected) == (theirs.count(), 1)
    assert empty.source("smith@theirs").year == 2019
    assert empty.count(source="smith@theirs") == 3
    row = empty.status("5:1,2,1")[0]
    assert (row.flags, row.unverified, row.complete) == (["No"], ["No"], False)
    assert empty.import_files("theirs.db").imports == []
    assert dump("theirs.db") == untouched
    assert empty.verify().ok


def test_a_family_missing_from_a_list_said_to_be_complete_is_a_conflict(empty):
    theirs = Catalogue("theirs.db", empty=True)
    theirs.search("11:5,4,3")
    with closing(sqlite3.connect("theirs.db")) as db, db:
        db.execute("DELETE FROM occurrence WHERE id = 1")
    empty.import_files("theirs.db")
    (conflict,) = empty.search(11, source="mine").runs[0].stored.conflicts
    assert "calls its list complete, but lacks 1" in conflict


def test_backup_and_dedupe_new(printed, run):
    assert run("backup", "copy.db").status == 0
    assert dump("copy.db") == dump()
    assert run("backup", "test.db").status == 2
    Path("finds.txt").write_text(f"{NINE}\n" + (INPUTS / "comma-words.txt").read_text())
    kept = map(json.loads, run("dedupe", "finds.txt", "--new").out.splitlines())
    assert [record["v"] for record in kept] == [27, 27]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("UPDATE class SET form = '7,7,7,7' WHERE id = 20", "class row 20"),
        ("UPDATE class SET form = 'junk' WHERE id = 20", "class row 20"),
        ("UPDATE class SET label = '13.000000000000' WHERE id = 20", "class row 20"),
        ("UPDATE class SET symmetric = 15 WHERE id = 20", "class row 20"),
        ("UPDATE class SET skew = 1 - skew WHERE id = 20", "class row 20"),
        ("UPDATE membership SET a_symmetric = 1 - a_symmetric WHERE class_id = 20", "class row 20"),
        ("DELETE FROM membership WHERE class_id = 20", "class row 20"),
        ("UPDATE occurrence SET blocks = 'f' || blocks WHERE id = 7", "occurrence row 7"),
        ("UPDATE occurrence SET class_id = 1 WHERE id = 7", "occurrence row 7"),
        ("UPDATE import SET kind = 'T' WHERE id = 1", "not the family of the series T"),
        ("UPDATE run SET checksum = checksum + 1", "run row 1"),
        ("DELETE FROM source WHERE id = 1", "import row 1"),
    ],
)
def test_verify_names_a_row_that_was_changed_directly(printed, run, change, named):
    printed.search("11:5,4,3")
    assert run("verify").status == 0
    with closing(sqlite3.connect("test.db")) as db, db:
        db.execute(change)
    result = run("verify")
    assert result.status == 1
    assert named in result.out


def test_claims_that_cannot_hold_are_reported(empty):
    report = empty.import_files(claim("(11;5,4,4,3;5) & A,T \\\\\n(15;6,7,7,4;9) & Yes \\\\"))
    assert report.conflicts == ["(11;5,4,4,3;5): claims says T, but that series does not land here"]
    assert "'Yes' is not a flag" in report.problems[0].message
    assert empty.status(11)[0].flags == ["A"]


def test_a_files_name_credits_no_source_in_silence(printed, run):
    for name in "balonin2017.txt", "census.txt":
        Path(name).write_text(str(NINE))
    assert "the credit goes to balonin2017: N. A. Balonin" in run("import", "balonin2017.txt").err
    assert printed.import_files("census.txt").sources == ["census.txt"]


@pytest.mark.parametrize(
    ("arxiv", "date"), [("arXiv:1708.05098v2", "2017-08"), ("math/9901001", "1999-01")]
)
def test_an_arxiv_number_dates_a_source(empty, arxiv, date):
    assert empty.add_source(Source("key", arxiv=arxiv)).date == date


def test_no_output_replaces_a_catalogue_or_an_input(printed, run):
    before = dump()
    Path("finds.txt").write_text(str(NINE))
    assert run("export", "table", "-o", "test.db").status == 2
    assert run("dedupe", "finds.txt", "-o", "finds.txt").status == 2
    assert (dump(), Path("finds.txt").read_text()) == (before, str(NINE))
