"""Releases that add, change and withdraw shipped files, in catalogues that people already have."""

import lzma
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import manifest
import pytest
from places import FIXTURES, INPUTS, PRINTED, ROOT

from catalogue import Catalogue, Source, read_families
from catalogue.api import opening
from catalogue.api import shipped as loader
from catalogue.store import database

CENSUS = "census/19-8-8-6.xz"
TWO = INPUTS / "comma-words.txt"  # two classes at v = 27 that the paper lacks
SMITH = "smith2027:\n  authors: B. Author\n  title: Another work\n  year: 2027\n"


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An earlier release, which shipped only the paper."""
    folder = tmp_path / "data"
    for name in "published", "census":
        (folder / name).mkdir(parents=True)
    shutil.copy(ROOT / "data/sources.yaml", folder)
    shutil.copy(PRINTED, folder / "published")
    monkeypatch.setattr(loader, "DATA", folder)
    manifest.main()
    return folder


def release(data, files=(), sources=""):
    """Make the next edition. Each file is given a path to copy, or None to withdraw it."""
    for name, origin in dict(files).items():
        shutil.copy(origin, data / name) if origin else (data / name).unlink()
    with (data / "sources.yaml").open("a") as file:
        file.write(sources)
    manifest.main()


def rows(sql):
    with closing(sqlite3.connect("test.db")) as db:
        return db.execute(sql).fetchall()


def test_without_the_census_only_the_two_no_lack_evidence(data):
    shutil.copytree(ROOT / "data/series", data / "series")
    unbacked = [(e["parameters"], e["flags"]) for e in Catalogue().verify().unbacked]
    assert unbacked == [("(5;1,2,2,1;1)", ["No"]), ("(25;10,10,10,10;15)", ["No"])]


def test_new_data_reaches_an_old_catalogue_but_not_an_empty_one(data, run):
    assert "Created a catalogue at" in run("status", 19).err
    Catalogue("empty.db", empty=True)
    mine = next(read_families(TWO))
    Catalogue().add([mine], source="mine")
    release(data, {CENSUS: ROOT / "data" / CENSUS})
    assert Catalogue().status("19:8,8,6")[0].complete
    assert [credit.source.key for credit in Catalogue().credits(mine.label)] == ["mine"]
    assert Catalogue("empty.db").count() == 0
    assert run("status", 19).err == ""


def test_shipped_data_that_was_retracted_comes_back_on_request(data, run):
    def paper():
        return run("status", "3-49", "--source", "balonin2017", "--json").json

    Catalogue().add([next(read_families(TWO))], source="mine")
    before = paper()
    assert "init --reload" in run("retract", 1).err
    assert paper() != before
    assert run("init", "--reload").status == 0
    assert (paper(), Catalogue().count(source="mine")) == (before, 1)
    run("--db", "empty.db", "init", "--empty")
    assert "--empty" in run("--db", "empty.db", "init", "--reload").err


def test_a_reload_that_fails_changes_nothing(data, run):
    def interrupted(sizes):
        yield next(iter(sizes))
        raise KeyboardInterrupt

    Catalogue()
    before = rows("SELECT * FROM setting")
    with pytest.raises(KeyboardInterrupt):
        Catalogue(track=interrupted).reload()
    assert rows("SELECT * FROM setting") == before
    assert run("status", 19).err == ""


def test_an_older_release_does_not_reload_the_data_of_a_newer(data, run):
    older = (data / "manifest.json").read_bytes()
    release(data, sources=SMITH)
    Catalogue()
    before = rows("SELECT * FROM setting")
    (data / "manifest.json").write_bytes(older)
    assert "a newer release" in run("init", "--reload").err
    assert rows("SELECT * FROM setting") == before


def test_a_released_catalogue_opens_whole_after_an_update(data, run):
    Path("test.db").write_bytes(lzma.decompress((FIXTURES / "shipped-0001.db.xz").read_bytes()))
    own = """SELECT i.*, key, (SELECT group_concat(label || line || blocks) FROM credit
        WHERE import_id = i.id), method, checksum FROM import i JOIN source s ON s.id = source_id
        LEFT JOIN run ON import_id = i.id WHERE NOT shipped"""
    before = rows(own)
    Path("one.jsonl").write_text('{"v": 9, "blocks": [[0,1,8], [0,2,5], [0,2,5], [0,1,4]]}\n')
    changed = {"published/vxvware2026.jsonl": "one.jsonl", "published/smith2027.txt": TWO}
    release(data, changed, SMITH)

    result = run("verify")
    assert (result.status, rows(own), len(before) > 3) == (0, before, True)
    assert "withdraws data/published/dimatteo2015.jsonl, data/census/19-8-8-6.xz" in result.err
    catalogue = Catalogue()
    counts = {key: catalogue.count(source=key) for key in ("smith2027", "smith2027@shipped")}
    assert counts == {"smith2027": 3, "smith2027@shipped": 2}
    assert catalogue.source("smith2027").title == "Our own search"
    assert [x.group for x in catalogue.classes(source="vxvware2026")] == ["9"]
    assert (catalogue.count(source="dimatteo2015"), catalogue.count(source="reprint")) == (0, 2)
    assert [catalogue.status(p)[0].complete for p in ("11", "19:8,8,6")] == [True, False]
    corrected, ours = catalogue.source("xia2005"), loader.known_sources()["xia2005"]
    assert (corrected.note, corrected.title, corrected.doi) == ("My own note", ours.title, ours.doi)
    assert run("status", 19).err == ""


@pytest.mark.parametrize("described", [False, True])
def test_a_shipped_source_never_takes_over_the_users(data, run, described):
    Catalogue().import_files(INPUTS / "four-words.txt", source="smith2027")
    mine = Catalogue().add_source(Source("smith2027", "A. Author", "Mine")) if described else None
    release(data, {"published/smith2027.txt": TWO}, SMITH)
    assert "the release's is smith2027@shipped" in run("status", 9).err
    release(data, {"published/smith2027.txt": INPUTS / "matrix.txt"}, "  month: 3\n")
    catalogue = Catalogue()
    assert catalogue.source("smith2027") == (mine or Source("smith2027"))
    assert catalogue.count(source="smith2027") == 3
    assert catalogue.source("smith2027@shipped").date == "2027-03"
    assert catalogue.count(source="smith2027@shipped") == 1


def test_the_same_work_is_not_kept_twice(data):
    Catalogue().add_source(Source("smith2027", doi="10.1/x", note="mine"))
    release(data, sources=SMITH + "  doi: 10.1/x\n")
    (source,) = (s for s in Catalogue().sources() if s.key.startswith("smith"))
    assert (source.title, source.note) == ("Another work", "mine")


def test_a_merge_gives_a_shipped_source_nothing_of_a_namesakes(data):
    theirs = Catalogue("theirs.db")
    theirs.import_files(TWO, source="smith2027")
    release(data, {"published/balonin2017.tex": None}, SMITH)
    Catalogue().import_files("theirs.db")
    assert [Catalogue().count(source=key) for key in ("smith2027", "smith2027@theirs")] == [0, 2]
    assert Catalogue().count() == 2  # and what was withdrawn does not come back


def test_a_withdrawn_file_leaves_but_the_users_finds_stay(data):
    release(data, {"published/smith2027.txt": TWO}, SMITH)
    Catalogue().add(next(read_families(TWO)), source="mine")
    shutil.copy(ROOT / "data/sources.yaml", data)
    release(data, {"published/smith2027.txt": None})
    assert Catalogue().count() == 73
    assert "smith2027" not in [source.key for source in Catalogue().sources()]


def test_a_file_that_the_user_had_imported_is_loaded_all_the_same(data):
    (number,) = Catalogue().import_files(TWO, source="kishan2026").imports
    release(data, {"published/kishan2026.txt": TWO})
    Catalogue().retract(number)
    assert Catalogue().count(source="kishan2026") == 2


@pytest.mark.parametrize("loaded", [False, True])
@pytest.mark.parametrize("damage", ["line removed", "altered", "cut short", "missing", "text cut"])
def test_a_damaged_file_changes_nothing_and_is_reported_each_time(data, run, damage, loaded):
    files = {CENSUS: ROOT / "data" / CENSUS, "published/kishan2026.txt": TWO}
    release(data, files)
    before = Catalogue().count() if loaded else None
    whole = (data / CENSUS).read_bytes()
    record, first, *rest = lzma.decompress(whole).splitlines(keepends=True)
    if damage == "missing":
        (data / CENSUS).unlink()
    elif damage == "text cut":
        (data / "published/kishan2026.txt").write_text(TWO.read_text().splitlines()[0])
    else:
        lines = [record, *[first[:-2] + b"0\n"] * (damage == "altered"), *rest]
        content = whole[:-30] if damage == "cut short" else lzma.compress(b"".join(lines))
        (data / CENSUS).write_bytes(content)
    for _ in range(2):
        result = run("status", "19:8,8,6", "--json")
        assert (result.status, "Damaged shipped data" in result.err) == (1, True)
        assert result.json["parameter_sets"][0]["complete"] == (loaded or damage == "text cut")
    assert before in (None, Catalogue().count())
    assert len(Catalogue().verify().damage) == 1

    release(data, files)
    assert Catalogue().status("19:8,8,6")[0].complete
    assert run("verify").status == 0


def test_an_older_release_leaves_newer_data_alone(data, run, monkeypatch):
    older = shutil.copytree(data, "older/data")
    release(
        data, {"published/balonin2017.tex": INPUTS / "orbits.tex", CENSUS: ROOT / "data" / CENSUS}
    )
    Catalogue()
    before = rows("SELECT * FROM import")
    monkeypatch.setattr(loader, "DATA", Path(older).resolve())
    assert (run("status", 19).err, rows("SELECT * FROM import")) == ("", before)


@pytest.mark.parametrize("old_format", [False, True])
def test_a_reader_does_not_wait_to_load_new_data(data, run, monkeypatch, old_format):
    """If it waited, it would wait for days."""
    if old_format:
        Path("test.db").write_bytes(lzma.decompress((FIXTURES / "shipped-0001.db.xz").read_bytes()))
    else:
        Catalogue()
    release(data, {"published/kishan2026.txt": TWO})
    monkeypatch.setattr(database, "_WAIT_SECONDS", 10**6)
    with closing(sqlite3.connect("test.db", isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        result, behind = run("status", 43), Catalogue()
    assert (result.status, "4 open" in result.out, "not loaded yet" in result.err) == (
        0,
        True,
        True,
    )
    assert behind.import_files(TWO).new == 0  # but a writer loads it first


def test_a_second_command_waits_for_the_first_fill(data, run, monkeypatch):
    database.Database(Path("test.db")).create(shipped=True)
    monkeypatch.setattr(database, "_WAIT_SECONDS", 0)
    with closing(sqlite3.connect("test.db", isolation_level=None)) as filler:
        filler.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr(opening, "pause", filler.rollback)
        result = run("status", 43)
    assert (result.status, "4 open" in result.out, "Waiting" in result.err) == (0, True, True)
