"""What the interior point method finds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epmpy.solve.matrix import Floats
from epmpy.solve.program import Indices, Mask

Sides = NDArray[np.int8]
"""For each row or column: -1 if it is at its lower bound, 1 at its upper bound, and 0 between them."""


@dataclass
class InteriorOptimum:
    """An optimum in the middle of all optima, and the bounds that every optimum is at."""

    x: Floats
    y: Floats
    column_sides: Sides
    row_sides: Sides
    tied: Mask
    """The columns that may differ between optima."""

    @classmethod
    def joined(cls, optima: list["InteriorOptimum"], parts: list[tuple[Indices, Indices]]) -> "InteriorOptimum":
        """Of a program, from those of its independent parts, each of which has these of its rows and columns."""
        rows, columns = (np.argsort(np.concatenate(members), kind="stable") for members in zip(*parts, strict=True))

        def whole(field: str, order: Indices) -> NDArray[Any]:
            return np.concatenate([getattr(optimum, field) for optimum in optima])[order]

        sides = whole("column_sides", columns), whole("row_sides", rows)
        return cls(whole("x", columns), whole("y", rows), *sides, whole("tied", columns))
