"""``epmpy run``, against GAMS's results and on the example study."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from tests.support import ROOT, epmpy

from epmpy import models
from epmpy.gams.diff import compare
from epmpy.models.study import Request
from epmpy.runs import pipeline
from epmpy.runs.job import Job
from epmpy.tables.frames import write_frame
from epmpy.tables.gdx import read_gdx

GAMS_RUN = "epm/gams-runs/central-africa"
TEMPLATE = ROOT / "input_templates/epm/csv"


def record(folder):
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))


def test_central_africa_has_the_objective_of_gams(central_africa):
    assert record(central_africa)["objective"] == pytest.approx(23_671_365_100.94, rel=1e-6)
    assert pd.read_csv(central_africa / "csv/vNPVCost.csv")["level"].item() == record(central_africa)["objective"]


def test_central_africa_has_the_prices_of_gams(central_africa, shared):
    theirs = pd.read_csv(shared / GAMS_RUN / "expected/pHourlyPrice.csv").replace({"value": {"EPS": "0"}})
    both = theirs.merge(pd.read_csv(central_africa / "csv/pHourlyPrice.csv"), on=list("zyqdt"), how="left")
    assert len(both) == 6 * 3 * 240
    assert np.isclose(both["value_y"], both["value_x"].astype(float), rtol=1e-3, atol=1e-6).mean() >= 0.99


@pytest.mark.slow
def test_central_africa_as_a_workbook_is_the_same_lp(shared, tmp_path):
    folder, workbook = shared / GAMS_RUN / "input/data_test", tmp_path / "study.xlsx"
    assert epmpy("convert", folder, workbook).exit_code == 0
    matrices = [pipeline.generate(Job(), models.get("epm").read(Request(source))) for source in (folder, workbook)]
    assert not compare(*matrices, ("folder", "workbook")).differs


def test_what_a_run_writes(central_africa):
    run = record(central_africa)
    assert (run["format"], run["status"], run["gap"]) == (1, "optimal", 0)
    assert list(run["seconds"]) == ["read", "generate", "solve", "write"]
    assert any(name.endswith("pHours.csv") and len(digest) == 64 for name, digest in run["inputs"].items())
    found = read_gdx(central_africa / "results.gdx", ["z", "pHours", "vCap", "eDemSupply"])
    assert [symbol.kind for symbol in found.values()] == ["set", "parameter", "variable", "equation"]
    assert found["pHours"].records["value"].sum() == pytest.approx(8760)
    assert len(found["eDemSupply"].records) == 6 * 3 * 240
    table = pd.read_csv(central_africa / "csv/vCap.csv", float_precision="round_trip")
    assert table["level"].tolist() == found["vCap"].records["level"].tolist()
    levels = (pd.read_csv(path, usecols=["level"]) for path in (central_africa / "csv").glob("v*.csv"))
    assert sum(map(len, levels)) == run["columns"]


def without_table(study):
    (study / "pHours.csv").unlink()


def without_column(study):
    (study / "zcmap.csv").write_text("z\nCoast\nHighlands\nPlains\n")


def with_text_for_a_number(study):
    path = study / "supply/pGenDataInput.csv"
    path.write_text(path.read_text().replace(",600,", ",lots,", 1))


@pytest.mark.parametrize(
    ("damage", "place"),
    [
        (shutil.rmtree, "study"),
        (without_table, "pHours"),
        (without_column, "zcmap.csv"),
        (with_text_for_a_number, "pGenDataInput.csv, cell I2"),
    ],
)
def test_bad_input_is_located_and_nothing_is_written(damage, place, tmp_path):
    damage(shutil.copytree(TEMPLATE, tmp_path / "study"))
    done = epmpy("run", tmp_path / "study", "-o", tmp_path / "out")
    assert done.exit_code == 2
    assert place in done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("option", ["--gap=-1", "--gap=nan", "--time-limit=0", "--threads=0", "--modeltype=NLP"])
def test_bad_options(option, tmp_path):
    assert epmpy("run", TEMPLATE, "-o", tmp_path, option).exit_code == 2


def test_the_default_engine_starts_no_process(tmp_path):
    script = (
        "import sys; from epmpy.cli import main\n"
        "def refuse(event, arguments):\n"
        "    assert not (event == 'subprocess.Popen' and 'gams' in str(arguments[1]).lower()), arguments[1]\n"
        "sys.addaudithook(refuse); main()"
    )
    command = [sys.executable, "-c", script, "run", ROOT / "input_templates/radio/csv", "--model=radio", "-o", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_a_run_from_csv_does_not_wait_for_libraries_that_it_does_not_use(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "epmpy", "run", TEMPLATE, "-o", tmp_path]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip() for line in lines if line.startswith("import time:")}
    assert "gamspy" in imported
    assert not imported & {"plotly", "dask", "distributed", "numba"}  # It does use openpyxl, for results.xlsx.


def test_csv_keeps_every_digit_and_text_stays_text(tmp_path):
    labels = ["=1+1", 'a,"b"', "Côte; d'Or"]
    frame = pd.DataFrame({"g": pd.Categorical(labels), "value": [0.1 + 0.2, -0.0, float("inf")]})
    write_frame(tmp_path / "table.csv", frame)
    found = pd.read_csv(tmp_path / "table.csv", float_precision="round_trip")
    assert found["g"].tolist() == ["'=1+1", *labels[1:]]
    assert found["value"].tolist() == [0.1 + 0.2, 0, float("inf")]


@pytest.mark.parametrize(("place", "options"), [("", []), ("baseline", ["--scenario=baseline"])])
def test_a_summary_of_the_users_own_is_refused_before_the_solve(place, options, tmp_path, monkeypatch):
    mine = tmp_path / place / "summary.csv"
    mine.parent.mkdir(exist_ok=True)
    mine.write_text("mine")
    monkeypatch.setattr(pipeline, "solve", lambda *_: pytest.fail("solved"))
    done = epmpy("run", ROOT / "input_templates/epm/csv", "-o", tmp_path, *options)
    assert (done.exit_code, mine.read_text()) == (2, "mine")
    assert f"{mine} was not written by an earlier run" in done.stderr


def test_a_model_that_writes_no_summary_leaves_the_users_alone(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    pipeline.check_folder(Job("radio"), ROOT / "input_templates/radio/csv", tmp_path)
    assert (tmp_path / "summary.csv").read_text() == "mine"
