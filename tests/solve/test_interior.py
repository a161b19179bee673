import numpy as np
import pytest
from hypothesis import given, settings
from scipy.sparse import block_diag, csc_array, eye_array, hstack, random_array
from tests.solve.programs import INF, degenerate, matrix, planning, reference, seeds

from epmpy.solve import crossover, interior, team
from epmpy.solve.interior import analysis, method, supernodes
from epmpy.solve.interior.analysis import Analysis
from epmpy.solve.interior.face import OptimalFace
from epmpy.solve.interior.normal_equations import NormalEquations
from epmpy.solve.interior.rounding import Candidate
from epmpy.solve.interior.standard_form import StandardForm
from epmpy.solve.program import Budget, Program
from epmpy.solve.proof import prove
from epmpy.solve.team import Team


@pytest.fixture
def many_branches(monkeypatch):
    monkeypatch.setattr(supernodes, "_SHORTEST_BRANCH", 1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_factorisation_solves_newtons_equations(seed, many_branches):
    rng, a = np.random.default_rng(seed), StandardForm(planning(seed)).a
    if seed % 2:  # Scattered columns make fronts that are large enough for LAPACK, and dense ones make negative pivots.
        more = (random_array((a.shape[0], count), density=share, rng=rng) for count, share in ((150, 0.01), (30, 0.2)))
        a = csc_array(hstack([a, *more]))
    found = Analysis.of(a)
    assert len(found.layout.runs) > 3
    a = a[:, found.columns]
    weights, dual, primal = (
        10 ** rng.uniform(-2, 2, a.shape[1]),
        rng.normal(size=a.shape[1]),
        np.zeros(found.a.shape[0]),
    )
    primal[found.position] = rng.normal(size=a.shape[0])
    system = NormalEquations(found, Team(2))
    system.factorise(weights, 0.0)
    dx, dy = system.solve(dual, primal)
    assert a @ dx == pytest.approx(primal[found.position], abs=1e-6)
    assert a.T @ dy[found.position] - dx / weights == pytest.approx(dual, abs=1e-6)


def test_the_number_of_threads_changes_no_digit(many_branches, monkeypatch):
    monkeypatch.setattr(team, "_SMALLEST_SPAN", 100)
    answers = []
    for workers in (1, 3):
        with team.of(workers):
            answers.append(interior.solve(planning(0), Budget()))
    assert np.array_equal(answers[0].x, answers[1].x)
    assert np.array_equal(answers[0].y, answers[1].y)


@settings(max_examples=8)
@given(seeds)
def test_planning_models_reach_the_optimum(seed):
    program = planning(seed)
    centre = interior.solve(program, Budget())
    assert program.objective(centre.x) - program.offset == pytest.approx(reference(program), rel=1e-8)
    assert prove(program, centre.x, centre.y).holds


def test_only_columns_that_differ_between_optima_are_tied():
    # The first two share a load of 6 at one price. The third alone meets a load of 2, and the fourth is too dear.
    program = Program.of(matrix([[1, 1, 0, 0], [0, 0, 1, 1]], [(6, 6), (2, 2)], [(0, 10)] * 4, [1, 1, 1, 2]))
    assert list(interior.solve(program, Budget()).tied) == [True, True, False, False]


def test_every_kind_of_bound_gives_the_optimum_or_no_answer():
    solved = 0
    for seed in range(60):
        program = Program.of(degenerate(seed))
        if centre := interior.solve(program, Budget()):
            assert program.objective(centre.x) == pytest.approx(reference(program), abs=1e-4)
            solved += 1
    assert solved >= 55


@pytest.mark.parametrize(
    "without_optimum",
    [
        matrix([[1, -1], [-1, 1]], [(1, INF)] * 2, [(0, INF)] * 2, [1, 1]),
        matrix([[1, -1]], [(0, 1)], [(0, INF)] * 2, [-1, 0]),
    ],
    ids=["infeasible", "unbounded"],
)
def test_a_program_without_an_optimum_is_left_to_highs(without_optimum):
    assert interior.solve(Program.of(without_optimum), Budget()) is None


def test_a_matrix_whose_factor_would_fill_up_is_left_to_highs(monkeypatch):
    monkeypatch.setattr(analysis, "_FREE_ENTRIES", 0)
    scattered = random_array((2000, 4000), density=0.003, rng=np.random.default_rng(0))
    assert Analysis.of(csc_array(hstack([scattered, eye_array(2000)]))) is None
    assert Analysis.of(StandardForm(planning(0)).a) is not None


def test_a_lost_pivot_raises_the_floor_and_costs_no_accuracy():
    # The 30 rows differ in one entry each, whose weight is far below the rounding error of the shared entries.
    shared = np.random.default_rng(0).uniform(0.5, 2, (30, 1)) * np.ones((30, 3000))
    a = csc_array(np.c_[shared, np.eye(30)])
    system = NormalEquations(found := Analysis.of(a), Team())
    system.pivot_floor = 1e-20
    system.factorise(np.r_[np.random.default_rng(1).uniform(1e8, 1e9, 3000), np.full(30, 1e-9)][found.columns], 0.0)
    assert 1e-20 < system.pivot_floor < 1e-12
    wanted = system.a @ np.r_[np.ones(3000), np.zeros(30)][found.columns]
    dx, _ = system.solve_refined(np.zeros(a.shape[1]), wanted)
    assert system.a @ dx == pytest.approx(wanted, rel=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_a_converged_point_is_kept_when_its_bounds_are_misjudged(seed, monkeypatch):
    def misjudging(form, at_zero, at_upper):
        columns, rows = sides(form, at_zero, at_upper)
        columns[np.flatnonzero(columns == 0)[::50]] = -1
        return columns, rows

    sides, program = StandardForm.sides, planning(seed)
    monkeypatch.setattr(StandardForm, "sides", misjudging)
    monkeypatch.setattr(OptimalFace, "nearest_to", lambda _, x: x)
    iterate = method.start(program, Team())
    optimum = method.finish(program, iterate, Budget())
    assert Candidate.of(program, iterate).rounded_error > 1e-3
    corner = crossover.least_active(program, optimum, Budget())
    for x in (optimum.x, corner.x):
        assert prove(program, x, optimum.y).holds
        assert program.objective(x) - program.offset == pytest.approx(reference(program), rel=1e-7)
    assert np.mean(optimum.x == program.col_lower) > 0.1  # What can be rounded still is.


def test_independent_parts_are_solved_apart_and_joined(monkeypatch):
    monkeypatch.setattr(interior, "_SMALLEST_PART", 500)
    halves = planning(1), planning(2)
    names = "row_lower", "row_upper", "col_lower", "col_upper", "cost", "integrality"
    vectors = (np.concatenate([getattr(half, name) for half in halves]) for name in names)
    both = Program(block_diag([half.a for half in halves], format="csr"), *vectors)
    both = both.part(*map(np.random.default_rng(0).permutation, both.a.shape))
    optimum = interior.solve(both, Budget())
    assert both.objective(optimum.x) == pytest.approx(sum(map(reference, halves)), rel=1e-8)
    assert prove(both, optimum.x, optimum.y).holds


def test_rounding_errors_among_the_entries_do_not_change_the_scaling():
    clean = matrix([[100, 1, 0], [0, 4, 8]], [(1, 1)] * 2, [(0, INF)] * 3, [1, 1, 1])
    noisy = matrix([[100, 1, 1e-16], [0, 4, 8]], [(1, 1)] * 2, [(0, INF)] * 3, [1, 1, 1])
    assert np.array_equal(StandardForm(Program.of(clean)).factor, StandardForm(Program.of(noisy)).factor)
