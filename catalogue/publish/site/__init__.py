"""The static web site. It works from disk, and loads nothing from elsewhere."""

import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from sqlalchemy import Connection

from catalogue.errors import CatalogueError
from catalogue.files import write_text
from catalogue.limits import MAX_V
from catalogue.maths.equivalence import RELATION
from catalogue.maths.group import Group
from catalogue.maths.kinds import Kind
from catalogue.maths.matrices import check, matrix_of
from catalogue.maths.parameters import ParameterSet
from catalogue.publish import bibtex, render_families
from catalogue.publish.document import Document
from catalogue.publish.gathering import witnesses
from catalogue.publish.orders import AS_OF, Order, cited, legend
from catalogue.publish.pictures import write_matrix
from catalogue.publish.site.chart import chart, mosaic
from catalogue.publish.site.links import linked
from catalogue.publish.site.lookup import LabelIndex
from catalogue.store.classes import Query, credits_of, list_classes
from catalogue.store.sources import all_sources
from catalogue.store.status import Status, statuses, with_other_groups
from catalogue.version import __version__

_MARKER = ".propus-catalogue-site"
_LAST_FULL_V = 99  # above it, only the sets of which something is stored get a page
_DOWNLOADS = {"jsonl": "jsonl.gz", "words": "txt.gz"}
_EXAMPLES = 3
_ORDER_PAGES = {
    Kind.SYMMETRIC: "orders.html",
    Kind.SKEW: "orders-skew.html",
    Kind.ANY: "orders-any.html",
}

Tables = Mapping[Kind, Sequence[Order]]


def _slug(status: Status) -> str:
    return ("" if status.is_cyclic else f"{status.group}-") + status.parameters.slug


def _default_sets(db: Connection) -> list[ParameterSet]:
    rows = db.exec_driver_sql("SELECT DISTINCT v, x, y, z FROM parameter_set")
    stored = {ParameterSet(*row) for row in rows}
    orders = {p.v for p in stored if p.v <= _LAST_FULL_V} | set(range(3, 50, 2))
    return sorted(stored | {p for v in orders for p in ParameterSet.all(v)})


class _Site:
    def __init__(self, db: Connection, root: Path, orders: Tables) -> None:
        self.db, self.root, self.index, self.orders = db, root, LabelIndex(), orders
        self.sources = all_sources(db)
        rows = (row for table in orders.values() for row in table)
        self.sources |= {s.key: s for s in cited(rows) if s.key not in self.sources}
        self.templates = Environment(
            loader=PackageLoader(__name__),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.templates.globals.update(
            relation=RELATION, version=__version__, sources=self.sources, orders=orders
        )
        self.templates.globals["anchors"] = {key: i for i, key in enumerate(self.sources)}
        self.templates.filters.update(slug=_slug, number="{:,}".format, linked=linked)

    def page(self, template: str, name: str | None = None, **values: Any) -> None:
        name = name or template
        text = self.templates.get_template(template).generate(
            root="../" * name.count("/"), **values
        )
        write_text(self.root / name, text)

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
        self.index.add(classes, slug)
        credits = {x.label: credits_of(self.db, x.family_class) for x in examples}
        self.page(
            "set.html",
            f"sets/{slug}.html",
            status=status,
            backing=backing,
            examples=examples,
            credits=credits,
        )

    def build(self, rows: list[Status], span: range) -> int:
        shutil.copytree(Path(__file__).with_name("static"), self.root)
        (self.root / "sets").mkdir()
        for status in rows:
            self.parameter_set(status)
        self.index.add(list_classes(self.db, Query(span, kind="other")), "")
        self.index.add(list_classes(self.db, Query(span, kind="bordered")), "")
        write_text(
            self.root / "sources.bib",
            bibtex.table(Document(sources=lambda: list(self.sources.values()))),
        )
        self.page("index.html", rows=rows, chart=chart(rows))
        self.page("lookup.html", shards=self.index.write(self.root / "labels"))
        for kind, table in self.orders.items():
            self.page(
                "orders.html",
                _ORDER_PAGES[kind],
                kind=kind,
                pages=_ORDER_PAGES,
                orders=table,
                mosaic=mosaic(table),
                legend=legend(table),
                as_of=AS_OF,
            )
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
    db: Connection,
    out: Path,
    sets: list[ParameterSet] | None,
    orders: Tables,
    annotate: Callable[[list[Status]], list[Status]] = list,
) -> int:
    """Write the site, in place of an earlier one. Return the number of parameter sets.

    `annotate` adds what the literature has, which no catalogue stores.
    """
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
        rows = annotate(statuses(db, sets or _default_sets(db), None, None))
        count = _Site(db, draft, orders).build(with_other_groups(rows), span)
        (out / _MARKER).touch()  # first, so that a site that is half moved in is known as ours
        for path in list(draft.iterdir()):  # whatever else is there, such as a .git, stays
            if (out / path.name).exists():
                (out / path.name).replace(Path(folder) / f"old-{path.name}")
            path.replace(out / path.name)
    return count
