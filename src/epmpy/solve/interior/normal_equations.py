"""The linear system of a Newton step: analysed once, factorised in each iteration, and solved a few times with that.

The normal equations are ``A W A' dy = r``, for a diagonal ``W``. One dense column, such as a capacity, would fill that
product. So the dense columns ``D`` stay unknowns of their own, beside the sparse ones ``S``:

    | S W S'    D    |
    | D'     -1 / W  |

This is quasi-definite, so it has an ``L D L'`` factorisation in any order, and the sign of each pivot is known.
"""

import logging
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.sparse import csc_array

from epmpy.solve.interior import fronts, substitution
from epmpy.solve.interior.analysis import Analysis
from epmpy.solve.interior.fronts import Scratch
from epmpy.solve.matrix import Floats
from epmpy.solve.team import Team

log = logging.getLogger("epmpy")

_Result = TypeVar("_Result")
_FIRST_PIVOT_FLOOR, _HIGHEST_PIVOT_FLOOR = 1e-15, 1e-7
"""This share of its diagonal entry is added to each pivot, to outweigh rounding errors. It rises when it does not."""


class NormalEquations:
    """Vectors over rows and over columns are in the orders of the analysis, like ``a``."""

    def __init__(self, analysis: Analysis, team: Team) -> None:
        self.a: csc_array = analysis.a
        self.dense_position = analysis.dense_position
        self.size = self.a.shape[0]
        self.dense = slice(self.a.shape[1] - len(self.dense_position), None)
        self.team = team
        self.weights = np.ones(self.a.shape[1])
        self.pivot_floor = _FIRST_PIVOT_FLOOR

        layout = analysis.layout
        self._fronts, self._terms = layout.fronts, analysis.terms
        self._factor = np.empty(layout.fronts.factor_start[-1])
        self._updates = np.empty(layout.update_size)
        *branches, trunk = layout.runs
        self._trunk_nodes = slice(layout.fronts.node_start[trunk[0]], None)
        self._spills = np.zeros((len(branches), self.size - int(self._trunk_nodes.start)))

        def with_scratch(run: tuple[int, int], spill: Floats) -> tuple[Scratch, int, int]:
            return Scratch(np.empty(layout.largest_front(*run) ** 2), spill, np.empty(8, np.int32), np.empty(2)), *run

        self._branches = list(map(with_scratch, branches, self._spills))
        self._trunk = with_scratch(trunk, np.empty(0))

    @property
    def has_lost_a_pivot(self) -> bool:
        return self.pivot_floor > _FIRST_PIVOT_FLOOR

    def factorise(self, weights: Floats, regularisation: float) -> None:
        """``regularisation`` is added to the diagonal of the rows, so that dependent ones have a pivot."""
        self.weights = weights
        shifts = np.full(self.size, regularisation)
        shifts[self.dense_position] = -1 / weights[self.dense]
        while True:
            diagonal = np.zeros(self.size)
            arguments = weights, shifts, self.pivot_floor, diagonal, self._updates, self._factor
            if all(self._towards_the_root(fronts.factorise, diagonal, *arguments)):
                return
            if self.pivot_floor >= _HIGHEST_PIVOT_FLOOR:
                raise FloatingPointError("a front is not definite")
            self.pivot_floor *= 10
            log.debug("A pivot was lost, so their floor rises to %.0e", self.pivot_floor)

    def solve(self, dual_side: Floats, primal_side: Floats | float) -> tuple[Floats, Floats]:
        """The ``dx`` and ``dy`` for which ``a.T @ dy - dx / weights = dual_side`` and ``a @ dx = primal_side``."""
        dx, dy = np.empty(len(dual_side)), np.full(self.size, primal_side)
        dy[self.dense_position] = dual_side[self.dense]
        self._towards_the_root(substitution.forward, dy, self._factor, self.weights, dual_side, dy)

        arguments = self._fronts, self._terms, self._factor, self.weights, dual_side, dy, dx
        substitution.backward(*arguments, *self._trunk)
        self.team.map(lambda branch: substitution.backward(*arguments, *branch), self._branches)
        dx[self.dense] = dy[self.dense_position]
        dy[self.dense_position] = 0.0
        return dx, dy

    def solve_refined(self, dual_side: Floats, primal_side: Floats) -> tuple[Floats, Floats]:
        """The same, with one round of iterative refinement."""
        dx, dy = self.solve(dual_side, primal_side)
        residuals = self.team.each(
            lambda: dual_side - self.a.T @ dy + dx / self.weights, lambda: primal_side - self.a @ dx
        )
        more_dx, more_dy = self.solve(*residuals)
        return np.add(dx, more_dx, out=dx), np.add(dy, more_dy, out=dy)

    def _towards_the_root(self, work: Callable[..., _Result], vector: Floats, *arguments: object) -> list[_Result]:
        """Run a kernel on the branches at once, add what they spill to ``vector``, and run it on the trunk."""
        arguments = self._fronts, self._terms, *arguments
        self._spills.fill(0.0)
        results = self.team.map(lambda branch: work(*arguments, *branch), self._branches)
        vector[self._trunk_nodes] += self._spills.sum(axis=0)
        return [*results, work(*arguments, *self._trunk)]
