"""BibTeX for the sources behind an export. It needs no package."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from catalogue.publish.document import Document
from catalogue.publish.names import Name, names_in
from catalogue.publish.tex import escape
from catalogue.store.sources import Source

_SORTED_AS = {"Đ": "Dj", "Ð": "D", "Þ": "Th"}
"""BibTeX drops the letters that it does not know, and would sort Đoković under O."""


def _sortable(text: str) -> str:
    text = unicodedata.normalize("NFC", text)
    if letters := _SORTED_AS.get(text[:1]):
        return f"{{\\vphantom{{{letters}}}{escape(text)[1:]}"
    return escape(text)


def _author(name: Name) -> str:
    if not name.first:
        whole = ", ".join(filter(None, [name.last, name.suffix]))
        return _sortable(whole) if whole.isalpha() else f"{{{escape(whole)}}}"
    return ", ".join(_sortable(part) for part in (name.last, name.suffix, name.first) if part)


def breakable(text: str) -> str:
    """Return TeX for text with addresses in it, which may break at a slash."""
    return escape(text).replace("/", r"\slash{}")


def keys_of(sources: Iterable[Source]) -> dict[str, str]:
    """Return for each source's key one that TeX and BibTeX can take, and tell apart."""
    keys: dict[str, str] = {}
    for source in sources:
        key = re.sub(r"[^A-Za-z0-9.:-]", "-", source.key)
        while key.lower() in map(str.lower, keys.values()):
            key += "-"
        keys[source.key] = key
    return keys


def description(source: Source) -> str | None:
    """A source's note is a remark, and is not for print, unless nothing else tells what it is."""
    told = source.authors, source.title, source.journal, source.arxiv, source.doi, source.url
    return None if any(told) else source.note or source.key


def _entry(source: Source, key: str) -> str:
    # Styles print this field as it is, so a DOI with _ or % goes where it can be escaped.
    doi = source.doi if re.fullmatch(r"[A-Za-z0-9./:;()+-]+", source.doi or "") else None
    is_placed = source.journal or source.arxiv or source.url
    places = (
        source.arxiv and f"arXiv:{source.arxiv}",
        source.doi and not (doi and is_placed) and f"doi:{source.doi}",
        source.url,
        description(source),
    )
    where = breakable(", ".join(place for place in places if place))
    fields = {
        "author": " and ".join(map(_author, names_in(source.authors or ""))),
        "title": source.title and f"{{{escape(source.title)}}}",
        "journal": escape(source.journal or ""),
        "volume": escape(source.volume or ""),
        "pages": "--".join(map(escape, re.split(r"\s*[-–—]+\s*", source.pages or ""))),
        "year": source.year,
        "note" if source.journal else "howpublished": where,
        "doi": doi,
        "annote": not description(source) and escape(source.note or ""),
        "key": not source.authors and key,
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{'article' if source.journal else 'misc'}{{{key},\n{lines}}}\n\n"


def entries(sources: list[Source]) -> Iterator[str]:
    keys = keys_of(sources)
    return (_entry(source, keys[source.key]) for source in sources)


def table(document: Document) -> Iterator[str]:
    return entries(document.sources())


families = orders = table
