"""The files beside the page of an order: its picture, and its certificate in one archive."""

from collections.abc import Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from catalogue.maths.matrices import check
from catalogue.publish.certificate.contents import Certificate
from catalogue.publish.pictures import write_matrix

LARGEST_PICTURE = 1000
"""Of a larger matrix only this much of the corner is shown: a screen has too few pixels."""


def write_picture(certificate: Certificate, path: Path) -> None:
    matrix = certificate.core.matrix()
    if len(matrix) <= LARGEST_PICTURE:
        check(matrix, certificate.kind)
    write_matrix(matrix[:LARGEST_PICTURE, :LARGEST_PICTURE], path)


def write_archive(files: Mapping[str, str], path: Path) -> None:
    """The files go in a folder of the archive's name. They have no date, so runs agree."""
    with ZipFile(path, "w") as archive:
        for name, text in files.items():
            entry = ZipInfo(f"{path.stem}/{name}")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, ZIP_DEFLATED)
