"""The analysis of the normal equations: all that follows from the pattern, before any factorisation."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array

from epmpy.solve.interior import supernodes
from epmpy.solve.interior.compiled import numbers
from epmpy.solve.interior.fronts import Terms
from epmpy.solve.interior.layout import Layout
from epmpy.solve.interior.ordering import order_of_nodes
from epmpy.solve.program import Indices, Mask
from epmpy.solve.sparse import DENSE

_FREE_ENTRIES, _MOST_FILL = 10_000_000, 25
"""The factor may have so many entries, and so many more for each entry of the matrix."""


@dataclass
class Analysis:
    """Rows and columns are put in the order in which the fronts use them, so that a pass reads memory in turn."""

    a: csc_array
    """The matrix with row ``i`` at ``position[i]``, and an empty row for each dense column at ``dense_position``."""
    position: Indices
    dense_position: Indices
    columns: Indices
    """The columns in their new order: the sparse ones by their first rows, and then the dense ones."""
    layout: Layout
    terms: Terms

    @classmethod
    def of(cls, a: csc_array) -> "Analysis | None":
        """None if the factor would be too large. HiPO has better orderings for such a matrix."""
        height, is_dense = a.shape[0], np.diff(a.indptr) > DENSE
        order = order_of_nodes(a, is_dense)
        graph = _earlier_neighbours(a, is_dense, _inverse(order))
        found = supernodes.find(graph, order >= height, _FREE_ENTRIES + _MOST_FILL * a.nnz)
        if found is None:
            return None
        position = _inverse(order[found.order])
        layout = Layout.of(found, _earlier_neighbours(a, is_dense, position))

        first_rows = _first_rows(a, position)
        columns = np.argsort(np.where(is_dense, len(position), first_rows), kind="stable").astype(np.int32)
        a = a[:, columns]
        a = csc_array((a.data, position[a.indices], a.indptr), shape=(len(position), a.shape[1]))
        a.sort_indices()
        sparse_columns = columns[: len(columns) - is_dense.sum()]
        terms = _terms(a, layout, layout.front_of[first_rows[sparse_columns]], position[height:])
        return cls(a, position[:height], position[height:], columns, layout, terms)


def _inverse(order: Indices) -> Indices:
    position = np.empty(len(order), dtype=np.int32)
    position[order] = np.arange(len(order))
    return position


def _first_rows(a: csc_array, position: Indices) -> Indices:
    """The least position among each column's rows. An empty column gets the last."""
    is_filled = np.diff(a.indptr) > 0
    first = np.full(a.shape[1], len(position) - 1, dtype=np.int32)
    first[is_filled] = np.minimum.reduceat(position[a.indices], a.indptr[:-1][is_filled])
    return first


def _earlier_neighbours(a: csc_array, is_dense: Mask, position: Indices) -> csr_array:
    """A graph with the fill of the system. Of a sparse column's rows, only the first is linked to the others."""
    hubs = _first_rows(a, position)
    hubs[is_dense] = position[a.shape[0] :]
    ends = position[a.indices], np.repeat(hubs, np.diff(a.indptr))
    links = np.ones(a.nnz, dtype=bool), (np.maximum(*ends), np.minimum(*ends))
    return coo_array(links, shape=(len(position),) * 2).tocsr()


def _terms(a: csc_array, layout: Layout, column_fronts: Indices, dense_position: Indices) -> Terms:
    """``column_fronts`` has the front that takes each sparse column."""
    fronts, sparse = layout.fronts, len(column_fronts)
    counts, sparse_entries = np.diff(a.indptr), a.indptr[sparse]
    every_front = np.arange(len(fronts.node_start))

    ends = a.indices[sparse_entries:], np.repeat(dense_position, counts[sparse:])
    by_node = np.argsort(np.minimum(*ends), kind="stable")
    earlier, later = np.minimum(*ends)[by_node], np.maximum(*ends)[by_node]
    link_fronts = layout.front_of[earlier]
    sizes = (np.diff(fronts.node_start) + np.diff(fronts.border_start))[link_fronts]
    return Terms(
        column_start=numbers(np.searchsorted(column_fronts, every_front)),
        entry_start=numbers(a.indptr),
        rows=numbers(a.indices),
        places=layout.places(np.repeat(column_fronts, counts[:sparse]), a.indices[:sparse_entries]),
        values=a.data,
        link_start=numbers(np.searchsorted(link_fronts, every_front)),
        link_places=layout.places(link_fronts, earlier) * sizes + layout.places(link_fronts, later),
        link_values=a.data[sparse_entries:][by_node],
    )
