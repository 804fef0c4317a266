"""Fuzz the readers with mutations of the sample inputs.

    python tools/fuzz.py SECONDS [SEED]

Each round takes one reader. A fault is a traceback, a slow answer, or a candidate that is not a
family. Its input is saved in the working directory.
"""

import io
import sys
import time
from collections import Counter
from contextlib import suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from random import Random

from catalogue import CatalogueError, formats
from catalogue.formats.pieces import Options
from catalogue.formats.stream import Text
from catalogue.maths.group import Group

_SAMPLES = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / "inputs"
_SLOW_SECONDS = 3
_TOKENS = [
    *"[]{}(),;:|&\"'\\%#+-.\n\t\r\0 01=*!<>@$^_~",
    *(
        "−",
        "٣",
        "²",
        "\ufeff",
        "1e999",
        "NaN",
        "null",
        "true",
        "-0",
        "9" * 5000,
        "2501",
        "1.5",
        "[]",
    ),
    *("v=0", "v=2", "n=99999", '"v": 1', '"v": []', '"group": [2, 2]', '"group": "0x"', "H={0}"),
    *(
        '"multipliers": [-1]',
        '"blocks": [[]]',
        '"blocks": {}',
        "&a ",
        "*a",
        "<<: ",
        "!!python/none ",
    ),
    *(
        "(9;3,3,3,3;3) & A,No",
        "(4;1,1,1,1) in Z2 x Z2",
        "(0;0,0,0,0)",
        "Columns 1 through 3\n",
        "---\n",
    ),
    *('"parameters": "", "flags": [1]', "\\begin{", "[1..5]", "np.int64(", "? ", "\\ud800", "0x1f"),
]


def mutated(data: bytes, rng: Random) -> bytes:
    for _ in range(rng.choice((1, 2, 4, 12))):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice((0, 0, 1, 1, 3, 30, 300))
        token = rng.choice(_TOKENS).encode()
        choices = b"", token, token, token * 200, data[start:end] * 3, rng.randbytes(2)
        data = data[:start] + rng.choice(choices) + data[end:]
    return data


def case(layout: str, seed: int) -> tuple[bytes, Options]:
    """Return an input for a reader: usually grown from a sample of its own layout."""
    rng, samples = (
        Random(f"{layout} {seed}"),
        sorted(path for path in _SAMPLES.rglob("*.*") if path.name != "expected.json"),
    )
    suffix = {"latex": ".tex", "half-mask": ".tsv"}.get(layout, f".{layout}")
    own = [path for path in samples if path.suffix == suffix]
    data = rng.choice(own if own and rng.random() < 0.8 else samples).read_bytes()
    factors = (19,) if layout == "half-mask" else rng.choice([None] * 6 + [(2,), (25,), (5, 5)])
    return mutated(data * rng.choice([1] * 20 + [40]), rng), Options(factors, layout)


def check(data: bytes, options: Options) -> None:
    with suppress(CatalogueError):
        for item in formats.read(Text("fuzz", io.BytesIO(data)), options):
            for batch in item if isinstance(item, list) else ():
                for masks in batch.masks.tolist():
                    if not _is_family(batch.group, tuple(masks)):
                        raise AssertionError(f"accepted {masks} in {batch.group}")


@lru_cache(maxsize=1024)
def _is_family(group: Group, masks: tuple[int, ...]) -> bool:
    """Count differences plainly, with none of the product's shortcuts."""
    blocks = [[p for g, p in enumerate(group.coordinates) if x >> g & 1] for x in masks]
    differences = Counter(
        group.index([i - j for i, j in zip(a, b, strict=True)])
        for x in blocks
        for a in x
        for b in x
    )
    v, lam = group.order, sum(map(int.bit_count, masks)) - group.order
    excess = [differences[s] - lam for s in range(1, v)]
    # A border of type s/w has -s on a subgroup of index w, and w - s off it. GS has s = 0.
    targets = [[0] * (v - 1)] + [
        [-s] * (v // w - 1) + [w - s] * (v - v // w)
        for w in range(1, v + 1)
        for s in (w, w - 1)
        if v % w == 0 and (s == w or w % 2 == 0)
    ]
    return len(blocks) == 4 and sorted(excess) in targets


LAYOUTS = ("text", "latex", "json", "jsonl", "yaml", "half-mask")


def main(seconds: float, first_seed: int = 0) -> int:
    deadline, faults = time.monotonic() + seconds, 0
    for seed in count(first_seed):
        for layout in LAYOUTS:
            data, options = case(layout, seed)
            start = time.process_time()
            try:
                check(data, options)
                fault = "slow" if time.process_time() - start > _SLOW_SECONDS else ""
            except Exception as error:
                fault = repr(error)[:200]
            if fault:
                faults += 1
                Path(f"fault-{layout}-{seed}").write_bytes(data)
                print(f"{layout} {seed} {options}: {fault}", flush=True)
        if time.monotonic() > deadline:
            print(f"{seed + 1 - first_seed:,} inputs for each reader, {faults} faults")
            break
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])) if sys.argv[1:] else __doc__)
