import json
import random
import subprocess
import sys
from pathlib import Path

import plain
import pytest
import reference
from jsonschema import Draft202012Validator
from places import INPUTS, ROOT, known_families
from referencing import Registry, Resource

SCHEMAS = {path.name: json.loads(path.read_text()) for path in (ROOT / "schemas").glob("*.json")}
JSON_COMMANDS = {
    "init": [],
    "status": ["25"],
    "import": [INPUTS / "near-misses.jsonl"],
    "construct": ["3-9"],
    "dedupe": [INPUTS / "four-words.txt"],
    "equiv": [INPUTS / "matrix.txt", INPUTS / "matrix.txt"],
    "list": [],
    "show": ["43."],
    "search": ["9"],
    "prospects": ["15"],
    "matrix": ["12"],
    "matrices": ["36"],
    "orders": ["88-360"],
    "retract": ["1"],
    "verify": [],
    "backup": ["copy.db"],
    "restore": ["earlier.db"],
    "source add": ["new", "--year", "2020"],
    "source list": [],
    "source show": ["balonin2017"],
}


def validate(value, name):
    registry = Registry().with_resources((n, Resource.from_contents(s)) for n, s in SCHEMAS.items())
    schema = SCHEMAS[f"{name}.schema.json"] | {"unevaluatedProperties": False}
    Draft202012Validator(schema, registry=registry).validate(value)


@pytest.mark.parametrize("command", JSON_COMMANDS)
def test_json_output_follows_its_schema_and_plain_output_works_too(printed, run, command):
    if command in ("status", "verify"):
        printed.search("25:10,10,10")
    printed.backup("before.db")
    printed.backup("earlier.db")
    arguments = *command.split(), *JSON_COMMANDS[command]
    result = run(*arguments, "--json")
    validate(result.json, {"construct": "import"}.get(command, command.replace(" ", "-")))
    readable = run("--db", "before.db", *arguments)
    assert readable.status == result.status < 2
    assert readable.out.strip()


@pytest.mark.parametrize(
    "name", ["matrix.txt", "harder/other-hadamard.csv", "field/near-miss-matrix.csv"]
)
def test_what_is_said_of_a_matrix_follows_the_schemas(printed, run, name):
    validate(run("show", INPUTS / name, "--json").json, "show")
    validate(run("dedupe", "--hadamard", INPUTS / name, "--json").json, "dedupe")


def test_every_json_option_is_held_to_a_schema():
    offered = {n for n, c in reference.commands() if any("--json" in p.opts for p in c.params)}
    assert offered == {f"catalogue {command}" for command in JSON_COMMANDS}


def test_exported_records_follow_their_schemas(printed, run):
    for what in "table", "families", "orders":
        validate(run("export", what, "--format", "json").json, f"export-{what}")
    for line in run("export", "families", "--format", "jsonl").out.splitlines():
        validate(json.loads(line), "family")


@pytest.mark.parametrize(
    ("content", "arguments", "status", "message"),
    [
        (
            '{"v": 9, "blocks": [[0,1,8],[0,2,5],[0,1,40]]}',
            [],
            1,
            "f.jsonl:1: error: block 3: element 40 is outside Z9",
        ),
        (
            '\n{"v": 9, "blocks": [[0,1,8],[0,2,5],[0,1]]}',
            [],
            1,
            "f.jsonl:2: error: not a family in Z9: the block sizes 3, 3, 3, 2 do not fit",
        ),
        ('{"v": 9, "blocks": [[0,1,1],[0,2,5],[0,1,4]]}', [], 1, "element 1 is repeated"),
        ('{"v": 9, "blocks": [[0,1,8],[0,2,"x"],[0,1,4]]}', [], 1, "must be a list of integers"),
        ('{"v": "nine", "blocks": []}', [], 1, "v must be a whole number"),
        ('{"v": 9, "blocks": [[0,1,8],[0,2,5]]}', [], 1, "2 blocks here"),
        ("", [], 2, "f.jsonl: no blocks found. Expected"),
        ("", ["gone.txt"], 2, "gone.txt: No such file"),
        ("", ["--format", "pdf"], 2, "unknown format"),
        ("", ["--group", "five"], 2, "not a group"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(empty, run, content, arguments, status, message):
    Path("f.jsonl").write_text(content)
    result = run("import", "f.jsonl", *arguments)
    assert result.status == status
    assert message in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["status", "43:19,18"], "'43:19,18' is not a parameter set"),
        (["status", "43", "--source", "balonin2016"], "did you mean balonin2017"),
        (["show", "39"], "more than one label"),
        (["show", "41.x"], "no stored class"),
        (["matrix", "10"], "multiple of 4"),
        (["matrix", "43.", "--array", "two-circulant"], "not a periodic Golay pair"),
        (["matrix", "12", "-o", "h.pdf"], ".png"),
        (["export", "table", "--format", "gap"], "choose from latex"),
        (["export", "table", "-o", "nowhere/t.tex"], "no directory nowhere"),
        (["equiv", "43.", INPUTS / "sheet.csv"], "more than one family"),
        (["init", "--empty"], "exists already"),
    ],
)
def test_a_command_that_cannot_run_says_why(printed, run, arguments, message):
    result = run(*arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_equiv_prints_moves_that_work(printed, run):
    listed, g = next(printed.classes(39)), plain.group(39)
    blocks = plain.disguise(g, listed.blocks, random.Random(4))
    Path("mine.txt").write_text(str(blocks))
    result = run("equiv", "mine.txt", listed.label[:9], "--json")
    for move in result.json["moves"]:
        blocks = plain.apply_move(g, blocks, move)
    assert (result.status, list(map(sorted, blocks))) == (0, listed.blocks)
    assert run("equiv", "mine.txt", "43.").status == 1


def test_dedupe_touches_no_database(run):
    Path("many.txt").write_text("\n".join(str(blocks) for _, blocks in known_families()))
    assert run("dedupe", "many.txt", "-o", "out.jsonl").status == 0
    assert not Path("test.db").exists()


def test_list_says_that_it_is_limited(shipped, run):
    page = run("--db", shipped.path, "list", 43, "--offset", 50).out
    assert sum(line.startswith("43.") for line in page.splitlines()) == 50
    assert "These are 51 to 100. Use --offset 100" in page


def test_status_fits_80_columns_and_works_for_any_v(shipped, run):
    for selection in "2-50", "51-260", "2499":
        lines = run("--db", shipped.path, "status", selection).out.splitlines()
        assert max(map(len, lines)) <= 80
        assert not any("…" in line for line in lines)
    assert "no propus parameter set" in run("--db", shipped.path, "status", 14).out


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["status", "43"], {"numba", "numpy", "alembic"}),
        (["import", str(INPUTS / "sheet.csv")], {"numba"}),
    ],
)
def test_light_commands_load_no_heavy_package(printed, arguments, heavy):
    script = (
        "import sys; from catalogue.cli import app; "
        f"app({arguments}, standalone_mode=False); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "sqlalchemy" in done.stdout.split()
    assert not heavy & set(done.stdout.split())
