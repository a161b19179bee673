import threading

import pytest

from epmpy.solve import team


def test_two_workers_take_pieces_at_once_and_results_keep_their_order():
    both_are_here = threading.Barrier(2, timeout=30)

    def doubled(number):
        both_are_here.wait()
        return 2 * number

    assert team.Team(2).map(doubled, range(6)) == [0, 2, 4, 6, 8, 10]


def test_a_job_within_a_job_does_not_wait_for_a_busy_thread():
    with team.of(2):
        sums = team.current().map(lambda count: sum(team.current().map(abs, range(-count, 0))), [2, 3, 4])
    assert sums == [3, 6, 10]


def test_a_failure_reaches_the_caller_and_ends_the_job():
    begun = []

    def inverse(number):
        begun.append(number)
        return 1 / number

    with pytest.raises(ZeroDivisionError):
        team.Team(1).map(inverse, [1, 0, 2])
    assert begun == [1, 0]
    with pytest.raises(ZeroDivisionError):
        team.Team(3).map(inverse, [1, 2, 3, 0])
