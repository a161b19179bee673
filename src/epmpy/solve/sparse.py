"""Whole-array operations on the entries of sparse matrices."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from epmpy.solve import team
from epmpy.solve.matrix import Floats

Mask = NDArray[np.bool_]
Indices = NDArray[np.integer]
_Result = TypeVar("_Result")

DENSE = 40
"""A column with more entries is dense. In a planning model those are the capacities."""
_BLOCK = 150_000
"""So many entries are worked on together: their temporary arrays stay in the processor's cache."""


def by_blocks(a: csr_array, work: Callable[[csr_array, slice], _Result]) -> list[_Result]:
    """Call ``work(a[rows], rows)`` for blocks of consecutive rows, on the threads of the current team."""
    if a.nnz <= _BLOCK:
        return [work(a, slice(0, a.shape[0]))]
    starts = np.searchsorted(a.indptr, np.arange(0, a.nnz, _BLOCK, dtype=a.indptr.dtype))
    edges = np.unique([*starts, a.shape[0]]).tolist()

    def on_block(rows: slice) -> _Result:
        indptr = a.indptr[rows.start : rows.stop + 1]
        entries = slice(indptr[0], indptr[-1])
        block = csr_array(
            (a.data[entries], a.indices[entries], indptr - indptr[0]), shape=(len(indptr) - 1, a.shape[1])
        )
        return work(block, rows)

    return team.current().map(on_block, [slice(*ends) for ends in pairwise(edges)])


def submatrix(a: csr_array, rows: Mask, columns: Mask) -> csr_array:
    """``a[rows][:, columns]``, in little more memory than the result takes."""
    new_column = np.cumsum(columns, dtype=np.int32) - 1

    def choose(block: csr_array, span: slice) -> tuple[Mask, Indices]:
        chosen = np.repeat(rows[span], np.diff(block.indptr)) & columns[block.indices]
        chosen_before = np.r_[np.int32(0), np.cumsum(chosen, dtype=np.int32)]
        return chosen, np.diff(chosen_before[block.indptr])[rows[span]]

    chosen, counts = map(np.concatenate, zip(*by_blocks(a, choose), strict=True))
    data, indices = team.current().each(lambda: a.data[chosen], lambda: new_column[a.indices[chosen]])
    indptr = np.r_[np.int32(0), np.cumsum(counts, dtype=np.int32)]
    return csr_array((data, indices, indptr), shape=(len(counts), int(np.count_nonzero(columns))))


def with_entries(a: csr_array, entries: NDArray[Any]) -> csr_array:
    """The same pattern with other values."""
    return csr_array((entries, a.indices, a.indptr), shape=a.shape)


def pattern_of(a: csr_array) -> csr_array:
    """Times a mask of columns, it gives the rows that have one of them."""
    return with_entries(a, np.ones(a.nnz, dtype=bool))


def sign_patterns(a: csr_array) -> tuple[csr_array, csr_array]:
    """The pattern of the positive entries, and that of the negative ones."""
    return with_entries(a, a.data > 0), with_entries(a, a.data < 0)


def entry_sizes(a: csr_array) -> tuple[float, float]:
    """The smallest and the largest. Of an empty matrix, 1 and 1."""
    if not a.nnz:
        return 1.0, 1.0
    blocks = (np.abs(a.data[start : start + _BLOCK]) for start in range(0, a.nnz, _BLOCK))
    ends = np.array([(sizes.min(), sizes.max()) for sizes in blocks])
    return float(ends.min()), float(ends.max())


def column_counts(a: csr_array) -> NDArray[np.int32]:
    counts = np.zeros(a.shape[1], dtype=np.int32)
    np.add.at(counts, a.indices, np.int32(1))
    return counts


def dense_columns(a: csr_array) -> Mask:
    return column_counts(a) > DENSE


def entry_rows(a: csr_array) -> NDArray[np.int32]:
    """The row of each entry."""
    return a.tocoo(copy=False).row.astype(np.int32, copy=False)


def by_row(operation: np.ufunc, a: csr_array, entries: NDArray[Any], empty: float = 0.0) -> Floats:
    """Fold one value for each entry of ``a`` into one for each row."""
    if operation is np.add:  # A product is several times quicker on short rows.
        in_one_column = entries, np.zeros_like(a.indices), a.indptr
        return csr_array(in_one_column, shape=(a.shape[0], 1)) @ np.ones(1)
    filled = a.indptr[1:] > a.indptr[:-1]
    result = np.full(a.shape[0], empty)
    result[filled] = operation.reduceat(entries, a.indptr[:-1][filled])
    return result


def least_terms(a: csr_array, lower: Floats, upper: Floats) -> Floats:
    """The least that each entry can add to its row. With the bounds swapped, the most."""
    return a.data * np.where(a.data > 0, lower[a.indices], upper[a.indices])


def activity_range(a: csr_array, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can come to within the column bounds."""
    least, most = np.empty(a.shape[0]), np.empty(a.shape[0])

    def of_block(block: csr_array, rows: slice) -> None:
        ends = block.data * lower[block.indices], block.data * upper[block.indices]
        least[rows], most[rows] = by_row(np.add, block, np.minimum(*ends)), by_row(np.add, block, np.maximum(*ends))

    by_blocks(a, of_block)
    return least, most


def best_of_each(groups: Indices, scores: Floats) -> Indices:
    """The position of the lowest score in each group, in the order of the groups; the first one in a tie."""
    order = np.lexsort((scores, groups))
    return order[run_starts(groups[order])]


def run_starts(ordered: Indices) -> Mask:
    """Where a sorted array takes a new value."""
    starts = np.ones(len(ordered), dtype=bool)
    starts[1:] = ordered[1:] != ordered[:-1]
    return starts


def spans(starts: Indices, lengths: Indices) -> Indices:
    """``arange(start, start + length)`` for each pair, end to end."""
    ends = np.cumsum(lengths, dtype=np.intp)
    return np.repeat(starts - ends + lengths, lengths) + np.arange(ends[-1] if len(ends) else 0)


def mask_of(size: int, chosen: Indices) -> Mask:
    mask = np.zeros(size, dtype=bool)
    mask[chosen] = True
    return mask
