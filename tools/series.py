"""Rebuild data/series: the families of the series T and X for v < 200."""

import json
from pathlib import Path

from catalogue.constructions.series import construct
from catalogue.files import write_text
from catalogue.maths.parameters import series_at

FOLDER = Path(__file__).resolve().parents[1] / "data" / "series"


def lines(series: str) -> list[str]:
    families = (construct(series, v) for v in range(3, 200) if series in series_at(v))
    return [
        json.dumps({"v": f.v, "blocks": f.blocks}, separators=(",", ":")) + "\n" for f in families
    ]


if __name__ == "__main__":
    for name in "TX":
        write_text(FOLDER / f"{name}.jsonl", lines(name))
