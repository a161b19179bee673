"""Split a matrix into parts that share no row and no column."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from epmpy.solve.program import Indices

_SMALLEST = 15_000
"""Parts with fewer non-zeros are put together, as each costs a call to a solver."""


def parts(a: csr_array, smallest: int | None = None) -> list[tuple[Indices, Indices]]:
    """The rows and the columns of each, the largest first. Empty rows are in none."""
    width = a.shape[1]
    if not width:
        return []
    component = components(a)
    count = int(component.max()) + 1
    nonzeros = np.bincount(component[width:], np.diff(a.indptr), count)
    largest_first = np.argsort(-nonzeros, kind="stable")
    nonzeros_before = np.cumsum(nonzeros[largest_first]) - nonzeros[largest_first]
    part_of = np.empty(count, dtype=np.intp)
    _, part_of[largest_first] = np.unique(nonzeros_before // (smallest or _SMALLEST), return_inverse=True)

    filled_rows = np.flatnonzero(np.diff(a.indptr))
    row_members = _members(part_of[component[width + filled_rows]], part_of.max() + 1)
    column_members = _members(part_of[component[:width]], part_of.max() + 1)
    pairs = zip(row_members, column_members, strict=True)
    return [(filled_rows[rows], columns) for rows, columns in pairs if len(columns)]


def components(a: csr_array) -> Indices:
    """For each column and then each row, a number that it shares with all that entries connect it to."""
    starts = np.r_[np.zeros(a.shape[1], dtype=a.indptr.dtype), a.indptr]
    graph = csr_array((a.data, a.indices, starts), shape=(sum(a.shape),) * 2)
    return connected_components(graph, directed=False)[1]


def _members(groups: Indices, count: int) -> list[Indices]:
    """The positions that have each group's number."""
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups, minlength=count))[:-1])
