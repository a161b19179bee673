"""An LP in the standard form that the interior point method works on, and the way back to the program's own terms."""

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array, hstack

from epmpy.solve.interior.optimum import Sides
from epmpy.solve.matrix import Floats
from epmpy.solve.program import Indices, Mask, Program
from epmpy.solve.sparse import by_row, with_entries

_SCALING_PASSES, _NEGLIGIBLE = 4, 1e-9


class StandardForm:
    """Minimise ``cost @ x`` with ``a @ x = b``, ``x >= 0``, and ``x <= upper`` for the ``boxed`` columns.

    Each inequality gains a slack. The program's columns and these slacks are its *variables*. Each variable is shifted
    so that one of its bounds is zero, a free one is split into a positive and a negative part, and all is scaled to
    numbers near 1.
    """

    def __init__(self, program: Program) -> None:
        self.program_columns = program.columns
        self.inequalities = np.flatnonzero(program.row_lower < program.row_upper)
        self.row_scale, column_scale = _geometric_scales(program.a)

        slacks = eye_array(program.rows, format="csc")[:, self.inequalities]
        a = hstack([program.a.tocsc(), -slacks], format="csc")
        lower = np.r_[program.col_lower, program.row_lower[self.inequalities]]
        upper = np.r_[program.col_upper, program.row_upper[self.inequalities]]
        cost = np.r_[program.cost, np.zeros(len(self.inequalities))]
        scale = np.r_[column_scale, 1 / self.row_scale[self.inequalities]]

        has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
        self.boxed = np.flatnonzero(has_lower & has_upper)
        self.free = np.flatnonzero(~has_lower & ~has_upper)
        """The variables without bounds."""
        self.origin = np.where(has_lower, lower, np.where(has_upper, upper, 0.0))
        """The value of each variable where its columns are zero."""
        self.variable = np.r_[np.arange(len(lower)), self.free].astype(np.int32)
        """The variable that each column stands for. The free ones come twice: the second is the negative part."""
        self.factor = np.where(has_upper & ~has_lower, -scale, scale)[self.variable]
        """How far one unit of each column moves its variable."""
        self.factor[len(lower) :] *= -1

        right_side = np.where(program.row_lower == program.row_upper, program.row_lower, 0.0)
        b = self.row_scale * (right_side - a @ self.origin)
        offset = program.offset + float(cost @ self.origin)
        a = a[:, self.variable]
        entries = a.data * self.row_scale[a.indices] * np.repeat(self.factor, np.diff(a.indptr))
        self.a = csc_array((entries, a.indices.astype(np.int32), a.indptr.astype(np.int32)), shape=a.shape)

        cost = cost[self.variable] * self.factor
        widths = (upper - lower)[self.boxed] / scale[self.boxed]
        self.level_unit = _typical_size(np.r_[b, widths])
        self.cost_unit = _typical_size(cost)
        self.b = b / self.level_unit
        self.upper = widths / self.level_unit
        self.cost = cost / self.cost_unit
        self.offset = offset / (self.level_unit * self.cost_unit)
        self.row_position: Indices = np.arange(program.rows)

    def reorder(self, a: csc_array, row_position: Indices, columns: Indices) -> None:
        """Take over ``a``, which has these of the columns in turn, and the rows at these positions among empty ones."""
        b, widths = np.zeros(a.shape[0]), np.full(len(columns), np.inf)
        b[row_position], widths[self.boxed] = self.b, self.upper
        self.a, self.b, self.row_position = a, b, row_position
        self.variable, self.factor, self.cost = self.variable[columns], self.factor[columns], self.cost[columns]
        self.boxed = np.flatnonzero(np.isfinite(widths[columns]))
        self.upper = widths[columns[self.boxed]]

    def levels(self, x: Floats) -> Floats:
        """The levels of the program's columns at the point ``x`` of this form."""
        levels = self.origin.copy()
        np.add.at(levels, self.variable, x * self.factor * self.level_unit)
        return levels[: self.program_columns]

    def duals(self, y: Floats) -> Floats:
        """The duals of the program's rows."""
        return y[self.row_position] * self.row_scale * self.cost_unit

    def columns_moved_by(self, direction: Floats) -> Mask:
        """Which of the program's columns change along a direction of about unit size."""
        net_change = np.bincount(self.variable, direction * np.sign(self.factor), len(self.origin))
        return np.abs(net_change[: self.program_columns]) > 1e-9

    def sides(self, at_zero: Mask, at_upper: Mask) -> tuple[Sides, Sides]:
        """The bound that each of the program's columns is at, and each of its rows, given those of the columns here."""
        sides = np.zeros(len(self.origin), dtype=np.int8)
        sides[self.variable[at_zero]] = -np.sign(self.factor[at_zero])
        sides[self.variable[self.boxed[at_upper]]] = 1
        sides[self.free] = 0
        row_sides = np.full(len(self.row_scale), -1, dtype=np.int8)  # An equation is at both of its bounds.
        row_sides[self.inequalities] = sides[self.program_columns :]
        return sides[: self.program_columns], row_sides


def _typical_size(values: Floats) -> float:
    """The mean size, with the largest hundredth cut down so that a stand-in for infinity does not decide it."""
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    return float(np.minimum(sizes, np.quantile(sizes, 0.99, method="lower")).mean())


def _geometric_scales(a: csr_array) -> tuple[Floats, Floats]:
    """Powers of two for the rows and for the columns, which bring the geometric mean of each one's entries near 1.

    An entry that is negligible in its row, such as a rounding error in the data, is left out of the means.
    """
    sizes = np.abs(a.data)
    counts = (sizes >= _NEGLIGIBLE * np.repeat(by_row(np.maximum, a, sizes), np.diff(a.indptr))) * 1.0
    counted, logs = with_entries(a, counts), with_entries(a, counts * np.log2(sizes))
    ones = np.ones(a.shape[1]), np.ones(a.shape[0])
    row_sums, row_counts = logs @ ones[0], np.maximum(counted @ ones[0], 1)
    column_sums, column_counts = ones[1] @ logs, np.maximum(ones[1] @ counted, 1)
    column_logs = np.zeros(a.shape[1])
    for _ in range(_SCALING_PASSES):
        row_logs = -(row_sums + counted @ column_logs) / row_counts
        column_logs = -(column_sums + row_logs @ counted) / column_counts
    return np.exp2(np.round(row_logs)), np.exp2(np.round(column_logs))
