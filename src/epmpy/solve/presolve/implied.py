"""Rows that are redundant given the variable upper bounds: the rows ``output <= share * capacity + constant``."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from epmpy.solve.matrix import Floats
from epmpy.solve.presolve.step import ROUNDING, Step, at_most, without_rows
from epmpy.solve.program import Indices, Program
from epmpy.solve.sparse import best_of_each, by_blocks, by_row, entry_rows, least_terms, mask_of, with_entries


@dataclass
class _VariableBounds:
    """For each output that has any, the row with the least share."""

    rows: Indices
    outputs: Indices
    capacities: Indices
    shares: Floats
    constants: Floats


def capacity_limits(program: Program) -> Step | None:
    """Put each output's variable bound in its place. A row that then holds for any capacity says nothing.

    That finds a repeated or looser limit, and a season's energy limit on a plant that its hourly profile already caps.
    """
    bounds = _variable_bounds(program)
    if not len(bounds.rows):
        return None
    is_bound = mask_of(program.rows, bounds.rows)
    bound_of = np.full(program.columns, -1, dtype=np.int32)
    bound_of[bounds.outputs] = np.arange(len(bounds.outputs))

    def implied_rows(_: csr_array, span: slice) -> Indices:
        rows, a, limits = _as_upper_limits(program, span.start + np.flatnonzero(~is_bound[span]))
        replaced = np.flatnonzero((a.data > 0) & (bound_of[a.indices] >= 0))
        used = bound_of[a.indices[replaced]]
        limits -= np.bincount(entry_rows(a)[replaced], a.data[replaced] * bounds.constants[used], minlength=len(rows))
        a.data[replaced] *= bounds.shares[used]
        a.indices[replaced] = bounds.capacities[used]

        # A capacity may now stand in a row several times. Where those entries cancel, rounding must leave no trace.
        largest_entries = by_row(np.maximum, a, np.abs(a.data))
        a = with_entries(a, a.data)
        a.sum_duplicates()
        a.data[np.abs(a.data) <= ROUNDING * np.minimum(largest_entries, 1.0)[entry_rows(a)]] = 0.0
        a.eliminate_zeros()
        return rows[at_most(by_row(np.add, a, least_terms(a, program.col_upper, program.col_lower)), limits)]

    return without_rows(program, mask_of(program.rows, np.concatenate(by_blocks(program.a, implied_rows))))


def _as_upper_limits(program: Program, rows: Indices) -> tuple[Indices, csr_array, Floats]:
    """Those of the rows that have one side, each turned to read ``a @ x <= limit``."""
    rows = rows[np.isfinite(program.row_lower[rows]) != np.isfinite(program.row_upper[rows])]
    a, flipped = program.a[rows], np.isfinite(program.row_lower[rows])
    a.data *= np.where(flipped, -1.0, 1.0)[entry_rows(a)]
    return rows, a, np.where(flipped, -program.row_lower[rows], program.row_upper[rows])


def _variable_bounds(program: Program) -> _VariableBounds:
    """They are the inequalities with two entries of opposite signs. The positive one is the output's."""
    rows, a, limits = _as_upper_limits(program, np.flatnonzero(np.diff(program.a.indptr) == 2))
    factors, columns = a.data.reshape(-1, 2), a.indices.reshape(-1, 2)
    opposed = np.flatnonzero(factors[:, 0] * factors[:, 1] < 0)
    output_side = np.argmax(factors[opposed], axis=1)
    shares = -factors[opposed, 1 - output_side] / factors[opposed, output_side]
    best = best_of_each(columns[opposed, output_side], shares)
    chosen, output_side = opposed[best], output_side[best]
    return _VariableBounds(
        rows=rows[chosen],
        outputs=columns[chosen, output_side],
        capacities=columns[chosen, 1 - output_side],
        shares=shares[best],
        constants=limits[chosen] / factors[chosen, output_side],
    )
