"""Tuples of label codes, held as columns: sorting them, finding them and grouping them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod

import numpy as np
from numpy.typing import NDArray

from epmpy.gams.engine.labels import Codes

Rows = NDArray[np.integer]
Columns = Sequence[Codes]

# Twenty of these can be added without overflow, so one missing label makes the whole packed number negative.
CAPACITY = 2**57
AT_ONCE = 2**15
"""Rows in one pass. Small temporaries stay in the cache, and fresh memory costs more than the arithmetic."""


def occurring(parts: Iterable[Rows], size: int) -> NDArray[np.bool_]:
    """Which of the numbers below ``size`` occur in any of the parts."""
    marks = np.zeros(size, dtype=bool)
    for numbers in parts:
        for start in range(0, len(numbers), AT_ONCE):
            marks[numbers[start : start + AT_ONCE].astype(np.intp)] = True
    return marks


def fits_a_table(span: int, count: int) -> bool:
    return span <= 8 * count + 4096


class _Ranks:
    """What a label in one position adds to the packed number: ``stride`` times its rank among the marked labels."""

    def __init__(self, marks: NDArray[np.bool_], stride: np.integer, missing: int) -> None:
        self.table = np.where(marks, (np.cumsum(marks) - 1) * stride, missing).astype(stride.dtype)
        self.stride, self.first = stride, int(np.argmax(marks))
        self.gap = self.first + int(np.argmin(marks[self.first :]))

    def of(self, labels: Codes) -> Rows:
        """The members of a set are often numbered in a row, and then arithmetic is quicker than the table."""
        if len(labels) > 1000 and self.first <= labels.min() and labels.max() < self.gap:
            return (labels - self.first) * self.stride
        return self.table.take(labels, mode="clip")


class Packing:
    """Turns each tuple into one number below ``span`` that sorts as the tuple does.

    A tuple with a label that the original columns lack in that position gets a negative number.
    """

    def __init__(self, columns: Columns) -> None:
        present = [occurring([column], int(column.max(initial=0)) + 2) for column in columns]
        counts = [max(1, int(np.count_nonzero(marks))) for marks in present]
        self.span, self._head, self._ranks = prod(counts), None, list[_Ranks]()
        if self.span >= CAPACITY:
            cut = max(2, len(columns) // 2)
            self._head = Keys.of(columns[:cut], len(columns[0]))[0]
            self._tail = Packing(self._shortened(columns))
            self.span = self._tail.span
            return
        self._type: type[np.integer] = np.int32 if self.span * (len(columns) + 1) < 2**31 else np.int64
        stride = self.span
        for marks, count in zip(present, counts, strict=True):
            stride //= count
            self._ranks.append(_Ranks(marks, self._type(stride), -self.span))

    def _shortened(self, columns: Columns) -> Columns:
        assert self._head is not None
        cut = len(self._head.columns)
        return [(self._head.find(columns[:cut]) + 1).astype(np.int32), *columns[cut:]]

    def pack(self, columns: Columns) -> Rows:
        if self._head is not None:
            return self._tail.pack(self._shortened(columns))
        packed: Rows = np.zeros(min(map(len, columns)) and max(map(len, columns)), dtype=self._type)
        for start in range(0, len(packed), AT_ONCE):
            part = slice(start, start + AT_ONCE)
            for ranks, column in zip(self._ranks, columns, strict=True):
                packed[part] += ranks.of(column[part] if len(column) > 1 else column)
        return packed


def ascending(columns: Columns, count: int) -> bool:
    """Whether each tuple sorts after the one before it."""
    for start in range(0, count - 1, AT_ONCE):
        rising = np.zeros(min(AT_ONCE, count - 1 - start), dtype=bool)
        for column in columns[::-1]:
            part = column[start : start + AT_ONCE + 1]
            rising &= part[1:] == part[:-1]
            rising |= part[1:] > part[:-1]
        if not rising.all():
            return False
    return True


def distinct(columns: Columns, count: int) -> tuple[Rows, Rows]:
    """The last row of each distinct tuple, in sorted order, and for each row its place among those."""
    if count <= 1 or not columns:
        return np.arange(count)[-1:], np.zeros(count, dtype=np.int32)
    if ascending(columns, count):
        return np.arange(count, dtype=np.int32), np.arange(count, dtype=np.int32)
    packing = Packing(columns)
    packed = packing.pack(columns)
    if fits_a_table(packing.span, count):
        table = np.full(packing.span, -1, dtype=np.int32)
        table[packed] = np.arange(count, dtype=np.int32)
        used = np.flatnonzero(table >= 0)
        last = table[used]
        table[used] = np.arange(len(used), dtype=np.int32)
        return last, table[packed]
    order = np.argsort(packed, kind="stable")
    changes = np.diff(packed[order]) != 0
    places = np.zeros(count, dtype=np.int32)
    places[order[1:]] = np.cumsum(changes, dtype=np.int32)
    return order[np.append(changes, True)], places


class Keys:
    """Distinct tuples in sorted order. They never change, so every index on them is built once."""

    def __init__(self, columns: Columns, count: int) -> None:
        self.columns, self.count = tuple(columns), count
        self._projections: dict[tuple[int, ...], Keys] = {}
        self._groups: dict[tuple[int, ...], tuple[Keys, Rows, Rows]] = {}

    @staticmethod
    def empty(dimension: int) -> "Keys":
        return Keys([np.empty(0, dtype=np.int32)] * dimension, 0)

    @staticmethod
    def of(columns: Columns, count: int) -> tuple["Keys", Rows]:
        """The distinct tuples of some rows, and for each row its place among them."""
        last, places = distinct(columns, count)
        return Keys([column[last] for column in columns], len(last)), places

    @staticmethod
    def union(parts: Sequence["Keys"], dimension: int) -> "Keys":
        parts = list({id(part): part for part in parts if part.count}.values())
        if len(parts) <= 1:
            return parts[0] if parts else Keys.empty(dimension)
        columns = [np.concatenate([part.columns[i] for part in parts]) for i in range(dimension)]
        return Keys.of(columns, sum(part.count for part in parts))[0]

    def take(self, rows: Rows) -> "Keys":
        return Keys([column[rows] for column in self.columns], len(rows))

    def tuples(self) -> list[tuple[int, ...]]:
        return list(zip(*(c.tolist() for c in self.columns), strict=True)) if self.columns else [()] * self.count

    @cached_property
    def _index(self) -> tuple[Packing, NDArray[np.integer], bool]:
        packing = Packing(self.columns)
        packed = packing.pack(self.columns)
        if not fits_a_table(packing.span, self.count):
            return packing, packed, False
        table = np.full(packing.span + 1, -1, dtype=np.int32)
        table[packed + 1] = np.arange(self.count, dtype=np.int32)
        return packing, table, True

    def find(self, columns: Columns) -> Rows:
        """The row of each tuple, or -1. A column of length one stands for that label throughout."""
        if not self.count or not columns:
            return np.full(np.broadcast_shapes((1,), *(column.shape for column in columns)), self.count - 1)
        packing, index, is_table = self._index
        packed = packing.pack(columns)
        if is_table:
            packed += 1
            return index[np.maximum(packed, 0, out=packed)]
        rows = np.searchsorted(index, packed)
        return np.where(index.take(rows, mode="clip") == packed, rows, -1)

    def project(self, positions: tuple[int, ...]) -> "Keys":
        if len(positions) == len(self.columns):
            return self
        if positions not in self._projections:
            self._projections[positions] = Keys.of([self.columns[p] for p in positions], self.count)[0]
        return self._projections[positions]

    def groups(self, positions: tuple[int, ...]) -> tuple["Keys", Rows, Rows]:
        """The distinct labels at some positions, the rows ordered by those, and where each group starts."""
        if positions not in self._groups:
            heads, places = Keys.of([self.columns[p] for p in positions], self.count)
            starts = np.append(0, np.cumsum(np.bincount(places, minlength=heads.count)))
            self._groups[positions] = heads, np.argsort(places, kind="stable").astype(np.int32), starts
        return self._groups[positions]
