"""BibTeX for the sources behind an export. It needs the T1 font encoding."""

import re
from collections.abc import Iterator

from catalogue.publish.document import Document
from catalogue.publish.tex import escape
from catalogue.store.sources import Source


def _authors(text: str) -> str:
    """Names are separated by semicolons if there are any, and else by commas or "and"."""
    names = [name.strip() for name in re.split(";" if ";" in text else r",|\band\b", text)]
    personal = re.compile(r"(?:\w+\.|[^\W\d_]+,)[\w.,' -]*|[A-Z]\w+ [A-Z]\w+")
    return " and ".join(
        escape(name) if personal.fullmatch(name) else f"{{{escape(name)}}}"
        for name in names
        if name
    )


def _breakable(text: str) -> str:
    return escape(text).replace("/", r"\slash{}")


def _title(source: Source) -> str:
    """The key stands in only for a source that has nothing else to be told by."""
    title = source.title or ("" if source.journal or source.authors else source.key)
    return title and f"{{{escape(title)}}}"


def table(document: Document) -> Iterator[str]:
    used: set[str] = set()
    for source in document.sources():
        key = re.sub(r"[^A-Za-z0-9.:-]", "-", source.key)
        while key.lower() in used:
            key += "-"
        used.add(key.lower())
        places = (
            source.arxiv and f"arXiv:{source.arxiv}",
            source.doi and f"doi:{source.doi}",
            source.url,
        )
        where = ", ".join(filter(None, places))
        fields = {
            "author": _authors(source.authors or ""),
            "title": _title(source),
            "journal": escape(source.journal or ""),
            "volume": escape(source.volume or ""),
            "pages": "--".join(map(escape, re.split(r"\s*[-–—]+\s*", source.pages or ""))),
            "year": source.year,
            "howpublished": not source.journal and _breakable(where),
            # The standard styles print neither a DOI nor, for an article, how it was published.
            "note": _breakable(", ".join(filter(None, [source.journal and where, source.note]))),
            "doi": source.doi if re.fullmatch(r"[\w./:;()+-]+", source.doi or "") else None,
            "key": not source.authors and key,
        }
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        yield f"@{'article' if source.journal else 'misc'}{{{key},\n{lines}}}\n\n"


families = orders = table
