"""A program in the form that the interior point method works on."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, eye_array, hstack

from epmpy.solve.matrix import Floats
from epmpy.solve.program import Mask, Program
from epmpy.solve.sparse import by_row, entry_rows

Sides = NDArray[np.int8]
"""-1 at the lower bound, 1 at the upper, 0 between them."""


class Standard:
    """Minimise ``cost @ x`` with ``a @ x = b``, ``x >= 0``, and ``x <= upper`` for the first ``len(upper)`` columns.

    An inequality gains a slack, a free column is the difference of two, and all is scaled to numbers near 1.
    """

    def __init__(self, program: Program) -> None:
        self.row_scale, col_scale = _scales(program.a)
        ranged = np.flatnonzero(program.row_lower < program.row_upper)
        slacks = eye_array(program.rows, format="csc")[:, ranged]
        a = hstack([program.a.tocsc(), -slacks], format="csc")
        lower, upper = (
            np.r_[program.col_lower, program.row_lower[ranged]],
            np.r_[program.col_upper, program.row_upper[ranged]],
        )
        cost, scale = np.r_[program.cost, np.zeros(len(ranged))], np.r_[col_scale, 1 / self.row_scale[ranged]]
        below, above = np.isfinite(lower), np.isfinite(upper)
        self.origin = np.where(below, lower, np.where(above, upper, 0.0))
        boxed, free = np.flatnonzero(below & above), np.flatnonzero(~below & ~above)
        self.source = np.r_[boxed, np.flatnonzero(~(below & above)), free]
        """The column or slack that each column stands for, ``stretch`` times over."""
        self.stretch = np.where(above & ~below, -scale, scale)[self.source]
        self.stretch[len(lower) :] *= -1
        b = self.row_scale * (
            np.where(program.row_lower == program.row_upper, program.row_lower, 0.0) - a @ self.origin
        )
        a = a[:, self.source]
        data = a.data * self.row_scale[a.indices] * np.repeat(self.stretch, np.diff(a.indptr))
        self.a = csc_array((data, a.indices.astype(np.int32), a.indptr.astype(np.int32)), shape=a.shape)
        self.offset = program.offset + float(cost @ self.origin)
        cost, upper = cost[self.source] * self.stretch, (upper - lower)[boxed] / scale[boxed]
        self.level_unit, self.cost_unit = _typical(np.r_[b, upper]), _typical(cost)
        self.b, self.upper, self.cost = b / self.level_unit, upper / self.level_unit, cost / self.cost_unit
        self.offset /= self.level_unit * self.cost_unit
        self.columns, self.ranged = program.columns, ranged

    def levels(self, x: Floats) -> Floats:
        """The levels of the program's columns."""
        levels = self.origin.copy()
        np.add.at(levels, self.source, x * self.stretch * self.level_unit)
        return levels[: self.columns]

    def moved(self, direction: Floats) -> Mask:
        """Which of the program's columns change along a direction of about unit size."""
        net = np.bincount(self.source, direction * np.sign(self.stretch), len(self.origin))
        return np.abs(net[: self.columns]) > 1e-9

    def duals(self, y: Floats) -> Floats:
        return y * self.row_scale * self.cost_unit

    def sides(self, at_zero: Mask, at_upper: Mask) -> tuple[Sides, Sides]:
        """Which bound each of the program's columns and rows is at, given those of the columns here."""
        sides = np.zeros(len(self.origin), dtype=np.int8)
        sides[self.source[at_zero]] = -np.sign(self.stretch[at_zero])
        sides[self.source[: len(at_upper)][at_upper]] = 1
        sides[self.source[len(sides) :]] = 0
        rows = np.full(len(self.b), -1, dtype=np.int8)
        rows[self.ranged] = sides[self.columns :]
        return sides[: self.columns], rows


def _typical(values: Floats) -> float:
    """The mean size, with the largest hundredth cut down so that a stand-in for infinity does not decide it."""
    sizes = np.abs(values[values != 0])
    return float(np.minimum(sizes, np.quantile(sizes, 0.99, method="lower")).mean()) if len(sizes) else 1.0


def _scales(a: csr_array) -> tuple[Floats, Floats]:
    """Factors for the rows and the columns that bring the entries near 1, in the least squares of their logarithms."""
    logs, rows = np.log2(np.abs(a.data)), entry_rows(a)
    row_counts, col_counts = (
        np.maximum(np.diff(a.indptr), 1),
        np.maximum(np.bincount(a.indices, minlength=a.shape[1]), 1),
    )
    col_logs = np.zeros(a.shape[1])
    for _ in range(4):
        row_logs = -by_row(np.add, a, logs + col_logs[a.indices]) / row_counts
        col_logs = -np.bincount(a.indices, logs + row_logs[rows], a.shape[1]) / col_counts
    return np.exp2(np.round(row_logs)), np.exp2(np.round(col_logs))
