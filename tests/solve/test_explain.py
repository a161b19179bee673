import json
import re
import shutil

import pandas as pd
import pytest
from tests.solve.programs import INF, matrix
from tests.support import ROOT, epmpy

from epmpy.models.study import Study
from epmpy.runs.infeasibility import explain


@pytest.mark.last
def test_the_infeasible_scenario_is_traced_to_its_country_hours_and_cells(shared, tmp_path):
    result = epmpy("run", shared / "epm/switches/data_small", "--scenario", "infeasible", "-o", tmp_path)
    assert result.exit_code == 3
    assert [path.name for path in (tmp_path / "infeasible").iterdir()] == ["run.json"]
    warnings = json.loads((tmp_path / "infeasible/run.json").read_text())["warnings"]
    (imports,) = (text for text in warnings if "eMaxHourlyImportShareEnergy" in text)
    assert imports in result.stderr
    # The reference's account: demand fitting makes CAR's load negative in 13 hours.
    hours = set(re.findall(r"\((\w+),(Q\d,d\d,t\d+,\d+)\)", imports))
    assert len(hours) == 13
    assert {country for country, _ in hours} == {"CAR"}
    assert "pDemandForecast.csv, cell C4" in imports  # CAR in 2025
    assert "pSettings_import_share.csv, cell C23" in imports  # sMaxHourlyImportExternalShare


@pytest.mark.slow
def test_a_conflict_between_several_rows_and_a_bound_leads_to_the_cell_that_was_changed(tmp_path):
    study = shutil.copytree(ROOT / "input_templates/epm/csv", tmp_path / "study")
    limits = pd.read_csv(next(study.rglob("pTransferLimit.csv")))
    source, target, years = *limits.iloc[0, :2], list(limits.columns[3:])
    (tmp_path / "floor.csv").write_text(f"z,z2,{years[0]}\n{source},{target},99999\n")
    result = epmpy("run", study, "--table", f"pMinImport={tmp_path / 'floor.csv'}", "-o", tmp_path / "out")
    assert result.exit_code == 3
    (cause,) = (line for line in result.stderr.splitlines() if "cannot all hold" in line)
    assert f"eTransferCapacityLimit({source},{target}," in cause
    assert re.search(r"eMinImportRequirement\([^)]*\) >= 99999", cause)
    assert "floor.csv, cell C2" in cause
    assert "pTransferLimit.csv, cell D2" in cause


def test_rows_and_bounds_are_spelt_with_their_numbers():
    (problem,) = explain(matrix([[1, 1], [1, -1]], [(5, INF), (0, 0)], [(0, 2), (0, INF)], [0, 0]), Study({}))
    assert str(problem) == "row(0) >= 5, row(1) = 0 cannot all hold with x(0) <= 2."
    (problem,) = explain(matrix([[1]], [(0, 9)], [(3, 2)], [0]), Study({}))
    assert str(problem) == "The bounds x(0) >= 3 and x(0) <= 2 contradict each other."


def test_the_search_gives_up_at_its_time_limit():
    cycle = matrix([[1, -1], [-1, 1]], [(1, INF)] * 2, [(-INF, INF)] * 2, [0, 0])
    (problem,) = explain(cycle, Study({}), seconds=1e-9)
    assert "No cause was found" in str(problem)
