import csv
import json
import os
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import plain
import pytest
import yaml
from places import FIXTURES, PAPER, PRINTED, ROOT, needs, needs_paper, table_cells
from typesetting import latex

from catalogue import Catalogue, Family, Source, read_families
from catalogue.publish import FORMATS

TITLE, AUTHOR = r"<b>50% & $x_1$ \input{a}</b>", "=1+1"
KEY = 'odd "key" \\ {x} [red]'
FAMILY_FORMATS = [name for name in FORMATS if name not in ("longtable", "bibtex")]


@pytest.fixture(scope="session")
def _varied(_paper):
    printed = Catalogue(shutil.copy(_paper, _paper.with_name("varying.db")))
    printed.add_source(Source(KEY, AUTHOR, TITLE, 1999))
    printed.import_files(FIXTURES / "labels.jsonl", source=KEY)
    printed.construct("3-7")
    small = [(2,), (3,), (4,), (5,), (6,), (7,), (2, 2), (3, 3)]
    printed.add(
        [Family(f, b) for f in small for b in plain.all_gs_families(plain.group(*f))], source="gs"
    )
    printed.backup(_paper.with_name("varied.db"))
    return _paper.with_name("varied.db")


@pytest.fixture
def varied(_varied):
    """The paper, classes of every size and kind, and a source made to trip up each format."""
    return Catalogue(shutil.copy(_varied, os.environ["CATALOGUE_DB"]))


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
        r"\documentclass{article}\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\begin{document}"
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


@needs("pdflatex")
@needs("pdftotext")
def test_standalone_orders_compile_with_only_the_base_packages(empty, run):
    base = "article.cls longtable.sty geometry.sty keyval.sty ifvtex.sty l3backend-pdftex.def"
    found = subprocess.run(["kpsewhich", *base.split()], capture_output=True, text=True).stdout
    folders = os.pathsep.join([".", *(str(Path(path).parent) for path in found.split())])
    run("export", "orders", "400-1000", "--standalone", "-o", "orders.tex")
    assert "Miyamoto" in latex("orders.tex", TEXINPUTS=folders)
    assert "lmodern.sty" not in Path("orders.log").read_text(errors="replace")


@needs("pdflatex")
@needs("pdftotext")
def test_no_page_breaks_inside_a_family(printed, run):
    run("export", "families", "19-43", "--standalone", "-o", "out.tex")
    pages = latex("out.tex").partition("Sources")[0].split("\f")
    assert len(pages) > 3
    for page in pages:
        ends = re.findall(r"\] *([,;])", page)
        assert ends == [",", ",", ";"] * (len(ends) // 3)
        assert not re.search(r"\)\s*[0-9]+\s*$", page)  # nor after a heading


@needs("pdflatex")
@needs("pdftotext")
def test_orbit_representatives_compile_and_import_as_the_same_classes(varied, run):
    varied.construct("121-139")
    varied.import_files(ROOT / "data/published/kishan2026.jsonl")
    run("export", "families", "--orbits", "--standalone", "-o", "orbits.tex")
    text = Path("orbits.tex").read_text()
    assert r"&& H=\{1\} \\" in text
    assert r"&& H=\{1,11,20,26,87,121\} \\" in text  # the powers of 26, modulo 133
    assert "H=" in latex("orbits.tex").replace(" ", "")
    other = Catalogue("other.db", empty=True)
    assert other.import_files("orbits.tex").problems == []
    assert [x.label for x in other.classes()] == [x.label for x in varied.classes()]
    assert "only in latex" in run("export", "appendix", "--orbits", "--format", "csv").err


def test_the_appendix_gives_the_least_of_each_orbit(empty, run):
    empty.add([Family(7, [[1, 2, 4], [1, 2, 4], [0]])], source="squares")
    lines = run("export", "appendix", 7, "--orbits").out.splitlines()
    assert lines[2].startswith(r"&& H=\{1,2,4\} \\")
    assert re.match(r"&& \[[13]\],~ \[[13]\],~ \[0\];", lines[3])


def test_a_source_with_a_journal_is_an_article(empty, run):
    entries = {
        e.split(",")[0]: e for e in run("export", "orders", "--format", "bibtex").out.split("\n\n")
    }
    turyn = entries["@article{turyn1972"]
    for field in "journal = {J. Combin. Theory A}", "volume = {12}", "pages = {319--321}":
        assert field in turyn
    assert "doi = {10.1016/0097-3165(72)90095-7}" in turyn
    assert "title" not in entries["@article{xia2005"]
    assert "annote = {not refereed}" in entries["@misc{kishan2026"]


@pytest.mark.parametrize("format", ["latex", "longtable", "markdown"])
def test_no_count_is_at_least_zero(empty, run, format):
    empty.construct(61)
    table = run("export", "table", "59-61", "--counts", "--format", format).out
    assert set(re.findall(r"(?:≥|\\ge) *([0-9]+)", table)) == {"2"}  # both series land on one set
    assert "A blank count" in table
    assert "$$ " not in table


@pytest.mark.parametrize(
    ("arguments", "is_empty"),
    [
        (["families", 59], True),
        (["appendix", 59, "--standalone", "-o", "out.tex"], True),
        (["families", 9, "--kind", "golay", "--format", "json"], True),
        (["table", 14], True),
        (["orders", "5-7"], True),
        (["families", 9], False),
        (["table", 59], False),
        (["orders", 4], False),
    ],
)
def test_an_empty_export_says_so(printed, run, arguments, is_empty):
    result = run("export", *arguments)
    assert (result.status, "The export is empty" in result.err) == (0, is_empty)


def test_filters_on_exported_families_agree_with_a_plain_count(printed, run):
    def exported(*options):
        lines = run("export", "families", "3-31", "--format", "jsonl", *options).out.splitlines()
        return [(plain.group(x["v"]), x["blocks"]) for x in map(json.loads, lines)]

    def multipliers(g, blocks):
        return sum(
            all(frozenset(f[x] for x in block) in plain.translates(g, block) for block in blocks)
            for f in plain.automorphisms(g)
        )

    def is_skew(g, block):
        return 2 * len(block) + 1 == g.v and not {g.neg[x] for x in block} & block

    tests = {
        "--symmetric=AD": lambda g, x: plain.is_symmetric(g, x[0]) and plain.is_symmetric(g, x[3]),
        "--min-multipliers=3": lambda g, x: multipliers(g, x) >= 3,
        "--kind=skew": lambda g, x: any(is_skew(g, t) for b in x for t in plain.translates(g, b)),
    }
    printed.construct("3-13")
    everything = exported()
    for option, test in tests.items():
        expected = [family for family in everything if test(*family)]
        assert 0 < len(expected) < len(everything)
        assert exported(option) == expected
