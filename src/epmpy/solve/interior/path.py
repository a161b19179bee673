"""The iterations: Mehrotra's predictor and corrector (SIAM J. Optim. 2, 1992), with one of Gondzio's correctors."""

from dataclasses import dataclass

import numpy as np

from epmpy.solve.interior.newton import System
from epmpy.solve.interior.standard import Standard
from epmpy.solve.matrix import Floats
from epmpy.solve.sparse import mask_of

_REGULARISATION = 1e-9
_TO_BOUNDARY = 0.9
_OUTLIERS, _OVERSHOOT = 2e-4, 10.0
"""This share of the bounds may be overrun, by a step up to so many times the safe one; they are then pulled back."""
_NEIGHBOURHOOD = 0.3
"""No product of a distance and its multiplier is left below this share of what it is on the path."""
_ENDGAME = 1e-6
"""The gap from which no bound is overrun, and each direction is refined."""
_BLOCK = 16_000
"""Entries worked on together, so that they stay in the processor's cache."""


@dataclass
class _Direction:
    """The changes of the distances and the multipliers are shares of their present values."""

    distances: Floats
    multipliers: Floats
    y: Floats


class Path:
    """``distances`` holds x, then the room left below each upper bound. ``multipliers`` holds their duals."""

    def __init__(self, form: Standard, system: System) -> None:
        self.form, self.system, self.a = form, system, system.a
        self.columns, self.boxed = len(form.cost), len(form.upper)
        self.b = np.zeros(system.size)
        self.b[system.position] = form.b
        self.importance = self._importance()
        self.importance /= self.importance.sum()
        self.careful, self.reach = False, _TO_BOUNDARY
        self._start()
        self._measure()

    def _importance(self) -> Floats:
        """How far the path keeps from each bound. A capacity that starts too near one is slow to leave it."""
        counts, dense = np.diff(self.a.indptr), self.system.dense
        weights = np.ones(self.columns)
        if len(dense):
            weights[dense] = 0.1 * counts[dense]
            pattern, is_dense = self.a.astype(bool), mask_of(self.columns, dense)
            operating = ~(pattern @ is_dense) | (pattern @ (~is_dense & (counts > 1)))
            # Builds and retirements: columns that only tie capacities together.
            weights[~is_dense & ~(pattern.T @ operating)] = np.median(weights[dense])
        return np.r_[weights, weights[: self.boxed]]

    def _start(self) -> None:
        """The least squares point, moved well inside the bounds."""
        self.system.factorise(np.ones(self.columns), 1e-8)
        x = self.system.solve(np.zeros(self.columns), self.b)[0]
        z, self.y = self.system.solve(self.form.cost, 0.0)
        z[: self.boxed] /= 2
        distances, multipliers = np.r_[x, self.form.upper - x[: self.boxed]], np.r_[-z, z[: self.boxed]]
        distances += max(-1.5 * distances.min(), 1e-3)
        multipliers += max(-1.5 * multipliers.min(), 1e-3)
        product = distances @ multipliers / 2
        self.distances = distances + product / multipliers.sum()
        self.multipliers = multipliers + product / distances.sum()

    def _measure(self) -> None:
        form, x, n = self.form, self.distances[: self.columns], self.columns
        self.row_error = self.b - self.a @ x
        self.box_error = form.upper - x[: self.boxed] - self.distances[n:]
        self.cost_error = form.cost - self.a.T @ self.y - self.multipliers[:n]
        self.cost_error[: self.boxed] += self.multipliers[n:]
        self.products = self.distances * self.multipliers
        self.complementarity = float(self.products.sum())
        objective = float(form.cost @ x) + form.offset
        self.gap = self.complementarity / (abs(objective) + 1 / (form.level_unit * form.cost_unit))
        self.infeasibility = float(np.abs(self.row_error).sum() + np.abs(self.cost_error).sum())
        self.careful |= self.gap < _ENDGAME

    def advance(self) -> None:
        weights = self.multipliers / self.distances
        weights[: self.boxed] += weights[self.columns :]
        weights = weights[: self.columns]
        weights += _REGULARISATION
        self.system.factorise(np.reciprocal(weights, out=weights), _REGULARISATION)
        affine = self._direction(np.full(len(self.products), -1.0))
        reached = self._left_by(affine)
        self.reach = 1 - float(np.clip(reached if self.careful else 1.0, 1e-3, 1 - _TO_BOUNDARY))
        target = self.importance / self.products
        target *= min(max(reached, 0.0) ** 3, 0.9) * self.complementarity
        growth = np.multiply(affine.distances, affine.multipliers, out=affine.distances)
        np.subtract(target, growth, out=growth)
        growth -= 1
        direction = self._direction(growth)
        primal, dual = self._length(direction.distances), self._length(direction.multipliers)
        if min(primal, dual) < _TO_BOUNDARY:
            _centre(growth, target, direction, min(1.5 * primal + 0.1, 1.0), min(1.5 * dual + 0.1, 1.0))
            centred = self._direction(growth)
            if (longer := self._length(centred.distances)) > primal:
                direction.distances, primal = centred.distances, longer
            if (longer := self._length(centred.multipliers)) > dual:
                direction.multipliers, direction.y, dual = centred.multipliers, centred.y, longer
        self._move(direction, primal, dual)

    def _direction(self, growth: Floats) -> _Direction:
        """Newton's step to no error, in which each product grows by this share of itself."""
        n, boxed = self.columns, self.boxed
        dual = growth[:n] * self.multipliers[:n]
        np.subtract(self.cost_error, dual, out=dual)
        dual[:boxed] += (growth[n:] - self.box_error / self.distances[n:]) * self.multipliers[n:]
        dx, dy = (self.system.solve_closely if self.careful else self.system.solve)(dual, self.row_error)
        rates = np.empty(n + boxed)
        np.divide(dx, self.distances[:n], out=rates[:n])
        np.divide(self.box_error - dx[:boxed], self.distances[n:], out=rates[n:])
        return _Direction(rates, growth - rates, dy)

    def _left_by(self, affine: _Direction) -> float:
        """The share of the complementarity that is left after the longest step that aims at none."""
        primal, dual = (min(self._length(rates) / self.reach, 1.0) for rates in (affine.distances, affine.multipliers))
        first = self.products * affine.distances
        change = (primal - dual) * first.sum() + primal * dual * (first @ affine.multipliers)
        return float(1 - dual + change / self.complementarity)

    def _length(self, rates: Floats) -> float:
        """Among a million bounds a few always block a step that suits all the others, so those few are ignored."""
        steepest = -float(rates.min())
        if not self.careful and (spared := int(_OUTLIERS * len(rates))):
            steep = rates[rates < -steepest / _OVERSHOOT]
            steepest = -float(np.partition(steep, spared)[spared]) if len(steep) > spared else steepest / _OVERSHOOT
        return min(self.reach / max(steepest, 1e-9), 1.0)

    def _move(self, direction: _Direction, primal: float, dual: float) -> None:
        self.distances = _moved(self.distances, direction.distances, primal, 1 - self.reach)
        self.multipliers = _moved(self.multipliers, direction.multipliers, dual, 1 - self.reach)
        self.y += dual * direction.y
        if not self.careful:
            self._pull_back()
        self._measure()

    def _pull_back(self) -> None:
        """Where a product has become too small, raise the smaller of its two factors."""
        products = self.distances * self.multipliers
        least = self.importance * (_NEIGHBOURHOOD * products.sum())
        low = np.flatnonzero(products < least)
        factors, nearer = least[low] / products[low], self.distances[low] < self.multipliers[low]
        self.distances[low[nearer]] *= factors[nearer]
        self.multipliers[low[~nearer]] *= factors[~nearer]


def _moved(values: Floats, rates: Floats, length: float, least: float) -> Floats:
    """The values after a step that leaves each at least this share of itself. It overwrites the rates."""
    rates *= length
    rates += 1
    np.maximum(rates, least, out=rates)
    rates *= values
    return rates


def _centre(growth: Floats, target: Floats, direction: _Direction, primal: float, dual: float) -> None:
    """Add to ``growth`` what would keep each product within ten times of its target, after a step of these lengths."""
    for start in range(0, len(growth), _BLOCK):
        block = slice(start, start + _BLOCK)
        products = (1 + primal * direction.distances[block]) * (1 + dual * direction.multipliers[block])
        most = 10 * target[block]
        growth[block] += np.maximum(np.minimum(np.maximum(products, most / 100), most) - products, -most)
