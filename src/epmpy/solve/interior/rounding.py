"""From a converged iterate to an optimum that lies on its bounds.

At the end of the central path, either the slack or the multiplier of each bound is zero, and the other is not: strict
complementarity. So the smaller of the two is taken to be zero. Near the end that guess can be wrong for a few bounds,
which is why each result is put to the proof, and the iterate itself is kept to fall back on.
"""

import logging
from dataclasses import dataclass

import numpy as np

from epmpy.solve.interior.face import OptimalFace
from epmpy.solve.interior.iterate import Iterate
from epmpy.solve.interior.optimum import InteriorOptimum, Sides
from epmpy.solve.matrix import Floats
from epmpy.solve.program import TOLERANCE, Mask, Program
from epmpy.solve.proof import prove, row_errors

log = logging.getLogger("epmpy")

_EXACT = 1e-9
"""Levels that miss a row by more after polishing are the sign of a misjudged bound: rounded ones are then safer."""
_HARMLESS = 1e-8
"""The error that rounding may add to a row."""
_MOST_REPAIRS = 20


@dataclass
class Candidate:
    """What is kept of one iterate, in the program's own terms. An error is the largest of a proof's."""

    program: Program
    iterate: Iterate
    """It moves on, so only its form and its linear system are used later."""
    standard_x: Floats
    active: Mask
    """The bounds of the standard form whose slack is less than their multiplier."""
    column_sides: Sides
    row_sides: Sides
    x: Floats
    y: Floats
    error: float = np.inf
    rounded_error: float = np.inf

    @classmethod
    def of(cls, program: Program, iterate: Iterate) -> "Candidate":
        form, active = iterate.form, iterate.slacks < iterate.multipliers
        sides = form.sides(active[: iterate.columns], active[iterate.columns :])
        x = np.clip(form.levels(iterate.x), program.col_lower, program.col_upper)
        candidate = cls(program, iterate, iterate.x.copy(), active, *sides, x, form.duals(iterate.y))
        candidate.rounded_error = prove(program, candidate._on_bounds(x), candidate._rounded_duals()).error
        if candidate.rounded_error > TOLERANCE:
            candidate.error = prove(program, x, candidate.y).error
        return candidate

    def is_better_than(self, other: "Candidate") -> bool:
        """One that passes when rounded is better than any that does not."""
        if min(self.rounded_error, other.rounded_error) <= TOLERANCE:
            return self.rounded_error < other.rounded_error
        return self.error < other.error

    def polished(self) -> InteriorOptimum | None:
        """Rounded and projected back onto the rows: exact enough for some columns to be held while others move."""
        form, face = self.iterate.form, OptimalFace(self.iterate, self.active)
        x, y = self._on_bounds(form.levels(face.nearest_to(self.standard_x))), self._rounded_duals()
        proof = prove(self.program, x, y)
        if not proof.holds or (proof.primal > _EXACT and self.rounded_error <= TOLERANCE):
            log.debug("Not polished: %s", proof)
            return None
        return InteriorOptimum(x, y, self.column_sides, self.row_sides, form.columns_moved_by(face.random_direction()))

    def rounded_where_safe(self) -> InteriorOptimum:
        """Rounded, except for the columns of rows that this would break. Those keep their levels, and are not tied."""
        program, x, y = self.program, self._on_bounds(self.x), self._rounded_duals()
        tied = self.column_sides == 0
        if self.rounded_error <= TOLERANCE:
            return InteriorOptimum(x, y, self.column_sides, self.row_sides, tied)

        allowed = row_errors(program, self.x) + _HARMLESS
        for _ in range(_MOST_REPAIRS):
            broken = row_errors(program, x) > allowed
            if not broken.any():
                break
            columns = program.a[broken].indices
            x[columns] = self.x[columns]
        choices = ((x, y), (x, self.y), (self.x, self.y))
        x, y = next(choice for choice in choices if prove(program, *choice).holds)
        return InteriorOptimum(x, y, self.column_sides, self.row_sides, tied)

    def _on_bounds(self, x: Floats) -> Floats:
        lower, upper = self.program.col_lower, self.program.col_upper
        return np.select([self.column_sides < 0, self.column_sides > 0], [lower, upper], np.clip(x, lower, upper))

    def _rounded_duals(self) -> Floats:
        """An inequality has a dual only at a bound: positive at the lower one, negative at the upper."""
        is_inequality = self.program.row_lower < self.program.row_upper
        return np.where(is_inequality & (self.y * self.row_sides >= 0), 0.0, self.y)
