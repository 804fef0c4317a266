"""Certificates: a note, its data, and two checkers that need nothing of this program."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from catalogue.errors import CatalogueError
from catalogue.files import check_writable, write_text
from catalogue.publish.bibtex import entries
from catalogue.publish.certificate.contents import Certificate
from catalogue.publish.certificate.note import Note
from catalogue.publish.citation import Release
from catalogue.store.sources import Source

_DATA = "certificate.json"
_CHECKERS = ("check.py", "check.g")


def _record(certificate: Certificate) -> str:
    """JSON with a line for each key, and for each block or row of signs."""
    lines = []
    for key, value in certificate.to_json().items():
        text = json.dumps(value)
        if key in ("blocks", "edge", "column_edge", "factor"):
            text = "[\n  " + ",\n  ".join(map(json.dumps, value)) + "]"
        lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}"


def files_of(
    certificates: Sequence[Certificate], shipped: Mapping[str, Source], release: Release
) -> dict[str, str]:
    """Return the text of each file. Several certificates make one paper, and a JSON list."""
    note, data = Note(certificates, shipped, release), ",\n".join(map(_record, certificates))
    files = {"note.tex": note.text(), _DATA: f"{data}\n"}
    if len(certificates) > 1:
        files |= {_DATA: f"[\n{data}\n]\n", "sources.bib": "".join(entries(note.sources))}
    return files | {name: Path(__file__).with_name(name).read_text("utf-8") for name in _CHECKERS}


def write_files(files: Mapping[str, str], out: Path) -> None:
    """Write into a directory. They may replace an earlier certificate, but nothing else."""
    if out.exists() and not out.is_dir():
        raise CatalogueError(f"{out}: cannot write: it is not a directory")
    taken = [name for name in files if (out / name).exists()]
    if taken and _DATA not in taken:
        raise CatalogueError(
            f"{out / taken[0]} is not part of a certificate, so it was left untouched; "
            "choose another directory"
        )
    out.mkdir(parents=True, exist_ok=True)
    for name in files:
        check_writable(out / name)
    for name in sorted(files, key=lambda name: name != _DATA):  # which marks the rest as ours
        write_text(out / name, [files[name]])
