"""Where each number of the factorisation is kept. All of it follows from the pattern, so it is worked out once."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from epmpy.solve.interior.compiled import Numbers, Offsets, kernel, numbers
from epmpy.solve.interior.supernodes import Parents, Supernodes
from epmpy.solve.program import Indices


class Fronts(NamedTuple):
    """One front for each supernode. Its rows are its own nodes and then its border; a *place* is a row's number in it.

    An array named ``..._start`` has an entry for each front and one more, so a front's part ends at the next's start.
    """

    node_start: Numbers
    border_start: Offsets
    border: Numbers
    """The later nodes that each front touches, in order."""
    place_in_parent: Numbers
    """For each entry of ``border``."""
    child_start: Numbers
    children: Numbers
    factor_start: Offsets
    """A front's columns of the factor lie end to end, each from the diagonal down."""
    update_at: Offsets
    """Where its Schur complement waits for its parent, likewise as a packed lower triangle."""


@dataclass
class Layout:
    fronts: Fronts
    front_of: Indices
    """For each node."""
    runs: list[tuple[int, int]]
    """The first front of each branch and the one after its last, and then those of the trunk."""
    update_size: int

    @classmethod
    def of(cls, supernodes: Supernodes, earlier_neighbours: csr_array) -> "Layout":
        """The graph has the nodes in the supernodes' order."""
        widths, parents = supernodes.widths.astype(np.int64), supernodes.parents
        border_sizes, count = supernodes.border_sizes.astype(np.int64), len(parents)
        border_start = starts_of(border_sizes)
        fronts = Fronts(
            node_start=numbers(starts_of(widths)),
            border_start=border_start,
            border=np.empty(border_start[-1], dtype=np.uint32),
            place_in_parent=np.empty(border_start[-1], dtype=np.uint32),
            child_start=numbers(starts_of(np.bincount(parents, minlength=count + 1)[:count])),
            children=numbers(np.argsort(parents, kind="stable")),
            factor_start=starts_of(widths * border_sizes + widths * (widths + 1) // 2),
            update_at=np.empty(count, dtype=np.int64),
        )
        front_of = np.repeat(np.arange(count, dtype=np.int32), widths)
        graph = numbers(earlier_neighbours.indptr), numbers(earlier_neighbours.indices)
        _fill_borders(*graph, front_of, parents, border_start, border_start.copy(), fronts.border)

        runs = list(pairwise([0, *supernodes.branch_ends, count]))
        layout = cls(fronts, front_of, runs, update_size=0)
        fronts.place_in_parent[:] = layout.places(np.repeat(parents, border_sizes), fronts.border)
        update_sizes, on_stack = border_sizes * (border_sizes + 1) // 2, np.zeros(count + 1, dtype=np.int64)
        for start, stop in runs:
            layout.update_size = _stack(
                parents, update_sizes, on_stack, fronts.update_at, start, stop, layout.update_size
            )
        return layout

    def places(self, fronts: Indices, nodes: Indices) -> Numbers:
        """The place of each node in the front that is given for it."""
        places = np.empty(len(nodes), dtype=np.uint32)
        own = self.fronts
        _find_places(own.node_start, own.border_start, own.border, numbers(fronts), numbers(nodes), places)
        return places

    def largest_front(self, start: int, stop: int) -> int:
        widths = np.diff(self.fronts.node_start[start : stop + 1])
        return int(np.max(widths + np.diff(self.fronts.border_start[start : stop + 1]), initial=0))


def starts_of(sizes: Indices) -> Offsets:
    return np.r_[0, np.cumsum(sizes, dtype=np.int64)]


@kernel
def _fill_borders(
    starts: Numbers,
    neighbours: Numbers,
    front_of: Parents,
    parents: Parents,
    border_start: Offsets,
    border_end: Offsets,
    border: Numbers,
) -> None:
    """Each node joins the borders on the paths from its earlier neighbours' fronts up to its own."""
    for node in range(len(front_of)):
        for entry in range(starts[node], starts[node + 1]):
            front = front_of[neighbours[entry]]
            while front != front_of[node]:
                end = border_end[front]
                if end > border_start[front] and border[end - 1] == node:
                    break
                border[end] = node
                border_end[front] += 1
                front = parents[front]


@kernel
def _find_places(
    node_start: Numbers, border_start: Offsets, border: Numbers, fronts: Numbers, nodes: Numbers, places: Numbers
) -> None:
    for entry in range(len(nodes)):
        front, node = fronts[entry], nodes[entry]
        if node < node_start[front + 1]:
            places[entry] = node - node_start[front]
            continue
        low, high = border_start[front], border_start[front + 1]
        while low < high:
            middle = (low + high) >> 1
            if border[middle] < node:
                low = middle + 1
            else:
                high = middle
        places[entry] = np.int64(node_start[front + 1] - node_start[front]) + low - border_start[front]


@kernel
def _stack(parents: Parents, sizes: Offsets, on_stack: Offsets, at: Offsets, start: int, stop: int, base: int) -> int:
    """A run of fronts has a stack from ``base`` on: a front takes its children's updates off, and puts its own on.

    Gives the end of the stack at its highest.
    """
    top = highest = base
    for front in range(start, stop):
        at[front] = top - on_stack[front]
        top = at[front] + sizes[front]
        highest = max(highest, top)
        if parents[front] < stop:
            on_stack[parents[front]] += sizes[front]
    return highest
