"""Plans in the neighbourhood of a relaxation's optimum, which is a far smaller MIP than the whole.

At a vertex most integers are whole already. The first neighbourhood keeps those and only rounds the others up or down:
Berthold's RENS. Later ones also let some integers move that the relaxation is indifferent to.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from epmpy.solve import highs, interruption
from epmpy.solve.lattice import WHOLE
from epmpy.solve.matrix import Floats
from epmpy.solve.presolve import Presolved
from epmpy.solve.program import Answer, Budget, Indices, Mask, Program, relative_gap

MOST_FRACTIONS = 5_000
"""With more fractional integers, even the first neighbourhood is too large to search at once."""
_MOST_NODES = 1_000
"""Unlike a limit on time, this gives the same plan on every machine."""
_MOST_ROUNDS, _WITHIN_REACH = 8, 5.0
"""Further neighbourhoods are tried only while the plan is within so many times the gap that is asked for."""


def fractional(program: Program, x: Floats, columns: Indices | slice = slice(None)) -> Mask:
    return (program.integrality[columns] > 0) & (np.abs(x[columns] - np.round(x[columns])) > WHOLE)


def plans(program: Program, relaxation: Answer, bound: float, budget: Budget, gap: float) -> Iterator[Floats]:
    """The cheapest levels after each neighbourhood. The search ends once they are within the gap of the bound."""
    relaxed, is_integer = relaxation.x, program.integrality > 0
    options = {"objective_target": bound + 0.99 * gap * abs(bound), "mip_abs_gap": gap * abs(bound) / 4}
    best = search(between(program, relaxed, relaxed), budget, **options)

    reduced_costs = np.abs(program.reduced_costs(relaxation.y))
    indifferent = np.flatnonzero(is_integer & (reduced_costs <= 1e-3 * gap * abs(bound)))
    count = min(int(fractional(program, relaxed).sum()), len(indifferent))
    rng = np.random.default_rng(0)
    for rounds_left in range(_MOST_ROUNDS, -1, -1):
        if best is None:
            return
        yield best
        if rounds_left == 0 or not gap < relative_gap(program.objective(best), bound) <= _WITHIN_REACH * gap:
            return
        reach = (relaxed != 0) * 1.0
        reach[rng.choice(indifferent, count, replace=False)] = 1.0
        lowest, highest = np.minimum(relaxed - reach, best), np.maximum(relaxed + reach, best)
        best = cheapest(program, best, search(between(program, lowest, highest), budget, **options))


def between(program: Program, lowest: Floats, highest: Floats) -> Program:
    """The program with each integer kept to the whole numbers that enclose these two levels."""
    is_integer = program.integrality > 0
    lower = np.where(is_integer, np.maximum(np.floor(lowest + WHOLE), program.col_lower), program.col_lower)
    upper = np.where(is_integer, np.minimum(np.ceil(highest - WHOLE), program.col_upper), program.col_upper)
    return replace(program, col_lower=lower, col_upper=upper)


def search(program: Program, budget: Budget, **options: object) -> Floats | None:
    """The best levels that a short search by HiGHS finds."""
    presolved, quietly = Presolved(program, opening=()), replace(budget, shows_progress=False)
    with interruption.keeping_the_plan(False):
        answer = highs.solve_mip(presolved.program, quietly, 0.0, **{"mip_max_nodes": _MOST_NODES, **options})
    return presolved.postsolve(answer).x if answer.found else None


def cheapest(program: Program, *plans: Floats | None) -> Floats | None:
    return min((plan for plan in plans if plan is not None), key=program.objective, default=None)
