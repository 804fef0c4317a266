"""Hostile input, refused by name under a cap on memory and processor time."""

import gzip
import json
import os
import sys
from pathlib import Path

import apart
import fuzz
import pytest

MEMORY_CAP = {"DATA": 900 << 20} if sys.platform == "linux" else {}


def swollen(start, filler, mebibytes):
    return gzip.compress(start) + gzip.compress(filler * (2**20 // len(filler))) * mebibytes


def laughs():
    levels = [f"l{i}: &l{i} [{', '.join([f'*l{i - 1}'] * 9)}]" for i in range(1, 12)]
    return "\n".join(["l0: &l0 [1, 2, 3]", *levels]).encode()


def numpy_header(order):
    header = f"{{'descr': '|i1', 'fortran_order': False, 'shape': ({order}, {order})}}\n"
    return b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header.encode()


CASES = {
    "large.npy.gz": (lambda: swollen(numpy_header(20_480), b"\1", 400), "limit of order 10,000"),
    "header.npy.gz": (lambda: swollen(b"\x93NUMPY\2\0\0\0\0\xf0", b" ", 4000), "header is damaged"),
    "v.jsonl": (
        lambda: json.dumps({"v": 10**9, "blocks": [[0]] * 4}).encode(),
        "limit of v ≤ 2,500",
    ),
    "v.txt": (lambda: b" ".join([b"+-" * 1300] * 4), "limit of v ≤ 2,500"),
    "line.txt.gz": (lambda: swollen(b"", b"+", 4000), "16 MiB for a line"),
    "line.jsonl.gz": (lambda: swollen(b'{"v": ', b" ", 4000), "16 MiB for a line"),
    "list.txt.gz": (lambda: swollen(b"[", b"1," * 511 + b"1\n", 4000), "a list past the limit"),
    "deep.json": (lambda: b"[" * 100_000, "64 levels of nesting"),
    "deep.jsonl": (lambda: b"[" * 65 + b"]" * 65, "64 levels of nesting"),
    "deep.yaml": (lambda: b"[" * 100_000, "64 levels of nesting"),
    "deep.txt": (lambda: b"{" * 100_000, "64 levels of nesting"),
    "large.json.gz": (lambda: swollen(b"{\n", b"   \n", 4000), "256 MiB"),
    "large.yaml.gz": (lambda: swollen(b"a:\n", b"- 1\n", 4000), "256 MiB"),
    "laughs.yaml": (laughs, "alias expansion"),
    "cut.txt.gz": (lambda: gzip.compress(os.urandom(9000).hex().encode())[:-40], "cannot be read"),
}


@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused_by_name(name):
    content, message = CASES[name]
    Path(name).write_bytes(content())
    status, out, err = apart.run(["dedupe", name], CPU=30, **MEMORY_CAP)
    assert (status, out) == (2, "")
    assert name in err
    assert message in err


@pytest.mark.parametrize("layout", fuzz.LAYOUTS)
def test_a_little_fuzzing(layout):
    for seed in range(60):
        fuzz.check(*fuzz.case(layout, seed))


def test_the_fuzzer_notices_an_accepted_non_family(monkeypatch):
    monkeypatch.setattr("catalogue.formats.records.choice.is_family", lambda group, blocks: True)
    with pytest.raises(AssertionError, match="accepted"):
        fuzz.check(b"++-+-++ " * 4, fuzz.Options())
