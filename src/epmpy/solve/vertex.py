"""From the middle of all optima to a vertex, which is what planners expect to read.

Where plants tie, an interior point method runs each a little, holds more reserve than is needed, and sends free
power both ways along a line. Every optimum lies on the same bounds, so with those fixed a smaller LP is left: the
optimal face. On it, the point that is nearest its bounds in total has none of that waste.

Most capacities are the same in every optimum. With those fixed too, the face falls apart into years or days, and
the simplex method is several times quicker on the parts than on the whole.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from threading import Event

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from epmpy.solve import highs, independent
from epmpy.solve.interior import Centre
from epmpy.solve.interior.newton import DENSE
from epmpy.solve.interior.standard import Sides
from epmpy.solve.matrix import Floats
from epmpy.solve.program import Budget, Indices, Mask, Program
from epmpy.solve.reduce import Reduction
from epmpy.solve.sparse import mask_of

_LARGEST_PART = 300_000
"""The simplex method is not tried on more non-zeros at once."""
_PIECE = 20_000
"""The columns of one piece of a larger part."""
_SHORT_ROW, _STEPS = 6, 3
"""A plant's own columns lie within so many steps of its capacity, along rows of at most so many entries."""


@dataclass
class Corner:
    """``exact`` says that no part was too large or too hard to be solved whole, so that ``x`` is a vertex."""

    x: Floats
    exact: bool


def least_active(program: Program, centre: Centre, budget: Budget) -> Corner:
    """The optimum that is nearest its bounds in total, or one close to it."""
    mover = _Mover(budget)
    try:
        return mover.by_parts(_holding(_face(program, centre), ~centre.tied, centre.x), centre.x, split_again=True)
    finally:
        mover.stopped.set()


def _face(program: Program, centre: Centre) -> Program:
    lower, upper = _held(program.col_lower, program.col_upper, centre.column_sides)
    cost = np.where(np.isfinite(lower), 1.0, np.where(np.isfinite(upper), -1.0, 0.0))
    rows = _held(program.row_lower, program.row_upper, centre.row_sides)
    return Program(program.a, *rows, lower, upper, cost, program.integrality)


def _held(lower: Floats, upper: Floats, sides: Sides) -> tuple[Floats, Floats]:
    return np.where(sides > 0, upper, lower), np.where(sides < 0, lower, upper)


def _holding(face: Program, columns: Mask, x: Floats) -> Program:
    return replace(face, col_lower=np.where(columns, x, face.col_lower), col_upper=np.where(columns, x, face.col_upper))


def _around(face: Program, rows: Indices, columns: Indices, x: Floats) -> Program:
    """These columns with all others held at ``x``. That meets the rows only to a tolerance, so they give way to it."""
    a = face.a[rows]
    activity, lower, upper, a = a @ x, face.row_lower[rows], face.row_upper[rows], a[:, columns]
    tight, held = lower == upper, activity - a @ x[columns]
    missed = np.abs(activity - np.clip(activity, lower, upper)) > 1e-9
    lower = np.where(missed, np.where(tight, activity, np.minimum(lower, activity)), lower)
    upper = np.where(missed, np.where(tight, activity, np.maximum(upper, activity)), upper)
    bounds = face.col_lower[columns], face.col_upper[columns]
    return Program(a, lower - held, upper - held, *bounds, face.cost[columns], face.integrality[columns])


@dataclass
class _Mover:
    """Each method takes a face and a point on it. ``stopped`` lets the threads end soon after a Ctrl-C."""

    budget: Budget
    stopped: Event = field(default_factory=Event)

    def by_parts(self, face: Program, start: Floats, split_again: bool = False) -> Corner:
        movable, x = np.flatnonzero(face.col_lower < face.col_upper), start.copy()

        def settle(rows: Indices, columns: Indices) -> bool:
            part = _around(face, rows, columns, start)
            if part.a.nnz <= _LARGEST_PART and (found := self._simplex(part)) is not None:
                x[columns] = found
                return True
            x[columns] = (self._capacities_first if split_again else self._in_pieces)(part, start[columns])
            return False

        pool, parts = ThreadPoolExecutor(self.budget.workers), independent.parts(face.a[:, movable])
        try:
            return Corner(x, all(list(pool.map(lambda part: settle(part[0], movable[part[1]]), parts))))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _capacities_first(self, part: Program, start: Floats) -> Floats:
        """Capacities that tie hold the years together. Settle them among their own plants, and the years come apart."""
        capacities = np.bincount(part.a.indices, minlength=part.columns) > DENSE
        short, near = part.a[np.diff(part.a.indptr) <= _SHORT_ROW].astype(bool), capacities
        for _ in range(_STEPS):
            near = near | (short.T @ (short @ near))
        if np.count_nonzero(near[part.a.indices]) <= _LARGEST_PART:
            start = self.by_parts(_holding(part, ~near, start), start).x
        return self.by_parts(_holding(part, capacities, start), start).x

    def _in_pieces(self, part: Program, start: Floats) -> Floats:
        """Nearly a vertex, in linear time: move a few neighbouring columns at a time, with all the others held."""
        by_column, x, order = part.a.tocsc(), start.copy(), _neighbours_together(part.a)
        for first in range(0, len(order), _PIECE):
            columns = np.sort(order[first : first + _PIECE])
            rows = np.flatnonzero(mask_of(part.rows, by_column[:, columns].indices))
            if (found := self._simplex(_around(part, rows, columns, x))) is not None:
                x[columns] = found
        return x

    def _simplex(self, part: Program) -> Floats | None:
        if self.stopped.is_set() or not self.budget.seconds:
            return None
        reduction = Reduction(part, opening=())
        options = {"solver": "simplex", "presolve": "off", "simplex_iteration_limit": 10 * (part.rows + 100)}
        answer = highs.attempt(reduction.program, self.budget, **options)
        return reduction.restore(answer).x if answer.found else None


def _neighbours_together(a: csr_array) -> Indices:
    """The columns by their short rows, such as an hour's."""
    short = a[np.diff(a.indptr) <= 5 * DENSE]
    order = reverse_cuthill_mckee(block_array([[None, short.T], [short, None]], format="csr"), symmetric_mode=True)
    return order[order < a.shape[1]]
