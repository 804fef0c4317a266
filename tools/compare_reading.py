"""Show the inputs that another installation reads without a problem and this one reads otherwise.

    python tools/compare_reading.py OTHER COUNT [FILE...]

OTHER is the other installation's `python`. The inputs are the files, the fixtures, and COUNT each
of generated layouts and of mutated fixtures. Those that differ are saved in the working directory.
"""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

_TESTS = Path(__file__).resolve().parents[1] / "tests"


def reading(path: Path) -> Any:
    """Return the families as given, with the problems. Only the public API is used."""
    from catalogue import CatalogueError, Tally, dedupe, read_families

    tally = Tally()
    try:
        list(dedupe(path, tally=tally))
        if tally.rejected:
            return {"rejected": [str(problem) for problem in tally.problems]}
        families = [(x.group.name, x.masks) for x in read_families(path)]
    except CatalogueError as error:
        return {"rejected": [str(error)]}
    return {"families": families, "warnings": tally.warnings}


def inputs(count: int, files: tuple[str, ...]) -> Iterator[tuple[str, bytes]]:
    sys.path.append(str(_TESTS))
    import fuzz

    layouts, places = __import__("layouts"), __import__("places")
    for path in *map(Path, files), *sorted(places.INPUTS.rglob("*.*")):
        yield path.name, path.read_bytes()
    labelled = map(json.loads, (places.FIXTURES / "labels.jsonl").read_text().splitlines())
    tiny = [(x["v"], x["blocks"]) for x in labelled if x["v"] < 13 and "group" not in x]
    known = [x for x in places.known_families() + 3 * tiny if x[1][1] == x[1][2]]
    for seed in range(count):
        rng = Random(seed)
        document = layouts.write(rng.sample(known, rng.randrange(1, 7)), rng, clutter=seed % 2)
        yield f"layout-{seed}{document.suffix}", document.text.encode()
        layout = rng.choice(["text"] * 5 + ["latex", "json", "jsonl", "yaml"])
        suffix = {"text": "txt", "latex": "tex"}.get(layout, layout)
        yield f"mutant-{seed}.{suffix}", fuzz.case(layout, seed)[0]


def main(other: str, count: str, *files: str) -> None:
    apart = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    counts: Counter[str] = Counter()
    with TemporaryDirectory() as folder:
        for name, data in inputs(int(count), files):
            Path(folder, name).write_bytes(data)
        answers = subprocess.check_output([other, __file__, folder], env=apart)
        for name, theirs in json.loads(answers).items():
            if "rejected" in theirs:
                counts["they reject something"] += 1
            elif (ours := json.loads(json.dumps(reading(Path(folder, name))))) == theirs:
                counts["alike"] += 1
            else:
                alike = ours.get("families") == theirs["families"]
                counts[kind := "other warnings" if alike else "different"] += 1
                shutil.copy(Path(folder, name), name)
                print(name, kind, *ours.get("rejected", ())[:1])
    print(dict(counts))


if __name__ == "__main__":
    if len(sys.argv) == 2:  # as the other installation
        print(json.dumps({path.name: reading(path) for path in Path(sys.argv[1]).iterdir()}))
    else:
        main(*sys.argv[1:]) if sys.argv[2:] else sys.exit(__doc__)
