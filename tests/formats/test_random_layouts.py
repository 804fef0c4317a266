"""Seeded properties: whatever the layout and the clutter, the reader gives what was written."""

import json
import random

import layouts
import plain
import pytest
from places import INPUTS, known_families
from reading import read

from catalogue.formats.bulk import skimming as bulk

FAMILIES = [(v, blocks) for v, blocks in known_families() if blocks[1] == blocks[2] and v > 12]


def as_written(families, found):
    """Elements from 1 give each block shifted by one."""
    shifted = [(v, [sorted((x + 1) % v for x in block) for block in b]) for v, b in families]
    return found in (families, shifted)


def spoil(families, i, rng):
    v, blocks = families[i]
    while True:
        a, b, _, d = wrong = layouts.misprinted(v, blocks, rng)
        if not any(plain.is_family(plain.group(v), [a, b, d, x]) for x in (a, b, d)):
            families[i] = v, wrong
            return


def fault_in(seed, *, misprint):
    rng = random.Random(seed)
    families = rng.sample(FAMILIES, rng.choice([1, 2, 3, 5, 12]))
    i = rng.randrange(len(families)) if misprint else len(families)
    sound = families[:i] + families[i + 1 :]
    if misprint:
        spoil(families, i, rng)
    document = layouts.write(families, rng, clutter=rng.random() < 0.7)
    result = read(document.text, "input" + document.suffix)
    blamed = [(x.severity, misprint and x.line in document.lines[i]) for x in result.problems]
    if not as_written(sound, result.families) or blamed != [("error", True)] * misprint:
        return seed, document.layout, list(map(str, result.problems))
    return None


@pytest.mark.parametrize("misprint", [False, True])
def test_exactly_the_sound_families_are_read_and_a_misprint_is_blamed_on_its_line(misprint):
    assert not list(filter(None, (fault_in(seed, misprint=misprint) for seed in range(200))))


def test_families_that_are_buried_in_program_text():
    for seed in range(200):
        rng = random.Random(seed)
        families = rng.sample(FAMILIES, rng.choice([1, 2, 5]))
        document = layouts.write(families, rng, program=True)
        result = read(document.text, "input" + document.suffix)
        assert as_written(families, result.families), (seed, document.layout)
        assert not result.problems, (seed, document.layout)


def pairs_in(name):
    words = map(str.split, (INPUTS / "field" / name).read_text().splitlines())
    return [(len(x[0]), [[i for i, s in enumerate(w) if s == "-"] for w in x]) for x in words]


def test_pairs_are_read_one_by_one_and_never_joined():
    known = pairs_in("golay-pairs.txt"), pairs_in("legendre-pairs.txt")
    for seed in range(120):
        rng = random.Random(seed)
        chosen = rng.choices(rng.choice([*known, known[0] + known[1]]), k=rng.choice([1, 3, 4, 40]))
        pairs = [(v, [shifted(x, v, rng.randrange(v)) for x in pair]) for v, pair in chosen]
        document = layouts.write(pairs, rng, clutter=rng.random() < 0.5)
        result = read(document.text, "input" + document.suffix)
        if "a line each" in document.layout and result.problems:  # clutter sets off four lines
            assert all("two pairs" in problem.message for problem in result.problems)
            continue
        families = [(v, [p, p, q, q]) for v, (p, q) in pairs]
        assert as_written(families, result.families), (seed, document.layout)
        assert not result.problems, (seed, document.layout)


def shifted(block, v, step):
    return sorted((x + step) % v for x in block)


def long_file(seed):
    rng = random.Random(seed)
    v = rng.choice(FAMILIES)[0]
    families = rng.choices([x for x in FAMILIES if seed % 2 or x[0] == v], k=70)
    for i in rng.sample(range(70), 4):
        spoil(families, i, rng)
    document = layouts.write(families, rng)
    lines = document.text.split("\n")
    if document.suffix in (".txt", ".tex"):
        for line in "v=25", "H={1,4,16}", "(23;10,11,11,7;16)", "% ++-+- ++-++", "[0, 1, 2]":
            lines.insert(rng.randrange(len(lines) // 2, 3 * len(lines)), line)
    return "\n".join(lines), "input" + document.suffix


def test_the_shortcut_for_long_files_agrees_with_the_ordinary_reader(monkeypatch):
    files = [
        file for file in map(long_file, range(20, 50)) if not file[1].endswith(("json", "yaml"))
    ]
    taken, stretches = [], bulk._stretches

    def watched(*arguments, **options):
        taken.extend(found := stretches(*arguments, **options))
        return found

    monkeypatch.setattr(bulk, "_stretches", watched)
    quick = [read(*file) for file in files]
    assert sum(len(found.lines) for found in taken) > 300
    monkeypatch.setattr(bulk, "_WORTHWHILE", 10**9)
    assert [read(*file) for file in files] == quick


@pytest.mark.parametrize("fault", ["", "|", "x", " ", "é", ",\n", "\n"])
def test_a_block_that_is_cut_or_spoilt_in_a_long_file_is_blamed_on_its_line(fault):
    v, blocks = FAMILIES[0]
    lines = [json.dumps({"v": v, "blocks": blocks}) + "\n"] * 200
    head, _, tail = lines[99].partition("], [")
    lines[99] = head + fault if "\n" in fault else f"{head}{fault}9, 1{fault}], [{tail}"
    result = read("".join(lines), "input.jsonl")
    assert [problem.line for problem in result.problems] == [100]
    assert result.lines == [*range(1, 100), *range(101, 201)]
