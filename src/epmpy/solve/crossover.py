"""Crossover: from the middle of all optima to a vertex, which is what planners expect to read.

Where plants tie, an interior point method runs each a little, holds more reserve than is needed, and sends free
power both ways along a line. Every optimum lies on the same bounds, so with those fixed a smaller LP is left: the
optimal face. On it, the point that is nearest its bounds in total has none of that waste.

Most capacities are the same in every optimum. With those fixed too, the face falls apart into years or days, and
the simplex method is several times quicker on the parts than on the whole.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from epmpy.solve import highs, independent
from epmpy.solve.interior.optimum import InteriorOptimum, Sides
from epmpy.solve.matrix import Floats
from epmpy.solve.presolve import Presolved
from epmpy.solve.program import Budget, Indices, Mask, Program
from epmpy.solve.sparse import DENSE, dense_columns, mask_of

_LARGEST_PART, _LARGEST_WITH_CAPACITIES = 300_000, 100_000
"""The simplex method is not tried on more non-zeros at once. Dense columns make each of its iterations far slower."""
_PIECE = 20_000
"""The columns of one piece of a larger part."""
_SHORT_ROW, _STEPS = 6, 3
"""A plant's own columns lie within so many steps of its capacity, along rows of at most so many entries."""
_LONG_ROW = 5 * DENSE
"""A row with more entries, such as a year's limit, does not make its columns neighbours."""


@dataclass
class Corner:
    """``exact`` says that no part was too large or too hard to be solved whole, so that ``x`` is a vertex."""

    x: Floats
    exact: bool


def least_active(program: Program, optimum: InteriorOptimum, budget: Budget) -> Corner:
    """The optimum that is nearest its bounds in total, or one close to it."""
    face = _with_held(_optimal_face(program, optimum), ~optimum.tied, optimum.x)
    with budget.for_threads() as shared:
        return _Crossover(shared).by_parts(face, optimum.x, may_hold_capacities=True)


def _optimal_face(program: Program, optimum: InteriorOptimum) -> Program:
    """The program with its active bounds made equations, and with the distance from the bounds as its cost."""
    col_lower, col_upper = _fixed_at_sides(program.col_lower, program.col_upper, optimum.column_sides)
    row_lower, row_upper = _fixed_at_sides(program.row_lower, program.row_upper, optimum.row_sides)
    cost = np.select([np.isfinite(col_lower), np.isfinite(col_upper)], [1.0, -1.0], 0.0)
    return Program(program.a, row_lower, row_upper, col_lower, col_upper, cost, program.integrality)


def _fixed_at_sides(lower: Floats, upper: Floats, sides: Sides) -> tuple[Floats, Floats]:
    return np.where(sides > 0, upper, lower), np.where(sides < 0, lower, upper)


def _with_held(face: Program, columns: Mask, x: Floats) -> Program:
    return replace(face, col_lower=np.where(columns, x, face.col_lower), col_upper=np.where(columns, x, face.col_upper))


def _subproblem(face: Program, rows: Indices, columns: Indices, x: Floats) -> Program:
    """These columns, with all others held at ``x``.

    ``x`` meets the rows only to a tolerance, which could leave no solution. So a row that it misses gives way to it.
    """
    whole_rows = face.a[rows]
    a = whole_rows[:, columns]
    activity = whole_rows @ x
    held_activity = activity - a @ x[columns]

    lower, upper = face.row_lower[rows], face.row_upper[rows]
    is_equation = lower == upper
    missed = np.abs(activity - np.clip(activity, lower, upper)) > 1e-9
    lower = np.where(missed, np.where(is_equation, activity, np.minimum(lower, activity)), lower)
    upper = np.where(missed, np.where(is_equation, activity, np.maximum(upper, activity)), upper)
    return Program(
        a,
        lower - held_activity,
        upper - held_activity,
        face.col_lower[columns],
        face.col_upper[columns],
        face.cost[columns],
        face.integrality[columns],
    )


@dataclass
class _Crossover:
    """Each method takes a face and a point on it."""

    budget: Budget

    def by_parts(self, face: Program, start: Floats, may_hold_capacities: bool = False) -> Corner:
        """Solve the independent parts of the face, several at once."""
        movable = np.flatnonzero(face.col_lower < face.col_upper)
        x = start.copy()

        def solve_part(rows_and_columns: tuple[Indices, Indices]) -> bool:
            """Whether it was solved whole."""
            rows, columns = rows_and_columns[0], movable[rows_and_columns[1]]
            part = _subproblem(face, rows, columns, start)
            could_split = may_hold_capacities and dense_columns(part.a).any()
            largest = min(_LARGEST_WITH_CAPACITIES, _LARGEST_PART) if could_split else _LARGEST_PART
            vertex = self._simplex(part) if part.a.nnz <= largest else None
            if vertex is not None:
                x[columns] = vertex
            elif may_hold_capacities:
                x[columns] = self._capacities_first(part, start[columns])
            else:
                x[columns] = self._in_pieces(part, start[columns])
            return vertex is not None

        pool = ThreadPoolExecutor(self.budget.workers)
        try:
            solved_whole = list(pool.map(solve_part, independent.parts(face.a[:, movable])))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return Corner(x, all(solved_whole))

    def _capacities_first(self, part: Program, start: Floats) -> Floats:
        """Capacities that tie hold the years together. Settle them among their own plants, and the years come apart."""
        capacities = dense_columns(part.a)
        short_rows = part.a[np.diff(part.a.indptr) <= _SHORT_ROW].astype(bool)
        own_columns = capacities
        for _ in range(_STEPS):
            own_columns = own_columns | (short_rows.T @ (short_rows @ own_columns))
        if np.count_nonzero(own_columns[part.a.indices]) <= _LARGEST_PART:
            start = self.by_parts(_with_held(part, ~own_columns, start), start).x
        return self.by_parts(_with_held(part, capacities, start), start).x

    def _in_pieces(self, part: Program, start: Floats) -> Floats:
        """Nearly a vertex, in linear time: move a few neighbouring columns at a time, with all the others held."""
        by_column = part.a.tocsc()
        order = _neighbours_together(part.a)
        x = start.copy()
        for first in range(0, len(order), _PIECE):
            columns = np.sort(order[first : first + _PIECE])
            rows = np.flatnonzero(mask_of(part.rows, by_column[:, columns].indices))
            vertex = self._simplex(_subproblem(part, rows, columns, x))
            if vertex is not None:
                x[columns] = vertex
        return x

    def _simplex(self, part: Program) -> Floats | None:
        if not self.budget.seconds:
            return None
        presolved = Presolved(part, opening=())
        options = {"solver": "simplex", "presolve": "off", "simplex_iteration_limit": 10 * (part.rows + 100)}
        answer = highs.attempt(presolved.program, self.budget, **options)
        return presolved.postsolve(answer).x if answer.found else None


def _neighbours_together(a: csr_array) -> Indices:
    """An order of the columns in which those that share a row, such as an hour's, are close together."""
    links = a[np.diff(a.indptr) <= _LONG_ROW]
    columns_and_rows = block_array([[None, links.T], [links, None]], format="csr")
    order = reverse_cuthill_mckee(columns_and_rows, symmetric_mode=True)
    return order[order < a.shape[1]]
