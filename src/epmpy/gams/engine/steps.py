"""The ways to give labels to running indices that have none yet: by a relation, by sameAs, or by a range."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

import numpy as np

from epmpy.gams import limits
from epmpy.gams.engine import bound as b
from epmpy.gams.engine.frame import Frame
from epmpy.gams.engine.keys import Keys, Rows
from epmpy.gams.engine.labels import ABSENT, Codes
from epmpy.gams.engine.support import Evaluator, Relation
from epmpy.gams.location import GamsError
from epmpy.solve.matrix import Floats

Indexer = Callable[[b.Term, Frame], Codes]
Slots = frozenset[b.Slot]


class TooManyTuples(Exception):
    pass


def check_size(tuples: float) -> None:
    if tuples > limits.TUPLES:
        raise TooManyTuples(tuples)


def _spread(frame: Frame, starts: Rows, counts: Rows) -> tuple[Frame, Rows]:
    """For a run of numbers on each row: the row as often as its run is long, and the numbers."""
    ends = np.cumsum(counts, dtype=np.int64)
    check_size(total := int(ends[-1]))
    elements = np.repeat((starts - ends + counts).astype(np.int32), counts)
    elements += np.arange(total, dtype=np.int32)
    return frame.repeat(counts), elements


def _slot_of(term: b.Term, unbound: Slots) -> b.Slot | None:
    """The index that a term gives labels to, when the term's own label is known."""
    if isinstance(term, b.Shift) and not term.offset.slots & unbound:
        term = term.start
    return term if isinstance(term, b.Slot) else None


def fan_out(relation: Relation, unbound: Slots) -> float:
    """About how many tuples each row becomes. Infinite if the relation cannot be joined yet."""
    estimate = float(relation.keys.count)
    for position, term in enumerate(relation.terms):
        if not term.slots & unbound:
            known = term.over.keys.count if isinstance(term, b.Slot) and term.over else 0
            estimate /= known or max(1, relation.keys.project((position,)).count)
        elif _slot_of(term, unbound) is None:
            return inf
    return estimate


def join(frame: Frame, relation: Relation, unbound: Slots, codes: Indexer) -> Frame:
    terms, keys = relation.terms, relation.keys
    known = tuple(i for i, term in enumerate(terms) if not term.slots & unbound)
    fresh = [(slot, i) for i, term in enumerate(terms) if i not in known and (slot := _slot_of(term, unbound))]
    if known:
        heads, order, starts = keys.groups(known)
        group = np.broadcast_to(heads.find([codes(terms[i], frame) for i in known]), frame.size)
        frame, found = _spread(frame, starts[group], np.where(group >= 0, starts[group + 1] - starts[group], 0))
        found = order[found]
        columns = [keys.columns[i][found] for _, i in fresh]
    else:
        check_size(frame.size * keys.count)
        columns, frame = [np.tile(keys.columns[i], frame.size) for _, i in fresh], frame.repeat(keys.count)
    keep = np.ones(frame.size, dtype=bool)
    for (slot, position), labels in zip(fresh, columns, strict=True):
        if isinstance(term := terms[position], b.Shift) and frame.size:
            back = b.Shift(slot, term.along, b.Total((term.offset,), (-1,)), term.circular, at=term.at)
            labels = codes(back, Frame(frame.size, {slot: labels}, frame, np.arange(frame.size)))
            keep &= labels != ABSENT
        if frame.own.setdefault(slot, labels) is not labels:
            keep &= frame.own[slot] == labels
    return frame if keep.all() else frame.take(np.flatnonzero(keep))


def copy_of(test: b.Node, unbound: Slots) -> tuple[b.Slot, b.Term] | None:
    """For ``sameAs``: the index without labels, and the term whose labels it must take."""
    if isinstance(test, b.SameAs):
        for slot, other in ((test.left, test.right), (test.right, test.left)):
            if isinstance(slot, b.Slot) and slot in unbound and not other.slots & unbound:
                return slot, other
    return None


@dataclass
class Window:
    """For each row, a run of the members of a set, once those are sorted by some measure."""

    slot: b.Slot
    members: Codes
    starts: Rows
    counts: Rows

    def join(self, frame: Frame) -> Frame:
        frame, found = _spread(frame, self.starts, self.counts)
        frame.own[self.slot] = self.members[found]
        return frame


def window(
    frame: Frame, slot: b.Slot, members: Keys, tests: list[b.Node], unbound: Slots, value: Evaluator
) -> Window | None:
    """The members that comparisons such as ``ord(t) < ord(s) + n(g)`` allow. It may hold a few too many."""
    measure, lowest, highest = None, np.full(frame.size, -inf), np.full(frame.size, inf)
    for op, own, other in _comparisons(frame, slot, members, tests, unbound, value):
        measure = own if measure is None else measure
        if np.array_equal(own, -measure):
            op, other = {"<": ">", ">": "<", "=": "="}[op], -other
        elif not np.array_equal(own, measure):
            continue
        slack = 1e-9 * (1 + np.abs(other))
        lowest = lowest if op == "<" else np.maximum(lowest, other - slack)
        highest = highest if op == ">" else np.minimum(highest, other + slack)
    if measure is None:
        return None
    order = np.argsort(measure, kind="stable")
    starts, ends = np.searchsorted(measure[order], lowest), np.searchsorted(measure[order], highest, side="right")
    return Window(slot, members.columns[0][order], starts, np.maximum(ends - starts, 0))


def _comparisons(
    frame: Frame, slot: b.Slot, members: Keys, tests: list[b.Node], unbound: Slots, value: Evaluator
) -> Iterator[tuple[str, Floats, Floats]]:
    """Each test that can be written as: a measure of the member, a sign, a value for the row."""
    alone = Frame(members.count, {slot: members.columns[0]})
    for test in tests:
        if not (isinstance(test, b.Operation) and test.op in ("<", "<=", ">", ">=", "=")):
            continue
        if test.slots & unbound != {slot}:
            continue
        terms = [*_summands(test.left, 1), *_summands(test.right, -1)]
        if any(slot in term.slots and len(term.slots) > 1 for _, term in terms):
            continue
        try:
            own = sum((sign * value(t, alone) for sign, t in terms if slot in t.slots), np.zeros(alone.size))
            other = sum((-sign * value(t, frame) for sign, t in terms if slot not in t.slots), np.zeros(frame.size))
        except GamsError:
            continue
        if np.isfinite(own).all() and np.isfinite(other).all():
            yield test.op[0], own, other


def _summands(node: b.Node, sign: int) -> Iterator[tuple[int, b.Node]]:
    if isinstance(node, b.Total):
        for inner, term in zip(node.signs, node.terms, strict=True):
            yield from _summands(term, sign * inner)
    else:
        yield sign, node
