"""The certificate of an order or a class, from what a catalogue holds."""

import re
from collections.abc import Iterable
from pathlib import Path

from sqlalchemy import Connection

from catalogue.api import shipped
from catalogue.api.derivations import Deriver
from catalogue.api.edges import edge_for
from catalogue.api.orders import check_order, described, select_orders
from catalogue.constructions.ingredients import Edges, Families, Form
from catalogue.constructions.planner import Derivation, build
from catalogue.constructions.recipes.blocks import kron
from catalogue.constructions.series import construct
from catalogue.errors import CatalogueError
from catalogue.maths.classes import FamilyClass
from catalogue.maths.edges import Edge
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import check
from catalogue.publish.certificate import files_of, write_files
from catalogue.publish.certificate.contents import Certificate, Core
from catalogue.publish.orders import Order
from catalogue.publish.pictures import signs
from catalogue.store.classes import credits_of
from catalogue.store.sources import Source, all_sources

_KINDS = {"propus": Kind.SYMMETRIC, "twisted": Kind.SYMMETRIC, "skew": Kind.SKEW, "gs": Kind.ANY}
"""The arrays that a certificate can have."""
_LARGEST_FACTOR = 64
"""The rows of a Kronecker factor are printed, and no more than these fit a page."""


def _option(kind: Kind) -> str:
    return "" if kind is Kind.SYMMETRIC else f" --kind {kind}"


def _parts(derivation: Derivation) -> tuple[Derivation, Derivation | None] | None:
    """Return the array that a derivation rests on, and any small factor, if that is all."""
    base, factor = derivation.undoubled(), None
    if base.recipe and base.recipe.make is kron and base.inputs[0].size <= _LARGEST_FACTOR:
        factor, base = base.inputs[0], base.inputs[1].undoubled()
    return (base, factor) if base.recipe and base.recipe.array in _KINDS else None


class Certifier:
    """Certificates of one kind of matrix. Orders with the same core share it."""

    def __init__(self, db: Connection, kind: Kind, *, many: bool = False) -> None:
        self._db, self._kind, self._deriver = db, kind, Deriver(db, many=many)
        self._sources = all_sources(db)
        self._cores: dict[Derivation, tuple[Core, list[Source]]] = {}

    def rows(self, numbers: list[int]) -> list[Order]:
        return list(described(self._deriver, numbers, self._kind))

    def _finders(self, found: FamilyClass) -> list[Source]:
        return [credit.source for credit in credits_of(self._db, found, self._sources)]

    def _core(self, base: Derivation) -> tuple[Core, list[Source]]:
        assert base.recipe and base.recipe.array
        kind, (sort, size, *_) = _KINDS[base.recipe.array], base.inputs[0]
        if isinstance(sort, Families | Edges):
            value = self._deriver.choice(sort, size).value
            core = Core.of_edge(value) if isinstance(value, Edge) else Core.of(value, kind)
            return core, self._finders(core.member.family_class)
        keys = [shipped.SERIES_SOURCES[sort.value], "dimatteo2015"]
        found = construct(sort.value, size).family_class
        return Core.of(found, kind), [shipped.known_sources()[key] for key in keys]

    def of_row(self, row: Order) -> Certificate | None:
        """Return the certificate of an order, unless it is not built or comes from a recipe."""
        derivation = self._deriver.derive(Form.of(self._kind), row.order)
        if not (parts := derivation and _parts(derivation)):
            return None
        base, small = parts
        if base not in self._cores:
            self._cores[base] = self._core(base)
        core, finders = self._cores[base]
        factor = tuple(map(str.strip, signs(build(small, self._deriver.supply)))) if small else ()
        doublings = (row.order // (core.order * max(len(factor), 1))).bit_length() - 1
        known = _known_from(row, finders)
        return Certificate(core, self._kind, finders, known, row.unreported, doublings, factor)

    def of_order(self, order: int) -> Certificate:
        (row,) = self.rows([check_order(order)])
        if certificate := self.of_row(row):
            return certificate
        if not row.steps:
            raise CatalogueError(
                f"the catalogue cannot build a {row.kind.noun} of order {order}. {row.standing}"
            )
        recipes = ", ".join(dict.fromkeys(step.recipe for step in row.steps))
        labels = [step.label for step in row.steps if step.label]
        family = f" It uses {labels[-1]}, which has a certificate of its own." if labels else ""
        raise CatalogueError(
            f"order {order} comes from a recipe ({recipes}), so it has no certificate.{family} "
            f"To have the matrix, checked exactly: catalogue matrix {order}{_option(row.kind)}"
        )

    def of_class(self, found: FamilyClass) -> Certificate:
        if found.border:
            array = {Kind.SYMMETRIC: "twisted", Kind.SKEW: "skew", Kind.ANY: "gs"}[self._kind]
            core = Core.of_edge(edge_for(self._db, found, None, array, None))
        else:
            core = Core.of(found, self._kind)
        (row,), finders = self.rows([core.order]), self._finders(found)
        return Certificate(core, self._kind, finders, _known_from(row, finders), row.unreported)


def _known_from(row: Order, finders: list[Source]) -> list[Source]:
    keys = set(row.known_from) - {source.key for source in finders}
    return [source for source in row.citations if source.key in keys]


def _best_kind(found: FamilyClass) -> Kind:
    if found.shape:
        return Kind.SYMMETRIC
    return Kind.SKEW if found.skew and not found.border else Kind.ANY


def _of_range(db: Connection, span: range | str, kind: Kind) -> tuple[list[Certificate], list[int]]:
    certifier = Certifier(db, kind, many=True)
    rows = [row for row in certifier.rows(select_orders(span)) if row.unreported]
    found = {row.order: certifier.of_row(row) for row in rows}
    if not any(found.values()):
        raise CatalogueError(
            f"no {kind.noun} in that range rests on a family and is built only here. For other "
            "orders, name them, as in 172,188"
        )
    return list(filter(None, found.values())), [n for n, c in found.items() if not c]


def certificates(
    db: Connection, what: FamilyClass | int | range | str | Iterable[int], kind: Kind | None
) -> tuple[list[Certificate], list[int]]:
    """Return those of a class, of some orders, or of the orders of a range that only we build.

    With them come the orders of the range that are left out, because a recipe makes them.
    """
    if isinstance(what, FamilyClass):
        return [Certifier(db, kind or _best_kind(what)).of_class(what)], []
    kind = kind or Kind.SYMMETRIC
    if isinstance(what, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*(,\s*[0-9]{1,9}\s*)*", what):
        what = list(map(int, what.split(",")))
    if isinstance(what, range | str):
        return _of_range(db, what, kind)
    numbers = [what] if isinstance(what, int) else sorted(set(what))
    if not numbers:
        raise CatalogueError("a certificate needs at least one order")
    return list(map(Certifier(db, kind).of_order, numbers)), []


def write(found: list[Certificate], out: Path) -> None:
    """Check the matrix of each core, and write the files."""
    for core, kind in {c.core: c.kind for c in found}.items():
        check(core.matrix(), kind)
    write_files(files_of(found, shipped.known_sources(), shipped.release()), out)
