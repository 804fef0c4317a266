"""BibTeX for the sources behind an export. It needs the T1 font encoding."""

import re
from collections.abc import Iterator

from catalogue.publish.document import Document
from catalogue.publish.tex import escape


def _authors(text: str) -> str:
    """Names are separated by semicolons if there are any, and else by commas or "and"."""
    names = [name.strip() for name in re.split(";" if ";" in text else r",|\band\b", text)]
    personal = re.compile(r"(?:\w+\.|[^\W\d_]+,)[\w.,' -]*|[A-Z]\w+ [A-Z]\w+")
    return " and ".join(
        escape(name) if personal.fullmatch(name) else f"{{{escape(name)}}}"
        for name in names
        if name
    )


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
        fields = {
            "author": _authors(source.authors or ""),
            "title": f"{{{escape(source.title or source.key)}}}",
            "year": source.year,
            "howpublished": escape(", ".join(filter(None, places))).replace("/", r"\slash{}"),
            "note": escape(source.note or ""),
            "key": not source.authors and key,
        }
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        yield f"@misc{{{key},\n{lines}}}\n\n"


families = table
