"""Write families the way people do, in any combination of block, family and surroundings."""

import json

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
    names = "ABCD" if len(cells) == 4 else "ABD"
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
    "nested": lambda v, cells: "[" + ";\n ".join(cells) + "]",
    "latex": lambda v, cells: (
        "&& "
        + " \\\\\n&& ".join(_labelled(cells)).replace("{", "\\{").replace("}", "\\}")
        + " \\\\ % a comment"
    ),
}
STRUCTURED = {
    ".jsonl": lambda records: "\n".join(map(json.dumps, records)),
    ".json": lambda records: json.dumps({"finds": records}, indent=1),
    ".yaml": lambda records: yaml.safe_dump(records, default_flow_style=None),
}


def write(families, rng):
    """Return a suffix, the text of the families in a random layout, and the layout's name."""
    kind, short = rng.choice([*NUMBERS, *WORDS]), rng.random() < 0.4
    rows = [
        (
            v,
            [
                (NUMBERS | WORDS)[kind](block, v)
                for i, block in enumerate(blocks)
                if not short or i != 2
            ],
        )
        for v, blocks in families
    ]
    if rng.random() < 0.25:
        suffix, shape = rng.choice(list(STRUCTURED)), rng.randrange(3)
        records = [
            [{"v": v, "blocks": b}, {"n": 4 * v, "rows": b}, dict(zip("abcd", b, strict=False))][
                shape
            ]
            for v, b in rows
        ]
        return suffix, STRUCTURED[suffix](records), (kind, short, suffix, shape)
    place = rng.choice(list(SURROUNDINGS))
    one_line = place in ("markdown", "csv", "tsv", "latex")
    styles = [s for s in [*LISTS, *BARE] if not (one_line and s.startswith(("numpy", "wrapped")))]
    style = rng.choice(styles) if kind in NUMBERS else None

    def cell(block):
        if style in BARE:
            return BARE[style].join(map(str, block))
        return LISTS[style](block) if style else block

    text = "\n".join(SURROUNDINGS[place](v, list(map(cell, blocks))) for v, blocks in rows)
    return ".tex" if place == "latex" else ".txt", text + "\n", (kind, short, place, style)
