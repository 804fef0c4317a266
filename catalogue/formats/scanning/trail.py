"""Note on each piece what lay between it and the one before: brackets, space, labels, numbers.

A *mark* says how strongly two neighbours are parted. The further out of the brackets the text goes
between them, the stronger it is, and at one depth a gap outranks a line break.
"""

from catalogue.formats.pieces import SAFE_V, SHORT_LIST, SURE_V, Piece
from catalogue.formats.scanning.labels import Role

JOINED, LINE, GAP = range(3)
"""The same line or a comma; a line break; an empty line, a line of prose or a full stop."""
HARD = 4
"""No record reaches across this mark. It stands at a heading, and at both ends of a file."""
WEAKEST = -(1 << 20)

_LEADS = 3
"""Numbers before a record that are kept: enough for a counter, v and 4v."""
_NEAR = 4
"""Pieces. One list for each block may follow the last named block."""


def level(mark: int) -> int:
    """The part of a mark that comes from brackets and headings."""
    return mark // HARD


def is_frame(first: Piece, last: Piece, inner: int, outer: int) -> bool:
    """Whether pieces are alone in a bracket, under a heading or on a line.

    `inner` is the strongest mark between them, and `outer` the weaker of those at their ends.
    """
    if level(outer) > level(inner):
        return True
    return outer > inner and inner % HARD == JOINED and first.line == last.line


class Trail:
    """The way through one file. Readers report what they pass, and have each piece stamped."""

    def __init__(self) -> None:
        self.depth = self._lowest = 0
        self._space = HARD
        self._role: Role | None = None
        self._under_label: Piece | None = None  # the label's first list, if it is set aside
        self._covered = 0
        self._unknown: list[Piece] = []  # the latest run of lists with labels of their own
        self._since_block = _NEAR
        self._previous: Piece | None = None
        self._row: Piece | None = None
        self._lead: tuple[int, ...] = ()
        self._lead_depth, self._lead_used, self._counter = 0, False, -1
        self._counted = self._resumes = False

    def enter(self) -> None:
        self.depth += 1

    def leave(self) -> None:
        self.depth -= 1
        self._lowest = min(self._lowest, self.depth)
        if self._lead_used and self.depth <= self._lead_depth:
            self.forget_lead()

    def space(self, strength: int) -> None:
        if strength > self._space:
            self._space = strength

    def label(self, role: Role | None) -> None:
        """The role holds until the next label."""
        self._role, self._covered, self._under_label = role, 0, None

    def number(self, value: int) -> None:
        """Note a number that stands alone. One that counts up from 0 or 1 is not v."""
        if self._lead_used:
            self.forget_lead()
        self._counted = self._resumes or value in (0, 1, self._counter + 1)
        self._resumes = False
        if self._counted:
            self._counter = value
        else:
            self._lead, self._lead_depth = (*self._lead, value)[-_LEADS:], self.depth

    def skip(self) -> None:
        """Records were read by other means, so a counter goes on from further up."""
        self._resumes = self._counted

    def forget_lead(self) -> None:
        self._lead, self._lead_used = (), False

    def end_line(self) -> None:
        """A number leads nothing beyond its line, unless a bracket has opened after it."""
        if self._lead and self.depth <= self._lead_depth:
            self.forget_lead()

    def stamp(self, piece: Piece) -> Piece:
        piece.mark = HARD if self._space == HARD else self._space - HARD * self._lowest
        self._space, self._lowest = JOINED, self.depth
        if self._lead and not (piece.weak and self.depth <= self._lead_depth):
            piece.lead, self._lead_used = self._lead, True
            self.end_line()
        if piece.length > SAFE_V:
            self._number_first_row(piece)
        if not piece.aside:
            if self._role or self._unknown or self._since_block < _NEAR:
                self._heed_label(piece)
            self._compare(piece)
        return piece

    def _number_first_row(self, row: Piece) -> None:
        """In rows of ±1 that are numbered, only the 2 shows that the 1 before was no sign."""
        first, self._row = self._row, row
        is_second = 2 in (self._counter, *row.lead)
        if first and is_second and first.length == row.length + 1 and not first.signs & 1:
            self._counter, row.lead = 2, ()
            first.length, first.signs = row.length, first.signs >> 1

    def _heed_label(self, piece: Piece) -> None:
        """Where blocks are named as such, a list with another name of its own is no block."""
        role, is_list = self._role, piece.numbers is not None
        if role is Role.OTHER and not (is_list and piece.is_sure and _could_be_a_set(piece)):
            # A word of signs is a block whatever is said of it, as in "zero PAF: ++-+ …".
            piece.aside = is_list or piece.signs in (0, (1 << piece.length) - 1)
            return
        if role is Role.BLOCK:
            for earlier in self._unknown if len(self._unknown) < SHORT_LIST else ():
                earlier.aside = True
            self._since_block = -1
        if role in (Role.UNKNOWN, Role.OTHER) and not self._covered:
            piece.aside, self._under_label = self._since_block < _NEAR, piece
            self._unknown = [*self._unknown[-SHORT_LIST:], piece]
        else:
            if self._under_label and not self._under_label.weak:
                self._under_label.aside = False  # the label is that of a whole record
            self._unknown, self._under_label = [], None
        self._covered += 1
        self._since_block += 1

    def _compare(self, piece: Piece) -> None:
        """Set aside what is too slight to be in a family with its neighbour."""
        previous = self._previous
        if previous and (piece.weak or previous.weak or piece.length != previous.length):
            piece.aside = piece.aside or _is_slight(piece, previous)
            previous.aside = previous.aside or _is_slight(previous, piece)
        self._previous = None if piece.aside else piece


def _could_be_a_set(piece: Piece) -> bool:
    return len(set(piece.numbers or ())) == piece.size


def _is_slight(piece: Piece, neighbour: Piece) -> bool:
    if neighbour.weak or neighbour.aside or neighbour.size < SURE_V or piece.context.multipliers:
        return False
    if piece.weak:
        return piece.length != neighbour.length or not piece.length
    beside_a_word = neighbour.numbers is None and piece.line == neighbour.line
    return beside_a_word and piece.numbers is not None and not piece.is_sure
