"""An answer says what it leaves out, and agrees with the others."""

import csv
import io
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from places import INPUTS, PRINTED

from catalogue import Catalogue, ParameterSet


def words(text):
    return " ".join(text.split())


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.out)))


@pytest.fixture
def mine(printed, shipped):
    """A source of one class, at an even v past the paper's."""
    (listed,) = shipped.classes(52, kind="propus", limit=1)
    printed.add([listed], source="me2026")
    return listed


def test_an_export_of_a_source_covers_that_sources_v(mine, run):
    appendix = run("export", "appendix", "--source", "me2026", "--format", "csv")
    assert [row["label"] for row in rows_of(appendix)] == [mine.label]
    table = run("export", "table", "--source", "me2026", "--format", "csv")
    assert [row["parameters"] for row in rows_of(table)] == [str(mine.parameters)]
    assert "?" not in table.out and appendix.err == table.err == ""


@pytest.mark.parametrize(("what", "even"), [("table", "50, 52, 54"), ("appendix", "52")])
def test_an_export_names_the_even_v_that_it_drops(mine, run, what, even):
    dropping, whole = run("export", what, "50-54"), run("export", what, "50-54", "--even")
    assert f"Even v are left out: {even}. --even brings them in." in dropping.err
    assert "(52;" not in dropping.out and "(52;" in whole.out and "--even" not in whole.err


def test_an_export_names_its_other_omissions(printed, run):
    assert "A range such as 2-2500 brings in the rest" in run("export", "table").err
    assert "--all brings in every class" in run("export", "appendix", 39).err
    assert run("export", "appendix", 39, "--all").err == ""
    Path("square.txt").write_text("[[0], [0], [0], [0]]")
    printed.import_files("square.txt", group="2x2")
    assert "Non-cyclic groups are left out: 2x2. --group" in run("export", "table", 4).err
    assert len(rows_of(run("export", "table", "--group", "2x2", "--format", "csv"))) > 0


def test_sql_and_status_agree_on_the_open_sets_even_after_a_retraction(shipped):
    shutil.copy(shipped.path, "test.db")
    catalogue = Catalogue()
    open_sets = {str(row.parameters) for row in catalogue.status("2-199") if row.open}
    Path("table.tex").write_text(f"{min(open_sets)} & ? \\\\\n")
    report = catalogue.import_files("table.tex")
    assert report.claims == 1
    catalogue.retract(*report.imports)
    with closing(sqlite3.connect("test.db")) as db:
        found = db.execute(
            "SELECT parameters FROM flags WHERE verified = '?' AND group_name = v AND v < 200"
        )
        assert {name for (name,) in found} == open_sets


def test_an_order_says_how_many_classes_give_it(shipped, run):
    count = shipped.count(163, kind="propus") + shipped.count(163, kind="twisted")
    shown = words(run("--db", shipped.path, "orders", 652).out)
    assert count > 1 and f"one of {count} stored classes that give order 652" in shown
    assert shipped.orders(356)[0].classes is None


def test_new_is_said_to_mean_new_to_this_catalogue(empty, run):
    assert "new to this catalogue" in run("import", INPUTS / "four-words.txt").out
    assert "new to this catalogue" not in run("import", INPUTS / "four-words.txt").out


@pytest.mark.parametrize(
    "command", [["export", "table", 9], ["dedupe", INPUTS / "four-words.txt"], ["matrices", 12]]
)
def test_an_unknown_extension_gets_a_warning(printed, run, command):
    result = run(*command, "-o", "out.xlsx")
    assert result.status == 0 and "warning: .xlsx names no format" in result.err
    assert "warning" not in run(*command, "-o", "out.csv.gz").err + run(*command, "-o", "out").err


@pytest.mark.parametrize("command", [["list"], ["export", "families"], ["export", "table"]])
def test_a_group_of_another_order_gets_a_warning(printed, run, command):
    assert "warning: Z35 has order 35" in run(*command, 25, "--group", "5x7").err
    assert "warning" not in run(*command, "25-35", "--group", "5x7").err


def test_differs_lists_where_we_differ_from_the_papers_table(shipped, run):
    def spelt_out(flags):
        return set(flags) | ({"A", "D"} if "AD" in flags else set())

    command = "--db", shipped.path, "status"
    ours = {row["parameters"]: row for row in run(*command, "--json").json["parameter_sets"]}
    expected = [
        name
        for name, row in ours.items()
        if spelt_out(row["flags"]) != spelt_out(row["claims"]["balonin2017"])
    ]
    found = run(*command, "--differs", "balonin2017", "--json").json["parameter_sets"]
    assert [row["parameters"] for row in found] == expected
    undecided = re.findall(r"(\([0-9;,]+\))\s*&\s*\?", PRINTED.read_text("utf-8"))
    assert undecided and set(undecided) <= set(expected) and len(expected) < len(ours)
    assert "5 parameter sets with other flags" in run(*command, 43, "--differs", "balonin2017").out
    assert "No parameter set in 3 has" in run(*command, 3, "--differs", "balonin2017").out
    assert "no table of flags" in run(*command, "--differs", "census").err


def test_the_csv_of_families_has_v_and_the_number_of_multipliers(printed, run):
    (row,) = rows_of(run("export", "families", 43, "--format", "csv"))
    shown = run("show", row["label"], "--json").json
    assert (row["v"], row["multiplier_count"]) == ("43", str(len(shown["multiplier_maps"])))
    assert ParameterSet.parse(row["parameters"]).v == 43
