"""Undo the ways in which typesetters and programs dress up numbers and lists."""

import re
from collections.abc import Callable

_PLAIN_CHARACTERS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("\xa0\u2002\u2003\u2009\u202f", " ")
    | dict.fromkeys("\ufeff\u200b\xad", "")
    | dict.fromkeys("“”‘’", '"')
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
    | {chr(0x2080 + digit): str(digit) for digit in range(10)}
    | {"＋": "+", "∅": "[]", "〈": "⟨", "〉": "⟩"}
)
_ONES_AND_DASHES = re.compile(r"(?<![\w.+-])[1-]{7,}+(?![\w.+])")
_SUBSCRIPT = re.compile(r"(?<=[A-Za-z])\[([0-9]{1,9})\] ?:?=")
_ONE_OR_TWO = r"(?:-?[0-9]{1,9}|:|\.\.\.)(?:, ?(?:-?[0-9]{1,9}|:))?"
_INDEX = re.compile(
    rf"[\[(](?<=\w.)(?:{_ONE_OR_TWO})?[\])](?<![sS]et\(\))(?<![A-Z0-9]\[\])(?:\[{_ONE_OR_TWO}\])*+"
)
_TERNARY = re.compile(r"(?<![\w.+-])(?=[+-]*+0[+-]*+0)(?=0*+[+-])[+0-]{5,}+(?![\w+-]|\.[0-9])")
_ACCOUNTS = re.compile(r"\A(?:(?:1-?|\(1\))(?:[,;\t]|\Z)){7,}+\Z")
_SLIP = re.compile(
    r"[+-](?<![^\s,;|&\[{(:=\"'][+-])(?=[+-]*+[^\W_][+-])(?=[\w+-]{7})[+-]*+\w[+-]++(?!\w)"
)
_LONGEST_SPAN = 8
"""GAP and Magma print a run of elements as 0 .. 2. A longer one is a loop, and no block."""


def _without_slip(word: re.Match[str]) -> str:
    """A stray letter must not split a word in two, or others would be read without it."""
    return re.sub(r"\w", "", word[0])


def _as_signs(word: re.Match[str]) -> str:
    return word[0].replace("1", "+")


def _as_ternary(word: re.Match[str]) -> str:
    return str([0 if sign == "0" else int(sign + "1") for sign in word[0]])


def _from_accounts(row: re.Match[str]) -> str:
    return row[0].replace("(1)", "-1").replace("1-", "-1")


def _spell_out(span: re.Match[str]) -> str:
    first, last = int(span[1]), int(span[2])
    return str(list(range(first, last + 1))) if last - first < _LONGEST_SPAN else span[0]


_NOTATIONS: list[tuple[str, re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    # What a line must hold for it to apply; how a program writes something; its plain form.
    ("(", re.compile(r"(?:np\.|numpy\.)?\b(?:u?int|float)[0-9]*\((-?[0-9.]+)\)"), r"\1"),
    ("=", re.compile(r",\s*(?:dtype|shape)\s*=\s*(?:\([0-9, ]*\)|[\w.]+)"), ""),
    ("@", re.compile(r"(?<=\{)@|@(?=\})"), ""),
    ("..", re.compile(r"[\[{]\s*([0-9]{1,4})\s*\.\.\s*([0-9]{1,4})\s*[\]}]"), _spell_out),
    ("...", re.compile(r"\.\.\.\s*$"), ""),
    (
        "+0",
        re.compile(r"\b[0-9](?:\.[0-9]{1,20})?[eE]\+0{1,2}[0-3]\b"),
        lambda x: f"{float(x[0]):g}",
    ),
    ('"', re.compile(r'(?<![^\s,;\[])"(-?[0-9]{1,4}|[+-])"(?![^\s,;\]])'), r"\1"),
    ("Integer", re.compile(r"Integer(?:s|Ring)\(\s*[0-9]*\s*\)\s*\|"), ""),
    ("True", re.compile(r"\b(?:np\.)?True_?\b"), "1"),
    ("False", re.compile(r"\b(?:np\.)?False_?\b"), "0"),
    ("1-", _ONES_AND_DASHES, _as_signs),
    ("-1111", _ONES_AND_DASHES, _as_signs),
    ("---1", _ONES_AND_DASHES, _as_signs),
    ("\\langle", re.compile(r"\\langle"), "⟨"),
    ("\\rangle", re.compile(r"\\rangle"), "⟩"),
    ("] =", _SUBSCRIPT, r" \1:"),
    ("]=", _SUBSCRIPT, r" \1:"),
    ("] :=", _SUBSCRIPT, r" \1:"),
    ("(1)", _ACCOUNTS, _from_accounts),
    ("1-", _ACCOUNTS, _from_accounts),
    ("[", _INDEX, " _ "),  # s[0] and f(1, 2) are program text
    ("(", _INDEX, " _ "),
    *((sign, _TERNARY, _as_ternary) for sign in ("+0", "-0", "0+", "0-")),
    ("++", _SLIP, _without_slip),
    ("\x1b", re.compile(r"\x1b\[[0-9;]*m"), ""),
]


def plain_line(line: str) -> str:
    """Return the line with plain digits, signs and lists.

    >>> plain_line("[np.int64(3), −1.0e+01]")
    '[3, -10]'
    """
    if not line.isascii():
        line = line.translate(_PLAIN_CHARACTERS)
    for sign, pattern, replacement in _NOTATIONS:
        if sign in line:
            line = pattern.sub(replacement, line)
    return line


def with_plain_minus(document: str) -> str:
    return document.replace("−", "-").replace("–", "-")


def number_pairs(line: str, factors: tuple[int, ...]) -> str:
    """Write the elements (a, b) of a group with two factors as their indices.

    >>> number_pairs("{(0,1), (2, 3)}", (5, 5))
    '{1, 13}'
    """

    def index(pair: re.Match[str]) -> str:
        a, b = int(pair[1]), int(pair[2])
        return str(a * factors[1] + b) if a < factors[0] and b < factors[1] else pair[0]

    return re.sub(r"\(\s*([0-9]{1,4})\s*,\s*([0-9]{1,4})\s*\)", index, line)
