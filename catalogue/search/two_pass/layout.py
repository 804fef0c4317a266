"""How the two passes hold blocks: as unions of atoms, which are orbits of multipliers.

With no multipliers each atom is one element. A block has one bit per atom, in one word
or, past 64 atoms, in a row of two.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalogue.maths.automorphisms import addition, automorphisms, multiples
from catalogue.maths.group import Group
from catalogue.maths.maps import orbit_labels
from catalogue.maths.masks import Masks, as_masks
from catalogue.search.kernels.bits import bits_of, words_of


def _members(labels: NDArray[np.int16]) -> list[list[int]]:
    return [np.flatnonzero(labels == n).tolist() for n in range(labels.max() + 1)]


@dataclass(frozen=True)
class Layout:
    """The blocks of `group` that the subgroup `multipliers` leaves fixed. Build with `layout`."""

    group: Group
    multipliers: tuple[int, ...]

    def _labels(self, *others: int) -> NDArray[np.int16]:
        tables = (multiples(self.group, h).astype(np.intp) for h in (*self.multipliers, *others))
        return orbit_labels(self.group.order, tables).astype(np.int16)

    @cached_property
    def atom_of(self) -> NDArray[np.int16]:
        return self._labels()

    @cached_property
    def _symmetric_atom_of(self) -> NDArray[np.int16]:
        return self._labels(-1)

    @cached_property
    def atoms(self) -> list[list[int]]:
        return _members(self.atom_of)

    @cached_property
    def symmetric_atoms(self) -> list[list[int]]:
        """The atoms of symmetric blocks. All but {0} also index the shifts and frequencies."""
        return _members(self._symmetric_atom_of)

    @cached_property
    def symmetric_sizes(self) -> set[int]:
        sizes = {0}
        for atom in self.symmetric_atoms:
            sizes |= {size + len(atom) for size in sizes}
        return sizes

    @cached_property
    def shifts(self) -> list[int]:
        return [orbit[0] for orbit in self.symmetric_atoms[1:]]

    @cached_property
    def shift_index(self) -> NDArray[np.int16]:
        """The place of each element among the shifts; 0 comes after them all."""
        return (self._symmetric_atom_of - 1) % len(self.symmetric_atoms)

    @cached_property
    def weights(self) -> NDArray[np.int64]:
        return np.array([len(atom) for atom in self.atoms])

    @property
    def words(self) -> int:
        """How many a block takes."""
        return -(-len(self.atoms) // 64)

    @cached_property
    def pairing(self) -> NDArray[np.bool_]:
        """[symmetric atom, atom]: whether the one holds the other."""
        owners = self._symmetric_atom_of[[atom[0] for atom in self.atoms]]
        return np.asarray(owners == np.arange(len(self.symmetric_atoms))[:, None])

    @cached_property
    def unfolded(self) -> NDArray[np.uint64]:
        """Each symmetric atom as a word of the first 64 atoms."""
        return words_of(self.pairing)[:, 0].copy()

    @cached_property
    def differences(self) -> NDArray[np.int16]:
        """[a, b, s]: the number of elements of atom a that shift s carries into atom b."""
        m = len(self.atoms)
        counts = np.zeros((m, m, len(self.shifts)), np.int16)
        for i, s in enumerate(self.shifts):
            np.add.at(counts[:, :, i], (self.atom_of, self.atom_of[addition(self.group)[s]]), 1)
        return counts

    def transforms(self, atoms: list[list[int]]) -> NDArray[np.complex128]:
        """Return the Fourier transform of each atom at each frequency."""
        points = np.array(self.group.coordinates)
        characters = np.exp(2j * np.pi * (points / self.group.factors @ points[self.shifts].T))
        return np.array([characters[atom].sum(axis=0) for atom in atoms])

    def _on_atoms(self, maps: NDArray[Any]) -> NDArray[np.int16]:
        return np.asarray(self.atom_of[maps[..., [atom[0] for atom in self.atoms]]])

    @cached_property
    def automorphisms(self) -> NDArray[np.int16]:
        """One automorphism for each way to act on blocks, up to negation."""
        maps = automorphisms(self.group)
        actions = np.concatenate([maps, multiples(self.group, -1)[maps]])
        ranks = np.unique(self._on_atoms(actions), axis=0, return_inverse=True)[1]
        return maps[np.unique(ranks.reshape(2, -1).min(axis=0), return_index=True)[1]]

    @cached_property
    def symmetries(self) -> NDArray[np.int16]:
        """The maps g -> f(g) + t that keep the space, as permutations of the atoms."""
        fixed = [atom[0] for atom in self.atoms if len(atom) == 1]
        maps = addition(self.group)[fixed][:, automorphisms(self.group)]
        return np.unique(self._on_atoms(maps).reshape(-1, len(self.atoms)), axis=0)

    def blocks_of_size(self, size: int) -> int:
        """Count the blocks with `size` elements."""
        ways = [1] + [0] * size
        for weight in self.weights.tolist():
            for k in range(size, weight - 1, -1):
                ways[k] += ways[k - weight]
        return ways[size]

    def expand(self, words: NDArray[np.uint64], maps: NDArray[Any] | None = None) -> Masks:
        """Return words as masks of elements, each moved by its automorphism in `maps`."""
        bits = bits_of(words)[:, self.atom_of]
        powers = as_masks(self.group, [1 << g for g in range(self.group.order)])
        weights = powers if maps is None else powers[maps]
        return np.asarray((bits.astype(powers.dtype) * weights).sum(axis=1))


@lru_cache(maxsize=64)
def layout(group: Group, multipliers: tuple[int, ...] = (1,)) -> Layout:
    """Return the one Layout of these arguments, so that its tables are built once."""
    return Layout(group, multipliers)
