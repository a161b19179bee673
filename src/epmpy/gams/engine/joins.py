"""The tuples of a scope, found by joining its sets in the order that keeps the work smallest."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import prod

import numpy as np

from epmpy.gams import limits
from epmpy.gams.engine import bound as b
from epmpy.gams.engine import planner, steps
from epmpy.gams.engine.frame import Frame
from epmpy.gams.engine.keys import distinct
from epmpy.gams.engine.steps import Indexer, Slots
from epmpy.gams.engine.support import NEVER, Either, Evaluator, Hint, Relation
from epmpy.gams.location import GamsError

SMALL = 2000
"""Up to this many tuples, visiting them all is quicker than planning."""
GAIN = 3.0
"""Alternatives are joined one by one where that visits this many times fewer tuples."""


@dataclass
class _Pending:
    """Conditions not yet applied. Hints may be applied or not, and the result is the same."""

    relations: list[Relation]
    tests: list[b.Node]
    hints: set[Relation | b.Node] = field(default_factory=set)
    choices: list[Either] = field(default_factory=list)
    failed: list[b.Node] = field(default_factory=list)
    """Tests that met an undefined value, perhaps on tuples that other conditions exclude."""

    def plus(self, hints: list[Hint], without: Either | None = None) -> "_Pending":
        known = {(id(relation.keys), *map(id, relation.terms)) for relation in self.relations}
        relations = [h for h in hints if isinstance(h, Relation) and (id(h.keys), *map(id, h.terms)) not in known]
        tests = [hint for hint in hints if isinstance(hint, b.Node) and hint not in self.tests]
        choices = [hint for hint in (*self.choices, *hints) if isinstance(hint, Either) and hint is not without]
        optional = {*self.hints, *relations, *tests}
        return _Pending(self.relations + relations, self.tests + tests, optional, choices, list(self.failed))


class Join:
    def __init__(self, scope: b.Scope, value: Evaluator, codes: Indexer) -> None:
        self.scope, self.value, self.codes = scope, value, codes

    def run(self, base: Frame, hints: Callable[[], list[Hint]]) -> Frame:
        unbound, pending = frozenset(self.scope.running), _Pending([], [])
        for condition in self.scope.conditions:
            if isinstance(condition, b.Lookup) and not condition.suffix:
                pending.relations.append(Relation(condition.symbol.keys, condition.terms))
            else:
                pending.tests.append(condition)
        frame = self._filter(base.child(np.arange(base.size, dtype=np.int32)), pending, unbound)
        if frame.size and frame.size * planner.estimate(pending.relations, unbound) > SMALL:
            pending = pending.plus(hints())
        try:
            return self._complete(frame, pending, unbound)
        except steps.TooManyTuples as error:
            reason = f"this runs over {error.args[0]:,.0f} tuples, more than the limit of {limits.TUPLES:,}."
            raise GamsError(f"{reason} Restrict it with a condition.", self.scope.at) from None

    def _complete(self, frame: Frame, pending: _Pending, unbound: Slots) -> Frame:
        if NEVER in pending.choices:
            frame = frame.take(np.arange(0))
        frame = self._filter(frame, pending, unbound)
        if frame.size and (choice := _best_choice(pending, unbound)):
            return self._union([self._complete(frame, pending.plus(x, choice), unbound) for x in choice.branches])
        while unbound and frame.size:
            frame = self._step(frame, pending, unbound)
            unbound = unbound.difference(frame.own)
            frame = self._filter(frame, pending, unbound)
        for test in pending.failed:
            frame = _kept(frame, self.value(test, frame) != 0)
        frame.own |= {slot: np.empty(0, dtype=np.int32) for slot in unbound}
        return frame

    def _filter(self, frame: Frame, pending: _Pending, unbound: Slots) -> Frame:
        """Apply each condition whose indices all have labels."""
        conditions: list[Relation | b.Node] = [*pending.relations, *pending.tests]
        ready = [condition for condition in conditions if not condition.slots & unbound]
        pending.relations = [relation for relation in pending.relations if relation.slots & unbound]
        pending.tests = [test for test in pending.tests if test.slots & unbound]
        for condition in ready:
            if not frame.size or (condition in pending.hints and not unbound):
                continue
            try:
                if isinstance(condition, Relation):
                    frame = _kept(frame, condition.keys.find([self.codes(t, frame) for t in condition.terms]) >= 0)
                else:
                    frame = _kept(frame, self.value(condition, frame) != 0)
            except GamsError:
                if condition not in pending.hints:
                    if isinstance(condition, Relation):
                        raise
                    pending.failed.append(condition)
        return frame

    def _step(self, frame: Frame, pending: _Pending, unbound: Slots) -> Frame:
        for test in pending.tests:
            if copy := steps.copy_of(test, unbound):
                labels = np.broadcast_to(self.codes(copy[1], frame), frame.size)
                return frame.take(np.arange(frame.size), {copy[0]: labels})
        best = planner.next_relation(frame.size, pending.relations, unbound, self.scope.running)
        size = frame.size * steps.fan_out(best, unbound)
        if size > SMALL or frame.size > SMALL:
            window = min(self._windows(frame, pending, unbound), key=lambda w: w.counts.sum(), default=None)
            if window and window.counts.sum() < size:
                return window.join(frame)
            if not pending.tests and sum(len(r.terms) for r in pending.relations) == len(unbound):
                steps.check_size(frame.size * prod(float(relation.keys.count) for relation in pending.relations))
        pending.relations.remove(best)
        return steps.join(frame, best, unbound, self.codes)

    def _windows(self, frame: Frame, pending: _Pending, unbound: Slots) -> list[steps.Window]:
        found = []
        for slot in self.scope.running:
            sets = [relation.keys for relation in pending.relations if relation.terms == (slot,)]
            if slot in unbound and sets and pending.tests:
                members = min(sets, key=lambda keys: keys.count)
                found.append(steps.window(frame, slot, members, pending.tests, unbound, self.value))
        return [window for window in found if window]

    def _union(self, frames: list[Frame]) -> Frame:
        origin = np.concatenate([frame.origin for frame in frames])
        own = {slot: np.concatenate([frame.own[slot] for frame in frames]) for slot in self.scope.running}
        rows, _ = distinct([(origin + 1).astype(np.int32), *own.values()], len(origin))
        return Frame(len(origin), own, frames[0].base, origin).take(rows)


def _kept(frame: Frame, mask: np.ndarray) -> Frame:
    return frame if mask.all() else frame.take(np.flatnonzero(mask))


def _best_choice(pending: _Pending, unbound: Slots) -> Either | None:
    """Alternatives that are worth joining one by one."""
    if not pending.choices:
        return None

    def size(choice: Either) -> float:
        return sum(planner.estimate(pending.plus(branch).relations, unbound) for branch in choice.branches)

    best = min(pending.choices, key=size)
    return best if GAIN * size(best) < planner.estimate(pending.relations, unbound) else None
