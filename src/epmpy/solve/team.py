"""Threads that share the pieces of one job.

How a job is cut into pieces depends on its size alone, and results are combined in the order of the pieces. So the
number of threads changes no digit.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from itertools import pairwise
from threading import Semaphore
from typing import Any, TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")

MOST_PIECES = 16
_SMALLEST_SPAN = 60_000
"""Waking a thread takes about as long as a pass over so many numbers."""


class Team:
    """The calling thread is one of the workers. The others end when the team is no longer used."""

    def __init__(self, workers: int = 1) -> None:
        self._idle = Semaphore(workers - 1)
        """A job within a job gets only the threads that have nothing to do."""
        self._others = ThreadPoolExecutor(max(workers - 1, 1))

    def map(self, work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
        """Each worker takes the next piece when it is free. If one fails, no further piece is begun."""
        results: list[Any] = [None] * len(pieces)
        waiting = iter(range(len(pieces)))

        def take_pieces() -> None:
            try:
                for number in waiting:
                    results[number] = work(pieces[number])
            finally:
                list(waiting)

        def lend_a_hand() -> None:
            try:
                take_pieces()
            finally:
                self._idle.release()

        others: list[Future[None]] = []
        while len(others) < len(pieces) - 1 and self._idle.acquire(blocking=False):
            others.append(self._others.submit(copy_context().run, lend_a_hand))
        take_pieces()
        for other in others:
            other.result()
        return results

    def each(self, *jobs: Callable[[], Result]) -> list[Result]:
        return self.map(lambda job: job(), jobs)

    def over(self, length: int, work: Callable[..., Result], *arguments: object) -> list[Result]:
        """Call ``work(*arguments, start, stop)`` for spans that cover ``range(length)``."""
        count = min(max(length // _SMALLEST_SPAN, 1), MOST_PIECES)
        spans = list(pairwise(length * number // count for number in range(count + 1)))
        return self.map(lambda span: work(*arguments, *span), spans)


_ALONE = Team()
_current = ContextVar("team", default=_ALONE)


def current() -> Team:
    """The team of the solve that is under way."""
    return _current.get()


@contextmanager
def of(workers: int) -> Iterator[None]:
    token = _current.set(Team(workers))
    try:
        yield
    finally:
        _current.reset(token)
