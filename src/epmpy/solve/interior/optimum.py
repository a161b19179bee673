"""What the interior point method finds."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from epmpy.solve.matrix import Floats
from epmpy.solve.program import Mask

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
