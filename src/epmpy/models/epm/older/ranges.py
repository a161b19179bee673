"""Where each table stands in the workbook of EPM version 8."""

from dataclasses import dataclass, replace

import numpy as np

from epmpy.errors import Problem
from epmpy.tables.cells import read_number
from epmpy.tables.grid import Grid
from epmpy.tables.schema import Table


@dataclass(frozen=True)
class Range:
    """Without an ``end``, it runs until two rows, or two headings, in succession are blank, as GAMS read it."""

    sheet: str
    start: str
    end: str = ""
    headed: bool = True
    sideways: bool = False


RANGES = {
    "pScalars": Range("Settings1", "B3", "C70", headed=False),
    "ftfindex": Range("FuelTechnologies", "A3", "C27", headed=False),
    "pTechDataExcel": Range("FuelTechnologies", "B29", "F50"),
    "pFuelData": Range("FuelTechnologies", "J3", "K44", headed=False),
    "pZoneIndex": Range("ZoneData", "E7", "F200", headed=False),
    "zext": Range("ZoneData", "G7", "G60", headed=False),
    "pNewTransmission": Range("ZoneData", "J6", "Q107"),
    "zcmapExcel": Range("ZoneData", "U7", headed=False),
    "y": Range("LoadDefinition", "A6", "A1048576", headed=False),
    "pHours": Range("Duration", "A6"),
    "pGenDataExcel": Range("GenData", "A6"),
    "pAvailability": Range("GenAvailability", "A6"),
    "pStorDataExcel": Range("Storage", "A6"),
    "pCSPData": Range("CSP", "A6"),
    "pCapexTrajectory": Range("CapexTrajectories", "A5"),
    "pVREProfile": Range("REProfile", "A6"),
    "pVREgenProfile": Range("REgenProfile", "A6"),
    "pFuelPrice": Range("FuelPrices", "A6"),
    "pMaxFuellimit": Range("FuelLimit", "A6"),
    "pDemandData": Range("Demand", "A6"),
    "pDemandProfile": Range("DemandProfile", "A6"),
    "pDemandForecast": Range("Demand_Forecast", "A6"),
    "pEnergyEfficiencyFactor": Range("EnergyEfficiency", "A5"),
    "pReserveMargin": Range("Reserve", "A6", headed=False),
    "pReserveReqSys": Range("SpinReserve", "A6", headed=False),
    "pReserveReqLoc": Range("SpinReserve", "F5"),
    "sTopology": Range("Topology", "A6"),
    "pTransferLimit": Range("TransferLimit", "A5"),
    "pLossFactor": Range("LossFactor", "A5"),
    "pExtTransferLimit": Range("ExternalLimits", "A5"),
    "pTradePrice": Range("TradePrices", "A6"),
    "pMaxPriceImportShare": Range("ImportShare", "A7"),
    "pCarbonPrice": Range("EmissionFactors", "A3", "B24", headed=False),
    "pFuelTypeCarbonContent": Range("EmissionFactors", "J3", headed=False),
    "pEmissionsTotal": Range("Emissions", "A5", "XFD6", headed=False, sideways=True),
    "pEmissionsCountry": Range("Emissions", "A17"),
    "MapGG": Range("Retrofit", "A6", "ZW1000"),
}


def cut(sheet: Grid, area: Range, table: Table) -> Grid:
    """The range as a grid of its own, under a header that names the table's keys."""
    from openpyxl.utils.cell import coordinate_to_tuple  # Slow to import, and only a workbook needs it.

    top, left = coordinate_to_tuple(area.start)
    bottom, right = coordinate_to_tuple(area.end or "XFD1048576")
    size = len(table.keys)
    if not area.headed and not area.sideways:
        right = left + size - table.is_set
    grid = sheet.cut((sheet.rows >= top) & (sheet.rows <= bottom), (sheet.columns >= left) & (sheet.columns <= right))
    grid = replace(grid, merged=[], problems=[])
    if area.sideways:
        return _upright(grid, table)
    if grid.cells.shape[1] < size or not len(grid.cells):
        return Grid.of(sheet.place, [])
    if area.headed:
        headed = grid.cells[0] != ""
        headed[:size] = True
        ended = np.append(False, ~headed[1:] & ~headed[:-1]).cumsum() > 0
        grid = grid.cut(slice(None), headed & (~ended | bool(area.end)))
        header, grid = grid.cut(slice(1)), grid.cut(slice(1, None))
        names = [*table.key_names, *header.cells[0, size:]]
    else:
        names = [*table.key_names, "value"][: grid.cells.shape[1]]
    grid = grid.cut((grid.cells[:, :size] != "").any(axis=1))
    grid = grid if area.end else _until_gap(grid, top - (not area.headed))
    cells = np.vstack([np.array([names], dtype=object), grid.cells])
    return replace(grid, cells=cells, rows=np.append(top * area.headed, grid.rows), lengths=np.append(0, grid.lengths))


def _until_gap(grid: Grid, above: int) -> Grid:
    beyond = (np.diff(grid.rows, prepend=above) > 2).cumsum() > 0
    kept = grid.cut(~beyond)
    lost = (row for row in np.flatnonzero(beyond) if any(read_number(cell) for cell in grid.cells[row, 1:]))
    if (first := next(lost, None)) is not None:
        cause = (
            "rows from here on follow two blank rows, so EPM version 8 did not read them, and nor are they read now."
        )
        kept.problems = [Problem("warning", "ignored-row", cause, grid.at(first, 0), "Close the gap to include them.")]
    return kept


def _upright(grid: Grid, table: Table) -> Grid:
    """Labels in one row and values in the next, as a list."""
    pairs = [pair for pair in grid.cells.T.tolist() if len(pair) == 2 and pair[0] != ""]
    upright = Grid.of(grid.place, [[*table.key_names, "value"], *pairs])
    return replace(upright, rows=np.full(len(upright.rows), grid.rows[-1] if pairs else 0), columns=np.zeros(2, int))
