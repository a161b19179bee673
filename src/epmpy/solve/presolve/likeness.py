"""Tell which units are alike, by hashing. If two hashes ever collide, the proof rejects the answer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from epmpy.solve import team
from epmpy.solve.presolve.plants import NOBODY, Members
from epmpy.solve.program import Indices, Program
from epmpy.solve.sparse import by_blocks, with_entries

Hashes = NDArray[np.uint64]

_REFINEMENTS = 2


@dataclass
class Likeness:
    """``traits`` has a hash of each column's cost, bounds and entries in shared rows, such as the balances."""

    program: Program
    column_owner: Indices
    row_owner: Indices
    traits: Hashes

    @classmethod
    def of(cls, program: Program, column_owner: Indices, row_owner: Indices) -> "Likeness":
        row_marks = np.random.default_rng(0).random(program.rows)
        row_marks[row_owner != NOBODY] = 0.0
        in_shared_rows = program.a.T @ row_marks  # Equal columns give equal bits, as each is summed in row order.
        traits = _hash_each(in_shared_rows, program.cost, program.col_lower, program.col_upper)
        return cls(program, column_owner, row_owner, traits)

    def signatures(self, columns: Members, rows: Members) -> Hashes:
        """For each capacity, a hash of all that its unit's operation depends on."""
        sums = np.zeros(self.program.columns + 1, dtype=np.uint64)  # The last takes what belongs to nobody.
        np.add.at(sums, columns.owner, _hash_each(columns.rank, self.traits))
        np.add.at(sums, rows.owner, _hash_each(rows.rank, self._of_rows(_hash_each(columns.rank))))
        return sums[:-1]

    def members_by_content(self) -> tuple[Members, Members]:
        """Ranked by what they are, for a matrix in which counterparts do not come in the same order.

        This is colour refinement: a row is known by its columns, and a column by its traits and its rows.
        """
        a, is_member = self.program.a, self.column_owner != NOBODY
        colours = np.where(is_member, self.traits, 1)  # All capacities have one colour.
        for _ in range(_REFINEMENTS):
            own_rows = self._of_rows(colours) * (self.row_owner != NOBODY)
            colours = np.where(is_member, _hash_each(colours, with_entries(a, _hash(a.data)).T @ own_rows), 1)
        width = self.program.columns
        return Members(self.column_owner, width, colours), Members(self.row_owner, width, self._of_rows(colours))

    def _of_rows(self, column_hashes: Hashes) -> Hashes:
        """A hash of each row's bounds and entries, whatever their order."""

        def of_block(block: csr_array, rows: slice) -> Hashes:
            entries = with_entries(block, _hash(block.data)) @ column_hashes
            return _hash(entries, self.program.row_lower[rows], self.program.row_upper[rows])

        return np.concatenate(by_blocks(self.program.a, of_block))


def _hash_each(*fields: NDArray[np.number]) -> Hashes:
    """``_hash``, in pieces that stay in the processor's cache."""
    hashes, length = np.empty(len(fields[0]), dtype=np.uint64), 100_000

    def hash_piece(start: int) -> None:
        hashes[start : start + length] = _hash(*(field[start : start + length] for field in fields))

    team.current().map(hash_piece, range(0, len(hashes), length))
    return hashes


def _hash(*fields: NDArray[np.number]) -> Hashes:
    """Of each tuple of numbers, by rounds of shifting and multiplying with the constants of SplitMix64."""
    state = np.full(len(fields[0]), len(fields), dtype=np.uint64)
    for field in fields:
        state ^= (field if field.dtype == np.uint64 else field + 0.0).view(np.uint64)  # -0.0 + 0.0 is 0.0.
        for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
            state ^= state >> np.uint64(32)
            state *= np.uint64(multiplier)
    return state ^ (state >> np.uint64(32))
