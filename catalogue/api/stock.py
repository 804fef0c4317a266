"""What the recipes take from data/tables: conference matrices, T-sequences and Williamson rows."""

from functools import cache
from typing import NamedTuple

import numpy as np

from catalogue.api.tables import lines_of, table
from catalogue.constructions.ingredients import Stock, Table
from catalogue.maths.matrices import Matrix

_SIGNS = {"+": 1, "0": 0, "-": -1}
LETTERS = "abcd"
"""A word has the letter of the T-sequence that is not 0 at each place, as a capital for -1."""


class Entry(NamedTuple):
    values: Matrix
    source: str


def _signs(lines: list[str]) -> Matrix:
    return np.array([[_SIGNS[x] for x in line] for line in lines], np.int8)


def _t_sequences(word: str) -> Matrix:
    """Return the four rows that a word stands for.

    >>> _t_sequences("aBd").tolist()
    [[1, 0, 0], [0, -1, 0], [0, 0, 0], [0, 0, 1]]
    """
    return np.array([[(x == row) - (x == row.upper()) for x in word] for row in LETTERS], np.int8)


@cache
def tabled() -> dict[Stock, dict[int, Entry]]:
    """Return each table's entries by size. They are checked in the matrices that they give."""
    seidel = _signs(lines_of("tables/conference-66.txt"))
    cover = [",".join(row).split(",") for row in table("tables/conference-118.tsv")]
    return {
        Table.CORE: {66: Entry(seidel, "gritsenko2021")},
        Table.COVER: {118: Entry(np.array(cover, np.int8), "kishan2026")},
        Table.T_SEQUENCES: {
            len(word): Entry(_t_sequences(word), source)
            for _, source, word in table("tables/t-sequences.tsv")
        },
        Table.WILLIAMSON: {
            len(rows[0]): Entry(_signs(rows), source)
            for _, source, *rows in table("tables/williamson.tsv")
        },
    }
