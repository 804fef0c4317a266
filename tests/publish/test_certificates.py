import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import plain_borders
import pytest
from places import FIXTURES, needs
from typesetting import latex

from catalogue import Catalogue, Family, Source, read_families

PYTHON = [sys.executable, "-I", "-S", "check.py"]
GAP = ["gap", "-q", "-A", "--bare", "--quitonbreak", "check.g"]
CHECKERS = [pytest.param(PYTHON, id="python"), pytest.param(GAP, id="gap", marks=needs("gap"))]
RECORDS = {record["order"]: record for record in plain_borders.records("bordered")}
ONLY_D_SYMMETRIC = Family(7, [[1, 2, 4], [1, 2, 4], [0]])
TITLE = r"<b>50% & $x_1$ \input{a}</b>"


@pytest.fixture(scope="module")
def _held(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    lines = (json.dumps(RECORDS[order]) + "\n" for order in (92, 132, 140, 188, 428, 716))
    (folder / "finds.jsonl").write_text("".join(lines))
    held = Catalogue(folder / "held.db", empty=True)
    held.add_source(Source('odd "key" {x}', "Hall, Jr.", TITLE, 1999, doi="10.1/a_b"))
    held.import_files(folder / "finds.jsonl", source='odd "key" {x}')
    held.add([ONLY_D_SYMMETRIC], source="squares")
    held.backup(folder / "copy.db")
    return folder / "copy.db"


@pytest.fixture
def held(_held):
    return Catalogue(shutil.copy(_held, "test.db"))


def checked(checker):
    done = subprocess.run(checker, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    return done.returncode, (done.stdout + done.stderr).strip()


def data():
    return json.loads(Path("certificate.json").read_text())


def altered(checker, **changes):
    original = data()
    Path("certificate.json").write_text(json.dumps(original | changes))
    status, text = checked(checker)
    Path("certificate.json").write_text(json.dumps(original))
    assert (status, text[:6]) == (1, "FAILED")
    return text


def with_one_element_moved(record, i):
    blocks = [list(block) for block in record["blocks"]]
    blocks[i][0] = min(set(range(record["v"])) - set(blocks[i]))
    return blocks


@pytest.mark.parametrize("checker", CHECKERS)
def test_each_sort_of_matrix_passes_a_checker(held, checker):
    plain_edge = next(x for x in held.classes(22, kind="bordered"))
    requests = [
        (36, None),  # a series
        (376, None),  # a border of type 3/4, doubled
        (ONLY_D_SYMMETRIC.label, None),
        (ONLY_D_SYMMETRIC.label, "any"),
        (56, "skew"),
        (plain_edge, "any"),
        *((x, None) for x in held.classes(30, kind="bordered")),
    ]
    records = []
    for what, kind in requests:
        held.export_certificate(what, ".", kind=kind)
        records.append(data())
    assert "column_edge" in records[5]
    Path("certificate.json").write_text(json.dumps(records))
    status, text = checked(checker)
    assert (status, re.findall(r"OK: a Hadamard matrix of order (.*)", text)[:6]) == (
        0,
        ["36, symmetric", "376, symmetric", "28, symmetric", "28", "56, skew", "92"],
    )
    assert text.count("OK") == 8


@pytest.mark.parametrize("checker", CHECKERS)
def test_a_checker_fails_when_one_element_changes(held, run, checker):
    assert run("export", "certificate", 428, "-o", ".").status == 0
    assert checked(checker) == (0, "OK: a Hadamard matrix of order 428, symmetric")
    assert {key: data()[key] for key in RECORDS[428] if key != "multipliers"}.items() <= RECORDS[
        428
    ].items()
    altered(checker, blocks=with_one_element_moved(data(), 1))


@pytest.mark.parametrize("checker", CHECKERS)
def test_each_check_can_fail(held, checker):
    held.export_certificate(ONLY_D_SYMMETRIC, ".", kind="any")
    assert "orthogonal" in altered(checker, blocks=with_one_element_moved(data(), 0))
    assert re.search("symmetric|differs", altered(checker, kind="symmetric"))
    assert re.search("size|not a matrix", altered(checker, order=32))
    held.export_certificate(36, ".")
    assert re.search("skew|2I", altered(checker, kind="skew"))


@pytest.mark.parametrize("checker", CHECKERS)
def test_a_kronecker_product_has_its_factor(held, checker):
    held.export_certificate(8592, ".")
    product = data()
    assert (len(product["factor"]), product["v"], product["doublings"]) == (12, 176, 0)
    held.export_certificate(ONLY_D_SYMMETRIC, ".")
    small = data() | {"factor": product["factor"], "order": 12 * 28}
    Path("certificate.json").write_text(json.dumps(small))
    assert checked(checker)[0] == 0


def test_the_checkers_fit_on_a_page(held):
    held.export_certificate(12, ".")
    assert len(Path("check.py").read_text("utf-8").splitlines()) <= 60
    assert len(Path("check.g").read_text("utf-8").splitlines()) <= 66


def rebuilt(text):
    """Follow the note, with nothing but the text of its PDF."""
    flat = " ".join(text.split())
    moduli = list(map(int, re.findall("[0-9]+", re.search("group is G = (.*?),", flat)[1])))
    v = int(np.prod(moduli))
    points = np.array(np.unravel_index(range(v), moduli)).T

    def number(x):
        return np.ravel_multi_index(np.moveaxis(x % moduli, -1, 0), moduli)

    images = np.zeros((len(moduli),) * 2, int)
    for j, terms in enumerate(re.search(r"σ\(x.*?\) = \((.*?)\)", flat)[1].split(",")):
        for factor, i in re.findall(r"([0-9]*) ?x ?([0-9])", terms):
            images[int(i) - 1, j] = int(factor or 1)
    x, y = points[:, None], (points @ images)[None]
    at = {"T": number(y - x), "F": number(-y - x), "R": number(y + x)}
    f = {}
    for name, block in re.findall(r"([ABCD]) = \{(.*?)\}", flat):
        f[name.lower()] = np.where(np.isin(range(v), json.loads(f"[{block}]")), -1, 1)
    cells = re.findall(r"(−?)([TFR]) ?([abcd])", text.partition("The array, of order")[2])[:16]
    parts = [(-1 if sign else 1) * f[name][at[kind]] for sign, kind, name in cells]
    m = np.block([parts[i : i + 4] for i in range(0, 16, 4)])
    if "has a border" not in flat:
        return m
    step = np.array(json.loads("[" + re.search(r"generated by \((.*?)\)\.", flat)[1] + "]"))
    leaders = [[0, 0], *(json.loads(f"[{g}]") for g in re.findall(r"= \(([0-9, ]+)\) \+ K", flat))]
    coset = {number(g + k * step): j for j, g in enumerate(leaders) for k in range(v)}
    rows = [row.replace(" ", "") for row in re.findall(r"(?:[+-]{4} +){3}[+-]{4} ", text)]
    columns = [i * len(leaders) + coset[g] for i in range(4) for g in range(v)]
    p = np.array([[int(row[j] + "1") for j in columns] for row in rows])
    return np.block([[-p @ m.T @ p.T / (4 * v), p], [p.T, m]])


@needs("pdflatex")
@needs("pdftotext")
@pytest.mark.parametrize("order", [428, 980])
def test_the_pdf_alone_gives_the_matrix(shipped, held, order):
    catalogue = held if order == 428 else shipped
    catalogue.export_certificate(order, ".")
    text = latex("note.tex", "-layout")
    assert text.count("\f") <= 2
    assert "[?" not in text
    assert "Hunting Hadamards" in text
    assert "refereed" not in text and "λ" not in text
    assert plain_borders.is_hadamard(rebuilt(text), order, symmetric=True)
    assert (rebuilt(text) == catalogue.matrix(order).entries).all()


@needs("pdflatex")
@needs("pdftotext")
def test_a_range_gives_one_paper_of_the_orders_that_are_built_only_here(held, run):
    assert "for 3 orders" in run("export", "certificate", "4-1000", "-o", ".").err
    assert [record["order"] for record in data()] == [428, 716, 856]
    text = " ".join(latex("note.tex").split())
    assert "matrices of orders 428, 716 and 856" in text
    assert (text.count("The group is"), "[?" in text) == (2, False)
    assert TITLE in text
    assert Path("sources.bib").read_text().count("@") == Path("note.tex").read_text().count(
        "bibitem"
    )


@needs("pdflatex")
@needs("pdftotext")
@pytest.mark.parametrize(
    ("what", "kind", "words"),
    [
        (56, "skew", "just one of x and"),
        ("12,28,188", "any", "Known from"),
        (8592, None, "left factor"),
    ],
)
def test_other_notes_compile(held, what, kind, words):
    held.export_certificate(what, ".", kind=kind)
    assert words in " ".join(latex("note.tex").split())


def test_a_family_that_is_not_stored_has_a_certificate_but_no_finder(empty):
    family = next(f for f in read_families(FIXTURES / "labels.jsonl") if f.v > 20)
    assert empty.export_certificate(family, ".") == [4 * family.v]
    assert "and is from" not in Path("note.tex").read_text()
    assert checked(PYTHON)[0] == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([356], "comes from a recipe (Paley I, Miyamoto)"),
        ([356], "catalogue matrix 356"),
        ([956], "cannot build"),
        ([30], "multiple of 4"),
        (["4-100"], "name them"),
        (["428,,716"], "is not N"),
        (["7.zzzz"], "no stored class"),
        ([428, "--kind", "odd"], "unknown kind"),
        (["2x52.", "--kind", "skew"], "no skew array"),
    ],
)
def test_what_has_no_certificate_says_why_and_writes_nothing(held, run, arguments, cause):
    result = run("export", "certificate", *arguments, "-o", "out")
    assert (result.status, cause in result.err, Path("out").exists()) == (2, True, False)


def test_a_certificate_replaces_a_certificate_but_nothing_else(held, run):
    Path("note.tex").write_text("mine")
    assert "left untouched" in run("export", "certificate", 12, "-o", ".").err
    assert "not a directory" in run("export", "certificate", 12, "-o", "note.tex").err
    assert Path("note.tex").read_text() == "mine"
    assert [run("export", "certificate", n, "-o", "a/b").status for n in (12, 20)] == [0, 0]
