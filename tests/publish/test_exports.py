import csv
import json
import re
import runpy
import subprocess
from pathlib import Path

import plain
import pytest
import yaml
from places import FIXTURES, PAPER, PRINTED, needs, needs_paper, table_cells

from catalogue import Catalogue, Family, Source, read_families
from catalogue.publish import FORMATS

TITLE, AUTHOR = r"<b>50% & $x_1$ \input{a}</b>", "=1+1"
KEY = 'odd "key" \\ {x} [red]'
FAMILY_FORMATS = [name for name in FORMATS if name not in ("longtable", "bibtex")]


@pytest.fixture
def varied(printed):
    """The paper, classes of every size and kind, and a source made to trip up each format."""
    printed.add_source(Source(KEY, AUTHOR, TITLE, 1999))
    printed.import_files(FIXTURES / "labels.jsonl", source=KEY)
    printed.construct("3-7")
    small = [(2,), (3,), (4,), (5,), (6,), (7,), (2, 2), (3, 3)]
    printed.add(
        [Family(f, b) for f in small for b in plain.all_gs_families(plain.group(*f))], source="gs"
    )
    return printed


def latex(name):
    """Compile a document, check that nothing runs off a page, and return its text."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0, log.stdout[-2000:]
    assert "Overfull" not in log.stdout
    pdf = Path(name).with_suffix(".pdf")
    return subprocess.run(
        ["pdftotext", pdf, "-"], capture_output=True, text=True, check=True
    ).stdout


@needs_paper
def test_the_table_equals_the_papers_cell_for_cell(empty, run):
    run("import", PAPER)
    table = run("export", "table", "--source", "balonin2017").out
    assert table_cells(table) == table_cells(PAPER.read_text(errors="replace"))


def test_the_appendix_of_the_paper_imports_as_its_72_classes(printed, run):
    run("export", "appendix", "--source", "balonin2017", "-o", "appendix.tex")
    other = Catalogue("other.db", empty=True)
    report = other.import_files("appendix.tex")
    assert (report.read, report.problems) == (72, [])
    assert {x.label for x in other.classes()} == {f.label for f in read_families(PRINTED)}


def test_the_appendix_has_one_family_for_each_flag(shipped, run):
    def exported(*arguments):
        return run("--db", shipped.path, "export", "appendix", *arguments, "--format", "jsonl").out

    assert len(exported("11:5,4,3").splitlines()) == 2  # A, and D which is the X too
    assert len(exported("19:8,8,6").splitlines()) == 2
    assert len(exported("19:8,8,6", "--all").splitlines()) == 28


@pytest.mark.parametrize("format", FAMILY_FORMATS)
def test_every_export_of_families_imports_as_the_same_classes(varied, run, format):
    name = f"out{FORMATS[format][1]}"
    assert run("export", "families", "--standalone", "-o", name).status == 0
    other = Catalogue("other.db", empty=True)
    report = other.import_files(name)
    assert (report.problems, report.read) == ([], varied.count())
    assert [x.label for x in other.classes()] == [x.label for x in varied.classes()]


@pytest.mark.parametrize("format", ["latex", "longtable", "markdown", "json", "jsonl", "yaml"])
def test_a_table_imports_as_claims(printed, run, format):
    name = "table" + FORMATS["latex" if format == "longtable" else format][1]
    run("export", "table", "--format", format, "--counts", "-o", name)
    other = Catalogue("other.db", empty=True)
    assert other.import_files(name).problems == []
    assert [row.flags for row in other.status()] == [row.flags for row in printed.status()]


@needs("pdflatex")
@needs("pdftotext")
@pytest.mark.parametrize(
    "arguments",
    [
        ["table", "--source", "balonin2017"],
        ["appendix", "--source", "balonin2017"],
        ["table", "3-49", "--counts", "--even"],
        ["table", "3-49", "--counts", "--format", "longtable"],
        ["appendix", "3-49"],
    ],
    ids=" ".join,
)
def test_standalone_latex_compiles(shipped, run, arguments):
    run("--db", shipped.path, "export", *arguments, "--standalone", "-o", "out.tex")
    text = latex("out.tex")
    assert "(43;21,21,21,15;35)" in text.replace(" ", "")
    assert "Đoković" in text.replace("Ð", "Đ")  # the T1 encoding has one glyph for both


@needs("pdflatex")
@needs("pdftotext")
@needs("bibtex")
def test_users_text_stays_text_in_latex_and_bibtex(varied, run):
    run("export", "families", "--standalone", "-o", "families.tex")
    run("export", "table", "-o", "sources.bib")
    Path("cites.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern}\begin{document}"
        r"\raggedright See\nocite{*}\bibliographystyle{plain}\bibliography{sources}\end{document}"
    )
    latex("cites.tex")
    subprocess.run(["bibtex", "cites"], check=True, capture_output=True)
    for name in "families.tex", "cites.tex":
        text = " ".join(latex(name).split()).replace("Ð", "Đ")
        assert TITLE in text
        assert AUTHOR in text
        assert "D. Ž. Đoković" in text


@needs("gap")
def test_gap_loads_the_export_and_checks_the_families(varied, run):
    run("export", "families", "-o", "families.g")
    script = r"""
        Read("families.g");; SetPrintFormattingStatus("*stdout*", false);;
        count := function(f, s)
            return Sum(f.blocks, b -> Number(b, x -> (x + s) mod f.v in b)); end;;
        good := f -> ForAll([1 .. f.v - 1], s -> count(f, s) = Sum(f.blocks, Length) - f.v);;
        cyclic := Filtered(PropusFamilies, f -> Length(f.factors) = 1);;
        Print(Length(PropusFamilies), " ", ForAll(cyclic, good), "\n");
        for s in PropusSources do if IsBound(s.title) then
            Print(s.key, "|", s.authors, "|", s.title, "\n"); fi; od;
    """
    output = subprocess.run(
        ["gap", "-q", "-A", "--bare"], input=script, capture_output=True, text=True
    ).stdout
    assert f"{varied.count()} true" in output
    assert f"{KEY}|{AUTHOR}|{TITLE}" in output
    assert "Đoković" in output


def test_the_sage_export_runs_under_python(varied, run):
    run("export", "families", "-o", "families.sage")
    loaded = runpy.run_path("families.sage")
    assert len(loaded["propus_families"]) == varied.count()
    assert all(
        plain.is_family(plain.group(*f["factors"]), f["blocks"]) for f in loaded["propus_families"]
    )
    assert (AUTHOR, TITLE) in [(s["authors"], s["title"]) for s in loaded["propus_sources"]]


def test_users_text_stays_text_in_data_and_in_the_terminal(varied, run):
    def exported(format):
        return run("export", "families", "--format", format, "--standalone").out

    for parsed in json.loads(exported("json")), yaml.safe_load(exported("yaml")):
        assert (KEY, AUTHOR, TITLE) in [
            (s["key"], s["authors"], s["title"]) for s in parsed["sources"]
        ]
    cells = [(row["authors"], row["title"]) for row in csv.DictReader(exported("csv").splitlines())]
    assert (f"'{AUTHOR}", TITLE) in cells
    assert "<b>" not in exported("markdown")
    assert f"{AUTHOR}, {TITLE}" in re.sub(r"\\(.)", r"\1", exported("markdown"))
    for arguments in ["source", "show", KEY], ["show", next(varied.classes(source=KEY)).label]:
        assert f"{AUTHOR}, {TITLE}" in run(*arguments).out
    assert "\x1b" not in run("source", "add", "bell", "--title", "\x1b[2J").out


def test_a_failed_export_leaves_the_old_file(printed, run, monkeypatch):
    def failing(document):
        yield "half"
        raise OSError("the disk is full")

    monkeypatch.setattr("catalogue.publish.words.families", failing)
    Path("out.txt").write_text("old")
    assert run("export", "families", "-o", "out.txt").status == 2
    assert run("export", "table", "-o", "out.txt").status == 2
    assert {p.name: p.read_text() for p in Path().glob("*out*")} == {"out.txt": "old"}
