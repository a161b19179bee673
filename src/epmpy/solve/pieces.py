"""Working through a large program a piece at a time, with all other columns held where they are."""

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from epmpy.solve.matrix import Floats
from epmpy.solve.program import Indices, Program
from epmpy.solve.sparse import DENSE, pattern_of, run_starts

LONG = 5 * DENSE
"""A row with more entries, such as a year's limit, does not make its columns neighbours."""


class Pieces:
    def __init__(self, program: Program) -> None:
        self.program = program
        pattern = pattern_of(program.a)
        self._by_column = pattern.tocsc()
        self.order = _neighbours_together(pattern)
        """Of the columns. Those that share a row are close together, so that in a chain of hours it is that of time."""

    def subproblem(self, columns: Indices, x: Floats) -> Program:
        rows = np.sort(self._by_column[:, columns].indices)
        return subproblem(self.program, rows[run_starts(rows)], columns, x)


def subproblem(program: Program, rows: Indices, columns: Indices, x: Floats) -> Program:
    """These columns, with all others held at ``x``.

    ``x`` meets the rows only to a tolerance, which could leave no solution. So a row that it misses gives way to it.
    """
    whole_rows = program.a[rows]
    a = whole_rows[:, columns]
    activity = whole_rows @ x
    held_activity = activity - a @ x[columns]

    lower, upper = program.row_lower[rows], program.row_upper[rows]
    is_equation = lower == upper
    missed = np.abs(activity - np.clip(activity, lower, upper)) > 1e-9
    lower = np.where(missed, np.where(is_equation, activity, np.minimum(lower, activity)), lower)
    upper = np.where(missed, np.where(is_equation, activity, np.maximum(upper, activity)), upper)
    return Program(
        a,
        lower - held_activity,
        upper - held_activity,
        program.col_lower[columns],
        program.col_upper[columns],
        program.cost[columns],
        program.integrality[columns],
    )


def _neighbours_together(pattern: csr_array) -> Indices:
    links = pattern[np.diff(pattern.indptr) <= LONG]
    columns_and_rows = block_array([[None, links.T], [links, None]], format="csr")
    order = reverse_cuthill_mckee(columns_and_rows, symmetric_mode=True)
    return order[order < pattern.shape[1]]
