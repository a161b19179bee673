"""An order of elimination with little fill. It depends on the pattern alone, so it is found once.

A *node* is a row of the matrix, or a dense column. In a planning model nine nodes in ten belong to one plant in one
hour and have a handful of neighbours. Those go first, a whole *level* at a time. The rest is ordered by minimum degree.
"""

import numpy as np
from scipy.sparse import block_array, csc_array, csr_array, eye_array
from scipy.sparse.linalg import spilu

from epmpy.solve.matrix import Floats
from epmpy.solve.program import Indices, Mask
from epmpy.solve.sparse import by_row

_HIGHEST_LEVEL_DEGREE = 24
_SMALLEST_LEVEL = 100
_HIGHEST_ORDERED_DEGREE = 1500
"""A node with more neighbours, such as a limit on all 8,760 hours, would stall minimum degree. It goes last."""


def order_of_nodes(a: csc_array, is_dense: Mask) -> Indices:
    """The rows have their own numbers as nodes, and the dense columns follow."""
    levels, rest, graph = _levels(_pattern(a.astype(bool), is_dense))
    is_crowded = np.diff(graph.indptr) > _HIGHEST_ORDERED_DEGREE
    ordinary = np.flatnonzero(~is_crowded)
    last = rest[np.r_[ordinary[_minimum_degree_order(graph[ordinary][:, ordinary])], np.flatnonzero(is_crowded)]]
    # Rows before dense columns: each half is then a plain Cholesky factorisation, which is stable.
    return np.concatenate([*levels, last[np.argsort(last >= a.shape[0], kind="stable")]])


def _pattern(a: csc_array, is_dense: Mask) -> csr_array:
    """Of ``A A'`` over the sparse columns, bordered by the dense ones, with a full diagonal."""
    sparse, border = a[:, ~is_dense], a[:, is_dense]
    graph = block_array([[sparse @ sparse.T, border], [border.T, None]], format="csr")
    return graph + eye_array(graph.shape[0], dtype=bool, format="csr")


def _levels(graph: csr_array) -> tuple[list[Indices], Indices, csr_array]:
    """The nodes of each level, the nodes that are left, and their pattern with the fill that the levels cause."""
    levels: list[Indices] = []
    nodes = np.arange(graph.shape[0], dtype=np.int32)
    tie_breaks = np.random.default_rng(0).random(len(nodes))
    while len(nodes) > _SMALLEST_LEVEL:
        chosen = _independent_set(graph, tie_breaks[nodes])
        if chosen.sum() < _SMALLEST_LEVEL:
            break
        rest = ~chosen
        links = graph[chosen][:, rest]
        fill = links.T.tocsr() @ links  # Eliminating a node links all of its neighbours.
        graph = graph[rest][:, rest] + fill
        levels.append(nodes[chosen])
        nodes = nodes[rest]
    return levels, nodes, graph


def _independent_set(graph: csr_array, tie_breaks: Floats) -> Mask:
    """Nodes of low degree, no two of them adjacent. In each round, a node wins if it ranks before all neighbours."""
    degrees = np.diff(graph.indptr) - 1
    rank = np.where(degrees <= _HIGHEST_LEVEL_DEGREE, degrees + tie_breaks, np.inf)
    chosen = np.zeros(len(rank), dtype=bool)
    for _ in range(3):
        candidates = np.flatnonzero(np.isfinite(rank))
        neighbours = graph[candidates]
        best_rank_around = by_row(np.minimum, neighbours, rank[neighbours.indices])
        winners = candidates[best_rank_around == rank[candidates]]
        chosen[winners] = True
        rank[graph[winners].indices] = np.inf
    return chosen


def _minimum_degree_order(graph: csr_array) -> Indices:
    """SciPy offers SuperLU's ordering only with a factorisation, so ask for one that drops every entry."""
    if not graph.shape[0]:
        return np.arange(0)
    diagonally_dominant = (graph.astype(float) * 1e-9 + eye_array(graph.shape[0])).tocsc()
    factors = spilu(
        diagonally_dominant,
        drop_tol=1.0,
        fill_factor=1.0,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True},
    )
    return np.argsort(factors.perm_c)
