"""A study in the open engine, with its equations: the steps from there to a matrix, a solution and named results."""

import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from epmpy.errors import InputError, Problem
from epmpy.gams.engine import database as d
from epmpy.gams.engine import exchange, solving
from epmpy.gams.engine.generate import Generated
from epmpy.gams.engine.program import GamsProgram
from epmpy.gams.language import syntax as s
from epmpy.gams.location import GamsError
from epmpy.models.results import Results
from epmpy.runs.cost_terms import cost_terms
from epmpy.solve import driver
from epmpy.solve.matrix import Matrix, Solution, SolveOptions
from epmpy.solve.sparse import entry_sizes

log = logging.getLogger(__name__)


@dataclass
class Instance:
    """A program that has run up to its solve statement. Its data and bounds can be changed until it is generated."""

    program: GamsProgram
    solve_statement: s.Statement
    started: float
    """When loading began, by ``time.perf_counter``. Loading counts as part of generating."""
    accounts: Mapping[str, str] = field(default_factory=dict)
    """``Model.accounts``, where the user's equations may have added costs to them."""
    warnings: list[Problem] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    """These three are what the source of the equations adds to the fields of ``Results`` with the same names."""
    restriction: Callable[[Matrix], tuple[Matrix, list[Problem]]] | None = None
    """Changes the bounds of the generated matrix, and gives warnings."""

    @cached_property
    def request(self) -> solving.SolveRequest:
        """The model and the objective that are to be solved."""
        statement = self.solve_statement
        if not isinstance(statement, s.Solve):
            raise GamsError("the last solve is inside a loop or a condition, so it cannot be compared.", statement.at)
        return solving.request(self.program.database, statement)

    def generate(self) -> Generated:
        generated = self.request.generate(self.program.database)
        if self.restriction:
            generated.matrix, warnings = self.restriction(generated.matrix)
            self.warnings += warnings
        return generated

    def solve(self, options: SolveOptions) -> solving.SolveOutcome:
        """Generate the matrix, solve it, and store any solution in the program's variables and equations."""
        generated = self.generate()
        if not self.request.relaxed and any(variable.subtype.startswith("sos") for variable in generated.columns):
            raise InputError("A study cannot have SOS variables. Use binary ones.")
        generated_at = time.perf_counter()
        _log_size(generated.matrix)
        solution = driver.solve(generated.matrix, options)
        seconds = {"generate": generated_at - self.started, "solve": time.perf_counter() - generated_at}
        if solution.found:
            solving.store(generated, solution)
        return solving.SolveOutcome(self.request, generated, solution, seconds)

    def results(self, generated: Generated, solution: Solution) -> Results:
        """The symbols as they stand, once ``solution`` has been stored."""
        results = collect_results(self.program.database, generated, solution, solved_only=True)
        results.terms = cost_terms(self.accounts, generated.matrix, solution)
        results.warnings += self.warnings
        results.files |= self.files
        results.details |= self.details
        return results


def collect_results(database: d.Database, generated: Generated, solution: Solution, solved_only: bool) -> Results:
    """Every symbol as a data frame. ``solved_only`` leaves out records of variables that have bounds but no column."""
    a = generated.matrix.a
    results = Results(solution.status, solution.objective, solution.gap, a.shape[0], a.shape[1], a.nnz)
    results.labels = database.labels.spellings[1:]
    results.details = dict(solution.details)
    results.warnings += engine_warnings(database)
    if solution.status == "unproved":
        cause = "No answer of the solver passes the check on the original matrix, scaled or not."
        results.warnings.append(Problem("warning", "unproved", cause, remedy="Look for extreme numbers in the data."))
    if not solution.found:
        return results
    for symbol in database.all(d.Indexed):
        keys = None
        if solved_only and isinstance(symbol, d.Variable):
            keys = generated.columns.get(symbol, symbol.keys.take(np.arange(0)))
        results.symbols[symbol.name] = exchange.export(database, symbol, keys, copy=False)
    return results


def engine_warnings(database: d.Database) -> list[Problem]:
    """What the engine noted while it ran, such as a command that failed."""
    return [Problem("warning", "doubt", f"{at}: {text}") for at, text in database.doubts.items()]


def _log_size(matrix: Matrix) -> None:
    counts = (f"{count:,}" for count in (*matrix.a.shape, matrix.a.nnz))
    smallest, largest = entry_sizes(matrix.a)
    message = "Generated %s rows, %s columns and %s non-zeros, from %.0e to %.0e in size. Solving."
    log.info(message, *counts, min(smallest, 1.0), max(largest, 1.0))
