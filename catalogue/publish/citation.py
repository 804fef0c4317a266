"""How to cite the catalogue itself."""

from typing import NamedTuple

from catalogue.store.sources import Source

AUTHOR = "The propus-catalogue project"
TITLE = "propus-catalogue: a catalogue of propus families and Hadamard matrices"
YEAR = 2026


class Release(NamedTuple):
    """The version of the program, and the edition of its shipped data."""

    version: str
    edition: int

    def __str__(self) -> str:
        return f"version {self.version}, data edition {self.edition}"

    @property
    def source(self) -> Source:
        return Source("propus-catalogue", AUTHOR, f"{TITLE}, {self}", YEAR)

    def bibtex(self) -> str:
        return (
            "@misc{propus-catalogue,\n"
            f"  author = {{{{{AUTHOR}}}}},\n"
            f"  title = {{{{{TITLE}}}}},\n"
            f"  year = {{{YEAR}}},\n"
            f"  version = {{{self.version}}},\n"
            f"  note = {{{str(self).capitalize()}}},\n"
            "}\n"
        )

    def cff(self) -> str:
        """Return the text of CITATION.cff."""
        return (
            "cff-version: 1.2.0\n"
            "message: Please cite the catalogue as below, and the sources of the families that "
            "you use.\n"
            "type: software\n"
            f'title: "{TITLE}"\n'
            f"authors:\n  - name: {AUTHOR}\n"
            f'version: "{self.version}"\n'
            "identifiers:\n"
            "  - type: other\n"
            f"    value: data edition {self.edition}\n"
            "    description: The edition of the shipped data\n"
        )
