"""Find the plants in a matrix.

A *unit* is a capacity column, the columns that only it limits, and their rows, all with bounds of zero or infinity.
What a unit can do is then a cone, scaled by its capacity.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from epmpy.solve.matrix import Floats
from epmpy.solve.program import Indices, Mask, Program
from epmpy.solve.sparse import by_blocks, column_counts, entry_rows, pattern_of

_FEWEST_ENTRIES = 8
"""A column with as many entries may be a capacity."""
NOBODY = -1


class Members:
    """The rows, or the columns, that belong to units.

    ``owner`` has the capacity that each belongs to, and ``rank`` its place among that unit's. Members of two units that
    have the same rank are counterparts. They are ranked by ``keys`` if those are given, and otherwise as they come.
    Every owner is a number below ``capacities``.
    """

    def __init__(self, owner: Indices, capacities: int, keys: NDArray[np.uint64] | None = None) -> None:
        self.owner = owner
        owned = np.flatnonzero(owner != NOBODY).astype(np.int32)
        if keys is not None:
            owned = owned[np.argsort(keys[owned])]
        in_turn = np.arange(len(owned) + 1, dtype=np.int32)
        shape = len(owned), capacities
        by_unit = csr_array((owned, owner[owned], in_turn), shape=shape).tocsc()  # A stable sort in linear time.
        self.members, self.unit_start = by_unit.data, by_unit.indptr
        """Unit by unit, and where each capacity's begin."""
        self.rank = np.full(len(owner), NOBODY, dtype=np.int32)
        self.rank[self.members] = in_turn[:-1] - np.repeat(self.unit_start[:-1], np.diff(self.unit_start))

    def merged(self, leader_of: Indices) -> tuple[Mask, Indices]:
        """If each unit gives way to its leader: which stay, and for each its counterpart's place among those."""
        counterpart, members = np.arange(len(self.owner), dtype=np.int32), self.members
        counterpart[members] = members[self.unit_start[leader_of[self.owner[members]]] + self.rank[members]]
        kept = counterpart == np.arange(len(counterpart), dtype=np.int32)
        new_place = np.cumsum(kept, dtype=np.int32) - 1
        return kept, new_place[counterpart]


def owners(program: Program) -> tuple[Indices, Indices]:
    """The capacity that each column belongs to, and each row. A capacity itself belongs to nobody."""
    counts, pattern = column_counts(program.a), pattern_of(program.a)
    is_capacity = (counts >= _FEWEST_ENTRIES) & (program.col_lower >= 0)
    may_belong = ~is_capacity & _is_conic(program.col_lower, program.col_upper) & (program.integrality == 0)
    row_may_belong = _is_conic(program.row_lower, program.row_upper) & ~(pattern @ ~(may_belong | is_capacity))
    pattern = pattern[row_may_belong]

    # A column belongs to the capacity in its rows; then a slack belongs to the owner of the rest of its row.
    owner = np.where(is_capacity, np.arange(program.columns, dtype=np.int32), NOBODY)
    is_slack = may_belong & (counts == 1)
    for joining, rows in ((may_belong, pattern), (is_slack, pattern[pattern @ is_slack])):
        highest = np.full(program.columns, NOBODY, dtype=np.int32)
        np.maximum.at(highest, rows.indices, np.repeat(_sole_owner(rows, owner), np.diff(rows.indptr)))
        np.maximum(owner, highest, out=owner, where=joining)

    row_owner = np.full(program.rows, NOBODY, dtype=np.int32)
    row_owner[row_may_belong] = np.where(pattern @ (owner == NOBODY), NOBODY, _sole_owner(pattern, owner))
    return np.where(is_capacity, NOBODY, owner), row_owner


def _is_conic(lower: Floats, upper: Floats) -> Mask:
    return ((lower == 0) | np.isinf(lower)) & ((upper == 0) | np.isinf(upper))


def _sole_owner(a: csr_array, owner: Indices) -> Indices:
    """For each row, the owner of its columns, if there is just one. Columns without an owner do not count."""

    def of_block(block: csr_array, _: slice) -> Indices:
        entry_owners, rows = owner[block.indices], entry_rows(block)
        sole = np.full(block.shape[0], NOBODY, dtype=np.int32)
        np.maximum.at(sole, rows, entry_owners)
        sole[rows[(sole[rows] != entry_owners) & (entry_owners != NOBODY)]] = NOBODY
        return sole

    return np.concatenate(by_blocks(a, of_block))
