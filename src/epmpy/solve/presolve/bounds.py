"""Reductions that follow from the bounds of the columns."""

from dataclasses import replace

import numpy as np

from epmpy.solve.matrix import Floats
from epmpy.solve.presolve.step import Point, Step, at_most, spread, without_columns, without_rows
from epmpy.solve.program import Indices, Mask, Program
from epmpy.solve.sparse import (
    activity_range,
    best_of_each,
    by_row,
    entry_rows,
    mask_of,
    pattern_of,
    run_starts,
    sign_patterns,
)

_SLIGHT = 1e-9
"""Bounds that cross by less than this are taken to meet: HiGHS itself allows a hundred times as much."""


def fixed_columns(program: Program) -> Step | None:
    """A column whose bounds meet is a constant."""
    fixed = program.col_lower == program.col_upper
    return without_columns(program, fixed, program.col_lower[fixed]) if fixed.any() else None


def dominated_columns(program: Program) -> Step | None:
    """Dual fixing: a column goes to a bound if neither its cost nor any row gains from its being elsewhere."""
    locked_down, locked_up = _locks(program)
    to_lower = ~locked_down & (program.cost >= 0) & np.isfinite(program.col_lower)
    to_upper = ~locked_up & (program.cost <= 0) & np.isfinite(program.col_upper)
    indifferent = ~locked_down & ~locked_up & (program.cost == 0)
    levels = np.where(to_lower, program.col_lower, program.col_upper)
    levels[indifferent] = np.clip(0.0, program.col_lower[indifferent], program.col_upper[indifferent])
    dropped = to_lower | to_upper | indifferent
    return without_columns(program, dropped, levels[dropped]) if dropped.any() else None


def _locks(program: Program) -> tuple[Mask, Mask]:
    """The columns that some row may keep from falling, and those that some row may keep from rising."""
    positive, negative = (pattern.T for pattern in sign_patterns(program.a))
    has_lower, has_upper = np.isfinite(program.row_lower), np.isfinite(program.row_upper)
    return (positive @ has_lower) | (negative @ has_upper), (positive @ has_upper) | (negative @ has_lower)


def relieved_rows(program: Program) -> Step | None:
    """A column that costs nothing and may rise without end can meet every row that it stands in. Those rows go."""
    _, locked_up = _locks(program)
    relieving = ~locked_up & (program.cost == 0) & (program.integrality == 0)
    relieving &= np.isinf(program.col_upper) & np.isfinite(program.col_lower)
    relieved = pattern_of(program.a) @ relieving
    step = without_rows(program, relieved)
    if step is None:
        return None
    smaller, restore_rows = step
    a, lower, upper = program.a[relieved], program.row_lower[relieved], program.row_upper[relieved]
    entries = np.flatnonzero(relieving[a.indices])
    entries = entries[run_starts(entry_rows(a)[entries])]  # One for each row.

    def undo(point: Point) -> None:
        restore_rows(point)
        activity = a @ point.x
        shortfall = np.clip(activity, lower, upper) - activity
        rise = np.zeros(len(point.x))
        np.maximum.at(rise, a.indices[entries], shortfall / a.data[entries])
        point.x += rise

    return smaller, undo


def redundant_rows(program: Program) -> Step | None:
    """A row that holds wherever the columns are within their bounds says nothing."""
    least, most = activity_range(program.a, program.col_lower, program.col_upper)
    allowance = np.where(np.diff(program.a.indptr) == 0, _SLIGHT, 0.0)  # For what fixed columns left in its bounds.
    holds = at_most(program.row_lower - allowance, least) & at_most(most, program.row_upper + allowance)
    return without_rows(program, holds)


def singleton_rows(program: Program) -> Step | None:
    """A row with one entry is a bound. It takes over the column's reduced cost if it is the bound that binds."""
    return _as_bounds(program, np.flatnonzero(np.diff(program.a.indptr) == 1))


def _as_bounds(program: Program, rows: Indices) -> Step | None:
    if not len(rows):
        return None
    entries = program.a.indptr[rows]
    columns, factors = program.a.indices[entries], program.a.data[entries]
    ends = program.row_lower[rows] / factors, program.row_upper[rows] / factors
    lower, sets_lower = _tightened(program.col_lower, columns, np.where(factors > 0, *ends))
    negated_upper, sets_upper = _tightened(-program.col_upper, columns, -np.where(factors < 0, *ends))
    lower, upper = cleaned(program, lower, -negated_upper)
    crossed = (lower > upper)[columns]
    if crossed.any():
        # Rows that contradict one another stay rows, so that a conflict can be traced back to them.
        return _as_bounds(program, rows[~crossed])
    kept = ~mask_of(program.rows, rows)

    def undo(point: Point) -> None:
        point.y = spread(point.y, kept)
        for sign, setters in ((1, sets_lower), (-1, sets_upper)):
            binding = setters[sign * point.z[columns[setters]] > 0]
            point.y[rows[binding]] = point.z[columns[binding]] / factors[binding]
            point.z[columns[binding]] = 0.0

    return replace(program.with_rows(kept), col_lower=lower, col_upper=upper), undo


def _tightened(lower: Floats, columns: Indices, candidates: Floats) -> tuple[Floats, Indices]:
    """The highest lower bound of each column, and the positions of the candidates that set one."""
    best = best_of_each(columns, -candidates)
    best = best[np.isfinite(candidates[best]) & (candidates[best] >= lower[columns[best]])]
    lower = lower.copy()
    lower[columns[best]] = candidates[best]
    return lower, best


def cleaned(program: Program, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """Column bounds that are whole for integers, and equal where they differed by rounding alone."""
    if program.discrete:
        is_integer = program.integrality > 0
        lower = np.where(is_integer, np.ceil(lower - 1e-6), lower)
        upper = np.where(is_integer, np.floor(upper + 1e-6), upper)
    meet = np.flatnonzero(at_most(upper, lower) & (lower != upper))
    meet = meet[at_most(lower[meet] - _SLIGHT, upper[meet])]
    if len(meet):
        lower, upper = lower.copy(), upper.copy()
        lower[meet] = upper[meet] = np.clip(lower[meet], program.col_lower[meet], program.col_upper[meet])
    return lower, upper


def forcing_rows(program: Program) -> Step | None:
    """A row that holds only with every column at one of its bounds fixes them there.

    Its dual is the least that gives each of those columns a reduced cost of the right sign.
    """
    least, most = activity_range(program.a, program.col_lower, program.col_upper)
    forces_least = _are_equal(least, program.row_upper)
    forces_most = _are_equal(most, program.row_lower)
    rows = np.flatnonzero((forces_least | forces_most) & (np.diff(program.a.indptr) > 0))
    if not len(rows):
        return None
    forcing = program.a[rows]
    signs = np.where(forces_least[rows], 1.0, -1.0)
    signed_entries = forcing.data * signs[entry_rows(forcing)]  # Positive where the column is forced down.
    # One entry decides for each column. If another row disagrees, that is left behind as an empty row that fails.
    columns, deciding = np.unique(forcing.indices, return_index=True)
    levels = np.where(signed_entries[deciding] > 0, program.col_lower[columns], program.col_upper[columns])
    smaller, restore_columns = without_columns(program, mask_of(program.columns, columns), levels)

    def undo(point: Point) -> None:
        restore_columns(point)
        needed_duals = np.zeros(forcing.nnz)
        needed_duals[deciding] = np.minimum(point.z[columns] / signed_entries[deciding], 0.0)
        duals = signs * by_row(np.minimum, forcing, needed_duals)
        point.y[rows] += duals
        point.z -= forcing.T @ duals

    return smaller, undo


def _are_equal(left: Floats, right: Floats) -> Mask:
    return np.isfinite(left) & at_most(left, right) & at_most(right, left)
