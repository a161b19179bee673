"""Conversions lose nothing."""

import math
import shutil
import subprocess
from itertools import pairwise

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from tests.inputs.helpers import PLANTS, TEMPLATE, assert_same_data, cost, read, said, small

from epmpy.errors import InputError
from epmpy.models.epm import MODEL
from epmpy.models.settings import Setting
from epmpy.models.study import Request
from epmpy.models.tabular import TableModel
from epmpy.tables.cells import label, number_text
from epmpy.tables.pages import Page
from epmpy.tables.schema import Field, Key, Table
from epmpy.tables.sheets import write_workbook
from epmpy.tables.symbols import EPS, NA, UNDF

A, B = Key("first"), Key("second")
LONG_NAME = "a_table_whose_name_is_too_long_for_a_sheet"


class Shapes(TableModel):
    name = title = "shapes"
    settings = (Setting("rate", "A rate"),)
    tables = (
        Table("members", "A set", (A, B)),
        Table(LONG_NAME, "A list", (A,), value=Field()),
        Table("wide", "A wide table", (A,), Key("year", year=True), Field(), zero="blank"),
        Table("records", "Records", (A,), fields=(Field("Size"), Field("Owner", kind="text"))),
    )
    prices = overview = None


AWKWARD = [
    "=1+1",
    "'=x",
    "-a",
    "+7",
    "007",
    "1e3",
    "NA",
    "nan",
    "TRUE",
    "2025.0",
    "a;b",
    'it\'s "so"',
    "Ж" * 70,
    "北京",
]
letters = st.characters(categories=("L", "N", "P", "S"), exclude_characters="#") | st.just(" ")
labels = (st.sampled_from(AWKWARD) | st.text(letters, min_size=1, max_size=12)).map(label).filter(bool)
specials = st.sampled_from(["", 0.0, EPS, NA, UNDF, math.inf, -math.inf, 1.234, 0.1 + 0.2])
cells = specials | st.floats(-1e290, 1e290, allow_subnormal=False)


def rows(*columns, keys=1):
    unique = st.lists(st.tuples(*columns), max_size=4, unique_by=lambda row: tuple(key.lower() for key in row[:keys]))
    return unique.map(lambda found: [list(row) for row in found])


def texts(lines):
    return [[cell if isinstance(cell, str) else f"number {number_text(cell)}" for cell in line] for line in lines]


@pytest.mark.slow
@settings(max_examples=25, suppress_health_check=list(HealthCheck))
@given(
    rows(labels, labels, keys=2),
    rows(labels, cells),
    rows(labels, cells, cells),
    rows(labels, cells, labels | st.just("")),
)
def test_workbook_to_csv_to_gdx_and_back_loses_nothing(tmp_path_factory, members, listed, wide, records):
    folder, model = tmp_path_factory.mktemp("round"), Shapes()
    headers = (["first", "second"], ["first", "value"], ["first", "2030", "2025"], ["first", "Size", "Owner"])
    typed = [[header, *body] for header, body in zip(headers, (members, listed, wide, records), strict=True)]
    pages = [Page(table.name[:20], "", table, lines) for table, lines in zip(model.tables, typed, strict=True)]
    config = Page("config", "", None, [["paramNames", "file"], [LONG_NAME, LONG_NAME[:20]]])
    write_workbook(folder / "first.xlsx", [*pages, config], {})
    forms = [folder / name for name in ("first.xlsx", "csv", "middle.gdx", "last.xlsx")]
    for source, target in pairwise(forms):
        assert model.convert(Request(source), target) == []
    blocks = model.load(Request(forms[-1])).blocks
    assert [texts(blocks[table.name].lines()) for table in model.tables] == list(map(texts, typed))


def test_a_label_that_looks_like_a_formula_stays_text(tmp_path):
    source = small(tmp_path / "study", pGenDataInput=PLANTS.replace("Gasworks", "=1+1"))
    MODEL.convert(Request(source), tmp_path / "study.xlsx")
    MODEL.convert(Request(tmp_path / "study.xlsx"), tmp_path / "csv")
    cell = openpyxl.load_workbook(tmp_path / "study.xlsx")["pGenDataInput"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "\n'=1+1," in (tmp_path / "csv/supply/pGenDataInput.csv").read_text()
    assert read(tmp_path / "csv").data["g"]["g"][0] == "=1+1"


@pytest.mark.parametrize("form", ["study.xlsx", "study.gdx", "csv"])
@pytest.mark.last
def test_scenarios_settings_and_own_tables_are_carried_over(tmp_path, form):
    tables = {
        "config": "paramNames,file\nmodeltype,RMIP\npMine,mine.csv",
        "mine": "z,2025\nNorth,7",
        "dear": "c,f,2025,2030\nUtopia,Gas,9,9",
        "scenarios": "paramNames,dear,lost\npFuelPrice,dear.csv,absent.csv\nCostSurplus,2,\nmodeltype,MIP,",
    }
    source = small(tmp_path / "given", **tables)
    warnings = MODEL.convert(Request(source, overrides={"VoLL": "77", "CostCurtail": "5"}), tmp_path / form)
    assert 'scenario "lost" is left out' in said(warnings, "ignored-scenario")
    options = {"scenario": "dear", "extra": {"pMine": ("parameter", 2)}}
    converted = read(tmp_path / form, **options)
    assert_same_data(converted, read(source, overrides={"VoLL": "77", "CostCurtail": "5"}, **options))
    assert converted.data["pMine"].to_numpy().tolist() == [["North", "2025", 7]]


def test_a_conversion_replaces_nothing_and_leaves_nothing_half_written(tmp_path):
    source = small(tmp_path / "study")
    with pytest.raises(InputError, match="exists already"):
        MODEL.convert(Request(source), source)
    (source / "pFuelPrice.csv").write_text("c,f,2025\nUtopia,Gas,cheap")
    with pytest.raises(InputError, match="not a number"):
        MODEL.convert(Request(source), tmp_path / "study.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["study"]


def test_a_gdx_file_that_is_cut_short_is_refused(tmp_path):
    MODEL.convert(Request(small(tmp_path / "study")), tmp_path / "study.gdx")
    (tmp_path / "cut.gdx").write_bytes((tmp_path / "study.gdx").read_bytes()[:-20])
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path / "cut.gdx")


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.slow
def test_the_template_gives_the_same_result_after_libreoffice_has_saved_it(tmp_path):
    MODEL.convert(Request(TEMPLATE), tmp_path / "study.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", "study.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    saved, original = read(tmp_path / "saved/study.xlsx"), read(TEMPLATE)
    assert_same_data(saved, original)
    assert cost(saved) == pytest.approx(cost(original), rel=1e-9)
