"""Rolling windows: a plan for a MIP whose many integers are linked only to their neighbours, as in unit commitment.

The search begins at the optimum of the relaxation, and makes it whole one window of neighbouring columns at a time.
Beyond the window a margin is free to move, without being whole yet, and all other columns are held. So the levels
meet every row at all times, limits over a whole year included, and each window sees what the next needs of it.
"""

from dataclasses import dataclass, replace

import numpy as np

from epmpy.solve import independent, team
from epmpy.solve.lattice import Lattice
from epmpy.solve.matrix import Floats
from epmpy.solve.neighbourhood import between, cheapest, fractional, search
from epmpy.solve.pieces import LONG, Pieces, subproblem
from epmpy.solve.program import Budget, Indices, Mask, Program
from epmpy.solve.progress import Progress
from epmpy.solve.sparse import column_counts, mask_of

_WINDOW = 3_000
"""In columns."""
_MARGINS = (1_000, 4_000, 16_000)
"""The columns on each side of a window that may move. If it has no plan with one margin, the next is tried."""
_MOST_NODES = 200
"""Of a window's search."""


def operating_integers(program: Program) -> Mask:
    """The integers that decide no capacity: no chain of rows among whole-step columns leads from them to one."""
    lattice = Lattice.of(program)
    groups = independent.components(lattice.logic.a)[: len(lattice.columns)]
    is_capacity = column_counts(program.a)[lattice.columns] > LONG
    builds = lattice.columns[np.isin(groups, groups[is_capacity])]
    return (program.integrality > 0) & ~mask_of(program.columns, builds)


def whole_levels(program: Program, relaxed: Floats, budget: Budget, gap: float) -> Floats | None:
    """Levels that meet the program, near those of its relaxation. None if a window has no plan, or time is up.

    Columns that stand in every hour, the capacities, stay as they are.
    """
    movable = np.flatnonzero((column_counts(program.a) <= LONG) & (program.col_lower < program.col_upper))
    x = relaxed.copy()
    with budget.for_threads() as shared:
        allowance = gap * abs(program.objective(relaxed)) * _WINDOW / max(len(movable), _WINDOW)
        roller = _Roller(replace(shared, threads=1), Progress(budget), allowance, len(movable))

        def roll(rows_and_columns: tuple[Indices, Indices]) -> None:
            rows, columns = rows_and_columns[0], movable[rows_and_columns[1]]
            x[columns] = roller.roll(subproblem(program, rows, columns, relaxed), relaxed[columns])

        team.current().map(roll, independent.parts(program.a[:, movable]))
    return None if fractional(program, x).any() else x


@dataclass
class _Roller:
    budget: Budget
    progress: Progress
    allowance: float
    """What a window may add to the cost without a further search: its share of the gap."""
    columns: int
    columns_done: int = 0
    has_failed: bool = False

    def roll(self, part: Program, relaxed: Floats) -> Floats:
        pieces, x = Pieces(part), relaxed.copy()
        for first in range(0, part.columns, _WINDOW):
            if self.has_failed or not self.budget.seconds:
                break
            window = pieces.order[first : first + _WINDOW]
            if fractional(part, x, window).any():
                self.has_failed |= not any(self._settle(pieces, x, first, margin) for margin in _MARGINS)
            self.columns_done += len(window)
            self.progress.report("Rolling windows towards a first plan: %.0f%%", 100 * self.columns_done / self.columns)
        return x

    def _settle(self, pieces: Pieces, x: Floats, first: int, margin: int) -> bool:
        """Make the window whole in ``x``, if it can be."""
        start, end = max(first - margin, 0), first + _WINDOW
        columns = pieces.order[start : end + margin]
        window = pieces.subproblem(columns, x)
        window.a.sort_indices()
        window = replace(window, integrality=window.integrality * (np.arange(len(columns)) < end - start))
        levels = x[columns]

        # It is far quicker to keep the integers that are whole already, and that is often good enough.
        options = {"mip_abs_gap": self.allowance, "mip_max_nodes": _MOST_NODES}
        best = search(between(window, levels, levels), self.budget, **options)
        if best is None or window.objective(best) > window.objective(levels) + self.allowance:
            best = cheapest(window, best, search(window, self.budget, **options))
        if best is not None:
            x[columns] = np.where(window.integrality > 0, np.round(best), best)
        return best is not None
