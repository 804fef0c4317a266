"""What recipes take and give: matrices of some form, things held in stock, and formulas."""

from enum import Enum

from catalogue.maths.kinds import Kind


class _Sort(Enum):
    __hash__ = object.__hash__  # Enum's own runs in Python, and planning is mostly look-ups


class Form(_Sort):
    """What a recipe makes. Its size is its order, or the length of the sequences."""

    SYMMETRIC = "symmetric"
    PLUG = "plug"
    """Symmetric, and equal to plug(A, B, D)."""
    QUATERNARY = "quaternary"
    """Symmetric, and equal to [X+Y, X-Y; X-Y, -X-Y]. Then X + iY is a complex Hadamard matrix."""
    SKEW = "skew"
    ANY = "any"
    TWO_CIRCULANT = "two-circulant"
    CONFERENCE = "conference"
    """A symmetric conference matrix."""
    T_SEQUENCES = "T-sequences"

    @classmethod
    def of(cls, kind: Kind) -> "Form":
        return cls(kind.value)

    @property
    def shown(self) -> "Form":
        """What users are told that it is."""
        return Form.SYMMETRIC if self in (Form.PLUG, Form.QUATERNARY) else self

    def serves_as(self, asked: "Form") -> bool:
        """Say whether something of this form will do where another is asked for.

        >>> Form.PLUG.serves_as(Form.ANY), Form.ANY.serves_as(Form.SKEW)
        (True, False)
        """
        if asked is Form.ANY:
            return self.shown in (Form.SYMMETRIC, Form.SKEW, Form.ANY)
        return asked in (self, self.shown)


class Families(_Sort):
    """A sort of family that a catalogue may hold, by the name that its queries use.

    The size of one is v.
    """

    PROPUS = "propus"
    TWISTED = "twisted"
    GS = "gs"
    SKEW = "skew"
    """With a skew block."""
    PROPUS_SKEW = "propus-skew"
    """(A, B, B, D) with A symmetric and D skew."""
    WILLIAMSON = "williamson"
    GOLAY = "golay"
    """A periodic Golay pair."""


class Edges(_Sort):
    """A bordered family with an edge. Its size is the order of its matrix."""

    SYMMETRIC = "symmetric edge"
    """The family is twisted."""
    ANY = "edge"


class Table(_Sort):
    """Something that the recipes take from a shipped table, and not from a catalogue."""

    CORE = "conference core"
    """The core of a conference matrix. Its size is the order of that matrix."""
    COVER = "exact cover"
    """The rows that give a conference matrix of that order."""
    T_SEQUENCES = "T-sequences table"
    WILLIAMSON = "Williamson table"
    """Four symmetric rows of signs whose PAFs sum to 0."""


class Formula(_Sort):
    """What is at hand wherever arithmetic allows it."""

    FIELD = "field"
    SERIES_T = "T"
    SERIES_X = "X"
    GOLAY_LENGTH = "Golay pair"
    """A length 2^a 10^b 26^c, which has an aperiodic Golay pair."""
    ROUNDS = "rounds"
    """How often a recursion is applied."""


Stock = Families | Edges | Table
"""What has to be handed to the recipes."""

Ingredient = Form | Stock | Formula
Need = tuple[Ingredient, int]
"""An ingredient and its size."""
