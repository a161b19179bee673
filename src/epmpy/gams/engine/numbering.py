"""Number the tuples at which a variable occurs, while holding only one integer for each occurrence."""

from collections.abc import Sequence
from functools import cached_property
from math import prod

import numpy as np

from epmpy.gams.engine.keys import AT_ONCE, CAPACITY, Columns, Keys, Packing, Rows, fits_a_table, occurring
from epmpy.gams.engine.labels import Codes

_PAGE_BITS = 9
_PAGE = 1 << _PAGE_BITS


class Numbering:
    """``add`` each table of tuples, then ``finish``. ``axes`` has the labels expected in each position, in order."""

    def __init__(self, axes: Columns) -> None:
        self.axes, self.count = axes, 0
        self.packed: list[Rows] = []
        self.tables: list[tuple[Columns, int]] = []
        """All tuples as they came, once some could not be packed."""

    @cached_property
    def packing(self) -> Packing | None:
        return Packing(self.axes) if self.axes and prod(map(len, self.axes)) < CAPACITY else None

    def add(self, labels: Columns, rows: int) -> int:
        """Returns the number of this table."""
        if self.packing and not self.tables and (packed := self.packing.pack(labels)).min() >= 0:
            self.packed.append(packed)
        else:
            self.tables += [*((self._unpacked(earlier), len(earlier)) for earlier in self.packed), (labels, rows)]
            self.packed = []
        self.count += 1
        return self.count - 1

    def finish(self) -> tuple[Keys, list[Rows]]:
        """The distinct tuples, and for each table the place of its rows among them."""
        tables, parts, self.tables, self.packed = self.tables, self.packed, [], []
        if self.packing and parts:
            distinct = _ranked(parts, self.packing.span)
            return Keys(self._unpacked(distinct), len(distinct)), parts
        ends = np.cumsum([count for _, count in tables])
        columns = [np.concatenate(pieces) for pieces in zip(*(labels for labels, _ in tables), strict=True)]
        keys, places = Keys.of(columns, int(ends[-1]))
        return keys, np.split(places, ends[:-1])

    def _unpacked(self, packed: Rows) -> list[Codes]:
        columns = [np.empty(len(packed), dtype=np.int32) for _ in self.axes]
        for start in range(0, len(packed), AT_ONCE):
            rest = packed[start : start + AT_ONCE]
            for axis, column in zip(self.axes[::-1], columns[::-1], strict=True):
                above = rest // len(axis)
                column[start : start + AT_ONCE], rest = axis.take(rest - above * len(axis)), above
        return columns


def _ranked(parts: Sequence[Rows], span: int) -> Rows:
    """The distinct numbers of the parts, all below ``span``, in order. Each number is overwritten by its place."""
    count = sum(map(len, parts))
    pieces = [part[start : start + AT_ONCE] for part in parts for start in range(0, len(part), AT_ONCE)]
    if span <= count:
        return _ranked_by_table(pieces, span)
    if fits_a_table(span >> _PAGE_BITS, count):
        # The numbers come in clusters, such as all hours of a plant and its fuel, so close the gaps between those.
        used = occurring((piece >> _PAGE_BITS for piece in pieces), (span >> _PAGE_BITS) + 1)
        pages = np.flatnonzero(used)
        if fits_a_table(len(pages) * _PAGE, count):
            shifts = np.cumsum(~used) * _PAGE
            for piece in pieces:
                piece -= shifts.take(piece >> _PAGE_BITS)
            close = _ranked_by_table(pieces, len(pages) * _PAGE)
            return close + shifts[pages][close >> _PAGE_BITS]
    numbers = np.concatenate(parts)
    numbers.sort()
    distinct = numbers[np.r_[True, numbers[1:] != numbers[:-1]]]
    for piece in pieces:
        piece[:] = np.searchsorted(distinct, piece)
    return distinct


def _ranked_by_table(pieces: Sequence[Rows], span: int) -> Rows:
    used = occurring(pieces, span)
    if used.all():
        return np.arange(span, dtype=pieces[0].dtype)
    places = np.cumsum(used, dtype=np.int32)
    places -= 1
    for piece in pieces:
        piece[:] = places.take(piece)
    return np.flatnonzero(used)
