"""Where the tests' inputs are, and what is expected of them."""

import json
import re
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
INPUTS = FIXTURES / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
PRINTED = ROOT / "data" / "published" / "balonin2017.tex"
PAPER = ROOT.parent / "shared" / "paper" / "balonin2017.tex"
COMMAND = [sys.executable, "-m", "catalogue"]

needs_paper = pytest.mark.skipif(
    not PAPER.exists(), reason="the paper's source is not in ../shared"
)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def class_counts():
    """From an independent program: the set, its classes, and those with only A, only D, both."""
    lines = (FIXTURES / "class-counts.tsv").read_text().splitlines()
    return {row[0]: tuple(map(int, row[1:])) for row in map(str.split, lines) if row[0][0] == "("}


def table_cells(latex):
    """The cells of the array of parameter sets, row by row."""
    body = re.search(r"\\begin\{array\}\{llll\}(.*?)\\end\{array\}", latex, re.DOTALL)[1]
    return [[cell.strip() for cell in row.split("&")] for row in body.split("\\\\") if row.strip()]


def known_families():
    """The valid families of the fixtures, as (v, blocks)."""
    return [(entry["v"], blocks) for entry in EXPECTED.values() for blocks in entry["families"]]
