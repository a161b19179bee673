"""A primal-dual interior point method for large planning models. docs/solver.md is its design note.

HiGHS takes over wherever it does not succeed.
"""

from collections.abc import Callable

from epmpy.solve import team
from epmpy.solve.interior.optimum import InteriorOptimum
from epmpy.solve.program import Budget, Program

FEWEST_NONZEROS = 40_000


def suits(program: Program) -> bool:
    """Whether a presolved program is large enough for this method to beat the simplex method."""
    return program.a.nnz >= FEWEST_NONZEROS


def solve(
    program: Program, budget: Budget, has_no_optimum: Callable[[], bool] = lambda: False
) -> InteriorOptimum | None:
    """None if the program has no optimum, or if the method does not find it.

    ``has_no_optimum`` is asked while the iterates diverge, and ends the search if it says yes.
    """
    from epmpy.solve.interior import method  # It loads the compiler, for which a small study should not wait.

    with method.numerics():
        iterate = method.start(program, team.current())
        return None if iterate is None else method.finish(program, iterate, budget, has_no_optimum)
