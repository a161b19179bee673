"""Tables on their way to a file, and their form in GDX."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from epmpy.errors import InputError, Place, Problem
from epmpy.tables.cells import Cell, number_text
from epmpy.tables.gdx import packed, read_gdx, unpacked, write_gdx
from epmpy.tables.grid import Grid
from epmpy.tables.schema import Table
from epmpy.tables.symbols import Symbol, key_columns

CONTENTS = "Contents"
LONGEST_NAME = 31
_LAYOUT = "epmpy_layout"
"""Holds what a symbol cannot: the order of rows and columns, those that are blank, and cells of text."""


@dataclass
class Page:
    """A header and rows. ``table`` is None for one that the model does not read, which is copied as it stands."""

    name: str
    path: str
    table: Table | None
    lines: list[list[Cell]]


def write_pages(path: Path, pages: Sequence[Page]) -> None:
    """Each page as the set or parameter that GAMS would make of it."""
    symbols, layout = [], {}
    for page in pages:
        lines = [list(line) for line in page.lines]
        if page.table:
            symbols.append(_extract(page.name, page.table, lines))
        layout[page.name] = [[cell if isinstance(cell, str) else number_text(cell) for cell in line] for line in lines]
    write_gdx(path, [*symbols, packed(_LAYOUT, "The layout and the text cells of the tables", layout)])


def _value_columns(table: Table, header: Sequence[Cell]) -> list[int]:
    columns = range(bool(table.caption) + len(table.keys), len(header))
    if table.across or table.fields:
        return list(columns)
    return [column for column in columns if table.value and header[column] == table.value.name]


def _extract(name: str, table: Table, lines: list[list[Cell]]) -> Symbol:
    """Move the numbers out of ``lines`` and into a symbol."""
    header, start, records = lines[0], int(bool(table.caption)), []
    columns = _value_columns(table, header)
    for line in lines[1:]:
        keys = line[start : start + len(table.keys)]
        if table.is_set:
            records.append(keys)
        for column in columns:
            if not isinstance(line[column], str):
                records.append([*keys, *([header[column]] if len(table.index) > len(keys) else []), line[column]])
                line[column] = ""
    domain = ("*",) * len(table.index)
    frame = pd.DataFrame(records, columns=[*key_columns(domain), *([] if table.is_set else ["value"])])
    frame = frame.assign(**{key: _one_spelling(frame[key]) for key in key_columns(domain)})
    return Symbol(name, "set" if table.is_set else "parameter", domain, frame, table.meaning)


def _one_spelling(labels: pd.Series) -> pd.Categorical:
    first: dict[str, str] = {}
    spelt = [first.setdefault(label.lower(), label) for label in labels]
    return pd.Categorical(spelt, categories=list(first.values()))


class GdxPages:
    """A GDX file, ours or GAMS's, seen as grids."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.symbols = {name: item for name, item in read_gdx(path).items() if item.kind in ("set", "parameter")}
        self._layout = unpacked(self.symbols.pop(_LAYOUT)) if _LAYOUT in self.symbols else {}
        self.sheets = list(dict.fromkeys([*self._layout, *self.symbols]))

    def fits(self, name: str, table: Table) -> bool:
        return name not in self.symbols or len(self.symbols[name].domain) == len(table.index)

    def grid(self, name: str, table: Table | None) -> Grid:
        place = Place(f"{self.path}, symbol {name}")
        if table and not self.fits(name, table):
            cause = f"has {len(self.symbols[name].domain)} indices, but {table.name} has: {', '.join(table.index)}."
            raise InputError(Problem("error", "missing-column", cause, place))
        lines = [list(line) for line in self._layout.get(name, [])]
        if name in self.symbols:
            _insert(self.symbols[name], table, lines)
        grid = Grid.of(place, lines)
        grid.rows, grid.columns = np.zeros_like(grid.rows), np.zeros_like(grid.columns)
        return grid


def _insert(symbol: Symbol, table: Table | None, lines: list[list[Cell]]) -> None:
    """Put a symbol's records into ``lines``, adding the rows and columns that are not there."""
    size, is_set = len(symbol.domain), symbol.kind == "set"
    count = len(table.keys) if table else size - (size > 1 and not is_set)
    start = int(bool(table and table.caption))
    value = table.value.name if table and table.value else "value"
    if not lines:
        lines.append([*([table.caption] if table and start else []), *(table.key_names if table else [""] * count)])
        if count < size and len(symbol.records):
            lines[0] += list(symbol.records.iloc[:, count].cat.remove_unused_categories().cat.categories)
    header = lines[0]
    columns = {str(name).lower(): column for column, name in enumerate(header) if column >= start + count}
    rows = {tuple(str(cell).lower() for cell in line[start : start + count]): line for line in lines[1:]}
    for record in symbol.records.to_numpy(object).tolist():
        key = tuple(label.lower() for label in record[:count])
        if key not in rows:
            lines.append(rows.setdefault(key, [*[""] * start, *record[:count]]))
        if (table and table.is_set) or (is_set and not table):
            continue
        heading = record[count] if count < size else value
        if heading.lower() not in columns:
            columns[heading.lower()] = len(header)
            header.append(heading)
        line, column, number = rows[key], columns[heading.lower()], 1.0 if is_set else record[size]
        line += [""] * (column + 1 - len(line))
        line[column] = number if number and math.isfinite(number) else number_text(number)
