"""The note of one certificate, or the paper of several. Its words are in note.tex."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from catalogue.maths import maps
from catalogue.maths.borders import cosets_of
from catalogue.maths.edges import Edge
from catalogue.maths.group import Group
from catalogue.publish.bibtex import breakable, description, keys_of
from catalogue.publish.certificate.contents import Certificate, Core
from catalogue.publish.citation import Release
from catalogue.publish.names import names_in
from catalogue.publish.orders import AS_OF
from catalogue.publish.pictures import signs
from catalogue.publish.tex import escape
from catalogue.store.sources import Source

TWISTED_ARRAY = ("seberry2017", "vxvware2026")
_BORDERS = ("wallis1972", "spence1975a", "alpoge2026", "jones2026", "kishan2026")
_TABLES = {"symmetric": "census2025", "skew": "census2025", "any": "math74"}
"""The literature's table of orders, for each kind."""


def _listing(items: Iterable[object]) -> str:
    *some, last = map(str, items)
    return f"{', '.join(some)} and {last}" if some else last


def _group(group: Group) -> str:
    return r"\times ".join(f"Z_{{{m}}}" for m in group.factors)


def point(group: Group, g: int) -> str:
    """Write an element by its coordinates."""
    return str(g) if group.is_cyclic else str(group.coordinates[g]).replace(" ", "")


def _linear(coefficients: Iterable[int]) -> str:
    """Write a sum of multiples of the coordinates.

    >>> _linear([52, 0, 1])
    '52x_1+x_3'
    """
    return "+".join(f"{'' if c == 1 else c}x_{i}" for i, c in enumerate(coefficients, 1) if c)


def _twist_formula(core: Core) -> str:
    images = maps.points(core.group)[list(core.twist or ())]
    if core.group.is_cyclic:
        return rf"\sigma(x)={images[0, 0]}x".replace("=1x", "=x")
    x = ",".join(f"x_{i + 1}" for i in range(len(images)))
    return rf"\sigma({x})=({','.join(map(_linear, images.T.tolist()))})"


def _cosets(edge: Edge) -> tuple[list[int], list[int]]:
    """Return generators of K, and the least element of each coset."""
    cosets = cosets_of(edge.group, edge.blocks)
    subgroup = [g for g, coset in enumerate(cosets) if coset == 0]
    leaders = [cosets.index(number) for number in range(edge.border.cosets)]
    return _generators(edge.group, subgroup), leaders


def _generators(group: Group, subgroup: list[int]) -> list[int]:
    generators, spanned = [], 1
    for g in subgroup:
        if not spanned >> g & 1:
            generators.append(g)
            while (wider := spanned | group.translate(spanned, g)) != spanned:
                spanned = wider
    return generators


def _in_quarters(row: str) -> str:
    return " ".join(textwrap.wrap(row, len(row) // 4, break_on_hyphens=False))


def _sign_tables(edge: Edge) -> dict[str, list[str]]:
    """The edges, and the corner that they give."""
    tables = {"P": edge.rows} if edge.is_symmetric else {"P": edge.rows, "Q": edge.columns}
    corner = edge.matrix()[: len(edge.rows), : len(edge.rows)]
    edges = {name: list(map(_in_quarters, rows)) for name, rows in tables.items()}
    return edges | {"E": [row.strip() for row in signs(corner)]}


def _reference(source: Source) -> str:
    """A source as a bibliography prints it, without our remarks."""
    authors = [
        ", ".join(filter(None, [f"{name.first} {name.last}".strip(), name.suffix]))
        for name in names_in(source.authors or "")
    ]
    volume = source.volume and rf"\textbf{{{escape(source.volume)}}}"
    printed = [escape(source.journal or ""), volume, source.year and f"({source.year})"]
    places = source.arxiv and f"arXiv:{source.arxiv}", source.doi and f"doi:{source.doi}"
    parts = [
        authors and escape(_listing(authors)),
        source.title and rf"\emph{{{escape(source.title)}}}",
        " ".join(str(part) for part in printed if part) if source.journal else source.year,
        escape(source.pages or ""),
        *(breakable(place) for place in (*places, source.url, description(source)) if place),
    ]
    return ", ".join(str(part) for part in parts if part) + "."


def _alphabetically(source: Source) -> tuple[list[str], int]:
    names = [name.last for name in names_in(source.authors or source.key)]
    return [
        name.lower().replace("đ", "dj").removeprefix("the ") for name in names
    ], source.year or 0


@cache
def _templates() -> Environment:
    templates = Environment(
        *("<%", "%>", "<<", ">>", "<#", "#>"),
        loader=PackageLoader(__package__, "."),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(
        listing=_listing,
        group=_group,
        linear=_linear,
        map_text=maps.written,
        twist_formula=_twist_formula,
        cosets=_cosets,
        sign_tables=_sign_tables,
        reference=_reference,
    )
    templates.globals.update(point=point, as_of=AS_OF)
    return templates


class Note:
    """`shipped` has the sources of the arrays, by their keys."""

    def __init__(
        self, certificates: Sequence[Certificate], shipped: Mapping[str, Source], release: Release
    ) -> None:
        self.certificates, self.release = certificates, release
        self.kind = certificates[0].kind
        self.families = list({c.core: c for c in reversed(certificates)}.values())
        self.families.sort(key=lambda c: c.core.order)
        """One certificate for each core."""
        cores = [c.core for c in self.families]
        self.is_twisted = any(core.twist for core in cores)
        self.is_plain = not all(core.twist for core in cores)
        self.is_bordered = any(core.edge for core in cores)
        self.unreported = [c.order for c in certificates if c.unreported]
        keys: list[str] = []
        if self.is_twisted:
            keys += TWISTED_ARRAY
        if self.is_bordered:
            keys += _BORDERS
        self.shipped, self.table = shipped, shipped[_TABLES[self.kind]]
        cited = [shipped[key] for key in keys] + [release.source]
        if self.unreported:
            cited.append(self.table)
        cited += [source for c in certificates for source in c.finders + c.known_from]
        self.sources = sorted({s.key: s for s in cited}.values(), key=_alphabetically)
        self.keys = keys_of(self.sources)

    def cite(self, *sources: Source | str) -> str:
        keys = {source if isinstance(source, str) else source.key for source in sources}
        return rf"\cite{{{','.join(self.keys[key] for key in self.keys if key in keys)}}}"

    def text(self) -> str:
        return _templates().get_template("note.tex").render(note=self, cite=self.cite)
