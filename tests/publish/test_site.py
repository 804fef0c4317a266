import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from places import COMMAND, FIXTURES, ROOT, class_counts

from catalogue import ParameterSet, Source, read_families
from catalogue.publish.site import lookup
from catalogue.publish.site.links import linked

TITLE, AUTHOR = r"<b>50% & $x_1$ \input{a}</b>", "=1+1"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.ids = [], {""}
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.links += [value for name, value in attrs if name in ("href", "src")]
        self.ids |= {value for name, value in attrs if name == "id"}


@pytest.fixture
def site(printed, run, monkeypatch):
    monkeypatch.setattr(lookup, "_MOST_IN_ONE", 20)
    printed.add_source(Source("<i>key</i>", AUTHOR, TITLE, 1999))
    printed.import_files(FIXTURES / "labels.jsonl", source="<i>key</i>")
    printed.search(19)
    assert run("export", "site", "-o", "site").status == 0
    return Path("site").resolve()


def test_no_link_is_dead_and_only_citations_lead_outside(site):
    pages = {path: Page(path) for path in site.rglob("*.html")}
    assert len(pages) > 80
    for path, page in pages.items():
        for link in map(urlsplit, set(page.links) - {"data:,"}):
            if link.scheme in ("http", "https") and path.name == "sources.html":
                continue
            target = (path.parent / link.path).resolve() if link.path else path
            assert not link.scheme
            assert target.is_file(), link
            assert not link.fragment or link.fragment in pages[target].ids


def test_the_picture_and_the_table_of_orders_agree_with_the_command(empty, run):
    run("export", "site", 9, "-o", "site")
    page = Path("site/orders.html").read_text(encoding="utf-8")
    squares = re.findall(r'<rect class="(\w+)"[^>]*><title>([0-9]+):', page)
    assert [int(n) for _, n in squares] == list(range(4, 10_001, 4))
    statuses = [row.status.replace("open", "undecided") for row in empty.orders()]
    assert [colour for colour, _ in squares[:250]] == statuses
    assert "356 by Miyamoto" in page


def test_downloads_hold_all_the_classes(site, printed):
    for name in "19-8-8-6.jsonl.gz", "19-8-8-6.txt.gz":
        labels = [family.label for family in read_families(site / "sets" / name)]
        assert labels == [x.label for x in printed.classes("19:8,8,6")]


def test_a_site_replaces_a_site_but_nothing_else(site, run):
    (site / "CNAME").write_text("mine")
    assert run("export", "site", 9, "-o", site).status == 0
    assert len(list(site.glob("sets/*.html"))) == 3
    assert (site / "CNAME").exists()
    assert run("export", "site", "-o", ".").status == 2


def test_a_killed_export_can_be_tried_again(printed, run, wait_for):
    with subprocess.Popen([*COMMAND, "export", "site", "-o", "site"]) as process:
        wait_for(lambda: list(Path().glob("site/.draft*/site/sets")), process)
        process.kill()
    assert [path.name[:6] for path in Path("site").iterdir()] == [".draft"]
    assert run("export", "site", 9, "-o", "site").status == 0
    assert Path("site/index.html").exists()
    assert not list(Path("site").glob(".draft*"))


def test_a_users_folder_is_not_taken_for_a_draft(printed, run):
    notes = Path("site/.draft_2026_12/notes.txt")
    notes.parent.mkdir(parents=True)
    notes.write_text("mine")
    assert run("export", "site", 9, "-o", "site").status == 2
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    ("fields", "links"),
    [
        (
            {"arxiv": "1708.05098", "note": "see arXiv:math/0601001."},
            ["https://arxiv.org/abs/1708.05098", "https://arxiv.org/abs/math/0601001"],
        ),
        (
            {"doi": "10.1002/(S)1<2>;2-X", "note": "x"},
            ["https://doi.org/10.1002/%28S%291%3C2%3E%3B2-X"],
        ),
        ({"doi": "https://doi.org/10.1/a"}, ["https://doi.org/10.1/a"]),
        ({"url": 'http://example.org/?a=1&b="2"', "note": "x"}, ['http://example.org/?a=1&b="2"']),
        ({"url": "javascript:open('https://example.org')"}, []),
        ({"url": "ftp://example.org/x"}, []),
        ({"url": "data:text/html,<a href=x>"}, []),
    ],
)
def test_only_arxiv_numbers_dois_and_web_addresses_are_links(fields, links):
    Path("page.html").write_text(linked(Source("key", **fields)))
    assert Page(Path("page.html")).links == links


def test_the_reliability_page_names_the_sets_that_are_not_confirmed():
    page = ROOT / "catalogue/publish/site/templates/reliability.html"
    confirmed, _, rest = page.read_text(encoding="utf-8").partition("No independent")
    odd = [str(p) for v in range(3, 50, 2) for p in ParameterSet.all(v)]
    missing = [name for name in odd if name not in class_counts()]
    assert f"{len(odd) - len(missing)} of the {len(odd)} sets" in confirmed
    assert re.findall(r"\([0-9,;]+\)", rest.partition("</p>")[0]) == missing


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_in_a_browser(site, printed):
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page, faults = browser.new_page(viewport={"width": 360, "height": 700}), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("requestfailed", lambda request: faults.append(request.url))

        def fits():
            return page.evaluate("document.documentElement.scrollWidth") <= 360

        page.goto((site / "index.html").as_uri())
        assert fits()
        rows = page.locator("#sets tbody tr:visible")
        page.fill("#v", "43")
        api.expect(rows).to_have_count(5)
        page.check("#open")
        api.expect(rows).to_have_count(sum(row.open for row in printed.status(43)))
        page.uncheck("#open")
        page.click("text=(43;21,21,21,15;35)")
        api.expect(page.locator("main")).to_contain_text("balonin2017 gives D")
        page.wait_for_function("document.querySelector('img').naturalWidth > 0")
        assert fits()

        page.click("text=Look up a label")
        for listed in (
            next(printed.classes(19)),
            next(printed.classes(source="<i>key</i>", group="5x5")),
        ):
            page.fill("#label", listed.label[:-4].upper())
            page.click("button")
            api.expect(page.locator("#result h3")).to_have_text(listed.label)
            api.expect(page.locator("#result dd").first).to_have_text(str(listed.blocks[0])[1:-1])
        api.expect(page.locator("#result")).to_contain_text("<i>key</i>")
        page.fill("#label", "19.uuu")
        page.click("button")
        api.expect(page.locator("#result")).to_contain_text("No label")

        page.click("nav >> text=Orders")
        assert fits()
        page.fill("#v", "400-450")
        page.check("#open")
        api.expect(page.locator("#shown")).to_have_text("1 of 2500 orders")

        plain = browser.new_context(java_script_enabled=False).new_page()
        plain.goto((site / "index.html").as_uri())
        api.expect(plain.locator("#filters")).to_be_hidden()
        plain.click("nav >> text=Sources")
        api.expect(plain.locator("main")).to_contain_text(f"{AUTHOR}, {TITLE}")
        api.expect(plain.locator("main")).to_contain_text("Đoković")
        browser.close()
    assert not faults
