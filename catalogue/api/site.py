"""What the web site is given: the tables of orders, and the certificates."""

import re
from pathlib import Path

from sqlalchemy import Connection

from catalogue.api import shipped
from catalogue.api.certificates import Certifier
from catalogue.api.literature import with_literature
from catalogue.api.orders import EVERY_ORDER
from catalogue.errors import CatalogueError
from catalogue.maths.kinds import Kind
from catalogue.maths.parameters import ParameterSet
from catalogue.publish.orders import Order
from catalogue.publish.site import Contents, build_site

_LAST_OF_A_SERIES = 1000
"""Above this order the series get no pages. They are formulas, and there are over a thousand."""


def _gets_a_page(row: Order) -> bool:
    return row.order <= _LAST_OF_A_SERIES or any(step.label for step in row.steps)


def export_site(
    db: Connection, out: Path, sets: list[ParameterSet] | None, program: str | None
) -> int:
    if program is not None and not re.fullmatch(r"https?://[^\s/]\S*", program):
        raise CatalogueError(
            f"{program!r} is not a web address that starts with https:// or http://"
        )
    certifiers = {kind: Certifier(db, kind, many=True) for kind in Kind}
    tables = {kind: certifier.rows(list(EVERY_ORDER)) for kind, certifier in certifiers.items()}
    rows = filter(_gets_a_page, tables[Kind.SYMMETRIC])
    certificates = {c.order: c for c in map(certifiers[Kind.SYMMETRIC].of_row, rows) if c}
    known, release = shipped.known_sources(), shipped.release()
    return build_site(
        db, out, sets, Contents(tables, certificates, known, release, program, with_literature)
    )
