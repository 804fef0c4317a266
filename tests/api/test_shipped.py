import manifest
from places import PRINTED, class_counts, known_families, table_cells

from catalogue import Family, read_families
from catalogue.api import shipped as loader


def test_the_census_is_complete_and_nothing_is_only_claimed(shipped):
    odd = shipped.status(range(3, 50, 2))
    assert len(odd) == 76
    for row in odd + shipped.status(range(2, 41, 2)):
        assert (row.complete, row.open, row.unverified, row.conflicts) == (True, False, [], [])
        assert row.found_by.get("census", 0) == row.classes  # so it found every published class


def test_the_census_has_the_reference_counts(shipped):
    rows = {row.title: (row.classes, *row.split) for row in shipped.status("2-49")}
    assert len(class_counts()) > 90
    assert rows.items() >= class_counts().items()


def test_every_propus_family_of_the_samples_is_in_the_census(shipped):
    families = [Family(v, blocks) for v, blocks in known_families()]
    propus = [family.family_class for family in families if family.parameter_sets]
    assert len(propus) > 40
    assert not any(shipped.lacking(propus))


def test_no_odd_set_up_to_55_is_open(shipped):
    assert not any(row.open for row in shipped.status(range(51, 56, 2)))


def test_the_family_at_43_is_credited_to_those_who_had_it_first(shipped, run):
    (label,) = {family.label for family in read_families(PRINTED) if family.v == 43}
    credits = [(credit.source.key, credit.first) for credit in shipped.credits(label)]
    assert credits == [("dimatteo2015", True), ("balonin2017", False), ("census", False)]
    assert (
        "Di Matteo, D. Ž. Đoković, I. S. Kotsireas" in run("--db", shipped.path, "show", label).out
    )


def test_the_papers_own_view_stays_as_printed(shipped):
    table = "".join(shipped.export("table", source="balonin2017"))
    assert table_cells(table) == table_cells(PRINTED.read_text())


def test_verify_passes_and_reports_the_x_that_the_paper_omits(shipped):
    audit = shipped.verify()
    assert (audit.damage, audit.conflicts, audit.unbacked) == ([], [], [])
    assert [e["parameters"] for e in audit.omitted if "X" in e["flags"]] == ["(15;7,5,5,6;8)"]


def test_the_manifest_is_fresh():
    assert manifest.current() == loader.manifest(), "run python tools/manifest.py"
