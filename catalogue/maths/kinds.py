"""The kinds of Hadamard matrix that can be asked for."""

from enum import StrEnum

from catalogue.errors import CatalogueError


class Kind(StrEnum):
    """Symmetric is H = Hᵀ, and skew is H + Hᵀ = 2I. Every Hadamard matrix is of the kind any."""

    SYMMETRIC = "symmetric"
    SKEW = "skew"
    ANY = "any"

    @classmethod
    def of(cls, name: str) -> "Kind":
        """Return the kind with this name.

        >>> Kind.of("skew") is Kind.SKEW
        True
        """
        try:
            return cls(name)
        except ValueError:
            choices = ", ".join(cls)
            raise CatalogueError(
                f"unknown kind of matrix {name!r}; choose from {choices}"
            ) from None

    @property
    def noun(self) -> str:
        """What such a matrix is called.

        >>> Kind.SKEW.noun, Kind.ANY.noun
        ('skew Hadamard matrix', 'Hadamard matrix')
        """
        return "Hadamard matrix" if self is Kind.ANY else f"{self} Hadamard matrix"

    @property
    def plural(self) -> str:
        return self.noun.replace("matrix", "matrices")
