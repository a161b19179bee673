"""The multifrontal ``L D L'`` factorisation of a run of fronts.

| pivots            |    A front is a small dense matrix, of which the lower triangle is used, by columns. It is the
| below      update |    sum of some terms of the system and of its children's updates. Eliminating its pivots gives
                         columns of the factor, and leaves its own update, the Schur complement, for its parent.

A column of the factor is stored with the inverse of its pivot in place of the 1 on the diagonal.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epmpy.solve.interior.compiled import Numbers, Offsets, fortran, inlined, kernel
from epmpy.solve.interior.layout import Fronts
from epmpy.solve.matrix import Floats

_dpotrf, _dtrsm, _dsyrk = fortran("lapack", "dpotrf", 5), fortran("blas", "dtrsm", 11), fortran("blas", "dsyrk", 10)
_LAPACK_FROM = 3000
"""The multiplications from which LAPACK is quicker than plain loops."""
_LOWER, _RIGHT, _TRANSPOSED, _PLAIN = map(ord, "LRTN")


class Terms(NamedTuple):
    """The entries of the system, by the front that takes them in.

    A sparse column adds its weighted outer product to the front of its first row, which has all of its rows. An entry
    of a dense column is a *link* between two nodes, and goes to the front of the earlier one.
    """

    column_start: Numbers
    entry_start: Numbers
    """For each column."""
    rows: Numbers
    places: Numbers
    values: Floats
    link_start: Numbers
    link_places: Offsets
    """In the front, taken as one array."""
    link_values: Floats


class Scratch(NamedTuple):
    """What one run of fronts works in."""

    front: Floats
    spill: Floats
    """What it adds to a vector at the trunk's nodes. Other branches add there too, so each keeps its own sum."""
    integers: NDArray[np.int32]
    reals: Floats
    """LAPACK takes even single numbers by their addresses."""


@inlined
def add_at(vector: Floats, spill: Floats, node: int, value: float) -> None:
    in_trunk = np.int64(node) - (len(vector) - len(spill))
    if in_trunk < 0:
        vector[node] += value
    else:
        spill[in_trunk] += value


@kernel
def factorise(
    fronts: Fronts,
    terms: Terms,
    weights: Floats,
    shifts: Floats,
    pivot_floor: float,
    diagonal: Floats,
    updates: Floats,
    factor: Floats,
    scratch: Scratch,
    start: int,
    stop: int,
) -> bool:
    """False if a pivot has the wrong sign.

    ``shifts`` are added to the diagonal, and have the pivots' signs. ``diagonal`` collects that of the outer products.
    """
    front = scratch.front
    for number in range(start, stop):
        first = np.int64(fronts.node_start[number])
        width = fronts.node_start[number + 1] - first
        size = width + fronts.border_start[number + 1] - fronts.border_start[number]
        for entry in range(size * size):
            front[entry] = 0.0
        _add_terms(terms, number, weights, diagonal, scratch.spill, front, size)
        _add_updates(fronts, number, updates, front, size)
        for pivot in range(width):
            node = first + pivot
            diagonal[node] = pivot_floor * (diagonal[node] + shifts[node])  # From here on, the floor of its pivot.
            front[pivot * size + pivot] += shifts[node] + diagonal[node]

        if width == 1 or width * size * size < _LAPACK_FROM:
            _eliminate_by_loops(front, size, width, diagonal[first:], factor[fronts.factor_start[number] :])
        else:
            sign = 1.0 if shifts[first] >= 0 else -1.0
            if not _eliminate_by_lapack(scratch, size, width, sign, factor[fronts.factor_start[number] :]):
                return False
        at = fronts.update_at[number]
        for column in range(width, size):
            source, target = front[column * size + column :], updates[at:]
            for row in range(size - column):
                target[row] = source[row]
            at += size - column
    return True


@inlined
def _add_terms(
    terms: Terms, number: int, weights: Floats, diagonal: Floats, spill: Floats, front: Floats, size: int
) -> None:
    places, values = terms.places, terms.values
    for column in range(terms.column_start[number], terms.column_start[number + 1]):
        end = terms.entry_start[column + 1]
        for entry in range(terms.entry_start[column], end):
            weighted, target = weights[column] * values[entry], front[places[entry] * size :]
            add_at(diagonal, spill, terms.rows[entry], weighted * values[entry])
            for later in range(entry, end):
                target[places[later]] += weighted * values[later]
    for link in range(terms.link_start[number], terms.link_start[number + 1]):
        front[terms.link_places[link]] += terms.link_values[link]


@inlined
def _add_updates(fronts: Fronts, number: int, updates: Floats, front: Floats, size: int) -> None:
    for entry in range(fronts.child_start[number], fronts.child_start[number + 1]):
        child = fronts.children[entry]
        at, end = fronts.update_at[child], fronts.border_start[child + 1]
        for column in range(fronts.border_start[child], end):
            places, source = fronts.place_in_parent[column:], updates[at:]
            target = front[places[0] * size :]
            for row in range(end - column):
                target[places[row]] += source[row]
            at += end - column


@inlined
def _eliminate_by_loops(front: Floats, size: int, width: int, floors: Floats, factor: Floats) -> None:
    """In so small a front, a pivot that rounding has taken below its floor can be put back there without harm."""
    at = 0
    for pivot in range(width):
        column, length = front[pivot * size + pivot :], size - pivot
        inverse = 1 / (max(column[0], floors[pivot]) if floors[pivot] >= 0 else min(column[0], floors[pivot]))
        factor[at] = inverse
        for later in range(1, length):
            multiplier = factor[at + later] = column[later] * inverse
            source, target = column[later:], column[later * size + later :]
            for row in range(length - later):
                target[row] -= multiplier * source[row]
        at += length


@inlined
def _eliminate_by_lapack(scratch: Scratch, size: int, width: int, sign: float, factor: Floats) -> bool:
    """Cholesky's method on the pivots times their sign, whose result is then rescaled to ``L D L'``."""
    front, integers, reals = scratch.front, scratch.integers, scratch.reals
    if sign < 0:
        for entry in range(width * size):
            front[entry] = -front[entry]
    integers[0], integers[1], integers[2], integers[3] = size, width, size - width, 0
    integers[4], integers[5], integers[6], integers[7] = _LOWER, _RIGHT, _TRANSPOSED, _PLAIN
    reals[0], reals[1] = 1.0, -sign

    pivots, base, one = np.intp(front.ctypes.data), np.intp(integers.ctypes.data), np.intp(reals.ctypes.data)
    below, update, minus_sign = pivots + 8 * width, pivots + 8 * (width * size + width), one + 8
    stride, columns, border, failed = base, base + 4, base + 8, base + 12
    lower, right, transposed, plain = base + 16, base + 20, base + 24, base + 28
    _dpotrf(lower, columns, pivots, stride, failed)
    if integers[3]:
        return False
    if size > width:
        _dtrsm(right, lower, transposed, plain, border, columns, one, pivots, stride, below, stride)
        _dsyrk(lower, plain, border, columns, minus_sign, below, stride, one, update, stride)

    at = 0
    for pivot in range(width):
        source, target = front[pivot * size + pivot :], factor[at:]
        inverse = 1 / source[0]
        for row in range(size - pivot):
            target[row] = source[row] * inverse
        target[0] = sign * inverse * inverse
        at += size - pivot
    return True
