"""The shipped finds give their matrices, and their commands repeat them."""

import re

import numpy as np
import pytest
from places import ROOT

from catalogue import read_families

SYMMETRIC, SKEW = (
    re.findall(r"(?m)^\| ([0-9]+) \| .* \| (\S+) \| ([0-9.]+) \| `catalogue (.*)`(.*) \|$", part)
    for part in (ROOT / "docs/finds.md").read_text(encoding="utf-8").split("## Skew orders")
)
ROWS = SYMMETRIC + SKEW
QUICK = 1  # seconds


def checked_matrix(shipped, order, kind):
    matrix = shipped.matrix(order, kind=kind).entries.astype(np.float32)  # exact below 2^24
    assert (abs(matrix) == 1).all()
    product = matrix @ matrix.T
    assert (product.diagonal() == order).all()
    assert np.count_nonzero(product) == order
    return matrix


def test_every_order_that_our_searches_settled_has_its_matrix(shipped):
    found = {int(order) for order, *_ in SYMMETRIC}
    assert {428, 476, 652, 668, 716, 836, 852, 892, 940, 980, 988, 996, 1036, 1068, 1612} <= found
    new = {row.order for row in shipped.orders("4-10000") if row.unreported and row.order % 8}
    for order in {856} | new | found:
        matrix = checked_matrix(shipped, order, "symmetric")
        assert (matrix == matrix.T).all()


def test_so_has_every_skew_order(shipped):
    found = {int(order) for order, *_ in SKEW}
    assert 900 in found
    for order in found | {x.order for x in shipped.orders("4-10000", kind="skew") if x.unreported}:
        matrix = checked_matrix(shipped, order, "skew")
        assert (matrix + matrix.T == 2 * np.eye(order)).all()


def test_a_find_has_its_chain_or_names_the_commit_that_repeats_it():
    for *_, command, remark in ROWS:
        assert "--chain" in command or "at commit" in remark, command


@pytest.mark.parametrize(
    ("label", "command"), [(row[1], row[3]) for row in ROWS if float(row[2]) < QUICK and not row[4]]
)
def test_a_shipped_command_repeats_its_find(run, label, command):
    assert run(*command.split(), "--jobs", 1, "-o", "again.jsonl").status == 0
    (again,) = read_families("again.jsonl")
    assert again.label == label
