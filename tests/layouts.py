"""Write families the way people do, in any combination of block, family and surroundings."""

import json
from typing import NamedTuple

import numpy as np
import yaml


def signs(block, v):
    return [-1 if x in block else 1 for x in range(v)]


def word(block, v, plus="+", minus="-", between=""):
    return between.join(minus if x in block else plus for x in range(v))


NUMBERS = {
    "from 0": lambda block, v: sorted(block),
    "from 1": lambda block, v: sorted(x + 1 for x in block),
    "signed": lambda block, v: [x if 2 * x <= v else x - v for x in sorted(block)],
    "±1": signs,
    "0/1": lambda block, v: [int(x in block) for x in range(v)],
}
WORDS = {
    "word": word,
    "bits": lambda block, v: word(block, v, "0", "1"),
    "spaced": lambda block, v: word(block, v, between=" "),
}
LISTS = {
    "python": str,
    "tuple": lambda xs: str(tuple(xs)),
    "numpy str": lambda xs: str(np.array(xs)),
    "numpy repr": lambda xs: repr(np.array(xs, np.int8)),
    "numpy floats": lambda xs: str(np.array(xs, float)),
    "numpy scalars": lambda xs: str(list(np.array(xs))),
    "gap": lambda xs: "[ " + ", ".join(map(str, xs)) + " ]",
    "magma": lambda xs: "{@ " + ", ".join(map(str, xs)) + " @}",
    "mathematica": lambda xs: "{" + ", ".join(map(str, xs)) + "}",
    "wrapped": lambda xs: f"[{', '.join(map(str, xs[:3]))},\n  {', '.join(map(str, xs[3:]))}]",
}
BARE = {"spaces": " ", "commas": ",", "comma and space": ", "}


def _labelled(cells):
    names = {4: "ABCD", 3: "ABD", 2: "AB"}[len(cells)]
    return [f"{name} = {cell}" for name, cell in zip(names, cells, strict=True)]


SURROUNDINGS = {
    "one line": lambda v, cells: "; ".join(cells),
    "a line each": lambda v, cells: "\n".join(cells),
    "paragraphs": lambda v, cells: "\n".join(cells) + "\n",
    "labelled": lambda v, cells: "\n".join(_labelled(cells)),
    "log": lambda v, cells: f"[12:00:01] 3 of 900 (1%)\nhit, v={v}\n" + "\n".join(_labelled(cells)),
    "markdown": lambda v, cells: f"| {v} | {' | '.join(cells)} |",
    "csv": lambda v, cells: ",".join([str(v), *(f'"{cell}"' for cell in cells)]),
    "tsv": lambda v, cells: "\t".join([str(v), *cells]),
    "numbered": lambda v, cells: "@N | " + " | ".join(cells),
    "after v": lambda v, cells: f"{v}: " + " | ".join(cells),
    "keyed": lambda v, cells: f"  {v}: (" + "; ".join(cells) + "),",
    "html": lambda v, cells: "<tr>" + "".join(f"\n <td>{x}</td>" for x in cells)[1:] + "\n</tr>",
    "nested": lambda v, cells: "[" + ";\n ".join(cells) + "]",
    "latex": lambda v, cells: (
        "&& "
        + " \\\\\n&& ".join(_labelled(cells)).replace("{", "\\{").replace("}", "\\}")
        + " \\\\ % a comment"
    ),
}
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
STRUCTURED = {
    ".jsonl": lambda records: "\n".join(map(json.dumps, records)),
    ".json": lambda records: json.dumps({"finds": records}, indent=1),
    ".yaml": lambda records: yaml.dump(records, Dumper=_DUMPER, default_flow_style=None),
}


def paf(block, v):
    row = signs(block, v)
    return [sum(row[i] * row[(i + s) % v] for i in range(v)) for s in range(1, v // 2 + 1)]


BETWEEN_BLOCKS = [
    lambda name, block, v: f"paf({name}) = {paf(block, v)}",
    lambda name, block, v: f"  PAF: {' '.join(map(str, paf(block, v)))}",
    lambda name, block, v: f"energy_profile = {[x + 1 for x in paf(block, v)][:5]}",
    lambda name, block, v: f"sum {name} = {v - 2 * len(block)}",
]
PROGRAM_TEXT = [
    "total = s[0] + s[1] + s[2] + s[3]",
    "print(x[0], x[1], x[2])",
    "return max(r[0][1], r[1][2], r[2][3], r[3][0])",
    "y = f(0) * f(1) * f(2) * f(3);",
    "columns = [[0], [1], [2], [3]]",
    "faces = [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]",
    "for i in range(4): a[i], b[i] = p[0], p[1]",
    "m := Concatenation(l[1], l[2], l[3], l[4]);",
    "def check(rows, k=3):",
    "if m mod 2 = 0 then new := []; old := []; k := f(); fi;",
    "return x[..., 0] * y[..., 1] - x[..., 1] * y[..., 0]",
    "p = 3; fit([1, 2], m=2, k=[1, 2], start=[1])",
    "picked = np.array([0, 5, 6])",
]
BETWEEN_RECORDS = [
    "",
    "-" * 30,
    "# restarted with seed 12345",
    "2026-01-05 12:00:01 INFO tried 1200000 of 9000000 (13%)",
    "See [3], [4] and [11, 12] for the method.",
    "row sums: 5, 3, 1, 9",
    "The sums are 5, 3, 1 and 9; 5^2 + 3^2 + 1^2 + 9^2 = 116 = 4 * 29.",
    "sizes = (19, 18, 17, 16)",
    "load per thread [4, 4, 5, 4, 4, 5, 5, 4]",
]


class Document(NamedTuple):
    suffix: str
    text: str
    layout: tuple
    lines: list
    """For each family, the range of lines on which its first block may be said to be."""


def _structured(rows, rng):
    suffix, shape = rng.choice(list(STRUCTURED)), rng.randrange(4)
    records = [
        [
            {"v": v, "blocks": b},
            {"n": 4 * v, "rows": b},
            dict(zip("abcd", b, strict=False)),
            {"history": [4, 4, 3, 4, 3, 3, 4, 3], str(v): b, "row_sums": [5, 3, 1, 9]},
        ][shape]
        for v, b in rows
    ]
    ends = [
        STRUCTURED[suffix](records[: i + 1]).strip().count("\n") + 2 - 2 * (suffix == ".json")
        for i in range(len(records))
    ]
    lines = list(map(range, [1, *ends], ends))
    return Document(suffix, STRUCTURED[suffix](records), (suffix, shape), lines)


def write(families, rng, *, clutter=False, program=False):
    """Write the families in a random layout. One of two blocks is a pair."""
    kind, short = rng.choice([*NUMBERS, *WORDS]), rng.random() < 0.4
    kept = [(v, [x for i, x in enumerate(blocks) if not short or i != 2]) for v, blocks in families]
    rows = [(v, [(NUMBERS | WORDS)[kind](block, v) for block in blocks]) for v, blocks in kept]
    if rng.random() < 0.25 and not program:
        return _structured(rows, rng)
    place = rng.choice(list(SURROUNDINGS))
    one_line = place in ("markdown", "csv", "tsv", "latex", "html", "keyed")
    styles = [s for s in [*LISTS, *BARE] if not (one_line and s.startswith(("numpy", "wrapped")))]
    style = rng.choice(styles) if kind in NUMBERS else None
    between = rng.choice(BETWEEN_BLOCKS) if clutter and place in ("labelled", "log") else None

    def cell(written, name, block, v):
        if style in BARE:
            written = BARE[style].join(map(str, written))
        elif style:
            written = LISTS[style](written)
        return f"{written}\n{between(name, block, v)}" if between else written

    text, lines = "", []
    for number, ((v, written), (_, blocks)) in enumerate(zip(rows, kept, strict=True), 1):
        if clutter:
            text += "".join(f"{x}\n" for x in rng.sample(BETWEEN_RECORDS, rng.randrange(3)))
        if program:
            text += "".join(f"{x}\n" for x in rng.sample(PROGRAM_TEXT, rng.randrange(1, 4)))
        first = text.count("\n") + 1 + 2 * (place == "log")
        lines.append(range(first, first + 1))
        cells = [cell(*parts, v) for parts in zip(written, "ABCD", blocks, strict=False)]
        text += SURROUNDINGS[place](v, cells).replace("@N", str(number)) + "\n"
    return Document(
        ".tex" if place == "latex" else ".txt", text, (kind, short, place, style), lines
    )


def misprinted(v, blocks, rng):
    """Return the blocks with one element of A or D moved, lost or added."""
    wrong, i = [list(block) for block in blocks], rng.choice([0, 3])
    others, slip = [x for x in range(v) if x not in blocks[i]], rng.randrange(3)
    if slip < 2:
        wrong[i].remove(rng.choice(wrong[i]))
    if slip > 0:
        wrong[i].append(rng.choice(others))
    return wrong
