"""Branch and bound for a large LP with a few integers, such as the lines of an expansion plan.

HiGHS solves the nodes of its search by the simplex method, which on such an LP is slower from a warm start than our
interior point method is from a cold one. Here each node is an LP of its own, presolved, solved and proved like any
other. So the bound of the search is proved too.
"""

import heapq
import logging
from dataclasses import dataclass, field, replace

import numpy as np

from epmpy.solve import highs, lp, team
from epmpy.solve.lattice import WHOLE, Lattice
from epmpy.solve.matrix import Floats
from epmpy.solve.program import Answer, Budget, Mask, Program, relative_gap

log = logging.getLogger("epmpy")

_NEAREST = 0.5
_OTHER_THRESHOLDS = (1 - WHOLE, WHOLE)
"""If the nearest counts are infeasible: all down, and then all up."""
_CANDIDATES = 12
"""The fractional counts whose branches are estimated."""
_NODES_PER_ROUNDING = 8


@dataclass(order=True)
class _Node:
    """Bounds on the counts of the lattice, with the cost and the counts of their LP. The least cost sorts first."""

    bound: float
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    counts: Floats = field(compare=False)


class Search:
    """It always takes the node with the least bound next. The course of it does not depend on the number of threads."""

    def __init__(self, program: Program, relaxation: Answer, budget: Budget) -> None:
        self.program, self.budget = program, budget
        self.lattice = Lattice.of(program)
        logic = self.lattice.logic
        root = _Node(
            program.objective(relaxation.x), logic.col_lower, logic.col_upper, self.lattice.counts(relaxation.x)
        )
        self.open_nodes = [root]
        """Sorted by their bounds."""
        self.unresolved_bound = np.inf
        """The least bound of the nodes that were closed without being ruled out, as when their LP failed."""
        self.plan: Answer | None = None
        self.nodes_solved = 1
        self._tried: set[tuple[float, ...]] = set()
        integers = relaxation.x[program.integrality > 0]
        if np.array_equal(integers, np.round(integers)):
            self._offer(relaxation)

    @property
    def plan_cost(self) -> float:
        return self.program.objective(self.plan.x) if self.plan else np.inf

    @property
    def bound(self) -> float:
        """No plan costs less."""
        least_open = self.open_nodes[0].bound if self.open_nodes else np.inf
        return min(self.plan_cost, self.unresolved_bound, least_open)

    @property
    def gap(self) -> float:
        return relative_gap(self.plan_cost, self.bound) if self.plan else np.inf

    def answer(self, method: str, reason: str = "") -> Answer:
        """The best plan so far, with the bound."""
        if self.plan is None:
            return Answer("no_solution", reason=reason)
        return replace(self.plan, method=method, bound=self.bound, reason=reason, reduced=None)

    def round_root(self) -> None:
        """Look for a first plan next to the relaxation."""
        for threshold in (_NEAREST, *_OTHER_THRESHOLDS):
            if self.plan is None and self.budget.seconds:
                self._try_rounding(self.open_nodes[0], threshold)

    def run(self, gap: float) -> None:
        """Until the plan is within the gap, or time is up. At any moment, ``bound`` and ``plan`` hold."""
        last_rounding = self.nodes_solved
        while self.open_nodes and self.budget.seconds:
            node = self.open_nodes[0]
            if self.plan and relative_gap(self.plan_cost, node.bound) <= gap:
                return
            is_whole = not _fractional(node.counts).any()
            if is_whole or self.nodes_solved >= last_rounding + _NODES_PER_ROUNDING:
                self._try_rounding(node, _NEAREST)
                last_rounding = self.nodes_solved
            if is_whole:
                # Its plan has been tried. If that cost more than this bound, the difference stays in the gap.
                self.unresolved_bound = min(self.unresolved_bound, node.bound)
                children = []
            else:
                children = self._children(node)
            self.open_nodes = _merged(self.open_nodes[1:], children)
            log.info("Branch and bound: %d nodes, %s", self.nodes_solved, highs.progress_of_search(self.gap))

    def _children(self, node: _Node) -> list[_Node]:
        branches = _branches(node, self._branching_column(node))
        node_budget = replace(self.budget, threads=1, wants_vertex=False, shows_progress=False)
        with node_budget.for_threads() as budget:
            answers = team.current().map(lambda bounds: self._solve_node(bounds[0], bounds[1], budget), branches)
        children = []
        for (lower, upper), answer in zip(branches, answers, strict=True):
            self.nodes_solved += 1
            if answer.found:
                bound = max(self.program.objective(answer.x), node.bound)
                children.append(_Node(bound, lower, upper, np.clip(self.lattice.counts(answer.x), lower, upper)))
            elif answer.status != "infeasible":
                self.unresolved_bound = min(self.unresolved_bound, node.bound)
        return children

    def _solve_node(self, lower: Floats, upper: Floats, budget: Budget) -> Answer:
        if self.lattice.is_impossible(lower, upper):
            return Answer("infeasible")
        return lp.solve(self.lattice.restricted(self.program, lower, upper), budget)

    def _branching_column(self, node: _Node) -> int:
        """The one whose two branches both move the most money, by the product rule."""
        distance = np.abs(node.counts - np.round(node.counts))
        scores = np.where(_fractional(node.counts), distance * self.lattice.weights, -1.0)
        candidates = [column for column in np.argsort(-scores, kind="stable")[:_CANDIDATES] if scores[column] >= 0]

        def product_of_moves(column: int) -> float:
            down, up = (self.lattice.least_move(node.counts, *bounds) for bounds in _branches(node, column))
            return down * up

        return int(max(candidates, key=product_of_moves))

    def _try_rounding(self, node: _Node, threshold: float) -> None:
        if _fractional(node.counts).any():
            counts = self.lattice.rounded(node.counts, threshold)
        else:
            counts = np.round(node.counts)
        if counts is None or tuple(counts) in self._tried:
            return
        self._tried.add(tuple(counts))
        self._offer(lp.solve(self.lattice.restricted(self.program, counts, counts), self.budget))

    def _offer(self, plan: Answer) -> None:
        if plan.found and self.program.objective(plan.x) < self.plan_cost:
            self.plan = plan


def _fractional(counts: Floats) -> Mask:
    return np.abs(counts - np.round(counts)) > WHOLE


def _branches(node: _Node, column: int) -> list[tuple[Floats, Floats]]:
    """The bounds of the branch down, and of the branch up."""
    upper_of_down, lower_of_up = node.upper.copy(), node.lower.copy()
    upper_of_down[column] = np.floor(node.counts[column])
    lower_of_up[column] = np.ceil(node.counts[column])
    return [(node.lower, upper_of_down), (lower_of_up, node.upper)]


def _merged(nodes: list[_Node], more: list[_Node]) -> list[_Node]:
    """A new sorted list, so that a Ctrl-C never finds a node gone and its children not yet there."""
    return list(heapq.merge(nodes, sorted(more)))
