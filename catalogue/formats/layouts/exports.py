"""Pass over what our own exports add to a family: its twisted form again, its edge, and counts."""

import re

from catalogue.formats.pieces import Lines

_LABEL = r"[0-9x]+\.\w{12}"
_IN_CODE = r" {4,5}(?:twisted|edge)(?: := rec|=dict)\((?:twist|order) ?:?=[^()]*\)"
_IN_PROSE = rf"(?:# |&& \\mbox\{{|- {_LABEL} )(?:cosets|edge|column edge):.*"
_TWISTED = r'"\[\[[\]\[0-9, ]*"'
_NUMBERS = "(?:,[0-9]+,[0-9]+)?"  # v and the multipliers, which an older export lacks
_IN_CSV = rf'(?P<kept>{_LABEL},"\(.*),[0-9:]*,(?:{_TWISTED})?,(?:"\{{.*)?{_NUMBERS}$'
_FORMS = re.compile("|".join([_IN_CODE, _IN_PROSE, _IN_CSV]))


def without_forms(lines: Lines) -> Lines:
    r"""Yield the lines, less those parts.

    >>> list(without_forms([(1, "# edge: +++- ++-+\n"), (2, "# +++- ++-+\n")]))
    [(1, '\n'), (2, '# +++- ++-+\n')]
    """
    for number, line in lines:
        found = _FORMS.match(line)
        yield number, (found["kept"] or "") + line[found.end() :] if found else line
