import bz2
import gzip
import json
import lzma
from pathlib import Path

import layouts
import numpy as np
import plain
import pytest
import reading
from places import EXPECTED, INPUTS, known_families

from catalogue import Family, Tally, dedupe, read_families

FAMILIES = [(v, blocks) for v, blocks in known_families() if blocks[1] == blocks[2] and v > 12]
HARDER = {
    f"{folder}/{name}": entry
    for folder in ("harder", "field")
    for name, entry in json.loads((INPUTS / folder / "expected.json").read_text("utf-8")).items()
    if "--hadamard" not in entry["options"]
}


def labels(families):
    return [Family(v, blocks).label for v, blocks in families]


def read(text, name="input.txt", **options):
    """Return the labels in order, and the problems."""
    Path(name).write_text(text, encoding="utf-8")
    tally = Tally()
    return [x.label for x in dedupe(name, tally=tally, **options)], tally


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_expected_result(empty, run, few_orders, name):
    entry = EXPECTED[name]
    result = run("import", INPUTS / name, "--json", *entry["options"])
    report = result.json
    assert result.status == bool(entry["rejected"])
    assert (report["new"] + report["duplicate"], report["rejected"], report["new"]) == (
        entry["valid"],
        entry["rejected"],
        entry["classes"],
    )
    g = plain.group(entry["v"])
    assert {x.family_class.form for x in empty.classes()} == {
        plain.canonical(g, blocks) for blocks in entry["families"]
    }


@pytest.mark.parametrize("name", HARDER)
def test_each_harder_sample_gives_its_expected_result(run, name):
    entry = HARDER[name]
    result = run("dedupe", INPUTS / name, "-o", "out.jsonl", "--json", *entry["options"])
    report = result.json
    assert result.status == bool(entry["rejected"])
    assert (report["read"] - report["rejected"], report["rejected"], report["classes"]) == (
        entry["valid"],
        entry["rejected"],
        entry["classes"],
    )
    assert len(report["problems"]) == entry["rejected"] + entry.get("warnings", 0)
    written = map(json.loads, Path("out.jsonl").read_text().splitlines())
    assert sorted({record["v"] for record in written}) == entry["v"]


SAVINGS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "gzip of utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "windows": lambda text: text.replace("−", "–").replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "typeset": lambda text: text.replace("-", "−").encode(),
    "blank rows": lambda text: ("\n\n" + text.replace("\n", "\n\n")).encode(),
}


@pytest.mark.parametrize("name", [*EXPECTED, *HARDER])
def test_resaved_copies_and_standard_input_agree_with_the_clean_file(run, name):
    path = INPUTS / name
    options, text = (EXPECTED | HARDER)[name]["options"], path.read_text(encoding="utf-8")
    assert run("dedupe", "-", *options, stdin=text)[:2] == run("dedupe", path, *options)[:2]

    def outcome(data):
        result = reading.read(data, name, *((19, "half-mask") if options else ()))
        return result.families, [problem.severity for problem in result.problems]

    for saving, save in SAVINGS.items():
        assert outcome(save(text)) == outcome(text), saving


@pytest.mark.parametrize("array", ["gs", "propus"])
def test_a_whole_matrix_is_one_family_with_its_blocks_as_given(printed, array):
    listed = next(printed.classes("13:6,4,6"))
    matrix = printed.matrix(listed.label, array=array).entries
    columns = "".join(
        f"  Columns {i + 1} through {i + 13}\n\n"
        + "\n".join(" ".join(map(str, row)) for row in matrix[:, i : i + 13])
        + "\n\n"
        for i in range(0, 52, 13)
    )
    for text in str(matrix.tolist()), np.array2string(matrix, threshold=10**6), f"H =\n\n{columns}":
        Path("matrix.txt").write_text(text)
        assert [family.masks for family in read_families("matrix.txt")] == [listed.masks]
    matrix[20, 30] *= -1
    found, tally = read("\n".join(map(str, matrix.tolist())))
    assert (found, tally.rejected) == ([], 1)
    assert "lines 1 and 21" in tally.problems[0].message


@pytest.mark.parametrize(
    ("name", "line", "message"),
    [
        ("misprint.tex", 4, "changing 38 to 4 would make it one (not applied)"),
        ("cut-short.txt", 3, "31, 31, 31, 12"),
        ("not-a-family.txt", 1, "PAFs sum to -4 at every shift, as in a bordered construction"),
        ("near-misses.jsonl", 2, "difference 4 occurs 25 times, expected 26"),
    ],
)
def test_a_rejection_gives_the_line_and_the_evidence(run, name, line, message):
    result = run("dedupe", INPUTS / name, "--rejects", "rejects.txt")
    (problem,) = [text for text in result.err.splitlines() if f"{name}:{line}: error" in text]
    assert message in problem
    assert run("dedupe", "rejects.txt", "--json").json["rejected"] == EXPECTED[name]["rejected"]


def test_half_masks(run):
    assert "--format half-mask --v" in run("dedupe", INPUTS / "half-masks.tsv").err
    expected = labels([(19, EXPECTED["half-masks.tsv"]["families"][0])])
    for text in "0x12f 0x147 0x147 0xd0", "12f,147,d0":
        assert read(text, v=19, format="half-mask")[0] == expected
    assert read("303 327 327 209", v=19, format="half-mask")[1].rejected == 1


def test_two_readings_that_differ_name_the_option_that_decides():
    text = "[[0, 1, 2], [0, 1, 3], [0], [0]]"
    found, tally = read(text)
    assert (found, tally.rejected) == ([], 1)
    assert "choose with --v 4 or --v 5" in tally.problems[0].message
    assert read(text, v=5)[0] == labels([(5, json.loads(text))])


def test_a_family_of_another_group():
    blocks = [sorted(block) for block in plain.all_gs_families(plain.group(3, 3))[0]]
    expected = [Family("3x3", blocks).label]
    assert read(str(blocks), group="3x3")[0] == expected
    assert read(str([[x + 1 for x in block] for block in blocks]), group="3x3")[0] == expected
    assert read(json.dumps({"v": 9, "group": [3, 3], "blocks": blocks}))[0] == expected


@pytest.mark.parametrize(
    "spoilt",
    [
        "[[0, 1, 8], [0, 2, 5], [0, 2",
        "[[0, 1, 8], [0, 2, 5],",
        '{"v": 9, "blocks": [[0, 1, 8], [0, 2',
    ],
)
def test_a_line_cut_short_does_not_swallow_the_next(spoilt):
    v, blocks = FAMILIES[0]
    good = json.dumps({"v": v, "blocks": blocks}) if spoilt[0] == "{" else str(blocks)
    found, tally = read(f"{good}\n{spoilt}\n" * 70 + good)
    assert (found, tally.duplicate, tally.rejected) == (labels(FAMILIES[:1]), 70, 70)


def test_long_lists_of_problems_are_summarised(run):
    Path("bad.txt").write_text("[[0,1,8],[0,2,5],[0,2,5],[0,1,2]]\n" * 1200)
    result = run("dedupe", "bad.txt", "--rejects", "rejects.txt")
    assert "1,180 more problems" in result.err
    assert Path("rejects.txt").read_text().count("[0, 1, 2]") == 1200


def test_input_is_never_evaluated(run):
    Path("code.yaml").write_text("- !!python/object/apply:os.mkdir [made]\n")
    assert run("dedupe", "code.yaml").status == 2
    assert not Path("made").exists()


def test_what_spreadsheets_and_numpy_save():
    sheet = (INPUTS / "sheet.csv").read_text()
    assert read(sheet.replace("\n23;", "\n#N/A;"), "errors.csv") == read(sheet, "sheet.csv")
    matrix = np.loadtxt(INPUTS / "matrix.csv", delimiter=",", skiprows=1)
    for form in "%.18e", '"%d"':
        np.savetxt("saved.csv", matrix, form, ",")
        assert list(read_families("saved.csv")) == list(read_families(INPUTS / "matrix.csv"))
    records = [{"v": v, "blocks": blocks} for v, blocks in FAMILIES[:2]]
    assert read(json.dumps(records, indent=1), "array.jsonl")[0] == labels(FAMILIES[:2])


NINE = [[0, 1, 8], [0, 2, 5], [0, 2, 5], [0, 1, 4]]
NINE_ROWS = [layouts.signs(block, 9) for block in NINE]


@pytest.mark.parametrize(
    "text",
    [
        "(9;3,3,3,3;3)\n[0,1,8], [0,2,\n\n12\n\n\fN. A. Balonin et al.\n\n5], [0,1,4]\n",
        "[0,1,8], [0,2,\n12\n5], [0,1,4]",
        "[[0,1,\n8\n], [0,2,5], [0,1,4]]",
        "{ { 0 .. 2 }, { Integers(9) | 0, 2, 5 }, { 0, 2, 5 }, { 0, 1, 4 } }",
        f"%1 = {NINE}",
        "--111111- -1-11-111 -1-11-111 --11-1111",
        str(np.array(NINE_ROWS) < 0),
        ",0,1,2,3,4,5,6,7,8\n" + "\n".join(str([i, *r])[1:-1] for i, r in enumerate(NINE_ROWS)),
        json.dumps(dict(zip("EFGH", NINE, strict=True))),
        json.dumps({"v": 9, "params": NINE}),
        json.dumps({"rows": (np.array(NINE_ROWS) < 0).tolist()}),
        "v: 9\nblocks:\n" + "".join(f"- - {a}\n  - {b}\n  - {c}\n" for a, b, c in NINE),
    ],
)
def test_more_ways_to_write_one_family(text):
    found, tally = read(text)
    assert (found, tally.read, tally.problems) == (labels([(9, NINE)]), 1, [])


def test_elements_as_pairs():
    blocks = plain.all_gs_families(plain.group(3, 3))[0]
    text = str([[divmod(x, 3) for x in block] for block in blocks])
    assert read(text, group="3x3")[0] == [Family("3x3", blocks).label]


def test_scraps_do_not_become_a_tiny_family():
    found, tally = read("-+--+-+++l++++-+--+")
    assert (found, tally.rejected) == ([], 1)
    assert "give --v 5" in read("+-++- -++++ -++++ ++--+")[1].problems[0].message
    assert read(f"{NINE}\n[[1,4],[0],[0],[2,3]]")[1].new == 2


@pytest.mark.parametrize("order", [12, 20, 28])
def test_a_small_matrix_needs_no_v(empty, run, order):
    label = run("matrix", order, "-o", "small.txt", "--json").json["label"]
    assert [family.label for family in read_families("small.txt")] == [label]
