"""Excel workbooks, read a sheet at a time."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any

from epmpy.errors import InputError, Place, Problem
from epmpy.tables import limits
from epmpy.tables.binary_workbook import BinaryWorkbook
from epmpy.tables.cells import Cell
from epmpy.tables.delimited import read_bytes
from epmpy.tables.grid import Grid

SUFFIXES = (".xlsx", ".xlsm", ".xlsb")
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its value."""
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._raw = read_bytes(path)
        with self._reading():
            self._archive = zipfile.ZipFile(BytesIO(self._raw))
            unpacked = sum(member.file_size for member in self._archive.infolist())
            limits.enforce(unpacked, limits.UNPACKED_BYTES, "bytes in an unpacked workbook", Place(str(path)))
            self._binary = BinaryWorkbook(self._archive) if "xl/workbook.bin" in self._archive.namelist() else None
            if self._binary:
                self.sheets = list(self._binary.paths)
            else:
                self._book: Any = self._opened(values=True)
                self.sheets = [sheet.title for sheet in self._book.worksheets]

    def grid(self, sheet: str) -> Grid:
        from openpyxl.utils.cell import range_boundaries

        place = Place(str(self.path), sheet)
        merged: list[Any] = []
        with self._reading():
            if self._binary:
                return replace(Grid.of(place, self._binary.lines(sheet, merged)), merged=merged)
            source = self._archive.read(self._book[sheet]._worksheet_path)
            limits.enforce(source.count(b"</c></row>"), limits.ROWS, "rows", place)
            limits.enforce(source.count(b"</c>"), limits.CELLS, "cells in a table", place)
            grid = Grid.of(place, self._lines(sheet, formulas=bool(_FORMULA.search(source))))
            merged += [range_boundaries(area.decode()) for area in _MERGED.findall(source)]
            return replace(grid, merged=merged)

    @cached_property
    def _formulas(self) -> Any:
        return self._opened(values=False)

    def _opened(self, values: bool) -> Any:
        import openpyxl  # Slow to import, and a folder of CSV files does not need it.

        return openpyxl.load_workbook(BytesIO(self._raw), read_only=True, data_only=values)

    def _lines(self, name: str, formulas: bool) -> Iterator[list[Cell]]:
        sheet = self._book[name]
        sheet.reset_dimensions()
        if not formulas:
            yield from ([_cell(value) for value in line] for line in sheet.iter_rows(values_only=True))
            return
        written = self._formulas[name]
        written.reset_dimensions()
        for line, typed in zip(sheet.iter_rows(), written.iter_rows(), strict=True):
            yield [
                UNCALCULATED
                if source.data_type == "f" and cell.value is None and cell.data_type == "n"
                else _cell(cell.value)
                for cell, source in zip(line, typed, strict=True)
            ]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """The libraries raise many kinds of error on a damaged file, and warn of features that we do not read."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except InputError:
            raise
        except Exception as error:
            older = self._raw.startswith(b"\xd0\xcf\x11\xe0")
            cause = (
                "has a password or is in the old .xls format." if older else f"is not a readable workbook ({error})."
            )
            problem = Problem("error", "bad-file", cause, Place(str(self.path)), "Save it again as a plain .xlsx.")
            raise InputError(problem) from error


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return value + 0.0
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)
