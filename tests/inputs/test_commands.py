"""epmpy check, template and convert."""

import csv
import json

import openpyxl
import pytest
from tests.inputs.helpers import PLANTS, TEMPLATE, small
from tests.support import ROOT, epmpy

from epmpy import models
from epmpy.models import reference
from epmpy.models.study import Request
from epmpy.tables.gdx import read_gdx


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "study.xlsx"
    assert epmpy("template", path).exit_code == 0
    return path


@pytest.mark.slow
def test_the_workbook_has_units_notes_frozen_headers_and_lists(workbook):
    book = openpyxl.load_workbook(workbook)
    plants = book["pGenDataInput"]
    assert plants.freeze_panes == "E2"
    assert "[MW]" in next(cell for cell in plants[1] if cell.value == "Capacity").comment.text
    lists = {str(rule.sqref).split(":")[0]: rule.formula1 for rule in plants.data_validations.dataValidation}
    assert lists["B2"].startswith("'zcmap'!$A$2")
    assert lists["E2"] == '"0,1,2,3"'
    assert ["pFuelPrice", "Fuel prices", "$/MMBtu"] in [list(row[:3]) for row in book["Contents"].values]


@pytest.mark.last
def test_check_reports_every_fault_at_once_as_json_and_on_a_marked_copy(workbook, tmp_path):
    book = openpyxl.load_workbook(workbook)
    book.remove(book["pFuelPrice"])
    book["pGenDataInput"]["I1"] = "Size"
    book["pDemandForecast"]["D3"] = "=high"
    book["pDemandForecast"]["D3"].data_type = "s"
    book["pHours"]["C2"] = 1
    book["pGenDataInput"]["B2"] = "Caost"
    book.save(tmp_path / "faulty.xlsx")
    result = epmpy("check", tmp_path / "faulty.xlsx", "--json", "--mark", tmp_path / "marked.xlsx")
    report = json.loads(result.stdout)
    found = {(item["code"], item["sheet"], item["cell"]) for item in report["problems"] if item["severity"] == "error"}
    assert (result.exit_code, report["errors"]) == (2, 4)
    assert found == {
        ("missing-table", None, None),
        ("missing-column", "pGenDataInput", None),
        ("not-a-number", "pDemandForecast", "D3"),
        ("hours", "pHours", None),
    }
    marked = openpyxl.load_workbook(tmp_path / "marked.xlsx")
    assert "not a number" in marked["pDemandForecast"]["D3"].comment.text
    assert 'Did you mean "Coast"?' in marked["pGenDataInput"]["B2"].comment.text
    assert marked["pDemandForecast"]["D3"].fill.fgColor.rgb.endswith("FF9999")
    assert marked["Problems"].max_row == 1 + len(report["problems"])
    assert not any(cell.data_type == "f" for sheet in marked for row in sheet.iter_rows() for cell in row)


def test_a_folder_is_marked_too_and_a_scenario_s_fault_names_the_scenario(tmp_path):
    source = small(tmp_path / "study", scenarios="paramNames,dear\npFuelPrice,dear.csv", dear="c,f,2025\nUtopia,Gas,x")
    result = epmpy("check", source, "--all-scenarios", "--mark", tmp_path / "marked.xlsx")
    assert result.exit_code == 2
    assert 'cell C2: "x" is not a number. (In dear.)' in result.stderr
    assert "not a number" in openpyxl.load_workbook(tmp_path / "marked.xlsx")["dear"]["C2"].comment.text


def test_warnings_are_grouped_and_origins_are_written(tmp_path):
    plants = PLANTS + "\n".join(f"Unit {number},North,CCGT,Gas,7,2000,2060,1" for number in range(9))
    source = small(tmp_path / "study", pGenDataInput=plants)
    result = epmpy("check", source, "--origins", tmp_path / "origins.csv")
    assert (result.exit_code, result.stderr.count("the Status of")) == (0, 3)
    assert "Warning [status], 9 times" in result.stderr
    assert epmpy("check", source, "--all").stderr.count("the Status of") == 9
    with (tmp_path / "origins.csv").open() as file:
        origin = next(row for row in csv.DictReader(file) if row["labels"] == "Oilworks | 2025 | Q1")
    assert (origin["rule"], origin["cell"]) == ("generic default", "C3")
    assert origin["file"].endswith("pAvailabilityGeneric.csv")


def test_any_label_reaches_the_results(tmp_path):
    name = '=Centrale "l\'Étoile" ' + "ж" * 70
    quoted = name.replace('"', '""')
    source = small(tmp_path / "study", pGenDataInput=PLANTS.replace("Gasworks", f'"{quoted}"'))
    assert epmpy("run", source, "-o", tmp_path / "out").exit_code == 0
    assert read_gdx(tmp_path / "out/results.gdx", ["g"])["g"].records.iloc[0, 0] == name


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "absent.xlsx"], "there is no such file or folder"),
        (["check", "."], "has none of the tables of EPM"),
        (["check", TEMPLATE / "y.csv"], "is not a study"),
        (["check", TEMPLATE, "--resources", "."], "has none of EPM's shared tables"),
        (["convert", TEMPLATE, "study.xls"], ".xls cannot be written"),
        (["template", TEMPLATE], "exists already"),
    ],
)
def test_a_mistake_on_the_command_line_exits_2(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = epmpy(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize("name", models.NAMES)
@pytest.mark.sampled(2)
@pytest.mark.last
def test_each_template_passes_check_and_its_workbook_is_current(tmp_path, name):
    assert epmpy("template", tmp_path / "study", "--model", name).exit_code == 0
    assert epmpy("check", tmp_path / "study", "--model", name).exit_code == 0
    model, shipped = models.get(name), ROOT / "input_templates" / name / "study.xlsx"
    folder, book = (model.load(Request(source)).blocks for source in (tmp_path / "study", shipped))
    for table in (model.settings_table, *model.tables):
        assert list(folder[table.name].lines()) == list(book[table.name].lines()), f"convert {shipped} again"


def test_the_table_reference_is_current():
    for name, text in reference.pages():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, "run python -m epmpy.models.reference"
