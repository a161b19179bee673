"""Split a matrix into parts that share no row and no column."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from epmpy.solve.program import Indices

_SMALLEST = 15_000
"""Parts with fewer non-zeros are put together, as each costs a call to a solver."""


def parts(a: csr_array) -> list[tuple[Indices, Indices]]:
    """The rows and the columns of each, the largest first. Empty rows are in none."""
    height, width = a.shape
    if not width:
        return []
    starts = np.r_[np.zeros(width, dtype=a.indptr.dtype), a.indptr]
    count, labels = connected_components(csr_array((a.data, a.indices, starts), (width + height,) * 2), directed=False)
    sizes = np.bincount(labels[width:], np.diff(a.indptr), count)
    order = np.argsort(-sizes, kind="stable")
    groups = np.empty(count, dtype=np.intp)
    groups[order] = np.unique((np.cumsum(sizes[order]) - sizes[order]) // _SMALLEST, return_inverse=True)[1]
    filled = np.flatnonzero(np.diff(a.indptr))
    rows = (filled[members] for members in _members(groups[labels[width + filled]], groups.max() + 1))
    found = zip(rows, _members(groups[labels[:width]], groups.max() + 1), strict=True)
    return [(rows, columns) for rows, columns in found if len(columns)]


def _members(groups: Indices, count: int) -> list[Indices]:
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups, minlength=count))[:-1])
