"""The primal-dual iterate, and the step from one to the next.

The step is Mehrotra's predictor-corrector, with one of Gondzio's centrality correctors. docs/solver.md has the sources,
and says where this departs from them. The arithmetic over all bounds is in ``passes``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg.blas import dasum

from epmpy.solve.interior import passes
from epmpy.solve.interior.normal_equations import NormalEquations
from epmpy.solve.interior.standard_form import StandardForm
from epmpy.solve.matrix import Floats

_REGULARISATION = 1e-9
"""Added to both diagonals of the Newton system, so that free columns and dependent rows have a pivot."""
_STRONG_REGULARISATION = 1e-8
"""For the columns, once a pivot has been lost. It limits their weights, whose rounding errors swamp small pivots."""
_FRACTION_TO_BOUNDARY = 0.9
"""The share of the way to the nearest bound that a step may go. It rises to 0.999 in the endgame."""
_IGNORED_SHARE, _LONGEST_OVERSHOOT = 2e-4, 10.0
"""The ratio test ignores this share of the bounds, if that makes the step at most so many times longer."""
_NEIGHBOURHOOD = 0.3
"""After a step, no complementarity product is left below this share of its value on the central path."""
_ENDGAME_GAP = 1e-6
"""From this relative gap on, the ratio test ignores no bound, and each direction is refined."""
_DIVERGENCE = 100.0
"""Towards an optimum, the complementarity never rises to so many times its lowest value."""


@dataclass
class _Direction:
    """A Newton direction. Slacks and multipliers change by these shares of their present values; ``y`` by this much."""

    slacks: Floats
    multipliers: Floats
    y: Floats
    primal_step: float
    dual_step: float
    """How far the bounds let each half go."""


class Iterate:
    """A point strictly inside all bounds, which need not meet the rows.

    ``slacks`` holds the distance to each bound: first ``x`` itself, then ``upper - x`` for the boxed columns.
    ``multipliers`` holds the dual of each of those bounds, and ``y`` the duals of the rows, in the system's order.
    """

    def __init__(self, form: StandardForm, system: NormalEquations) -> None:
        self.form, self.system, self.team = form, system, system.team
        self.a, self.b, self.boxed = form.a, form.b, form.boxed
        self.columns = len(form.cost)
        self.box = np.zeros(self.columns, dtype=np.uint32)
        self.box[self.boxed] = self.columns + np.arange(len(self.boxed))
        self.path_weights = self._path_weights()
        self.in_endgame = False
        self.least_complementarity = np.inf
        self.fraction_to_boundary = _FRACTION_TO_BOUNDARY
        self._start()
        self._measure(float(self.slacks @ self.multipliers))

    @property
    def x(self) -> Floats:
        return self.slacks[: self.columns]

    @property
    def is_diverging(self) -> bool:
        """The sign of a program without an optimum: the duals, or the levels, run off to infinity."""
        return self.complementarity > _DIVERGENCE * self.least_complementarity

    def _path_weights(self) -> Floats:
        """Each bound's share of the complementarity on the central path.

        A capacity that comes too near a bound early is slow to leave it. So a dense column gets a weight that grows
        with its entries, and so do the columns that only link capacities, such as builds and retirements.
        """
        counts, dense = np.diff(self.a.indptr), self.system.dense
        weights = np.ones(self.columns)
        if len(counts[dense]):
            weights[dense] = 0.1 * counts[dense]
            pattern, is_dense = self.a.astype(bool), np.arange(self.columns) >= dense.start
            operating_rows = ~(pattern @ is_dense) | (pattern @ (~is_dense & (counts > 1)))
            only_links_capacities = ~is_dense & ~(pattern.T @ operating_rows)
            weights[only_links_capacities] = np.median(weights[dense])
        weights = np.r_[weights, weights[self.boxed]]
        return weights / weights.sum()

    def _start(self) -> None:
        """Mehrotra's starting point: the least-squares solutions of the primal and dual rows, shifted well inside."""
        self.system.factorise(np.ones(self.columns), 1e-8)
        x, _ = self.system.solve(np.zeros(self.columns), self.b)
        z, self.y = self.system.solve(self.form.cost, 0.0)
        z[self.boxed] /= 2  # A boxed column's two bounds share its reduced cost.
        slacks = np.r_[x, self.form.upper - x[self.boxed]]
        multipliers = np.r_[-z, z[self.boxed]]
        slacks += max(-1.5 * slacks.min(), 1e-3)
        multipliers += max(-1.5 * multipliers.min(), 1e-3)
        half_product = slacks @ multipliers / 2
        self.slacks = slacks + half_product / multipliers.sum()
        self.multipliers = multipliers + half_product / slacks.sum()

    def _measure(self, complementarity: float) -> None:
        """The residuals of the optimality conditions, and the relative gap."""
        self.infeasibility = sum(self.team.each(self._primal_residuals, self._dual_residuals))
        self.complementarity = complementarity
        self.least_complementarity = min(self.least_complementarity, complementarity)
        if not np.isfinite(self.infeasibility + complementarity):
            raise FloatingPointError("the iterate is not finite")
        form = self.form
        objective = float(form.cost @ self.x) + form.offset
        one_unit_of_cost = 1 / (form.level_unit * form.cost_unit)
        self.gap = complementarity / (abs(objective) + one_unit_of_cost)
        self.in_endgame |= self.gap < _ENDGAME_GAP

    def _primal_residuals(self) -> float:
        self.row_residual = self.b - self.a @ self.x
        self.box_residual = self.form.upper - self.x[self.boxed] - self.slacks[self.columns :]
        return float(dasum(self.row_residual))

    def _dual_residuals(self) -> float:
        residual = self.a.T @ self.y
        residual += self.multipliers[: self.columns]
        self.dual_residual = np.subtract(self.form.cost, residual, out=residual)
        self.dual_residual[self.boxed] += self.multipliers[self.columns :]
        return float(dasum(self.dual_residual))

    def advance(self) -> None:
        """One iteration: a factorisation, two or three solves with it, and the step."""
        self._factorise()

        # The predictor aims at a complementarity of zero. How far it gets decides how much centring is needed.
        growth = np.full(len(self.slacks), -1.0)
        direction = self._direction(growth, refined=False)
        longest = (min(step / self.fraction_to_boundary, 1.0) for step in (direction.primal_step, direction.dual_step))
        share_left = sum(self._along(direction, passes.complementarity_after, *longest)) / self.complementarity
        margin = np.clip(share_left if self.in_endgame else 1.0, 1e-3, 1 - _FRACTION_TO_BOUNDARY)
        self.fraction_to_boundary = 1 - float(margin)
        target = min(max(share_left, 0.0) ** 3, 0.9) * self.complementarity

        # The corrector aims at the central path, and makes up for the predictor's second-order error.
        self._along(direction, passes.corrector_growth, self.path_weights, target, growth)
        direction = self._direction(growth)

        # After a short step, Gondzio's corrector aims at a longer one. Each half of it is kept if it gets further.
        if min(direction.primal_step, direction.dual_step) < _FRACTION_TO_BOUNDARY:
            steps = _longer(direction.primal_step), _longer(direction.dual_step)
            self._along(direction, passes.add_centrality_correction, self.path_weights, target, *steps, growth)
            other = self._direction(growth)
            if other.primal_step > direction.primal_step:
                direction.slacks, direction.primal_step = other.slacks, other.primal_step
            if other.dual_step > direction.dual_step:
                direction.multipliers, direction.y, direction.dual_step = other.multipliers, other.y, other.dual_step
        self._move(direction)

    def _along(self, direction: _Direction, work: Callable[..., Any], *arguments: object) -> list[Any]:
        """Make a pass over all bounds, with their rates in this direction."""
        bounds = self.slacks, self.multipliers, direction.slacks, direction.multipliers
        return self.team.over(len(self.slacks), work, *bounds, *arguments)

    def _factorise(self) -> None:
        regularisation = _STRONG_REGULARISATION if self.system.has_lost_a_pivot else _REGULARISATION
        weights = np.empty(self.columns)
        arguments = self.slacks, self.multipliers, self.box, regularisation, weights
        self.team.over(self.columns, passes.column_weights, *arguments)
        self.system.factorise(weights, _REGULARISATION)

    def _direction(self, growth: Floats, refined: bool = True) -> _Direction:
        """The Newton direction that clears the residuals, and makes each product grow by this share of itself."""
        side = np.empty(self.columns)
        arguments = self.slacks, self.multipliers, self.box, growth, self.dual_residual, self.box_residual, side
        self.team.over(self.columns, passes.dual_side, *arguments)
        solve = self.system.solve_refined if refined and self.in_endgame else self.system.solve
        dx, dy = solve(side, self.row_residual)
        rates = np.empty(len(growth)), np.empty(len(growth))
        self.team.over(self.columns, passes.rates, self.slacks, self.box, growth, self.box_residual, dx, *rates)
        return _Direction(*rates, dy, *self.team.map(self._ratio_test, rates))

    def _ratio_test(self, rates: Floats) -> float:
        """The step length. Among a million bounds a few always block a step that suits the rest: those are ignored."""
        steepest = -float(rates.min())
        if not np.isfinite(steepest):
            raise FloatingPointError("a direction is not finite")
        ignored = 0 if self.in_endgame else int(_IGNORED_SHARE * len(rates))
        if ignored:
            steep = rates[rates < -max(steepest / _LONGEST_OVERSHOOT, self.fraction_to_boundary)]
            if len(steep) > ignored:
                steepest = -float(np.partition(steep, ignored)[ignored])
            else:
                steepest /= _LONGEST_OVERSHOOT
        return min(self.fraction_to_boundary / max(steepest, 1e-9), 1.0)

    def _move(self, direction: _Direction) -> None:
        """Before the endgame, products that have become too small are raised again. That adds to the residuals."""
        steps = direction.primal_step, direction.dual_step
        complementarity = sum(self._along(direction, passes.move, *steps, 1 - self.fraction_to_boundary))
        self.y += direction.dual_step * direction.y
        if not self.in_endgame:
            arguments = self.slacks, self.multipliers, self.path_weights, _NEIGHBOURHOOD * complementarity
            complementarity = sum(self.team.over(len(self.slacks), passes.return_to_neighbourhood, *arguments))
        self._measure(complementarity)


def _longer(step: float) -> float:
    """The step length that a centrality corrector aims at."""
    return min(1.5 * step + 0.1, 1.0)
