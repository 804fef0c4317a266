"""The static web site. It works from disk, and loads nothing from elsewhere."""

import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.files import write_text
from catalogue.limits import MAX_V
from catalogue.maths.equivalence import RELATION
from catalogue.maths.fitting import Fitted
from catalogue.maths.group import Group
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import check, matrix_of
from catalogue.maths.parameters import ParameterSet
from catalogue.publish import bibtex, render_families
from catalogue.publish.certificate import files_of
from catalogue.publish.certificate.contents import Certificate
from catalogue.publish.certificate.note import TWISTED_ARRAY, point
from catalogue.publish.citation import Release
from catalogue.publish.document import Document
from catalogue.publish.gathering import witnesses
from catalogue.publish.orders import AS_OF, Order, cited, legend
from catalogue.publish.pictures import write_matrix
from catalogue.publish.site.chart import chart, mosaic
from catalogue.publish.site.links import linked
from catalogue.publish.site.lookup import LabelIndex
from catalogue.publish.site.order_pages import LARGEST_PICTURE, write_archive, write_picture
from catalogue.store.classes import Query, credits_of, list_classes
from catalogue.store.edges import edge_of
from catalogue.store.sets import sets_in_use
from catalogue.store.sources import Source, all_sources
from catalogue.store.status import Status, statuses, with_other_groups

_MARKER = ".propus-catalogue-site"
_LAST_FULL_V = 99  # above it, only the sets of which something is stored get a page
_DOWNLOADS = {"jsonl": "jsonl.gz", "words": "txt.gz"}
_EXAMPLES = 3
_ORDER_PAGES = {
    Kind.SYMMETRIC: "orders.html",
    Kind.SKEW: "orders-skew.html",
    Kind.ANY: "orders-any.html",
}


class Contents(NamedTuple):
    """What the site needs beyond the store."""

    orders: Mapping[Kind, Sequence[Order]]
    certificates: Mapping[int, Certificate]
    """Of the symmetric orders that get one."""
    shipped: Mapping[str, Source]
    release: Release
    program: str | None
    """The web address of the program's source."""
    annotate: Callable[[list[Status]], list[Status]]
    """Adds what the literature has, which no catalogue stores."""


def _slug(status: Status) -> str:
    return ("" if status.is_cyclic else f"{status.group}-") + status.parameters.slug


def _default_sets(db: Connection) -> list[ParameterSet]:
    stored = {p for p, _ in sets_in_use(db)}
    orders = {p.v for p in stored if p.v <= _LAST_FULL_V} | set(range(3, 50, 2))
    return sorted(stored | {p for v in orders for p in ParameterSet.all(v)})


class _Site:
    def __init__(self, db: Connection, root: Path, contents: Contents) -> None:
        self.db, self.root, self.contents = db, root, contents
        orders, certificates = contents.orders, contents.certificates.values()
        self.sources = all_sources(db)
        rows = (row for table in orders.values() for row in table)
        others = [*cited(rows), *(contents.shipped[key] for key in TWISTED_ARRAY)]
        others += [source for c in certificates for source in c.finders]
        self.sources |= {s.key: s for s in others if s.key not in self.sources}
        anchors = {key: i for i, key in enumerate(self.sources)}
        cores = {c.core.member.label: c.order for c in certificates if c.order == c.core.order}
        self.index = LabelIndex(anchors, cores)
        self.paged = {
            row.order: row
            for row in orders[Kind.SYMMETRIC]
            if row.order in contents.certificates or any(step.label for step in row.steps)
        }
        self.templates = Environment(
            loader=PackageLoader(__name__),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.templates.globals.update(
            relation=RELATION,
            release=contents.release,
            as_of=AS_OF,
            sources=self.sources,
            anchors=anchors,
            orders=orders,
            paged=self.paged,
            point=point,
        )
        self.templates.filters.update(slug=_slug, number="{:,}".format, linked=linked)

    def page(self, template: str, name: str | None = None, **values: Any) -> None:
        name = name or template
        text = self.templates.get_template(template).render(root="../" * name.count("/"), **values)
        (self.root / name).write_text(text, "utf-8", "backslashreplace", "")

    def parameter_set(self, status: Status) -> None:
        slug, group = _slug(status), Group.of(status.group)
        classes = list(list_classes(self.db, Query(status.parameters, group)))
        backing = witnesses(self.db, status)
        examples = list(dict.fromkeys([*backing.values(), *islice(classes, _EXAMPLES)]))
        examples = examples[: max(_EXAMPLES, len(set(backing.values())))]
        if classes:
            matrix = check(matrix_of(examples[0].family_class, "propus"), Kind.SYMMETRIC)
            write_matrix(matrix, self.root / "sets" / f"{slug}.png")
            for format, suffix in _DOWNLOADS.items():
                write_text(
                    self.root / "sets" / f"{slug}.{suffix}", render_families(classes, format)
                )
        self.index.add((Fitted(x, x) for x in classes), slug)
        credits = {x.label: credits_of(self.db, x.family_class, self.sources) for x in examples}
        self.page(
            "set.html",
            f"sets/{slug}.html",
            status=status,
            backing=backing,
            examples=examples,
            credits=credits,
        )

    def order(self, row: Order) -> None:
        certificate, folder = self.contents.certificates.get(row.order), self.root / "orders"
        picture = certificate and f"{certificate.core.member.label}.png"
        if certificate and picture:
            if not (folder / picture).exists():
                write_picture(certificate, folder / picture)
            files = files_of([certificate], self.contents.shipped, self.contents.release)
            write_archive(files, folder / f"order-{row.order}.zip")
        self.page(
            "order.html",
            f"orders/{row.order}.html",
            row=row,
            certificate=certificate,
            is_stored=any(step.label for step in row.steps),
            picture=picture,
            largest=LARGEST_PICTURE,
        )

    def index_the_rest(self, span: range) -> None:
        """Index the classes that are in no set, and any other that an order links to."""
        queries = [Query(span, kind="other"), Query(span, kind="bordered")]
        rows = (row for table in self.contents.orders.values() for row in table)
        for label in sorted({step.label for row in rows for step in row.steps if step.label}):
            if label not in self.index:
                v = Group.of(label.partition(".")[0]).order
                queries.append(Query(range(v, v + 1), kind="any", label=label))
        classes = (listed for query in queries for listed in list_classes(self.db, query))
        self.index.add(Document(families=classes, edge_of=partial(edge_of, self.db)).fitted(), "")

    def build(self, rows: list[Status], span: range) -> int:
        shutil.copytree(Path(__file__).with_name("static"), self.root)
        (self.root / "sets").mkdir()
        for status in rows:
            self.parameter_set(status)
        self.index_the_rest(span)
        (self.root / "orders").mkdir()
        for row in self.paged.values():
            self.order(row)
        write_text(
            self.root / "sources.bib",
            bibtex.table(Document(sources=lambda: list(self.sources.values()))),
        )
        self.page("index.html", rows=rows, chart=chart(rows))
        self.page("lookup.html", shards=self.index.write(self.root / "labels"))
        for kind, table in self.contents.orders.items():
            self.page(
                "orders.html",
                _ORDER_PAGES[kind],
                kind=kind,
                pages=_ORDER_PAGES,
                orders=table,
                mosaic=mosaic(table),
                legend=legend(table),
            )
        self.page("about.html", program=self.contents.program)
        self.page("sources.html")
        self.page("completeness.html", rows=rows)
        self.page("reliability.html", rows=rows)
        return len(rows)


def _is_draft(path: Path) -> bool:
    """Whether this is what a killed export left."""
    if not re.fullmatch(r"\.draft\w{8}", path.name) or path.is_symlink() or not path.is_dir():
        return False
    return all(part.name == "site" or part.name.startswith("old-") for part in path.iterdir())


def build_site(
    db: Connection, out: Path, sets: list[ParameterSet] | None, contents: Contents
) -> int:
    """Write the site, in place of an earlier one. Return the number of parameter sets."""
    out = out.resolve()
    present = list(out.iterdir()) if out.is_dir() else []
    if out.is_file() or not ((out / _MARKER).exists() or all(map(_is_draft, present))):
        raise CatalogueError(f"{out} holds something other than this site; choose a new directory")
    if sets == []:
        raise CatalogueError("there is no propus parameter set to publish in that range")
    for path in filter(_is_draft, present):
        shutil.rmtree(path)
    out.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out, prefix=".draft") as folder:
        draft = Path(folder) / "site"
        span = range(sets[0].v, sets[-1].v + 1) if sets else range(MAX_V + 1)
        rows = contents.annotate(statuses(db, sets or _default_sets(db), None, None))
        count = _Site(db, draft, contents).build(with_other_groups(rows), span)
        (out / _MARKER).touch()  # first, so that a site that is half moved in is known as ours
        for path in list(draft.iterdir()):  # whatever else is there, such as a .git, stays
            if (out / path.name).exists():
                (out / path.name).replace(Path(folder) / f"old-{path.name}")
            path.replace(out / path.name)
    return count
