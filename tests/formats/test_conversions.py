"""The kinds of input in `inputs/field`, spelled in other ways."""

import csv
import io
import json
import random
from pathlib import Path

import numpy as np
import plain
import plain_borders
import pytest
import yaml
from layouts import signs, word
from places import EXPECTED, INPUTS
from reading import read, said
from test_rules import MATRIX_LAYOUTS, NINE, F, G, K, bare, goethals_seidel, lists, words

from catalogue import CatalogueError, Family, Tally, read_families, read_matrix
from catalogue.api.inputs import matrices_in
from catalogue.formats.bulk import skimming


def sample(name):
    return (INPUTS / "field" / name).read_text()


def minus(row):
    return [i for i, sign in enumerate(row) if sign in ("-", -1)]


def entries(text):
    return [{"+": 1, "-": -1, "0": 0}[sign] for sign in text]


GOLAY = [line.split() for line in sample("golay-pairs.txt").splitlines()]
PAIRS = [(16, [minus(p), minus(p), minus(q), minus(q)]) for p, q in GOLAY]


def test_a_misprinted_pair_is_rejected_alone():
    rows = [*GOLAY[:1], [GOLAY[1][0], "+" + GOLAY[1][1][1:]], *GOLAY[2:]]
    result = read("\n".join(map(" ".join, rows)))
    assert result.families == [PAIRS[0], *PAIRS[2:]]
    ((line, message),) = [(x.line, x.message) for x in result.problems]
    assert line == 2
    assert "As a Golay or Legendre pair (P, P, Q, Q): not a family in Z16" in message


def test_four_blocks_that_are_two_pairs_stay_one_family_where_the_file_says_so():
    four = [*GOLAY[0], *GOLAY[2]]
    family = [(16, list(map(minus, four)))]
    assert said(" ".join(four)) == said(json.dumps(four, indent=1)) == (family, [])
    assert said("A={} B={}\nC={} D={}".format(*four)) == (family, [])
    assert said("\n".join(four)) == (family, [("warning", 1)])
    assert said("P={}\nQ={}\nP={}\nQ={}".format(*four)) == ([PAIRS[0], PAIRS[2]], [])


def test_pairs_as_records_and_columns():
    by_columns = {"first": [p for p, _ in GOLAY], "second": [q for _, q in GOLAY]}
    for value in [{"v": 16, "blocks": pair} for pair in GOLAY], by_columns:
        assert said(json.dumps(value), "a.json") == (PAIRS, [])


def test_a_conversion_is_noted_once_and_is_no_problem(run):
    for name in "golay-pairs.txt", "t-sequences.txt", "base-sequences.txt", "skew-halves.txt":
        assert run("dedupe", INPUTS / "field" / name).err.count(": note: converted") == 1
        report = run("dedupe", INPUTS / "field" / name, "--json").json
        assert (len(report["notes"]), report["problems"]) == (1, [])


@pytest.mark.parametrize(
    "text",
    ["[0] [1] [2] [3]", "x = [[0], [1], [2], [3]]", "FACES = [\n[0,1,2],\n[0,1,3],\n[0,2,3]]"],
)
def test_a_tiny_family_without_evidence_is_named_and_not_read(text):
    with pytest.raises(CatalogueError, match=r"no blocks found \(line .*give --v 4"):
        read(text)
    assert len(read(text, v=4).families) == 1


def test_triples_in_prose_are_no_pair_for_an_earlier_mention_of_v():
    prose = "There is no such set if v = 4, as we saw.\n" + "More words on other things.\n" * 9
    triples = "The forms have the coefficients\n(1,1,1), (1,2,2), (1,2,3), (1,2,4).\n"
    assert said(f"{prose}{triples}\nv=4: [0] [1] [2] [3]") == ([(4, [[0], [1], [2], [3]])], [])


@pytest.mark.parametrize(
    "text", ["v=4: [0] [1] [2] [3]", "blocks = [[0],[1],[2],[3]]", "A=[0] B=[1] C=[2] D=[3]"]
)
def test_evidence_for_a_tiny_family(text):
    assert said(text) == ([(4, [[0], [1], [2], [3]])], [])
    assert said(f"{text}\nn = 4\ny = s[0] + s[1] + s[2] + s[3]") == said(text)


@pytest.mark.parametrize(
    "write",
    [
        lambda rows: " ".join(rows),
        lambda rows: "\n".join(f"T{i}: {' '.join(row)}" for i, row in enumerate(rows, 1)),
        lambda rows: "\n".join(bare(entries(row), ",") for row in rows),
        lambda rows: str(np.array(list(map(entries, rows)))),
        lambda rows: json.dumps({"t": 17, "sequences": list(map(entries, rows))}),
        lambda rows: json.dumps({"v": 17, "blocks": rows}),
    ],
)
def test_t_sequences(write):
    rows = sample("t-sequences.txt").split()
    a, b, c, d = np.array(list(map(entries, rows)))
    sums = a + b + c + d, a + b - c - d, a - b + c - d, a - b - c + d
    assert said(write(rows)) == ([(17, list(map(minus, sums)))], [])
    for spoilt, cause in ("-" + rows[0][1:], "read as T-seq"), ("0" + rows[0][1:], "at place 1"):
        families, _, (problem,) = read(write([spoilt, *rows[1:]]))
        assert not families
        assert cause in problem.message


def test_base_sequences_and_those_of_turyns_type():
    a, b, c, d = rows = [line[4:] for line in sample("base-sequences.txt").splitlines()]
    negated = str.maketrans("+-", "-+")
    family = [a + c, a + c.translate(negated), b + d, b + d.translate(negated)]
    for text in str(list(map(entries, rows))), f"BS(8,7), n = 7: {c}; {d}; {a}; {b}":
        assert said(text) == ([(15, list(map(minus, family)))], [])
    assert "read as base sequences" in read(f"-{a[1:]} {b} {c} {d}").problems[0].message
    ((v, blocks),), problems = said("++-+-+-+ +------+ +--++++- +++-++-")
    assert (v, problems) == (23, [])
    assert plain.is_family(plain.group(23), blocks)


def test_good_matrices_by_their_halves():
    halves = sample("skew-halves.txt").splitlines()[1].split()[1:]
    negated = str.maketrans("+-", "-+")
    rows = ["+" + x + (x if i else x.translate(negated))[::-1] for i, x in enumerate(halves)]
    for text in " ".join(halves), "n = 60\n" + "\n".join("+" + x for x in halves):
        assert said(text) == ([(15, list(map(minus, rows)))], [])


def ruled(matrix, row=lambda cells: " | ".join(word(minus(x), len(x)) for x in cells)):
    strips = ["\n".join(row(np.split(x, 4)) for x in strip) for strip in np.split(matrix, 4)]
    return ("\n" + "+".join(["-" * 10] * 4) + "\n").join(strips)


def hexadecimal(matrix):
    return [f"{int(bare((1 - row) // 2, ''), 2):0{len(row) // 4}x}" for row in matrix]


MORE_MATRIX_LAYOUTS = [
    ruled,
    lambda matrix: ruled(matrix, lambda cells: "[" + "|".join(map(bare, cells)) + "]"),
    lambda matrix: "\n".join(hexadecimal(matrix)),
    lambda matrix: "H = [\n" + "".join(f'  "0x{row}",\n' for row in hexadecimal(matrix)) + "]",
    lambda matrix: json.dumps({"rows": hexadecimal(matrix)}),
]


@pytest.mark.parametrize("write", MORE_MATRIX_LAYOUTS)
def test_matrices_with_rules_or_in_hexadecimal(write):
    for family in NINE, F:
        assert said(write(goethals_seidel(*family))) == ([family], [])
    matrix = goethals_seidel(*F)
    assert said(f"{write(matrix)}\n\n{write(goethals_seidel(*G))}") == ([F, G], [])
    matrix[40, 5] *= -1
    families, _, (problem,) = read(write(matrix))
    assert not families
    assert "not a Hadamard matrix" in problem.message


def test_hashes_and_translates_are_no_matrix():
    rng = random.Random(0)
    hashes = "\n".join(f"{rng.getrandbits(64):016x}" for _ in range(64))
    assert said(f"{hashes}\n{words(F[1])}") == ([F], [])
    translates = [(23, [sorted((g + t) % 23 for g in x) for x in F[1]]) for t in range(23)] * 5
    assert said("\n".join(words(x) for _, x in translates)) == (translates, [])


@pytest.mark.parametrize("write", [MATRIX_LAYOUTS[i] for i in (1, 3, 4)])
def test_a_square_that_is_not_hadamard_gets_one_message(write):
    residues = signs({g * g % 19 for g in range(19)}, 19)
    core = np.array([np.roll(residues, i) for i in range(19)])  # any two rows are a Legendre pair
    wrong_array = np.tile(goethals_seidel(*F)[:23], (4, 1))  # each row is a family
    noise = np.random.default_rng(0).choice([1, -1], (40, 40))
    for square, cause in [
        (noise, "a square of order 40"),
        (wrong_array, "a square of order 92"),
        (core, "a square of order 19"),
        (goethals_seidel(*F)[:, 1:], "92 rows have 91 signs, so it lacks a column"),
    ]:
        families, _, (problem,) = read(write(square))
        assert not families
        assert cause in problem.message


def test_a_list_of_families_may_happen_to_be_square():
    rng = random.Random(0)
    families = [
        (23, list(map(sorted, plain.disguise(plain.group(23), F[1], rng)))) for _ in range(92)
    ]
    assert said("\n".join(words(x, between="") for _, x in families)) == (families, [])
    assert said("\n".join(words(x, between="\n") for _, x in families[:6])) == (families[:6], [])


@pytest.mark.parametrize("write", MATRIX_LAYOUTS + MORE_MATRIX_LAYOUTS)
def test_the_matrices_of_a_file_come_as_they_are_written(write):
    matrix, rng = goethals_seidel(*NINE), np.random.default_rng(0)
    shuffled = (matrix * rng.choice([1, -1], 36))[rng.permutation(36)][:, rng.permutation(36)]
    Path("h.txt").write_text(f"{write(shuffled)}\n\n{write(matrix)}\n")
    found = list(matrices_in("h.txt"))
    assert [(x.entries.tolist(), x.is_written, bool(x.family)) for x in found] == [
        (shuffled.tolist(), True, False),
        (matrix.tolist(), True, True),
    ]


def test_matrices_and_families_keep_the_order_of_the_file():
    other = "\n".join(sample("dedupe-other.txt").splitlines()[:24])
    Path("h.txt").write_text(f"{NINE[1]}\n\n{other}\n\n-{other[1:]}\n\n{F[1]}")
    found = list(matrices_in("h.txt", tally=(tally := Tally())))
    assert [(x.line, len(x.entries), bool(x.family)) for x in found] == [
        (1, 36, True),
        (3, 24, False),
        (53, 92, True),
    ]
    assert (found[0].entries[:9] == goethals_seidel(*NINE)[:9]).all()
    assert [problem.line for problem in tally.problems] == [28]


BORDERED = plain_borders.records("bordered") + plain_borders.records("bordered-published")


@pytest.mark.parametrize("record", BORDERED, ids=lambda record: record["v"])
def test_bordered_families_in_disguise(record):
    v, group = record["v"], plain_borders.factors(record)
    blocks = plain_borders.disguise(record, random.Random(v))
    expected = [Family(group, blocks, bordered=True).masks]
    for text in lists(blocks), words(blocks, v, "\n"), words(blocks, v, ""):
        Path("b.txt").write_text(text)
        found = read_families("b.txt", group=group if len(group) > 1 else None)
        assert [family.masks for family in found] == expected
    a, *others = blocks
    spoilt = [[*a[1:], min(set(range(v)) - set(a))], *others]
    assert said(json.dumps({"group": group, "blocks": spoilt})) == ([], [("error", 1)])


@pytest.mark.parametrize("record", BORDERED[:5], ids=lambda record: record["v"])
def test_a_bordered_matrix_and_an_edge_are_read(record):
    Path("b.jsonl").write_text(json.dumps(record))
    (family,), matrix = read_families("b.jsonl"), read_matrix("b.jsonl")
    assert plain_borders.is_hadamard(matrix, record["order"], symmetric=True)
    np.save("h.npy", matrix)
    assert [x.label for x in read_families("h.npy", group=family.group)] == [family.label]
    assert [type(x).__name__ for x in read(json.dumps(record)).problems] == ["Edge"]
    wrong = json.dumps(record | {"edge": record["edge"][:1] * len(record["edge"])})
    assert said(wrong)[1] == [("warning", 1)]


@pytest.mark.parametrize("record", BORDERED[:3], ids=lambda record: record["v"])
def test_the_tables_of_a_border_are_passed_over(record):
    v, edge = record["v"], record["edge"]
    Path("b.jsonl").write_text(json.dumps(record))
    corner = read_matrix("b.jsonl")[: len(edge), : len(edge)].tolist()
    tables = {"E": corner, "Q": edge, "rows": [word(x, v) for x in record["blocks"]]}
    texts = [json.dumps({"v": v, **tables}), yaml.safe_dump(tables)]
    texts.append("\n".join(f"{key} = {value}" for key, value in reversed(tables.items())))
    for text in texts:
        assert said(text) == ([(v, record["blocks"])], [])


def test_signs_of_orbits_need_no_named_multiplier():
    record = json.loads(sample("orbit-signs-keys.json"))
    expected, rows = (
        said(json.dumps({"v": 71, "H": [5], "x": record["orbit_signs"]})),
        record["orbit_signs"],
    )
    assert len(expected[0]) == 1
    for text in json.dumps({"q": 71, "t": 5, "s": rows}), f"n=284 m=71 g=5\n{lists(rows)}":
        assert said(text) == expected


@pytest.mark.parametrize("group", ["[23.0]", '["23"]', '"23.0"', "[23]"])
def test_a_group_as_other_programs_write_it(group):
    assert said(f'{{"group": {group}, "blocks": {F[1]}}}') == ([F], [])
    assert said(f"group: {group}\nblocks: {F[1]}", "a.yaml") == ([F], [])


@pytest.mark.parametrize("delimiter", ",;\t")
def test_long_tables(delimiter):
    def table(header, rows):
        csv.writer(file := io.StringIO(), delimiter=delimiter).writerows([header.split(), *rows])
        return file.getvalue()

    families = list(enumerate([F, G, NINE]))
    elements = [
        (i, n, g)
        for i, (_, x) in families
        for n, block in zip("ABCD", x, strict=True)
        for g in block
    ]
    numbered = [(i, *row) for i, row in enumerate(elements)]
    by_place = [
        (v, g, n, signs(x[n], v)[g]) for _, (v, x) in families for g in range(v) for n in range(4)
    ]
    for text in table("# Family Block Element", numbered), table("n pos seq sign", by_place):
        assert said(text) == ([F, G, NINE], [])
    assert said(table("id set member", elements[1:])) == ([G, NINE], [("error", 2)])
    records = [dict(zip(("family", "block", "element"), row, strict=True)) for row in elements]
    assert said(json.dumps(records)) == ([F, G, NINE], [])


def test_only_a_near_sentence_is_a_hint():
    for sentence in "Nothing is known for order 35.", "# we gave up on v = 35 last year":
        assert said(f"{sentence}\n\n{F[1]}") == ([F], [("warning", 3)])
        assert said(f"{sentence}\n\nimport os\n{F[1]}") == ([F], [])
    halves = "Here are the matrices of order 13.\nA B C D\n-++++- +-+-+- +++--+ ++--+-"
    assert [v for v, _ in read(halves).families] == [13]


@pytest.mark.parametrize("split", [1, 2])
def test_blocks_in_two_tables_get_one_message(run, split):
    families = [F, G, K] * 20
    tables = [
        f"{name} = {{\n"
        + "".join(f"    'no {i}': {x[part]},\n" for i, (_, x) in enumerate(families))
        + "}\n"
        for name, part in [("heads", slice(split)), ("tails", slice(2, 2 + split))]
    ]
    Path("two.py").write_text("".join(tables) + f"ours = {NINE[1]}")
    report = run("dedupe", "two.py", "--json", "--rejects", "rejects.txt").json
    (problem,) = report["problems"]
    assert (report["classes"], problem["line"]) == (1, 2)
    assert "not in separate tables" in problem["message"]
    assert Path("rejects.txt").read_text().count("[") >= 120


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize(
    ("delimiter", "between"), [(",", " "), (",", ","), ("\t", " & "), ("|", ";")]
)
def test_any_separators_and_quotes_take_the_fast_path(monkeypatch, delimiter, between, quoting):
    families, taken, decode = [F, G, K] * 30, [], skimming._together
    rows = [[i, v, *(bare(x, between) for x in blocks)] for i, (v, blocks) in enumerate(families)]
    csv.writer(file := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
    monkeypatch.setattr(skimming, "_together", lambda *x: taken.append(decode(*x)) or taken[-1])
    assert said(file.getvalue()) == (families, [])
    assert [orders.tolist() for orders, _ in taken] == [[23] * 90]


def test_html_with_odd_attributes_and_angle_brackets():
    cells = "".join(f'<td title="a > 1"\n class=x>{bare(x)}</td>' for x in F[1])
    assert said(f"<table><tr>{cells}</table>") == ([F], [])
    entry = EXPECTED["orbits.tex"]["families"][0]
    assert said(f"<p>v = 43, H = <6></p><p>{lists(entry)}</p>") == ([(43, entry)], [])
