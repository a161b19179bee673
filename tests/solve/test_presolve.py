import numpy as np
import pytest
from hypothesis import given, settings
from scipy.sparse import csr_array
from tests.solve.programs import INF, degenerate, expansion, matrix, reference, seeds

from epmpy.solve import highs, sparse, team
from epmpy.solve.presolve import OPENING, RULES, Presolved, zeros
from epmpy.solve.program import Budget, Program
from epmpy.solve.proof import prove


def through(program, *rules):
    presolved = Presolved(program, *rules)
    if program.discrete:
        return presolved, presolved.postsolve(highs.solve_mip(presolved.program, Budget(), 0.0))
    return presolved, presolved.postsolve(highs.solve_lp(presolved.program, Budget()))


def assert_optimal(program, answer):
    assert answer.status == "optimal"
    assert program.objective(answer.x) == pytest.approx(reference(program), rel=1e-8, abs=1e-6)
    assert prove(program, answer.x, answer.y).holds


@pytest.mark.sampled(2)
@pytest.mark.parametrize("rule", dict.fromkeys([zeros.zero_columns, *RULES]), ids=lambda rule: rule.__name__)
def test_each_reduction_keeps_the_optimum_and_valid_duals(rule):
    applied = 0
    for seed in range(150):
        program = Program.of(degenerate(seed) if seed >= 10 else expansion(seed))
        presolved, answer = through(program, [rule], [])
        assert_optimal(program, answer)
        applied += bool(presolved.removed)
    assert applied >= 5


@settings(max_examples=150)
@given(seeds)
def test_all_reductions_together_on_degenerate_programs(seed):
    program = Program.of(degenerate(seed))
    assert_optimal(program, through(program)[1])


@settings(max_examples=30)
@given(seeds)
def test_all_reductions_together_on_planning_models(seed):
    program = Program.of(expansion(seed))
    presolved, answer = through(program)
    assert_optimal(program, answer)
    assert presolved.program.rows < 0.7 * program.rows


def test_pooling_keeps_the_optimum_and_valid_duals():
    applied = 0
    for seed in range(20):
        program = Program.of(expansion(seed, plants=6))
        presolved, answer = through(program, [], OPENING)
        assert_optimal(program, answer)
        applied += presolved.removed["twin_units"] > 0
    assert applied == 20


@settings(max_examples=60)
@given(seeds)
def test_plants_that_differ_in_one_number_are_not_pooled_as_twins(seed):
    model, rng = expansion(seed, zones=1, plants=6, years=1), np.random.default_rng(seed)
    model.a.data[rng.integers(model.a.nnz, size=12)] *= 0.5
    program = Program.of(model)
    assert_optimal(program, through(program, [], OPENING)[1])


@given(seeds)
def test_reductions_keep_the_optimum_of_a_mip(seed):
    program = Program.of(degenerate(seed, integers=True))
    answer = through(program)[1]
    assert program.objective(answer.x) == pytest.approx(reference(program), abs=1e-5)
    whole = answer.x[program.integrality > 0]
    assert whole == pytest.approx(np.round(whole), abs=1e-6)
    assert prove(program, answer.x, np.zeros(program.rows)).primal < 1e-6


@settings(max_examples=150)
@given(seeds)
def test_reductions_do_not_solve_what_has_no_optimum(seed):
    given_matrix, rng = degenerate(seed), np.random.default_rng(seed)
    shift = rng.integers(-2, 3, len(given_matrix.row_lower)) * (rng.random() < 0.7)
    given_matrix.row_lower += shift
    given_matrix.row_upper += shift
    given_matrix.cost += rng.integers(-1, 2, len(given_matrix.cost))
    program = Program.of(given_matrix)
    assert through(program)[1].status == highs.solve_lp(program, Budget(), presolve="off").status


def test_rows_that_force_a_column_both_ways_are_infeasible():
    both = matrix([[1, 1, 0], [1, 0, 1]], [(-INF, 0), (2, INF)], [(0, 1)] * 3, [1, 1, 1])
    assert through(Program.of(both))[1].status == "infeasible"


@pytest.mark.parametrize("seed", range(3))
def test_twins_are_pooled_however_the_matrix_is_ordered(seed):
    program, rng = Program.of(expansion(seed, plants=6, hours=24)), np.random.default_rng(seed)
    shuffled = program.part(rng.permutation(program.rows), rng.permutation(program.columns))
    presolved, answer = through(shuffled, [], OPENING)
    assert_optimal(shuffled, answer)
    assert presolved.removed["twin_units"] >= Presolved(program, [], OPENING).removed["twin_units"] > 0


def test_zeros_spread_from_row_to_row_and_get_their_duals():
    # x <= 0, y <= x, and y + z >= 1. A unit more of x's limit saves z's cost of 5, less 1 for x and 2 for y.
    rows = [(-INF, 0), (-INF, 0), (1, INF)]
    program = Program.of(matrix([[1, 0, 0], [-1, 1, 0], [0, 1, 1]], rows, [(0, INF)] * 3, [1, 2, 5]))
    presolved, answer = through(program, [], [zeros.zero_columns])
    assert presolved.program.a.shape == (1, 1)
    assert (answer.x.tolist(), answer.y.tolist()) == ([0, 0, 1], [-2, -3, 5])


def test_blocks_and_threads_do_not_change_the_reduced_program(monkeypatch):
    program = Program.of(expansion(0, plants=6))
    whole = Presolved(program).program
    monkeypatch.setattr(sparse, "_BLOCK", 150)
    with team.of(2):
        presolved, answer = through(program)
        assert_optimal(program, answer)
    assert (presolved.program.a != whole.a).nnz == 0
    assert np.array_equal(presolved.program.col_upper, whole.col_upper)


@pytest.mark.parametrize("lengths", [[1, 9], [9, 0, 0], [0, 0, 4, 9, 1], [3, 3, 3]])
def test_blocks_cover_every_row_once_and_none_is_empty(lengths, monkeypatch):
    monkeypatch.setattr(sparse, "_BLOCK", 3)
    a = csr_array(np.arange(9) < np.array(lengths)[:, None])
    blocks = sparse.by_blocks(a, lambda block, rows: np.diff(block.indptr).tolist())
    assert all(blocks)
    assert [length for block in blocks for length in block] == lengths
