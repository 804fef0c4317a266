import json
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import urlsplit

import plain_borders
import pytest
from places import COMMAND, FIXTURES, ROOT, class_counts

from catalogue import Catalogue, ParameterSet, Source, read_families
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


@pytest.fixture(scope="module")
def held(_paper, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    printed = Catalogue(shutil.copy(_paper, folder / "site.db"))
    printed.add_source(Source("<i>key</i>", AUTHOR, TITLE, 1999))
    printed.import_files(FIXTURES / "labels.jsonl", source="<i>key</i>")
    printed.search(19)
    finds = [r for r in plain_borders.records("bordered") if r["order"] in (188, 428)]
    (folder / "finds.jsonl").write_text("".join(json.dumps(record) + "\n" for record in finds))
    printed.import_files(folder / "finds.jsonl", FIXTURES / "twisted-119.jsonl", source="finder")
    return printed


@pytest.fixture(scope="module")
def site(held, tmp_path_factory):
    """Tests must not change it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lookup, "_MOST_IN_ONE", 20)
        held.export_site(folder := tmp_path_factory.mktemp("pages"))
    return folder


@pytest.fixture(scope="module")
def _chromium():
    api = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        yield (opened := playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET))
        opened.close()


@pytest.fixture
def browser(_chromium):
    yield _chromium
    for context in _chromium.contexts:
        context.close()


def expect(locator):
    return pytest.importorskip("playwright.sync_api").expect(locator)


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


def test_the_program_is_linked_only_by_a_web_address(empty, run, few_orders):
    run("export", "site", 9, "-o", "site", "--program", "https://example.org/?a&b")
    assert "https://example.org/?a&b" in Page(Path("site/about.html")).links
    assert run("export", "site", "-o", "other", "--program", "javascript:x").status == 2


def test_the_picture_and_the_table_of_orders_agree_with_the_command(site, held):
    page = (site / "orders.html").read_text(encoding="utf-8")
    squares = re.findall(r'<rect class="(\w+)"[^>]*><title>([0-9]+):', page)
    assert [int(n) for _, n in squares] == list(range(4, 10_001, 4))
    statuses = [
        "unreported" if row.unreported else row.status.replace("open", "undecided")
        for row in held.orders()
    ]
    assert [colour for colour, _ in squares[:250]] == statuses
    assert "356 by Miyamoto" in page


def test_downloads_hold_all_the_classes(site, held):
    for name in "19-8-8-6.jsonl.gz", "19-8-8-6.txt.gz":
        labels = [family.label for family in read_families(site / "sets" / name)]
        assert labels == [x.label for x in held.classes("19:8,8,6")]


def test_a_site_replaces_a_site_but_nothing_else(site, printed, run, few_orders):
    site = shutil.copytree(site, Path("site"))
    (site / "CNAME").write_text("mine")
    assert run("export", "site", 9, "-o", site).status == 0
    assert len(list(site.glob("sets/*.html"))) == len(ParameterSet.all(9))
    assert (site / "labels/43-.js").exists()  # for the label that order 172 links to
    assert (site / "CNAME").exists()
    assert run("export", "site", "-o", ".").status == 2


def test_a_killed_export_can_be_tried_again(printed, run, wait_for, few_orders):
    with subprocess.Popen([*COMMAND, "export", "site", "-o", "site"]) as process:
        wait_for(lambda: list(Path().glob("site/.draft*/site/sets")), process)
        process.kill()
    assert [path.name[:6] for path in Path("site").iterdir()] == [".draft"]
    assert run("export", "site", 9, "-o", "site").status == 0
    assert Path("site/index.html").exists()
    assert not list(Path("site").glob(".draft*"))


def test_a_users_folder_is_not_taken_for_a_draft(printed, run, few_orders):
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


def test_in_a_browser(site, held, browser):
    page, faults = browser.new_page(viewport={"width": 360, "height": 700}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("requestfailed", lambda request: faults.append(request.url))

    def fits():
        return page.evaluate("document.documentElement.scrollWidth") <= 360

    page.goto((site / "index.html").as_uri())
    assert fits()
    rows = page.locator("#sets tbody tr:visible")
    page.fill("#v", "43")
    expect(rows).to_have_count(5)
    page.check("#open")
    expect(rows).to_have_count(sum(row.open for row in held.status(43)))
    page.uncheck("#open")
    page.click("text=(43;21,21,21,15;35)")
    expect(page.locator("main")).to_contain_text("balonin2017 gives D")
    page.wait_for_function("document.querySelector('img').naturalWidth > 0")
    assert fits()

    page.click("text=Look up a label")
    for listed in (
        next(held.classes(19)),
        next(held.classes(source="<i>key</i>", group="5x5")),
    ):
        page.fill("#label", listed.label[:-4].upper())
        page.click("button")
        expect(page.locator("#result h3")).to_have_text(listed.label)
        expect(page.locator("#result dd").first).to_have_text(str(listed.blocks[0])[1:-1])
    expect(page.locator("#result")).to_contain_text("<i>key</i>")
    page.fill("#label", "19.uuu")
    page.click("button")
    expect(page.locator("#result")).to_contain_text("No label")

    page.click("nav >> text=Orders")
    assert fits()
    page.fill("#v", "600-700")
    page.check("#open")
    undecided = [row for row in held.orders("600-700") if row.status == "open"]
    expect(page.locator("#shown")).to_have_text(f"{len(undecided)} of 2500 orders")

    plain = browser.new_context(java_script_enabled=False).new_page()
    plain.goto((site / "index.html").as_uri())
    expect(plain.locator("#filters")).to_be_hidden()
    plain.click("nav >> text=Sources")
    expect(plain.locator("main")).to_contain_text(f"{AUTHOR}, {TITLE}")
    expect(plain.locator("main")).to_contain_text("Đoković")
    assert not faults


def test_each_order_that_rests_on_a_family_has_a_page(site, held):
    rows = held.orders("4-10000")
    resting = {str(row.order) for row in rows if any(step.label for step in row.steps)}
    assert {"428", "476", "856"} < resting <= {path.stem for path in site.glob("orders/*.html")}
    assert "orders/476.html" in Page(site / "orders.html").links
    assert "order-36.zip" in Page(site / "orders/36.html").links  # a series
    assert "version" in (site / "about.html").read_text("utf-8").partition("@misc")[2]


@pytest.mark.parametrize("width", [360, 1280])
def test_a_visitor_checks_order_428_from_the_home_page(site, browser, width):
    page = browser.new_page(viewport={"width": width, "height": 700})
    page.goto((site / "index.html").as_uri())
    expect(page.locator("#still-open")).to_contain_text("956")
    page.click("#only-here >> text='428'")
    page.click("#check button")
    expect(page.locator("#verdict")).to_contain_text(
        "Checked: the matrix of order 428", timeout=30_000
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("document.querySelector('img').naturalWidth") == 428
    with page.expect_download() as download:
        page.click("text=Download the certificate")
    shutil.unpack_archive(download.value.path(), format="zip")
    subprocess.run([sys.executable, "-I", "-S", "order-428/check.py"], check=True)


@pytest.mark.parametrize(
    ("order", "change", "verdict"),
    [
        (476, "", "Checked"),
        (476, "data.blocks[1].pop()", "not symmetric"),
        (36, "data.blocks[3].pop()", "not orthogonal"),
        (428, "data.edge[0] = '+'.repeat(16)", "entries ±1"),
    ],
)
def test_the_check_in_the_browser_can_fail(site, browser, order, change, verdict):
    page = browser.new_page()
    page.goto((site / f"orders/{order}.html").as_uri())
    page.locator("#check").evaluate(
        f"form => {{ const data = JSON.parse(form.dataset.family); {change};"
        "form.dataset.family = JSON.stringify(data); }"
    )
    page.click("#check button")
    expect(page.locator("#verdict")).to_contain_text(verdict, timeout=30_000)


def test_the_filters_read_what_people_type(site, held, browser):
    page = browser.new_page()

    def shown(text):
        page.fill("#v", text)
        return int(page.inner_text("#shown").split()[0]), page.text_content("#hint")[:11]

    page.goto((site / "index.html").as_uri())
    assert shown("(43;21,21,21,15;35)") == shown("43:21,21,15") == (1, "")
    page.goto((site / "orders.html").as_uri())
    assert (
        page.locator("#filters").bounding_box()["y"] < page.locator("#mosaic").bounding_box()["y"]
    )
    counts = {
        "4-1,000": 250,
        "<1000": 249,
        "≥ 9,996": 2,
        "428,668, 716": 3,
        "(43;19,18,18,18;30)": 1,
    }
    assert [shown(text) for text in counts] == [(n, "") for n in counts.values()]
    assert [shown("429"), shown("many")] == [(0, "Nothing fit"), (2500, "That is not")]
    page.check("#unreported")
    assert shown("4-1000")[0] == sum(row.unreported for row in held.orders()) > 0
    page.click("#mosaic a[href='#n2000']")
    expect(page.locator("#n2000")).to_be_in_viewport()


def test_the_lookup_gives_the_twisted_form_and_says_when_it_cannot(site, held, browser):
    page = browser.new_page()

    def looked_up(text, folder=site):
        page.goto(f"{(folder / 'lookup.html').as_uri()}?label={text}")
        return page.locator("#result")

    edge = held.edge("2x52.")
    result = looked_up(edge.family_class.label.replace("x", "×", 1) + ".")
    expect(result).to_contain_text("σ = 52:53")
    expect(result.locator("dd").first).to_have_text(str(edge.to_json()["blocks"][0])[1:-1])
    links = [link.get_attribute("href") for link in result.locator("a").all()]
    assert [link.partition("#")[0] for link in links] == ["sources.html", "orders/428.html"]
    for name in "lookup.html", "lookup.js":
        shutil.copy(site / name, name)
    expect(looked_up("119.", Path.cwd())).to_contain_text("did not load")
