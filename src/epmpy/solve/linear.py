"""Solve an LP by the quickest route whose answer passes the proof."""

import logging
from dataclasses import replace

import numpy as np

from epmpy.solve import highs, interior, vertex
from epmpy.solve.program import Answer, Budget, Program
from epmpy.solve.proof import prove
from epmpy.solve.reduce import Reduction
from epmpy.solve.sparse import activity_range

log = logging.getLogger("epmpy")

REDUCE_FROM, INTERIOR_FROM = 5_000, 40_000
"""The non-zeros from which reductions pay, and from which, after them, our interior point method does."""


def solve(program: Program, budget: Budget, plain: bool = False) -> Answer:
    """Each route is the other's fallback: the reduced program is also the better scaled one."""
    routes = [_plain] if plain else [_plain, _reduced] if program.a.nnz < REDUCE_FROM else [_reduced, _plain]
    answers: list[Answer] = []
    for route in routes:
        answers.append(answer := route(program, budget))
        if answer.found:
            answer.proof = prove(program, answer.x, answer.y)
        if _settled(answer) or not budget.seconds:
            break
        if route is _reduced and answer.found:
            log.info("The answer did not pass the check on the original matrix. Solving that as it is.")
    best = min(answers, key=lambda answer: (not _settled(answer), answer.proof.error if answer.proof else np.inf))
    return replace(best, fallback=best is not answers[0])


def _settled(answer: Answer) -> bool:
    return answer.proof.holds if answer.proof else answer.status != "no_solution"


def _plain(program: Program, budget: Budget) -> Answer:
    return highs.solve_lp(program, budget)


def _reduced(program: Program, budget: Budget) -> Answer:
    reduction = Reduction(program)
    smaller = reduction.program
    if _fails_at_sight(smaller):
        # Rounding in the reductions could be the cause, and HiGHS's presolve settles such a case at once.
        return Answer("no_solution")
    answer = None
    if smaller.a.nnz >= INTERIOR_FROM:
        answer = _with_extreme_costs(smaller, budget) or _from_inside(smaller, budget)
    answer = reduction.restore(answer or highs.solve_lp(smaller, budget))
    return replace(answer, reduced={"rows": smaller.rows, "columns": smaller.columns, "nonzeros": smaller.a.nnz})


def _fails_at_sight(program: Program) -> bool:
    if not program.consistent:
        return True
    least, most = activity_range(program.a, program.col_lower, program.col_upper)
    return bool(np.any(least > program.row_upper + 1e-7) or np.any(most < program.row_lower - 1e-7))


def _with_extreme_costs(program: Program, budget: Budget) -> Answer | None:
    """No interior point method resolves costs that span twelve orders of size, so simplex gets a limited try."""
    sizes = np.abs(program.cost[program.cost != 0])
    if not len(sizes) or np.quantile(sizes, 0.99) < 1e12 * np.quantile(sizes, 0.01):
        return None
    answer = highs.attempt(program, budget, solver="simplex", simplex_iteration_limit=2 * program.rows)
    return None if answer.status == "no_solution" else answer


def _from_inside(program: Program, budget: Budget) -> Answer | None:
    if (centre := interior.solve(program, budget)) is None:
        return None
    corner = vertex.least_active(program, centre, budget)
    if prove(program, corner.x, centre.y).holds:
        return Answer("optimal", corner.x, centre.y, "interior point, then simplex" + " in pieces" * (not corner.exact))
    return Answer("optimal", centre.x, centre.y, "interior point")
