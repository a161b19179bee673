"""MIPs with an integer for each plant and hour."""

import numpy as np
import pytest
from tests.solve.programs import Builder, matrix, reference

from epmpy.solve import highs, interior, interruption, lp, mip, neighbourhood, pieces, windows
from epmpy.solve.driver import solve
from epmpy.solve.matrix import SolveOptions
from epmpy.solve.program import Budget, Program
from epmpy.solve.proof import prove

HOURS = 30


def commitment(seed, with_a_build=False):
    """Two plants with minimum outputs and start costs, a reservoir for the whole period, and perhaps units to build."""
    rng, b = np.random.default_rng(seed), Builder()
    costs, water, before = [], [], [None, None]
    if with_a_build:
        capacity = b.column()
        b.row([(capacity, 1), (b.column(upper=3, integer=True), -7)], 0, 0)
        costs.append((capacity, 300))
    for demand in rng.uniform(20, 130, HOURS):
        hydro, unserved = b.column(upper=25), b.column()
        supply = [(hydro, 1), (unserved, 1)]
        water.append((hydro, 1))
        costs.append((unserved, 500))
        if with_a_build:
            supply.append((new := b.column(), 1))
            b.row([(new, 1), (capacity, -1)], upper=0)
        for plant, (size, price) in enumerate([(70, 20), (50, 45)]):
            on, output, start = b.column(upper=1, integer=True), b.column(), b.column()
            b.row([(output, 1), (on, -size)], upper=0)
            b.row([(output, 1), (on, -0.4 * size)], lower=0)
            b.row([(start, 1), (on, -1), *([(before[plant], 1)] if before[plant] else [])], lower=0)
            before[plant] = on
            supply.append((output, 1))
            costs += [(output, price), (start, 100)]
        b.row(supply, lower=demand)
    b.row(water, upper=8 * HOURS)
    return b.minimise(b.total(costs))


@pytest.fixture
def as_if_large(monkeypatch):
    for module, name, value in [
        (lp, "PRESOLVE_FROM", 0),
        (interior, "FEWEST_NONZEROS", 1),
        (mip, "_COMMITMENT_FROM", 10),
        (windows, "_WINDOW", 50),
        (windows, "_MARGINS", (10, 40)),
        (windows, "LONG", 20),
        (pieces, "LONG", 20),
    ]:
        monkeypatch.setattr(module, name, value)


def assert_a_plan_with_a_true_gap(model, solution):
    program, optimum = Program.of(model), reference(Program.of(model))
    whole = solution.x[program.integrality > 0]
    assert np.array_equal(whole, np.round(whole))
    assert prove(program, solution.x, np.zeros(program.rows)).primal < 1e-9
    assert solution.objective * (1 - solution.gap) <= optimum * (1 + 1e-9)
    assert optimum * (1 - 1e-9) <= solution.objective <= 1.03 * optimum


@pytest.mark.parametrize("with_a_build", [False, True])
@pytest.mark.parametrize(("method", "most_fractions"), [("neighbourhood search", 5000), ("rolling windows", 0)])
def test_a_plan_is_found_near_the_relaxation(method, most_fractions, with_a_build, as_if_large, monkeypatch):
    monkeypatch.setattr(neighbourhood, "MOST_FRACTIONS", most_fractions)
    model = commitment(0, with_a_build)
    solution = solve(model, SolveOptions(gap=0.2))
    assert (solution.status, solution.details["solver"]["method"]) == ("optimal", method)
    assert_a_plan_with_a_true_gap(model, solution)


def test_what_is_built_is_told_from_what_is_switched(as_if_large):
    program = Program.of(commitment(0, with_a_build=True))
    is_left_out = (program.integrality > 0) & ~windows.operating_integers(program)
    assert np.flatnonzero(is_left_out).tolist() == [1]


def test_a_plan_outside_the_gap_is_improved_or_else_not_called_optimal(as_if_large, monkeypatch):
    model = commitment(1)
    assert solve(model, SolveOptions(gap=1e-8)).objective == pytest.approx(reference(Program.of(model)), rel=1e-7)
    monkeypatch.setattr(mip, "_LARGEST_SEARCH", 0)
    solution = solve(model, SolveOptions(gap=1e-8))
    assert solution.status == "feasible"
    assert "too large" in solution.details["solver"]["stopped"]
    assert not solution.details["solver"]["fallback"]
    assert_a_plan_with_a_true_gap(model, solution)


def test_a_window_without_a_plan_gives_none():
    # Two binaries add up to 1 and are equal: only halves do that.
    program = Program.of(matrix([[1, 1], [1, -1]], [(1, 1), (0, 0)], [(0, 1)] * 2, [1, 1], [1, 1]))
    relaxation = highs.solve_lp(program.relaxed(), Budget())
    assert windows.whole_levels(program, relaxation.x, Budget(), 0.1) is None
    assert not list(neighbourhood.plans(program, relaxation, 1.0, Budget(), 0.1))


def test_ctrl_c_in_a_later_neighbourhood_keeps_the_plan_of_the_first(as_if_large, monkeypatch):
    def interrupted_the_second_time(*arguments, **options):
        assert not interruption.keeps_plan()  # Or HiGHS would swallow it, and the search would go on.
        if searches:
            raise KeyboardInterrupt
        searches.append(solve_mip(*arguments, **options))
        return searches[0]

    solve_mip, searches, model = highs.solve_mip, [], commitment(1)
    monkeypatch.setattr(highs, "solve_mip", interrupted_the_second_time)
    monkeypatch.setattr(neighbourhood, "_WITHIN_REACH", np.inf)
    with interruption.keeping_the_plan():
        solution = solve(model, SolveOptions(gap=1e-8))
    assert (solution.status, solution.details["solver"]["stopped"]) == ("feasible", "interrupted")
    assert_a_plan_with_a_true_gap(model, solution)
