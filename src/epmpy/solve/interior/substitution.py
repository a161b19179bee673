"""Solving with the factor, for a run of fronts: forward through the tree from its leaves, and then back."""

import numpy as np

from epmpy.solve.interior.compiled import kernel
from epmpy.solve.interior.fronts import Scratch, Terms, add_at
from epmpy.solve.interior.layout import Fronts
from epmpy.solve.matrix import Floats


@kernel
def forward(
    fronts: Fronts,
    terms: Terms,
    factor: Floats,
    weights: Floats,
    dual_side: Floats,
    dy: Floats,
    scratch: Scratch,
    start: int,
    stop: int,
) -> None:
    """Add ``S W dual_side`` to ``dy``, and solve with ``L D``."""
    work, spill = scratch.front, scratch.spill
    for column in range(terms.column_start[start], terms.column_start[stop]):
        weighted = weights[column] * dual_side[column]
        for entry in range(terms.entry_start[column], terms.entry_start[column + 1]):
            add_at(dy, spill, terms.rows[entry], weighted * terms.values[entry])

    for number in range(start, stop):
        own = dy[fronts.node_start[number] : fronts.node_start[number + 1]]
        border = fronts.border[fronts.border_start[number] : fronts.border_start[number + 1]]
        at, width = fronts.factor_start[number], len(own)
        if width == 1:
            value, below = own[0], factor[at + 1 :]
            own[0] *= factor[at]
            for row in range(len(border)):
                add_at(dy, spill, border[row], -value * below[row])
            continue
        size = width + len(border)
        for row in range(size):
            work[row] = own[row] if row < width else 0.0
        for pivot in range(width):
            value, below, later = work[pivot], factor[at + 1 :], work[pivot + 1 : size]
            own[pivot] = value * factor[at]
            for row in range(len(later)):
                later[row] -= value * below[row]
            at += size - pivot
        for row in range(len(border)):
            add_at(dy, spill, border[row], work[width + row])


@kernel
def backward(
    fronts: Fronts,
    terms: Terms,
    factor: Floats,
    weights: Floats,
    dual_side: Floats,
    dy: Floats,
    dx: Floats,
    scratch: Scratch,
    start: int,
    stop: int,
) -> None:
    """Solve with ``L'``, and set ``dx`` to ``W (S' dy - dual_side)``."""
    work = scratch.front
    for number in range(stop - 1, start - 1, -1):
        own = dy[fronts.node_start[number] : fronts.node_start[number + 1]]
        border = fronts.border[fronts.border_start[number] : fronts.border_start[number + 1]]
        width = len(own)
        if width == 1:
            value, below = own[0], factor[fronts.factor_start[number] + 1 :]
            for row in range(len(border)):
                value -= below[row] * dy[border[row]]
            own[0] = value
            continue
        at, size = fronts.factor_start[number + 1], width + len(border)
        for row in range(len(border)):
            work[width + row] = dy[border[row]]
        for pivot in range(width - 1, -1, -1):
            at -= size - pivot
            value, below, later = own[pivot], factor[at + 1 :], work[pivot + 1 : size]
            for row in range(len(later)):
                value -= below[row] * later[row]
            own[pivot] = work[pivot] = value

    for column in range(np.int64(terms.column_start[start]), terms.column_start[stop]):
        total = -dual_side[column]
        for entry in range(terms.entry_start[column], terms.entry_start[column + 1]):
            total += terms.values[entry] * dy[terms.rows[entry]]
        dx[column] = weights[column] * total
