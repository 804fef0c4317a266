"""The rules of docs/formats.md, on files that are spelled unlike the samples."""

import json
import random

import numpy as np
import plain
import pytest
import yaml
from layouts import paf, signs, word
from places import EXPECTED
from reading import read, said

from catalogue.errors import CatalogueError, LimitError

F, G, K = ((23, blocks) for blocks in EXPECTED["sheet.csv"]["families"])
NINE = 9, [[0, 1, 8], [0, 2, 5], [0, 2, 5], [0, 1, 4]]
SPOILT = [F[1][0], F[1][1], F[1][3], [0, *F[1][1][1:]]]  # its first three are a family
ORBITAL = 43, EXPECTED["orbits.tex"]["families"][0]
HALVES = {11: "+++-- --+-- -+--+ -+++-", 13: "-++++- +-+-+- +++--+ ++--+-"}


def lists(blocks, between=" "):
    return between.join(map(str, blocks))


def bare(block, between=" "):
    return between.join(map(str, block))


def words(blocks, v=23, between=" "):
    return between.join(word(block, v) for block in blocks)


def symmetric(v):
    halves = [[i for i, sign in enumerate(x, 1) if sign == "-"] for x in HALVES[v].split()]
    return v, [sorted({*half, *(v - i for i in half)}) for half in halves]


@pytest.mark.parametrize(
    "row",
    [
        lambda v, xs: f"{v}\t" + "\t".join(xs),
        lambda v, xs: f"| {v} | " + " | ".join(f"+{x}" for x in xs) + " |",
        lambda v, xs: f"Order {4 * v}\n" + "\n".join(xs),
        lambda v, xs: f"{v}\n" + "\n".join(xs) + "\n",
        lambda v, xs: f"{v} & " + " & ".join(f"${x}$" for x in xs) + r" \\",
        lambda v, xs: f"W[{v}] = {xs}",
        lambda v, xs: f"{v} " + " | ".join(map(" ".join, xs)),
        lambda v, xs: f"n={v}: " + " ".join(xs).replace("+", "0").replace("-", "1"),
        lambda v, xs: json.dumps({"order": v, "rows": xs}),
        lambda v, xs: json.dumps({v: [[int(s + "1") for s in x] for x in xs]}),
        lambda v, xs: f"{v}  {' '.join(xs)}  (Williamson, 1944)",
    ],
)
def test_halves_of_symmetric_rows(row):
    text = "\n".join(row(v, halves.split()) for v, halves in HALVES.items())
    assert said(text) == ([symmetric(11), symmetric(13)], [])


def test_no_misprint_in_halves_gives_a_family_of_their_length():
    for i, sign in enumerate(HALVES[11]):
        if sign != " ":
            spoilt = HALVES[11][:i] + {"+": "-", "-": "+"}[sign] + HALVES[11][i + 1 :]
            result = read(f"# from order 5\n11 {spoilt}")
            assert (result.families, len(result.problems)) == ([], 1)
            assert "Z11, read as halves" in result.problems[0].message


def test_short_halves_need_their_v():
    assert "give --v 13" in read(HALVES[13]).problems[0].message
    assert said(HALVES[13], v=13) == ([symmetric(13)], [])


@pytest.mark.parametrize(
    ("write", "line"),
    [
        (lambda i, x: f"{i}) {words(x)}", 2),
        (lambda i, x: f"[{i}] {lists(x)} (checked)", 2),
        (lambda i, x: f"{i};" + ";".join(bare(b, ",") for b in x), 2),
        (lambda i, x: words(x, between="\n"), 5),
        (lambda i, x: lists(x, ",\n") + ",", 5),
        (lambda i, x: f"no. {i}\n" + words(x, between="\n"), 7),
        (lambda i, x: json.dumps([i, *x]), 2),
    ],
)
@pytest.mark.parametrize("spoilt", [SPOILT, SPOILT[::-1]])
def test_no_family_is_made_from_part_of_a_record(write, line, spoilt):
    text = "\n".join(write(i, x) for i, x in enumerate([G[1], spoilt, K[1]], 1))
    assert said(text) == ([G, K], [("error", line)])
    families, problems = said(write(1, spoilt))
    assert (families, len(problems)) == ([], 1)


@pytest.mark.parametrize(
    ("text", "slip"),
    [
        (words(F[1]), ("-+", "-x")),
        (words(F[1], between="\n"), ("-+-", "-0-")),
        (words(F[1]), ("-+-", "- -")),
        (words(F[1], between="\n"), ("-+-", "-?-")),
        (lists(F[1]), (" 10, 13", " 1O, 13")),
        (lists(F[1], "\n"), (" 10, 13", " l0, 13")),
        (json.dumps(dict(zip("ABCD", F[1], strict=True))), (" 10, 13", " null, 13")),
    ],
)
def test_a_stray_character_in_a_block_gives_one_rejection(text, slip):
    half = len(text) // 4
    spoilt = text[:half] + text[half:].replace(*slip, 1)
    assert said(spoilt) == ([], [("error", 1)])


def test_a_file_may_mix_three_blocks_and_four():
    families = [F, G, K] * 9
    rng = random.Random(0)
    kept = [x if rng.random() < 0.5 else [x[0], x[1], x[3]] for _, x in families]
    assert said("\n".join(words(x, between="\n") for x in kept)) == (families, [])


@pytest.mark.parametrize(
    ("name", "comment"),
    [
        ("a.txt", f"// old: {words(G[1])}"),
        ("a.py", f"best = None  # was {G[1]}"),
        ("a.txt", "# " + lists(G[1], "\n# ")),
        ("a.txt", f"# {words(SPOILT)}"),
        ("a.tex", "%% && " + lists(G[1], ",~") + r"; \\"),
        ("a.jsonl", "# " + json.dumps({"v": 23, "blocks": G[1]})),
        ("a.jsonl", json.dumps({"comment": words(G[1])})),
        ("a.yaml", f"# - {G[1]}"),
    ],
)
def test_a_family_in_a_comment_is_not_stored_but_named(name, comment):
    first = "- " * name.endswith("yaml") + str(F[1])
    assert said(f"{first}\n{comment}\n", name) == ([F], [("warning", 2)])
    with pytest.raises(CatalogueError, match=r"no blocks found \(line 1: a comment holds"):
        read(comment, name)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("id,A,B,C,D,v", lambda v, x: "7," + "".join(f'"{bare(b, ",")}",' for b in x) + str(v)),
        ("Name\tLength\tA\tB\tC\tD", lambda v, x: f"ours\t{v}\t" + words(x, between="\t")),
        ("| order | blocks |", lambda v, x: f"| {4 * v} | {lists(x)} |"),
        ("n  A  B  C  D", lambda v, x: f"{v}  {lists(x, '  ')}"),
        ("v;sums;A;B;C;D", lambda v, x: f"{v};5 3 1 9;" + ";".join(map(bare, x))),
        (f"23 {words(K[1])}", lambda v, x: f"{v} {words(x)}"),
        (f"{{'23': {K[1]},", lambda v, x: f" '{v}': {x},"),
        (json.dumps({23: K[1]}), lambda v, x: json.dumps({v: x})),
    ],
)
def test_what_a_column_or_a_key_says_of_v_counts(header, row):
    short = [*F[1][:3], F[1][3][:-1]]
    result = read("\n".join([header, row(23, G[1]), row(25, F[1]), row(23, short)]))
    assert result.families[-2:] == [G, F]
    assert [(x.severity, x.line) for x in result.problems] == [("warning", 3), ("error", 4)]
    assert "in Z23" in result.problems[1].message
    assert "In block 4, adding 20" in result.problems[1].message


def test_a_tiny_family_beside_a_large_one():
    large, tiny = [F[1][0], F[1][1], F[1][3]], [[0, 5], [0, 4], [0, 5, 6]]
    expected = [F, (7, [tiny[0], tiny[1], tiny[1], tiny[2]])], []
    assert said(lists(large + tiny, "\n")) == expected
    rows = [f"{v}: " + " | ".join(bare(x, ",") for x in xs) for v, xs in ((23, large), (7, tiny))]
    assert said("\n".join(rows)) == expected


def test_counters_are_not_v():
    for header, first in ("", 1), ("", 22), ("n A B C D\n", 1):
        text = header + "\n".join(f"{i} {words(F[1])}" for i in range(first, 30))
        assert said(text) == ([F] * (30 - first), [])


@pytest.mark.parametrize(
    "write",
    [
        lambda name, x: f"{name}: {word(x, 23)}  autocorrelation: {bare(paf(x, 23))}",
        lambda name, x: f"X_{name} = {x}\nPSD_{name} = {[(7 * g) % 90 for g in x]}",
        lambda name, x: f"{name} = {x}; gaps = {[3 * g + 1 for g in x]}",
        lambda name, x: f"{x}\n{paf(x, 23)}",
        lambda name, x: (
            f"block {ord(name) - 64}: {bare(x)}\n  size {len(x)}, profile({name}): 1 2 4"
        ),
    ],
)
def test_other_lists_between_the_blocks(write):
    records = ["\n".join(map(write, "ABCD", x)) for x in (G[1], SPOILT, K[1])]
    assert said("\n".join(records)) == ([G, K], [("error", records[0].count("\n") + 2)])


def test_a_table_stored_by_columns():
    families = [F, G, K, NINE]
    columns = {name: [x[i] for _, x in families] for i, name in enumerate("abcd")}
    framed = {name: dict(enumerate(column)) for name, column in columns.items()}
    as_words = {f"row_{i}": [word(x[i], v) for v, x in families] for i in (0, 1, 3)}
    for record in {"v": [23, 23, 23, 9], **columns}, framed, {"found": as_words}:
        assert said(json.dumps(record), "a.json") == (families, [])
        assert said(yaml.safe_dump(record), "a.yaml") == (families, [])
    assert said(json.dumps({"A": F[1], "B": G[1], "C": K[1]})) == ([F, G, K], [])
    columns["d"][1] = [0, 1, 2, 3, 4, 5]
    assert said(json.dumps(columns)) == ([F, K, NINE], [("error", 1)])


ORBITS = sorted({tuple(sorted({g * h % 43 for h in (1, 6, 36)})) for g in range(43)})
NUMBERS = [[i for i, orbit in enumerate(ORBITS) if orbit[0] in x] for x in ORBITAL[1]]
LEAST = [[ORBITS[i][0] for i in numbers] for numbers in NUMBERS]
BACKWARDS = [sorted(15 - i for i in numbers) for numbers in NUMBERS]


@pytest.mark.parametrize(
    "text",
    [
        r"$v=43$, $H=\left\langle 6 \right\rangle$: \\" + f"\n{lists(LEAST)}",
        f"In Z_43 take H = ⟨36⟩ = {{1, 6, 36}}.\n{lists(LEAST)}",
        f"v = 43, with the subgroup of order 3 generated by 6:\n{lists(LEAST)}",
        f"H = < 6 >\n(43;18,21,21,16;33)\n{lists(LEAST)}",
        f"v;H;A;B;C;D\n43;6;{';'.join(map(bare, LEAST))}",
        f"v=43 H=<6>\n{words(NUMBERS, 15, chr(10))}",
        yaml.safe_dump([{"v": 43, "generator": 6, "signs": [signs(x, 15) for x in NUMBERS]}]),
        f"v=43 H=<6>\n{lists(NUMBERS)}",
        f"v=43 H=<6>\n{lists([[i + 1 for i in x] for x in NUMBERS])}",
        "v=43 H=<6>\n"
        + "".join(f"O{15 - i} = H·{orbit[-1]}\n" for i, orbit in enumerate(ORBITS))
        + lists(BACKWARDS),
        "v=43 H=<6>\n"
        + "".join(f"C_{15 - i} = {set(orbit)}\n" for i, orbit in enumerate(ORBITS))
        + "".join(f"J_{i} = {set(x)}\n" for i, x in enumerate(BACKWARDS, 1)),
        json.dumps({"v": 43, "orbits": ORBITS[::-1], "J": [[i - 1 for i in x] for x in BACKWARDS]}),
    ],
)
def test_ways_to_abridge_unions_of_orbits(text):
    assert said(text) == ([ORBITAL], [])


def test_a_heading_or_another_h_ends_the_multipliers():
    heading, whole = "(43;18,21,21,16;33)", lists(ORBITAL[1], ",~")
    lines = [heading, r"H=\{1,6,", r"~36\}", lists(LEAST), r"H=\{1\}", whole, lists(LEAST)]
    lines += [r"H=\{1,6,36\}", lists(LEAST), "(9;3,3,3,3;3)", lists(NINE[1])]
    text = "".join(f"&& {line} \\\\*\n" for line in lines)
    assert said(text, "a.tex") == ([ORBITAL] * 3 + [NINE], [("error", 7)])


@pytest.mark.parametrize(
    "line",
    [
        "found: 12f 147 147 d0",
        "[12:00:01] hit 3: 303, 327, 327, 208 (31 s)",
        "v=19 A=0x12f B=0x147 C=0x147 D=0xd0 seed=4",
        "7 HIT 12f 147 d0 ok",
        "12\t12f\t147\t147\td0",
        "A 12f B 147 C 147 D d0",
    ],
)
def test_half_masks_among_words(line):
    family = (
        19,
        [[g for g in range(1, 19) if x >> min(g, 19 - g) - 1 & 1] for x in (303, 327, 327, 208)],
    )
    prose = "Began 2026-01-05 with 4 threads, 2 nodes and 16 GB; seed=5 v=19 jobs=4"
    spoilt = line.replace("d0", "do0").replace("208", "2o8")
    text = f"{prose}\n{line}\n{spoilt}\n# {line}"
    assert said(text, v=19, format="half-mask") == ([family], [("error", 3), ("warning", 4)])


def goethals_seidel(v, blocks):
    a, b, c, d = (np.array([np.roll(signs(x, v), i) for i in range(v)]) for x in blocks)
    r = np.eye(v, dtype=int)[::-1]
    return np.block(
        [
            [a, b @ r, c @ r, d @ r],
            [-b @ r, a, d.T @ r, -c.T @ r],
            [-c @ r, -d.T @ r, a, b.T @ r],
            [-d @ r, c.T @ r, -b.T @ r, a],
        ]
    )


def html(matrix):
    head = "<TR><TH></TH>" + "".join(f"<TH>{i + 1}</TH>" for i in range(len(matrix))) + "</TR>"
    rows = [
        f"<TR>\n<TH>{i}</TH>" + "".join(f'\n<TD class="c1">{x}</TD>' for x in row)
        for i, row in enumerate(matrix, 1)
    ]
    return f"<TABLE border=1>{head}{''.join(rows)}</TABLE>".replace("-", "&minus;")


MATRIX_LAYOUTS = [
    html,
    lambda matrix: json.dumps({"H": matrix.tolist()}, indent=1),
    lambda matrix: "\n".join(f"{i}, {bare(row, ', ')}" for i, row in enumerate(matrix, 1)),
    lambda matrix: "H = [" + ";\n".join(map(bare, matrix)) + "];",
    lambda matrix: "\n".join(bare(row, "") for row in (1 - matrix) // 2),
]


@pytest.mark.parametrize("write", MATRIX_LAYOUTS)
def test_a_matrix_is_one_record(write):
    matrix, rng = goethals_seidel(*NINE), np.random.default_rng(0)
    normalised = matrix * matrix[0] * matrix[:, :1] * matrix[0, 0]
    negated = matrix * rng.choice([1, -1], 36) * rng.choice([1, -1], (36, 1))
    assert said(write(matrix)) == ([NINE], [])
    for other in normalised, negated:
        ((v, blocks),), problems = said(write(other))
        g = plain.group(9)
        assert (v, plain.canonical(g, blocks), problems) == (9, plain.canonical(g, NINE[1]), [])
    sylvester = np.array([[(-1) ** (i & j).bit_count() for j in range(32)] for i in range(32)])
    for other in sylvester, matrix[rng.permutation(36)][:, rng.permutation(36)]:
        (problem,) = read(write(other)).problems
        assert f"a Hadamard matrix of order {len(other)}, but in no known array" in problem.message
    matrix[1, 5] *= -1
    for other, cause in (matrix, "not orthogonal"), (normalised[:20], "only 20 whole rows"):
        families, _, (problem,) = read(write(other))
        assert not families
        assert cause in problem.message


def test_a_matrix_from_a_spreadsheet():
    text = "\n".join(bare(row, ",") for row in goethals_seidel(*NINE))
    for saved in text.replace("-1", "(1)"), text.replace("-1", "1-"), "-," * 35 + f"-\n{text}":
        assert said(saved) == ([NINE], [])
    for spoilt in "NaN" + text[2:], text.replace(",1,", ",#N/A,", 1), text[:-9]:
        assert said(spoilt) == ([], [("error", 1)])


def test_negated_lines_leave_two_classes_for_even_v():
    blocks = [
        [0, 1, 3, 4, 8, 9, 11, 12],
        [0, 1, 5, 6, 8, 10, 12],
        [0, 1, 5, 6, 8, 10, 12],
        [0, 1, 3, 4, 6, 9],
    ]
    matrix, write = goethals_seidel(18, blocks), MATRIX_LAYOUTS[-1]
    assert said(write(matrix)) == ([(18, blocks)], [])
    assert said(write(matrix * matrix[0]))[1] == [("warning", 1)]


@pytest.mark.parametrize("clutter", ["[1] ", "a 1 ", "() ", "v=1 ", "++ ", "(1;1,1,1,1)"])
def test_a_line_of_clutter_is_refused_at_a_limit(monkeypatch, clutter):
    monkeypatch.setattr("catalogue.formats.scanning.scanner.MAX_CLUTTER", 2000)
    with pytest.raises(LimitError, match=r"input\.txt:2: past the limit of 2,000 words, brackets"):
        read("\n" + clutter * 3000)
    families = [F] * 100 + [NINE] * 300
    assert said(str([{"v": v, "blocks": x} for v, x in families])) == (families, [])


def test_long_series_of_short_lists_in_documents():
    assert said(json.dumps({"steps": [[1]] * 5000, "x": F[1]})) == ([F], [])
    assert said("[1]\n" * 5000 + str(F[1])) == ([F], [])


def test_three_blocks_may_be_followed_by_one_on_the_next_line():
    blocks = plain.disguise(plain.group(23), F[1], random.Random(1))
    family = 23, [sorted(x) for x in blocks]
    text = f"{word(blocks[0], 23)} {words(blocks[1:3])}\n{words(blocks[3:])}\n"
    assert said(text * 3) == ([family] * 3, [])
