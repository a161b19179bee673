"""The tuples over which a statement is being worked out."""

from dataclasses import dataclass, field

import numpy as np

from epmpy.gams.engine.bound import Slot
from epmpy.gams.engine.keys import Rows
from epmpy.gams.engine.labels import Codes


@dataclass(eq=False)
class Frame:
    """A column of labels for each running index. Row ``i`` extends row ``origin[i]`` of ``base``.

    The columns of ``base`` are copied down only when something reads them.
    """

    size: int
    own: dict[Slot, Codes]
    base: "Frame | None" = None
    origin: Rows = field(default_factory=lambda: np.zeros(1, dtype=np.int32))
    _inherited: dict[Slot, Codes] = field(default_factory=dict)

    def __getitem__(self, slot: Slot) -> Codes:
        column = self.own.get(slot, self._inherited.get(slot))
        if column is None:
            assert self.base is not None
            column = self._inherited[slot] = self.base[slot][self.origin]
        return column

    def child(self, rows: Rows) -> "Frame":
        """Some rows, as the start of a frame with this one as its base."""
        return Frame(len(rows), {}, self, rows)

    def take(self, rows: Rows, added: dict[Slot, Codes] | None = None) -> "Frame":
        """Some rows with further columns, on the same base."""
        own = {slot: column[rows] for slot, column in self.own.items()} | (added or {})
        return Frame(len(rows), own, self.base, self.origin[rows])

    def repeat(self, counts: Rows | int) -> "Frame":
        """Each row so many times, on the same base."""
        origin, own = self.origin.repeat(counts), {slot: column.repeat(counts) for slot, column in self.own.items()}
        return Frame(len(origin), own, self.base, origin)

    def describe(self, row: int) -> str:
        """``i = seattle, j = topeka``"""
        above = self.base.describe(int(self.origin[row])) if self.base else ""
        here = (f"{slot.name} = {slot.labels.spellings[column[row]]}" for slot, column in self.own.items())
        return ", ".join(filter(None, [above, *here]))


UNIT = Frame(1, {})
"""The one empty tuple."""
