"""What all optima have in common, found by projecting onto the bounds that the last iterate has reached."""

import numpy as np

from epmpy.solve.interior.path import Path
from epmpy.solve.matrix import Floats
from epmpy.solve.program import Mask

_HELD, _SHIFT = 1e-30, 1e-10
_PASSES = 3


class Face:
    """The points of the standard form at which the ``reached`` distances of a path are zero."""

    def __init__(self, path: Path, reached: Mask) -> None:
        self.path, self.at_zero, self.at_upper = path, reached[: path.columns], reached[path.columns :]
        self.held = self.at_zero.copy()
        self.held[: path.boxed] |= self.at_upper
        path.system.factorise(np.where(self.held, _HELD, 1.0), _SHIFT)

    def nearest(self, x: Floats) -> Floats:
        """The point that meets every row to the last digits."""
        x, boxed = np.where(self.at_zero, 0.0, x), self.path.boxed
        x[:boxed] = np.where(self.at_upper, self.path.form.upper, x[:boxed])
        return self._projected(x, self.path.b)

    def direction(self) -> Floats:
        """A random way to move that changes no row. It is zero just for the columns that all optima agree on."""
        drawn = np.random.default_rng(0).standard_normal(len(self.held))
        return self._projected(np.where(self.held, 0.0, drawn), 0.0)

    def _projected(self, x: Floats, sides: Floats | float) -> Floats:
        for _ in range(_PASSES):
            step = self.path.system.solve(np.zeros(len(x)), sides - self.path.a @ x)[0]
            x += np.where(self.held, 0.0, step)
        return x
