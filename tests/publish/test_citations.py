import json
import re
import subprocess
from pathlib import Path

import pytest
import yaml
from places import ROOT, needs
from typesetting import latex

from catalogue import Source, __version__, cite
from catalogue.api.shipped import known_sources
from catalogue.publish.bibtex import entries


@pytest.mark.parametrize(
    ("given", "written"),
    [
        ("Ilias S. Kotsireas", "Kotsireas, Ilias S."),
        ("M. Hall, Jr.", "Hall, Jr., M."),
        ("Hall, Jr.", "{Hall, Jr.}"),
        ("Marshall Hall Jr. and A. L. Whiteman", "Hall, Jr., Marshall and Whiteman, A. L."),
        ("Balonin, N. A.", "Balonin, N. A."),
        ("Balonin, N. A., Sergeev, M. B.", "Balonin, N. A. and Sergeev, M. B."),
        ("Balonin, Nikolay;", "Balonin, Nikolay"),
        ("Russo, Vincent and Vincent, Trevor", "Russo, Vincent and Vincent, Trevor"),
        ("Vincent Russo, Trevor Vincent", "Russo, Vincent and Vincent, Trevor"),
        ("A. Ay, B. Bee and C. Cee, D. Dee", "Ay, A. and Bee, B. and Cee, C. and Dee, D."),
        ("O. Di Matteo, J. H. van Lint", "Di Matteo, O. and van Lint, J. H."),
        ("B. Tayfeh-Rezaie, and Schumer", "Tayfeh-Rezaie, B. and Schumer"),
        ("The propus-catalogue project", "{The propus-catalogue project}"),
    ],
)
def test_authors_are_told_apart(given, written):
    assert f"  author = {{{written}}},\n" in next(entries([Source("key", given)]))


@needs("pdflatex")
@needs("pdftotext")
@needs("bibtex")
@pytest.mark.parametrize("style", ["plain", "plainnat"])
def test_the_bibliography_works_in_a_default_document(style):
    chapter = Source("chapter", "Hall, Jr.", 'A "chapter"', 2000, doi="10.1007/978-3_12")
    sources = [*known_sources().values(), chapter]
    Path("all.bib").write_text("".join(entries(sources)) + cite())
    natbib = style == "plainnat"
    Path("cites.tex").write_text(
        r"\documentclass{article}"
        + (r"\usepackage{natbib}" if natbib else "")
        + r"\begin{document}\raggedright See \cite{djokovic2022}.\nocite{*}"
        + rf"\bibliographystyle{{{style}}}\bibliography{{all}}\end{{document}}"
    )
    latex("cites.tex")
    subprocess.run(["bibtex", "cites"], check=True, capture_output=True)
    latex("cites.tex")
    text = " ".join(latex("cites.tex").split())
    keys = re.findall(r"\\bibitem(?:\[.*?\])?\{([^{}]+)\}", Path("cites.bbl").read_text(), re.S)
    places = [keys.index(key) for key in ("cooper1972", "dimatteo2015", "djokovic2022", "hall1983")]
    assert (len(keys), places) == (len(sources) + 1, sorted(places))
    assert "doi:10.1007/978-3" in text
    assert text.count("10.1016/0097-3165(72)90095-7") == natbib
    assert not re.search("refereed|second hand|See also|as listed by", text)
    assert f"Version {__version__}" in text


def test_cite_and_the_citation_file_give_the_version_and_the_edition(run):
    edition = json.loads((ROOT / "data/manifest.json").read_text())["edition"]
    entry, listed = run("cite").out, yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert f"Version {__version__}, data edition {edition}}}" in entry
    assert not Path("test.db").exists()
    assert (listed["version"], listed["authors"]) == (
        __version__,
        [{"name": "The propus-catalogue project"}],
    )
    assert listed["identifiers"][0]["value"] == f"data edition {edition}"
    assert not {"doi", "license", "url"} & set(listed)
