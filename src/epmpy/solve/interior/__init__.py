"""A primal-dual interior point method for large planning models. docs/solver.md is its design note.

HiGHS takes over wherever it does not succeed.
"""

from collections.abc import Callable

from epmpy.solve import independent, team
from epmpy.solve.interior.optimum import InteriorOptimum
from epmpy.solve.program import Budget, Program

FEWEST_NONZEROS = 40_000
_SMALLEST_PART = 500_000
"""Independent parts of so many non-zeros, such as zones without trade, are solved apart: that takes less memory."""


def suits(program: Program) -> bool:
    """Whether a presolved program is large enough for this method to beat the simplex method."""
    return program.a.nnz >= FEWEST_NONZEROS


def solve(
    program: Program, budget: Budget, has_no_optimum: Callable[[], bool] = lambda: False
) -> InteriorOptimum | None:
    """None if the program has no optimum, or if the method does not find it.

    ``has_no_optimum`` is asked while the iterates diverge, and ends the search if it says yes.
    """
    parts = independent.parts(program.a, _SMALLEST_PART) if program.a.nnz > 2 * _SMALLEST_PART else []
    if len(parts) < 2 or sum(len(rows) for rows, _ in parts) < program.rows:
        return _solve_whole(program, budget, has_no_optimum)
    with budget.for_threads() as shared:
        optima = team.current().map(lambda part: _solve_whole(program.part(*part), shared, has_no_optimum), parts)
    found = [optimum for optimum in optima if optimum]
    return InteriorOptimum.joined(found, parts) if len(found) == len(parts) else None


def _solve_whole(program: Program, budget: Budget, has_no_optimum: Callable[[], bool]) -> InteriorOptimum | None:
    from epmpy.solve.interior import method  # It loads the compiler, for which a small study should not wait.

    with method.numerics():
        iterate = method.start(program, team.current())
        return None if iterate is None else method.finish(program, iterate, budget, has_no_optimum)
