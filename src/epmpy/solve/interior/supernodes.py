"""From an order of elimination to a tree of supernodes, cut into branches that threads can take.

Eliminating a node links its later neighbours, its *border*, to one another. The first of those is its parent in the
*elimination tree*. A *supernode* is a run of nodes that are eliminated together, in one dense front.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from epmpy.solve.interior.compiled import Numbers, Offsets, inlined, kernel, numbers
from epmpy.solve.matrix import Floats
from epmpy.solve.program import Indices, Mask
from epmpy.solve.sparse import run_starts
from epmpy.solve.team import MOST_PIECES

Parents = NDArray[np.int32]
"""The parent of each node of a forest. That of a root is the number of nodes."""

_SHORTEST_BRANCH = 3e-3
"""In seconds for each iteration. A shorter one is not worth a thread."""


@dataclass
class Supernodes:
    """In the order of elimination: branch by branch, and then the *trunk*, which joins the branches."""

    order: Indices
    """The nodes, supernode by supernode. This order has the same tree as the one that was given."""
    widths: Indices
    border_sizes: Indices
    parents: Parents
    branch_ends: list[int]
    """The supernode before which each branch ends. The trunk begins at the last."""


def find(earlier_neighbours: csr_array, is_dense: Mask, most_entries: int) -> Supernodes | None:
    """The nodes are numbered in their order of elimination. None if the factor would have over ``most_entries``."""
    size = len(is_dense)
    parents, border_sizes = np.full(size, size, dtype=np.int32), np.zeros(size, dtype=np.int32)
    graph = numbers(earlier_neighbours.indptr), numbers(earlier_neighbours.indices)
    if not _count_borders(*graph, most_entries, np.empty(size, dtype=np.int32), parents, border_sizes):
        return None

    widths, leaders = np.ones(size, dtype=np.int32), np.arange(size, dtype=np.int32)
    seconds = np.zeros(size + 1)
    _merge(parents, border_sizes, is_dense, widths, leaders, seconds)
    heads = np.flatnonzero(leaders == np.arange(size))  # The last node of each supernode stands for it.
    supernode_of = np.full(size + 1, len(heads), dtype=np.int32)
    supernode_of[:size] = np.searchsorted(heads, leaders)
    parents = supernode_of[parents[heads]]

    sequence, branch_ends = _by_branches(parents, seconds[heads], seconds[size])
    place = np.full(len(heads) + 1, len(heads), dtype=np.int32)
    place[sequence] = np.arange(len(heads))
    order, heads = np.argsort(place[supernode_of[:size]], kind="stable"), heads[sequence]
    return Supernodes(order, widths[heads], border_sizes[heads], place[parents[sequence]], branch_ends)


def _by_branches(parents: Parents, subtree_seconds: Floats, all_seconds: float) -> tuple[Indices, list[int]]:
    """A sequence in which each subtree is a run, except that those too large to be part of a branch end last."""
    count = len(parents)
    place = np.empty(count, dtype=np.int64)
    _postorder(parents, np.ones(count + 1, dtype=np.int64), place)
    sequence = np.empty(count, dtype=np.intp)
    sequence[place] = np.arange(count)

    share = max(all_seconds / MOST_PIECES, _SHORTEST_BRANCH)
    in_trunk = np.r_[subtree_seconds > 2 * share, True]
    below, trunk = sequence[~in_trunk[sequence]], sequence[in_trunk[sequence]]
    tops = np.flatnonzero(in_trunk[parents[below]])
    seconds = subtree_seconds[below[tops]]
    branch = ((np.cumsum(seconds) - seconds / 2) // share).astype(np.intp)
    last_of_branch = np.roll(run_starts(branch), -1)
    return np.r_[below, trunk], (tops[last_of_branch] + 1).tolist()


@kernel
def _count_borders(
    starts: Numbers, neighbours: Numbers, most_entries: int, seen_by: Parents, parents: Parents, border_sizes: Parents
) -> bool:
    """A node is in the border of each node on the paths up the tree from its earlier neighbours to itself."""
    size, entries = len(parents), 0
    for node in range(size):
        seen_by[node] = node
        for entry in range(starts[node], starts[node + 1]):
            below = np.int64(neighbours[entry])
            while seen_by[below] != node:
                seen_by[below] = node
                border_sizes[below] += 1
                entries += 1
                parents[below] = min(parents[below], node)
                below = parents[below]
        if entries > most_entries:
            return False
    return True


@inlined
def _seconds(width: float, border: float) -> float:
    """About how long a front takes in one iteration: its upkeep, its arithmetic, its factor, and its update."""
    arithmetic = width * (border * border + width * border + width * width / 3)
    return 1e-7 + 8e-11 * arithmetic + 1.2e-8 * width * (border + width / 2) + 2e-9 * border * border


@kernel
def _merge(
    parents: Parents, border_sizes: Parents, is_dense: Mask, widths: Parents, leaders: Parents, seconds: Floats
) -> None:
    """A supernode joins its parent if one front is quicker than two, even though it stores some zeros.

    The pivots of a supernode share one sign. ``seconds`` gets the time of each subtree, and last that of all.
    """
    size = len(parents)
    for node in range(size):
        parent = parents[node]
        alone = _seconds(float(widths[node]), float(border_sizes[node]))
        if parent < size and is_dense[node] == is_dense[parent]:
            width, border = float(widths[parent]), float(border_sizes[parent])
            if _seconds(width + widths[node], border) <= _seconds(width, border) + alone:
                widths[parent] += widths[node]
                leaders[node] = parent
                alone = 0.0
        seconds[node] += alone
        seconds[parent] += seconds[node]
    for node in range(size - 1, -1, -1):
        leaders[node] = leaders[leaders[node]]


@kernel
def _postorder(parents: Parents, counts: Offsets, place: Offsets) -> None:
    """``counts`` begin at 1 and become the sizes of the subtrees. Then each holds where its next child's run ends."""
    size = len(parents)
    for node in range(size):
        counts[parents[node]] += counts[node]
    counts[size] = size
    for node in range(size - 1, -1, -1):
        end = counts[parents[node]]
        counts[parents[node]] -= counts[node]
        place[node] = counts[node] = end - 1
