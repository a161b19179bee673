"""What Ctrl-C does to the search of a MIP.

As a rule it stops everything, as in any program: a batch of scenarios must not go on to its next one. But whoever waits
for a single MIP wants its best plan so far. A second Ctrl-C, after the search, stops that run too.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from epmpy.solve.program import Answer

log = logging.getLogger("epmpy")

_keeps_plan = ContextVar("keeps_plan", default=False)


@contextmanager
def keeping_the_plan(keeps: bool = True) -> Iterator[None]:
    """Within this block, Ctrl-C ends a search that has a plan as its time limit would.

    A small search within a large one turns that off, as its plan is not one of the whole.
    """
    token = _keeps_plan.set(keeps)
    try:
        yield
    finally:
        _keeps_plan.reset(token)


def keeps_plan() -> bool:
    return _keeps_plan.get()


def kept(plan: Answer) -> Answer:
    log.info("Stopping with the best plan so far. Press Ctrl-C again to stop without results.")
    return replace(plan, reason="interrupted", interrupted=True)
