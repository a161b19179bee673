"""The optimal face: the points that meet the rows and lie on the bounds that are active at the end of the path."""

import numpy as np

from epmpy.solve.interior.iterate import Iterate
from epmpy.solve.matrix import Floats
from epmpy.solve.program import Mask

_WEIGHT_OF_HELD, _REGULARISATION = 1e-30, 1e-10
_PASSES = 3


class OptimalFace:
    """Projects onto the face, with the iterate's normal equations: a column at a bound gets a weight of almost zero."""

    def __init__(self, iterate: Iterate, active: Mask) -> None:
        self.iterate = iterate
        self.at_zero, self.at_upper = active[: iterate.columns], active[iterate.columns :]
        self.held = self.at_zero.copy()
        self.held[iterate.boxed] |= self.at_upper
        iterate.system.factorise(np.where(self.held, _WEIGHT_OF_HELD, 1.0), _REGULARISATION)

    def nearest_to(self, x: Floats) -> Floats:
        """The point of the face that is nearest ``x``. It meets every row to the last digits."""
        boxed = self.iterate.boxed
        x = np.where(self.at_zero, 0.0, x)
        x[boxed] = np.where(self.at_upper, self.iterate.form.upper, x[boxed])
        return self._projected(x, self.iterate.b)

    def random_direction(self) -> Floats:
        """A way to move within the face. It is zero just for the columns on which all optima agree."""
        drawn = np.random.default_rng(0).standard_normal(len(self.held))
        return self._projected(np.where(self.held, 0.0, drawn), 0.0)

    def _projected(self, x: Floats, right_side: Floats | float) -> Floats:
        for _ in range(_PASSES):
            step, _ = self.iterate.system.solve(np.zeros(len(x)), right_side - self.iterate.a @ x)
            x += np.where(self.held, 0.0, step)
        return x
