"""The natural size of each row and column of a program, and the program measured in those sizes.

A solver's tolerances are absolute: HiGHS takes a coefficient of 1e-9 for zero, and a row that is missed by 1e-7 for
one that holds. They mean what they should only where the numbers are near 1.

The sizes are those of Curtis and Reid (1972): a least-squares fit to the logarithms of the coefficients. Here the
costs count as one more row and the bounds as further data, and outliers are weighted down. So a program that differs
from a well-scaled one only in its units of measure gets about that program back, and the proof judges the two alike.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, cg

from epmpy.solve import blas
from epmpy.solve.matrix import INTEGER, SEMIINTEGER, Floats
from epmpy.solve.program import Answer, Program
from epmpy.solve.sparse import by_blocks, by_row, entry_rows, entry_sizes

_SMALLEST_UNIT, _LARGEST_UNIT = 1e-3, 1e9
"""Beyond these, a tolerance of 1e-7 is too coarse to settle the answer, or finer than rounding error."""
_SMALLEST_ENTRY, _LARGEST_ENTRY = 1e-9, 1e15
"""HiGHS drops a coefficient up to the first, and refuses one from the second on."""
_STAND_IN = 1e30
"""A bound this large stands for infinity, and says nothing of size."""
_LARGE, _ORDINARY_ENTRY = 100_000, 1e-5
"""The non-zeros from which the fit takes a noticeable time, and the smallest coefficient that does not call for it."""
_OUTLYING = 6.0
"""A number that misses the fit by so many powers of two counts half."""
_MOST_ROUNDS, _FEWEST_ITERATIONS, _MOST_ITERATIONS, _WORK = 4, 30, 100, 40_000_000
"""The fit takes as many rounds and iterations, within these limits, as visit about ``_WORK`` non-zeros in all."""


@dataclass(frozen=True)
class Units:
    """Powers of two, so that scaling rounds nothing. An integer column keeps the unit 1."""

    rows: Floats
    columns: Floats
    objective: float

    @classmethod
    def of(cls, program: Program) -> "Units":
        if program.a.nnz >= _LARGE and _ordinary(program):
            return cls(np.broadcast_to(1.0, program.rows), np.broadcast_to(1.0, program.columns), 1.0)
        fit = _Fit(program)
        return cls(*fit.parts(np.exp2(np.round(fit.logs()))))

    def suit_highs(self, program: Program) -> bool:
        """Whether HiGHS's word on the program as it stands can be taken where there is no proof to check it."""
        largest = max(units.max(initial=self.objective) for units in (self.rows, self.columns))
        smallest = min(units.min(initial=self.objective) for units in (self.rows, self.columns))
        if program.cost.any():
            smallest = min(smallest, self.objective / largest)  # That of a dual.
        smallest_entry, largest_entry = entry_sizes(program.a)
        takes_all_entries = smallest_entry > _SMALLEST_ENTRY and largest_entry < _LARGEST_ENTRY
        return bool(takes_all_entries and smallest >= _SMALLEST_UNIT and largest <= _LARGEST_UNIT)

    def scaled(self, program: Program) -> Program:
        a = program.a
        entries = a.data * self.columns[a.indices] / self.rows[entry_rows(a)]
        return Program(
            csr_array((entries, a.indices, a.indptr), shape=a.shape),
            program.row_lower / self.rows,
            program.row_upper / self.rows,
            program.col_lower / self.columns,
            program.col_upper / self.columns,
            program.cost * self.columns / self.objective,
            program.integrality,
            program.offset / self.objective,
        )

    def restore(self, answer: Answer) -> Answer:
        """From an answer of the scaled program to one of the program itself."""
        if not answer.found:
            certificate = None if answer.certificate is None else answer.certificate / self.rows
            return replace(answer, certificate=certificate, scaled=True)
        y = answer.y * self.objective / self.rows if len(answer.y) else answer.y
        bound = None if answer.bound is None else answer.bound * self.objective
        return replace(answer, x=answer.x * self.columns, y=y, bound=bound, scaled=True)


def _ordinary(program: Program) -> bool:
    """Whether the numbers are plainly moderate, so that a large program can do without the fit."""
    smallest_entry, largest_entry = entry_sizes(program.a)
    if smallest_entry < _ORDINARY_ENTRY:
        return False
    all_bounds = program.row_lower, program.row_upper, program.col_lower, program.col_upper
    bounds = np.abs(
        np.concatenate([each[(each != 0) & (each > -_STAND_IN) & (each < _STAND_IN)] for each in all_bounds])
    )
    weakest_row = min(by_blocks(program.a, lambda a, _: by_row(np.maximum, a, np.abs(a.data), empty=1.0).min()))
    typical = [np.median(bounds) if len(bounds) else 1.0, np.abs(program.cost).max() or 1.0, weakest_row]
    return bool(_SMALLEST_UNIT <= min(typical) and max(*typical, largest_entry) <= _LARGEST_UNIT)


class _Fit:
    """Logarithms of the units of the rows, then the columns, then the objective.

    Each coefficient asks that ``log(row) - log(column) = log|a|``, and each bound that ``log(unit) = log|bound|``.
    """

    def __init__(self, program: Program) -> None:
        self.a, self.height = program.a, program.rows
        self.entry_logs = np.log2(np.abs(self.a.data))
        self.priced = program.cost != 0
        self.cost_logs = np.log2(np.abs(np.where(self.priced, program.cost, 1.0)))
        bounds = np.r_[program.row_lower, program.col_lower, 0], np.r_[program.row_upper, program.col_upper, 0]
        smaller = np.minimum(*(np.where(bound == 0, np.inf, np.abs(bound)) for bound in bounds))
        self.bounded = smaller < _STAND_IN
        self.bound_logs = np.log2(np.where(self.bounded, smaller, 1.0))
        is_integer = np.isin(program.integrality, (INTEGER, SEMIINTEGER))
        self.free = np.r_[np.ones(self.height), ~is_integer, 1.0]
        """1 for each unit that is fitted, and 0 for those of integers, which stay as they are."""

    @blas.one_thread()
    def logs(self) -> Floats:
        logs, affordable = np.zeros(len(self.free)), _WORK // (self.a.nnz + 1)
        rounds = int(np.clip(affordable // _MOST_ITERATIONS, 1, _MOST_ROUNDS))
        for _ in range(rounds):
            logs = self._refitted(logs, int(np.clip(affordable, _FEWEST_ITERATIONS, _MOST_ITERATIONS)))
        return logs

    def parts(self, logs: Floats) -> tuple[Floats, Floats, float]:
        return logs[: self.height], logs[self.height : -1], float(logs[-1])

    def _refitted(self, logs: Floats, iterations: int) -> Floats:
        """Weigh each number by how well it fits ``logs``, and solve the normal equations by conjugate gradients."""
        a, (rows, columns, objective) = self.a, self.parts(logs)
        entry_misfit = self.entry_logs + columns[a.indices] - np.repeat(rows, np.diff(a.indptr))
        cost_misfit, bound_misfit = self.cost_logs + columns - objective, self.bound_logs - logs
        entries = csr_array((_weights(entry_misfit), a.indices, a.indptr), shape=a.shape)
        costs, bounds = self.priced * _weights(cost_misfit), self.bounded * _weights(bound_misfit)

        def neighbours(links: csr_array, cost_links: Floats, values: Floats) -> Floats:
            """For each unit, the sum over the units that a number links it to."""
            of_rows, of_columns, of_objective = self.parts(values)
            return np.r_[links @ of_columns, links.T @ of_rows + cost_links * of_objective, cost_links @ of_columns]

        diagonal = np.maximum(bounds + neighbours(entries, costs, np.ones(len(logs))), 1e-9)
        pulls = csr_array((entries.data * entry_misfit, a.indices, a.indptr), shape=a.shape)
        # A misfit is made up by a larger unit for the row or the objective, or by a smaller one for the column.
        signs = np.r_[-np.ones(self.height), np.ones(len(columns)), -1.0]
        sides = self.free * (bounds * bound_misfit + neighbours(pulls, costs * cost_misfit, signs))
        system = LinearOperator(
            (len(logs),) * 2, lambda x: self.free * (diagonal * x - neighbours(entries, costs, x)), dtype=np.float64
        )
        return logs + cg(system, sides, rtol=0, atol=1e-3, maxiter=iterations, M=diags_array(1 / diagonal))[0]


def _weights(misfit: Floats) -> Floats:
    """Cauchy's weights: a rounding error among the coefficients, or a stand-in for infinity, hardly counts."""
    return 1 / (1 + (misfit / _OUTLYING) ** 2)
