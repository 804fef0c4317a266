"""Every export carries the form that gives the matrix."""

import csv
import json
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import numpy as np
import plain_borders
import pytest
import yaml
from places import FIXTURES, ROOT, needs
from typesetting import latex

from catalogue import Catalogue, Family
from catalogue.maths.edges import Edge
from catalogue.publish import FORMATS

FAMILY_FORMATS = [name for name in FORMATS if name not in ("longtable", "bibtex")]


@pytest.fixture(scope="module")
def _held(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forms")
    records = [r for r in plain_borders.records("bordered") if r["order"] in (92, 140, 188, 668)]
    (folder / "finds.jsonl").write_text("".join(json.dumps(r) + "\n" for r in records))
    held = Catalogue(folder / "held.db", empty=True)
    held.import_files(folder / "finds.jsonl")
    held.import_files(FIXTURES / "twisted-119.jsonl", source="twists")
    held.import_files(FIXTURES / "labels.jsonl")
    held.add([Family("2x2", plain_borders.NO_EDGE, bordered=True)], source="small")
    plain = (ROOT / "data/published/alpoge2026.jsonl").read_text().splitlines()
    (folder / "plain.jsonl").write_text(min((x for x in plain if "column_edge" in x), key=len))
    held.import_files(folder / "plain.jsonl")
    held.backup(folder / "copy.db")
    return folder / "copy.db"


@pytest.fixture
def held(_held):
    return Catalogue(shutil.copy(_held, "test.db"))


@pytest.fixture
def twisted(held):
    return next(held.classes(source="twists", kind="twisted"))


def symmetric_array(group, twist, blocks):
    v = int(np.prod(group))
    points = np.array(np.unravel_index(range(v), group)).T
    x, y = points[:, None], (points @ points[twist])[None]
    t, f, r = (np.ravel_multi_index((z % group).T, group).T for z in (y - x, -y - x, y + x))
    a, b, c, d = (np.where(np.isin(range(v), block), -1, 1) for block in blocks)
    return np.block(
        [
            [-a[t], f_b := b[f], f_c := c[f], d[f]],
            [f_c, d[r], a[t], -b[r]],
            [f_b, a[t], -d[r], c[r]],
            [d[f], -c[r], b[r], a[t]],
        ]
    )


def test_data_formats_add_what_show_gives_beside_the_representative(held, twisted, run):
    bordered = next(held.classes(44, kind="bordered"))
    shown = [run("show", x.label, "--json").json for x in (twisted, bordered)]

    def exported(format):
        return run("export", "families", twisted.label, bordered.label, "--format", format).out

    Path("out.py").write_text(exported("sage"), encoding="utf-8")
    for records in (
        list(map(json.loads, exported("jsonl").splitlines())),
        json.loads(exported("json"))["families"],
        yaml.safe_load(exported("yaml"))["families"],
        runpy.run_path("out.py")["propus_families"],
    ):
        assert [r["blocks"] for r in records] == [twisted.blocks, bordered.blocks]
        assert [r["twisted"] for r in records] == [s["twisted"] for s in shown]
        assert [r.get("edge") for r in records] == [None, shown[1]["edge"]]
    rows = list(csv.DictReader(exported("csv").splitlines()))
    assert [json.loads(row["twisted"]) for row in rows] == [s["twisted"]["blocks"] for s in shown]
    assert json.loads(rows[1]["edge"]) == shown[1]["edge"]
    v = shown[0]["v"]
    matrix = symmetric_array(shown[0].get("group", [v]), **shown[0]["twisted"])
    assert plain_borders.is_hadamard(matrix, 4 * v, symmetric=True)
    assert shown[1]["twisted"]["blocks"] == shown[1]["edge"]["blocks"]


@needs("gap")
def test_gap_has_the_twisted_form_and_the_edge(held, twisted, run):
    run("export", "families", f"{twisted.label},2x22.", "-o", "out.g")
    script = """Read("out.g");; SetPrintFormattingStatus("*stdout*", false);;
        Print([PropusFamilies[1].twisted.blocks, PropusFamilies[2].edge.edge]);"""
    done = subprocess.run(
        ["gap", "-q", "-A", "--bare"], input=script, capture_output=True, text=True
    )
    assert json.loads(done.stdout[done.stdout.index("[ [") :]) == [
        run("show", twisted.label, "--json").json["twisted"]["blocks"],
        list(held.edge("2x22.").rows),
    ]


def test_words_give_the_matrix_of_a_bordered_class(held, run):
    heading, cosets, edge, words = run(
        "export", "families", "2x22.", "--format=words"
    ).out.splitlines()
    record = {
        "group": [2, 22],
        "twist": list(map(int, heading.partition("σ = ")[2].split(":"))),
        "blocks": [[g for g, sign in enumerate(word) if sign == "-"] for word in words.split()],
        "cosets": list(map(int, cosets.split()[2:])),
        "edge": edge.split()[2:],
    }
    assert plain_borders.is_hadamard(Edge.from_json(record).matrix(), 188, symmetric=True)


@pytest.mark.parametrize("label", ["twisted", "2x22."])
def test_a_twist_and_the_sizes_are_written_one_way(held, twisted, run, label):
    label = twisted.label if label == "twisted" else label
    form = run("show", label, "--json").json
    sizes = f"({form['v']};{','.join(str(len(block)) for block in form['twisted']['blocks'])}"
    twist = ":".join(map(str, form["twisted"]["twist"]))
    run("export", "certificate", label, "-o", ".")
    texts = [run("show", label).out, Path("note.tex").read_text()]
    texts += [
        run("export", "families", label, "--format", format).out
        for format in ("latex", "markdown", "words")
    ]
    for text in texts:
        assert sizes in text
        assert re.search(rf"(σ = |sigma=.mbox.){twist}\b", text)
    assert sizes in run("list", form["v"], "--kind", "any").out


@pytest.mark.parametrize("format", FAMILY_FORMATS)
def test_every_export_of_twisted_and_bordered_classes_imports_again(held, twisted, run, format):
    labels = [twisted.label, *(x.label for x in held.classes(kind="bordered"))]
    name = f"out{FORMATS[format][1]}"
    assert run("export", "families", *labels, "--standalone", "-o", name).status == 0
    other = Catalogue("other.db", empty=True)
    report = other.import_files(name)
    assert (report.problems, report.read) == ([], len(labels))
    assert {x.label for x in other.classes(kind="any")} == set(labels)
    if format in ("json", "jsonl", "yaml"):
        assert list(map(other.edge, labels)) == list(map(held.edge, labels))


@needs("pdflatex")
@needs("pdftotext")
def test_the_appendix_has_twisted_and_bordered_classes(held, twisted, run):
    v = twisted.family_class.group.order
    result = run("export", "appendix", f"{v},44,160", "--standalone", "-o", "out.tex")
    text = latex("out.tex").replace(" ", "")
    assert "left out" not in result.err
    assert (text.count("σ="), "border7/8" in text) == (3, True)
    assert held.edge("4x40.").rows[-1] in text
    assert twisted.label not in run("export", "appendix", "--format", "csv").out


def test_families_takes_lists_and_labels_and_gives_each_class_once(held, twisted, run):
    def labels(*arguments):
        out = run("export", "families", *arguments, "--format", "jsonl").out
        return [json.loads(line)["label"] for line in out.splitlines()]

    nine, seven = labels(9), labels(7)
    assert nine and seven
    assert labels("9,7") == labels(9, "7-7") == labels("9, 7,9") == nine + seven
    assert labels(f"{twisted.label[:-3]},7", seven[0]) == [twisted.label, *seven]
    sources = run("export", "families", twisted.label, "--format", "json").json["sources"]
    assert [source["key"] for source in sources] == ["twists"]
    for given, cause in ("7,,9", "is not V"), ("7.zzz", "no stored class"), ("7,x", "is not V"):
        result = run("export", "families", given)
        assert (result.status, cause in result.err) == (2, True)
    assert "takes labels" in run("export", "table", seven[0]).err
