"""Citations with links. Only arXiv numbers, DOIs and http(s) addresses ever become one."""

import re
from urllib.parse import quote

from markupsafe import Markup

from catalogue.store.sources import Source

_END = r"(?=[.,;]?(?:\s|$))"
_PLACES = re.compile(
    rf"(?<!\S)(?:arXiv:(?P<arxiv>[\w./-]+?)|doi:(?:\S*doi\.org/|doi:)?(?P<doi>10\.\S+?)"
    rf"|(?P<address>https?://[^\s/]\S*?)){_END}",
    re.IGNORECASE,
)


def linked(source: Source) -> Markup:
    """Return the citation as HTML.

    >>> print(linked(Source("k", "A & B", doi="10.1/x(2)", url="ftp://y")))
    A &amp; B, <a href="https://doi.org/10.1/x%282%29">doi:10.1/x(2)</a>, ftp://y
    """
    text, html, done = source.citation, Markup(), 0
    for place in _PLACES.finditer(text):
        if place["arxiv"]:
            address = f"https://arxiv.org/abs/{place['arxiv']}"
        else:
            address = place["address"] or f"https://doi.org/{quote(place['doi'])}"
        html += Markup('{}<a href="{}">{}</a>').format(
            text[done : place.start()], address, place[0]
        )
        done = place.end()
    return html + text[done:]
